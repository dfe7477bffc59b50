"""What passes each stretch of street or canal, and when, in plain words."""

from collections.abc import Iterator
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.fleet_names import capitalised, fleet_name
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.quantities import clock
from iwlt_gis.core.hours import DAY_MIN, Interval, openings
from iwlt_gis.results.web.situations import Situation

_ON_THE_LINE_M = 0.001


@dataclass(frozen=True)
class Stretch:
    name: str
    line: shapely.LineString
    passages: int
    is_marked: bool  # unverified water, or a street that heavy vehicles use
    told: str


def canal_stretches(situation: Situation) -> list[Stretch]:
    nights = _nights(situation)
    segments = situation["canal_load"]
    legs = situation["vessel_routes"].rename(columns={"vessel_class": "kind"})
    return [
        Stretch(name, line, len(passes), is_marked, " ".join([_vessels(passes), *_night(passes, nights)]))
        for name, line, is_marked, passes in _passes(segments, segments["unverified"].astype(bool), legs)
    ]


def street_stretches(situation: Situation) -> list[Stretch]:
    nights = _nights(situation)
    segments = situation["street_load"]
    legs = situation["street_routes"].rename(columns={"vehicle_type": "kind"})
    return [
        Stretch(name, line, len(passes), is_marked, " ".join([*_vehicles(passes), *_night(passes, nights)]))
        for name, line, is_marked, passes in _passes(segments, segments["heavy_passages"] > 0, legs)
    ]


@dataclass(frozen=True, order=True)
class Passage:
    minute: float
    mover: str
    kind: str


def _passes(
    segments: gpd.GeoDataFrame, marked: pd.Series, legs: gpd.GeoDataFrame
) -> Iterator[tuple[str, shapely.LineString, bool, list[Passage]]]:
    """Each segment with the legs that run through its middle, at the minute at which they do, the earliest first."""
    lines = segments.geometry.to_numpy()
    routes = legs.geometry.to_numpy()
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    at, leg = shapely.STRtree(routes).query(middles, "dwithin", _ON_THE_LINE_M)
    done = np.nan_to_num(shapely.line_locate_point(routes[leg], middles[at], normalized=True))
    passing = legs.iloc[leg]
    minutes = passing["start_min"] + done * (passing["end_min"] - passing["start_min"])
    passes: list[list[Passage]] = [[] for _ in lines]
    for segment, *passage in zip(at, minutes, passing["mover"], passing["kind"], strict=True):
        passes[segment].append(Passage(*passage))
    for name, line, is_marked, own in zip(segments["name"].fillna(""), lines, marked, passes, strict=True):
        if own:
            yield name, line, bool(is_marked), sorted(own)


def _vessels(passes: list[Passage]) -> str:
    if len(passes) == 1:
        return tr("A freight vessel passes once a day, at {time}.", time=clock(passes[0].minute))
    return tr_plural(
        "{count} freight vessel passes {times} times a day, between {first} and {last}.",
        "{count} freight vessels pass {times} times a day in all, between {first} and {last}.",
        len({one.mover for one in passes}),
        times=len(passes),
        first=clock(passes[0].minute),
        last=clock(passes[-1].minute),
    )


def _vehicles(passes: list[Passage]) -> Iterator[str]:
    for kind in sorted({one.kind for one in passes}):
        times = [clock(one.minute) for one in passes if one.kind == kind]
        vehicle = capitalised(fleet_name(kind))
        if len(times) == 1:
            yield tr("{vehicle}: once a day, at {time}.", vehicle=vehicle, time=times[0])
        else:
            yield tr(
                "{vehicle}: {times} times a day, between {first} and {last}.",
                vehicle=vehicle,
                times=len(times),
                first=times[0],
                last=times[-1],
            )


def _nights(situation: Situation) -> list[Interval]:
    """The scenario's own, by which the report counts too."""
    scenario = situation.plans[0].scenario
    start_min, end_min = scenario.day
    return openings(scenario.crews.night_hours, scenario.date, (start_min - DAY_MIN, end_min + DAY_MIN))


def _night(passes: list[Passage], nights: list[Interval]) -> Iterator[str]:
    at_night = [(dusk, dawn) for one in passes for dusk, dawn in nights if dusk <= one.minute < dawn]
    if at_night:
        dusk, dawn = at_night[0]
        yield tr_plural(
            "{count} passage is at night, between {dusk} and {dawn}.",
            "{count} passages are at night, between {dusk} and {dawn}.",
            len(at_night),
            dusk=clock(dusk),
            dawn=clock(dawn),
        )
