"""What the replays under delay come to."""

from dataclasses import asdict
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.catalogue.colours import LOSS
from iwlt_gis.catalogue.messages import number, tr
from iwlt_gis.catalogue.place_names import short_name
from iwlt_gis.catalogue.quantities import money, percent
from iwlt_gis.core.errors import listed
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.policy.robustness.replay import Delays, ReplayFigures, Replays, replay_figures
from iwlt_gis.policy.robustness.section import Section, at_satellites
from iwlt_gis.results.pictures.charts import chart

CHART_CALLS = 10
NAMED = 3


def delay_section(replays: Replays, satellites: gpd.GeoDataFrame, delays: Delays, scenario: Scenario) -> Section:
    figures = replay_figures(replays)
    facts = {**figures, **asdict(delays), "window_end_min": scenario.day[1]}
    layers = _layers(replays, satellites)
    layers["summary"] = pd.DataFrame({"name": list(facts), "value": np.array(list(facts.values()), dtype=float)})
    return Section(layers, {"delays": partial(_chart, replays, figures)}, _text(replays, figures, scenario.currency))


def on_time_sentence(figures: ReplayFigures) -> str:
    return tr(
        "The day ends in time in {share} of {runs:,} replays.",
        share=percent(figures["on_time_share"]),
        runs=figures["runs"],
    )


def _layers(replays: Replays, satellites: gpd.GeoDataFrame) -> dict[str, pd.DataFrame]:
    by_quay = replays.calls.groupby("satellite").agg(
        calls=("id", "size"),
        mean_delay_min=("mean_delay_min", "mean"),
        p95_delay_min=("p95_delay_min", "max"),
        added_delay_min=("added_delay_min", "sum"),
        late_share=("late_share", "max"),
    )
    named = pd.DataFrame(satellites[["id", "name"]]).join(by_quay, on="id", how="inner")
    return {
        "runs": replays.runs,
        "calls": at_satellites(replays.calls, "satellite", satellites),
        "satellites": at_satellites(named, "id", satellites),
        "late_visits": _late_visits(replays),
    }


def _late_visits(replays: Replays) -> pd.DataFrame:
    """Those that miss their customer's hours in any replay, the worst first."""
    late = replays.visits[replays.visits["late_share"] > 0]
    return late.sort_values("late_share", ascending=False, kind="stable", ignore_index=True)


def _call_name(call: object, satellite: object) -> str:
    return tr("{call} at {quay}", call=call, quay=short_name(str(satellite)))


def _chart(replays: Replays, figures: ReplayFigures, path: Path) -> None:
    overrun_min = np.sort(replays.runs["overrun_min"])
    worst = replays.calls.nlargest(CHART_CALLS, "added_delay_min")
    title = on_time_sentence(figures).removesuffix(".")
    with chart(path, title=title, size_in=(8.5, 3.6), ncols=2 if len(worst) else 1, squeeze=False) as axes:
        panel = axes.flat[0]
        right_min = max(1.05 * overrun_min[-1], 10)
        shares = 100 * np.arange(len(overrun_min) + 1) / len(overrun_min)
        panel.step(np.r_[0, overrun_min, right_min], np.r_[shares, 100], where="post")
        panel.set(title=tr("Replays that have ended (%)"), xlabel=tr("Minutes after the promised time"))
        panel.set(xlim=(0, right_min), ylim=(0, 104))
        if len(worst):
            panel = axes.flat[1]
            bars = panel.barh(
                list(map(_call_name, worst["id"], worst["satellite"])), worst["added_delay_min"], 0.7, color=LOSS
            )
            panel.bar_label(bars, [number(minutes, ".1f") for minutes in worst["added_delay_min"]], padding=3)
            panel.set(title=tr("Calls that add most delay (min)"), xticks=[], xmargin=0.15)
            panel.spines["bottom"].set_visible(False)
            panel.grid(visible=False)
            panel.invert_yaxis()


def _text(replays: Replays, figures: ReplayFigures, currency: str) -> list[str]:
    lines = [on_time_sentence(figures)]
    if figures["p95_overrun_min"] > 0:
        minutes = np.ceil(figures["p95_overrun_min"])
        lines.append(tr("With {minutes:.0f} min more it would in 95% of them.", minutes=minutes))
    if figures["mean_overtime_cost"] >= 1:
        cost = money(figures["mean_overtime_cost"], currency)
        lines.append(tr("Overtime adds {cost} to the wages on an average day.", cost=cost))
    if figures["late_visits_share"]:
        lines.append(
            tr(
                "{share:.2%} of the visits miss the customer's hours, most often at {names}.",
                share=figures["late_visits_share"],
                names=listed(_late_visits(replays)["customer"].unique()[:NAMED]),
            )
        )
    else:
        lines.append(tr("No visit misses the customer's hours."))
    if figures["long_stays_share"]:
        lines.append(tr("{share:.1%} of the stays at a quay run over its limit.", share=figures["long_stays_share"]))
    worst = replays.calls[replays.calls["added_delay_min"] >= 0.05].nlargest(NAMED, "added_delay_min")
    if len(worst):
        calls = [
            f"{_call_name(call, satellite)} ({number(minutes, '+.1f')} min)"
            for call, satellite, minutes in zip(worst["id"], worst["satellite"], worst["added_delay_min"], strict=True)
        ]
        lines.append(tr("Delay builds up most in these calls: {calls}.", calls=", ".join(calls)))
    return lines
