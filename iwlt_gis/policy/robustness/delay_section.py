"""What the replays under delay come to."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.policy.indicators import short_name
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import Replays, replay, replay_summary
from iwlt_gis.policy.robustness.section import Section, at_satellites
from iwlt_gis.results.pictures import palette
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.results.plans.plan_file import StoredPlan

CHART_CALLS = 10


def delay_section(
    stored: StoredPlan, satellites: gpd.GeoDataFrame, mean_shares: Mapping[str, float], runs: int, seed: int
) -> Section:
    window_end_min = stored.scenario.day[1]
    replays = replay(Precedence(stored.problem, stored.plan), window_end_min, mean_shares, runs, seed)
    summary = replay_summary(replays, len(stored.plan.visits))
    facts = {**summary, **mean_shares, "window_end_min": window_end_min}
    layers = _layers(replays, satellites)
    layers["summary"] = pd.DataFrame({"name": list(facts), "value": list(map(float, facts.values()))})
    return Section(layers, {"delays": partial(_chart, replays, summary)}, _text(replays, summary), summary)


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
    }


def _chart(replays: Replays, summary: Mapping[str, float], path: Path) -> None:
    overrun_min = np.sort(replays.runs["overrun_min"])
    worst = replays.calls.nlargest(CHART_CALLS, "added_delay_min")
    title = f"The day ends inside its window in {summary['on_time_share']:.0%} of {summary['runs']:,} replays"
    with chart(path, title=title, size_in=(8.5, 3.6), ncols=1 + bool(len(worst)), squeeze=False) as axes:
        panel = axes.flat[0]
        right_min = max(1.05 * overrun_min[-1], 10)
        shares = 100 * np.arange(len(overrun_min) + 1) / len(overrun_min)
        panel.step(np.r_[0, overrun_min, right_min], np.r_[shares, 100], where="post")
        panel.set(title="Replays that have ended (%)", xlabel="Minutes after the window closes")
        panel.set(xlim=(0, right_min), ylim=(0, 104))
        if len(worst):
            panel = axes.flat[1]
            names = [f"{call.id} at {short_name(call.satellite)}" for call in worst.itertuples()]
            bars = panel.barh(names, worst["added_delay_min"], 0.7, color=palette.LOSS)
            panel.bar_label(bars, [f"{minutes:.1f}" for minutes in worst["added_delay_min"]], padding=3)
            panel.set(title="Calls that add most delay (min)", xticks=[], xmargin=0.15)
            panel.spines["bottom"].set_visible(False)
            panel.grid(visible=False)
            panel.invert_yaxis()


def _text(replays: Replays, summary: Mapping[str, float]) -> list[str]:
    lines = [f"The day ends inside its window in {summary['on_time_share']:.0%} of {summary['runs']:,} replays."]
    if summary["p95_overrun_min"] > 0:
        lines.append(f"With {np.ceil(summary['p95_overrun_min']):.0f} min more it would in 95% of them.")
    if summary["late_visits_share"]:
        lines.append(f"{summary['late_visits_share']:.1%} of the visits start after the customer's own window.")
    worst = replays.calls[replays.calls["added_delay_min"] >= 0.05].nlargest(3, "added_delay_min")
    if len(worst):
        calls = ", ".join(f'{c.id} at "{c.satellite}" (+{c.added_delay_min:.1f} min)' for c in worst.itertuples())
        lines.append(f"Delay builds up most in calls {calls}.")
    return lines
