"""The outcome of ``reach``, as figures and in a few lines."""

from collections.abc import Mapping
from typing import NotRequired, TypedDict

import pandas as pd

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.quantities import percent
from iwlt_gis.core.hours import format_clock
from iwlt_gis.network.analysis.vessel_size import MOST_OF_THE_TIME
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.results.canals.tide_layers import TideFigures

_BOTTLENECKS_SHOWN = 3
_NEARLY_A_YEAR_DAYS = 330

Layers = Mapping[str, pd.DataFrame]


class ClassFigures(TypedDict):
    satellites: int
    waterway_km: float
    passable_share: NotRequired[float]  # the mean over the satellites
    lost_to_turning: NotRequired[int]


class ReachFigures(TypedDict):
    satellites: int
    waterway_km: float
    water_level_m: float
    classes: dict[str, ClassFigures]
    chart: str | None
    tide: TideFigures | None
    tide_chart: str | None


def _own(layers: Layers, layer: str, name: str) -> pd.DataFrame:
    rows = layers[layer]
    return rows[rows["vessel_class"] == name]


def class_figures(reach: Reach, layers: Layers) -> ClassFigures:
    figures = ClassFigures(satellites=int(reach.satellites.sum()), waterway_km=round(reach.waterway_km, 3))
    satellites = _own(layers, "satellites", reach.passage.name)
    if "passable_share" in satellites and len(satellites):
        figures["passable_share"] = round(float(satellites["passable_share"].mean()), 4)
    if reach.turning:
        figures["lost_to_turning"] = int((reach.turning_anywhere.satellites & ~reach.satellites).sum())
    return figures


def summary_lines(figures: ReachFigures, any_reach: Reach, layers: Layers) -> list[str]:
    lines = [_heading(any_reach)]
    for name, reached in figures["classes"].items():
        lines.append(
            tr(
                "{name}: {reached} of {quays} quays, {reached_km:.1f} of {waterway_km:.1f} km of waterway.",
                name=fleet_name(name),
                reached=reached["satellites"],
                quays=figures["satellites"],
                reached_km=reached["waterway_km"],
                waterway_km=figures["waterway_km"],
            )
        )
        details = _details(reached, _own(layers, "satellites", name))
        if "bottlenecks" in layers:
            details += _best_changes(_own(layers, "bottlenecks", name))
        lines += [f"  {detail}" for detail in details]
    if tide := figures["tide"]:
        lines.append(
            tr(
                "The water levels run from {first} to {last}, between {lowest_m:g} and {highest_m:g} m, and are known "
                "for {share} of that time.",
                first=tide["first"],
                last=tide["last"],
                lowest_m=tide["lowest_m"],
                highest_m=tide["highest_m"],
                share=percent(tide["known_share"]),
            )
        )
        if tide["known_days"] < _NEARLY_A_YEAR_DAYS:
            lines.append(
                tr_plural(
                    "The figures for a year are scaled up from only {count} day.",
                    "The figures for a year are scaled up from only {count} days.",
                    max(round(tide["known_days"]), 1),
                )
            )
    return lines


def _heading(reach: Reach) -> str:
    low_m, high_m = reach.passage.water_range_m
    if low_m == high_m:
        return tr("There and back from a water depot, with the water at {level_m:g} m:", level_m=low_m)
    scenario = reach.passage.scenario
    return tr(
        "There and back from a water depot at any time from {start} to {end} on {date}, with the water between "
        "{low_m:.2f} and {high_m:.2f} m:",
        start=format_clock(scenario.day[0]),
        end=format_clock(scenario.day[1]),
        date=scenario.date,
        low_m=low_m,
        high_m=high_m,
    )


def _details(reached: ClassFigures, satellites: pd.DataFrame) -> list[str]:
    details: list[str] = []
    if lost := reached.get("lost_to_turning"):
        details.append(tr_plural("{count} quay has no room to turn.", "{count} quays have no room to turn.", lost))
    if "turning_adds_m" in satellites and len(adds_m := satellites["turning_adds_m"].where(lambda m: m > 0).dropna()):
        details.append(
            tr_plural(
                "Turning lengthens the round trip to {count} quay, by {most_m:,.0f} m.",
                "Turning lengthens the round trip to {count} quays, by up to {most_m:,.0f} m.",
                len(adds_m),
                most_m=adds_m.max(),
            )
        )
    if "passable_share" in reached:
        share = satellites["passable_share"]
        details.append(
            tr(
                "Day and night through the year, quays within reach at least {most} of the time: {mostly}; "
                "less often: {at_times}; never: {never}.",
                most=percent(MOST_OF_THE_TIME),
                mostly=int((share >= MOST_OF_THE_TIME).sum()),
                at_times=int(share.between(0, MOST_OF_THE_TIME, inclusive="neither").sum()),
                never=int((share == 0).sum()),
            )
        )
    return details


def _best_changes(bottlenecks: pd.DataFrame) -> list[str]:
    gain = "hours_gained" if "hours_gained" in bottlenecks else "satellites_gained"
    lines = []
    for _, row in bottlenecks[bottlenecks[gain] > 0].head(_BOTTLENECKS_SHOWN).iterrows():
        place = row["name"] or row["id"]
        if row["name"] and row["scope"] != "rule":
            place = f"{place} ({row['id']})"
        if gain == "hours_gained":
            line = tr("{place}: at least one more quay for {hours:,.0f} hours a year.", place=place, hours=row[gain])
        else:
            line = tr_plural("{place}: {count} more quay.", "{place}: {count} more quays.", row[gain], place=place)
        lines.append(f"{line} {row['remedy']}")
    return lines
