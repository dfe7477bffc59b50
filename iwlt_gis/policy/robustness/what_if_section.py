"""What the plans under closures and other water levels come to."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import pandas as pd
import shapely

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.policy.indicators import number_text, short_name
from iwlt_gis.policy.robustness.section import Section, at_satellites
from iwlt_gis.policy.robustness.what_if import Case
from iwlt_gis.results.pictures import palette
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.study.study import Study

CHART_CASES = 30


def what_if_section(table: pd.DataFrame, cases: Sequence[Case], study: Study, currency: str) -> Section:
    charts = {"what_if": partial(_chart, table, currency)}
    figures = {"what_if": table.to_dict("records")}
    return Section(_layers(table, cases, study), charts, _text(table), figures)


def _layers(table: pd.DataFrame, cases: Sequence[Case], study: Study) -> dict[str, pd.DataFrame]:
    canals = table[table["kind"] == "canal"]
    lines = study["waterways"]
    shapes = [
        shapely.multilinestrings(shapely.get_parts(lines.geometry[lines["id"].isin(cases[at].waterways)].to_numpy()))
        for at in canals.index
    ]
    closed_canals = map_layer(canals, shapes, study.crs, "MultiLineString")
    closed_satellites = at_satellites(table[table["kind"] == "satellite"], "id", study["satellites"])
    return {"what_if": table, "closed_satellites": closed_satellites, "closed_canals": closed_canals}


def _worst_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.iloc[1:].sort_values(
        ["served_share", "vessels", "street_km"], ascending=[True, False, False], kind="stable"
    )


def _label(kind: str, name: str) -> str:
    return {"satellite": "{} (quay) closed", "canal": "{} closed"}.get(kind, "{}").format(short_name(name))


def _chart(table: pd.DataFrame, currency: str, path: Path) -> None:
    shown = _worst_first(table)[:CHART_CASES].assign(served_share_change=lambda t: 100 * t["served_share_change"])
    colours = shown["kind"].map(palette.colours_for(["canal", "satellite", "water_level"]))
    panels = {
        "served_share": "Served (% points)",
        "vessels": "Vessels",
        "street_km": "Street km",
        "cost": f"Cost ({currency})",
    }
    size_in = (10, 1.2 + 0.22 * len(shown))
    rows = range(len(shown))
    with chart(path, title="What if: the change against the plan", size_in=size_in, ncols=4, sharey=True) as axes:
        for panel, (field, title) in zip(axes, panels.items(), strict=True):
            changes = shown[f"{field}_change"].fillna(0)
            labels = ["" if abs(change) < 0.05 else "+" * (change > 0) + number_text(change) for change in changes]
            bars = panel.barh(rows, changes, 0.7, color=list(colours))
            blank = {"color": palette.PAPER, "pad": 0.5}
            panel.bar_label(bars, labels, padding=3, fontsize=8, bbox=blank)
            panel.axvline(0, color=palette.INK, linewidth=0.8)
            panel.use_sticky_edges = False
            panel.set(title=title, xticks=[], xmargin=0.4, ylim=(len(shown) - 0.4, -0.6))
            panel.set_yticks(rows, list(map(_label, shown["kind"], shown["name"])))
            panel.tick_params(axis="y", length=0, labelcolor=palette.INK)
            panel.spines[["bottom", "left"]].set_visible(False)


def _text(table: pd.DataFrame) -> list[str]:
    hurt = (table["served_share_change"] < -1e-9).sum()
    failed = table["served_share"].isna().sum()
    lines = [f"Planned again in {len(table) - 1} cases; {hurt} serve less than the plan. The worst:"]
    for case in _worst_first(table).dropna(subset="served_share")[:3].itertuples():
        changes = f", {case.vessels_change:+.0f} vessels, {case.street_km_change:+,.1f} street km"
        lines.append(
            f"  {_label(case.kind, case.name)}: {case.served_share:.1%} served{changes * pd.isna(case.error)}."
        )
    return lines + [f"{failed} could not be planned; the table what_if says why."] * bool(failed)
