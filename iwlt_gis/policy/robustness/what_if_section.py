"""What the plans under closures and other water levels come to."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd
import shapely

from iwlt_gis.catalogue.colours import INK, PAPER, colours_for
from iwlt_gis.catalogue.kpis import kpi_heading
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.quantities import signed
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.policy.robustness.section import Section, at_satellites
from iwlt_gis.policy.robustness.what_if import Case, case_label
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.study.study import Study

CHART_CASES = 30
NAMED_CASES = 3


def what_if_section(
    table: pd.DataFrame, cases: Sequence[Case], study: Study, currency: str, *, resite: bool
) -> Section:
    lines = _text(table)
    if not resite:
        option = option_name("stress", "resite")
        lines.append(tr("Only the plan's own quays were used. With {option}, others may step in.", option=option))
    return Section(_layers(table, cases, study), {"what_if": partial(_chart, table, currency)}, lines)


def _layers(table: pd.DataFrame, cases: Sequence[Case], study: Study) -> dict[str, pd.DataFrame]:
    canals = table[table["kind"] == "canal"]
    lines = study["waterways"]
    shapes = [
        shapely.multilinestrings(shapely.get_parts(lines[lines["id"].isin(cases[at].waterways)].geometry.to_numpy()))
        for at in canals.index
    ]
    closed_canals = map_layer(canals, shapes, study.crs, "MultiLineString")
    closed_satellites = at_satellites(table[table["kind"] == "satellite"], "id", study["satellites"])
    return {"what_if": table, "closed_satellites": closed_satellites, "closed_canals": closed_canals}


def _worst_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[1:].sort_values(
        ["served_share", "vessels", "street_km"], ascending=[True, False, False], kind="stable"
    )


def _chart(table: pd.DataFrame, currency: str, path: Path) -> None:
    shown = _worst_first(table)[:CHART_CASES].assign(served_share_change=lambda t: 100 * t["served_share_change"])
    colours = shown["kind"].map(colours_for(["canal", "satellite", "water_level"]))
    panels = {
        "served_share": tr("Served (% points)"),
        **{name: kpi_heading(name, "", currency) for name in ("vessels", "street_km", "cost")},
    }
    title = tr("What if: the change against the plan")
    size_in = (10, 1.2 + 0.22 * len(shown))
    rows = range(len(shown))
    with chart(path, title=title, size_in=size_in, ncols=4, sharey=True) as axes:
        for panel, (field, heading) in zip(axes, panels.items(), strict=True):
            changes = shown[f"{field}_change"].fillna(0)
            labels = ["" if abs(change) < 0.05 else signed(change) for change in changes]
            bars = panel.barh(rows, changes, 0.7, color=list(colours))
            blank = {"color": PAPER, "pad": 0.5}
            panel.bar_label(bars, labels, padding=3, fontsize=8, bbox=blank)
            panel.axvline(0, color=INK, linewidth=0.8)
            panel.use_sticky_edges = False
            panel.set(title=heading, xticks=[], xmargin=0.4, ylim=(len(shown) - 0.4, -0.6))
            panel.set_yticks(rows, list(map(case_label, shown["kind"], shown["name"])))
            panel.tick_params(axis="y", length=0, labelcolor=INK)
            panel.spines[["bottom", "left"]].set_visible(False)


def _text(table: pd.DataFrame) -> list[str]:
    lines: list[str] = [
        tr_plural(
            "Planned again in {count} case. Cases that serve less than the plan: {hurt}. The worst:",
            "Planned again in {count} cases. Cases that serve less than the plan: {hurt}. The worst:",
            len(table) - 1,
            hurt=(table["served_share_change"] < -1e-9).sum(),
        )
    ]
    for case in _worst_first(table).dropna(subset="served_share")[:NAMED_CASES].to_dict("records"):
        outcome = tr(
            "{case}: {share:.1%} served, {vessels:+.0f} vessels, {km:+,.1f} street km.",
            case=case_label(case["kind"], case["name"]),
            share=case["served_share"],
            vessels=case["vessels_change"],
            km=case["street_km_change"],
        )
        lines.append(f"  {outcome}")
    if failed := int(table["served_share"].isna().sum()):
        lines.append(
            tr_plural(
                "{count} case could not be planned; the table what_if says why.",
                "{count} cases could not be planned; the table what_if says why.",
                failed,
            )
        )
    return lines
