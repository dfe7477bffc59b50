"""The table of passages, and what the file keeps so that the checker can verify it."""

from collections.abc import Sequence
from dataclasses import fields
from math import isfinite

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pydantic import TypeAdapter

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.checker.passings import check_passings
from iwlt_gis.model.passings import Course, Obstacle, Passing, SailedWaters
from iwlt_gis.model.plan import Plan
from iwlt_gis.network.canals.passage import EXACT_FIT_M
from iwlt_gis.network.canals.tide import ALWAYS
from iwlt_gis.network.canals.timetable import HORIZON, Timetable
from iwlt_gis.network.graphs.arrays import Floats, Indices
from iwlt_gis.planning.day import Day
from iwlt_gis.results.plans.stored_plan import WATERS_BLOB, typed_rows
from iwlt_gis.results.plans.water.tracks import Track

_COLUMNS = {
    "vessel": object,
    "vessel_class": object,
    "trip": int,
    "leg": int,
    "id": object,
    "name": object,
    "kind": object,
    **dict.fromkeys(("start_min", "end_min", "wait_min", "water_level_m", "headroom_m", "under_keel_m"), float),
    "opened": bool,
}


def _timetable(day: Day, track: Track) -> Timetable:
    return day.networks.ways(day.scenario, track.leg.vessel_class).timetable


def _listed(timetable: Timetable, track: Track) -> Indices:
    """The steps that pass a structure, or a stretch that is not always open to the class."""
    return np.flatnonzero((timetable.passage.limits.is_gate | timetable.is_timed)[track.edges])


def checked_passages(day: Day, plan: Plan, tracks: Sequence[Track]) -> gpd.GeoDataFrame:
    """The layer, with the blob that verifies it among its ``attrs``."""
    parts = [_passages(_timetable(day, track), track) for track in tracks]
    columns = {name: np.concatenate([np.empty(0), *(part[name] for part in parts)]) for name in (*_COLUMNS, "x", "y")}
    spots = shapely.points(columns.pop("x"), columns.pop("y"))
    layer = map_layer(pd.DataFrame(columns).astype(_COLUMNS), spots, day.networks.study.crs, "Point")
    if tracks:
        waters = _sailed_waters(day, tracks)
        passings = typed_rows(layer[[field.name for field in fields(Passing)]].to_dict("records"), Passing)
        if broken := next(check_passings(plan, passings, waters, day.scenario), None):
            raise RuntimeError(f"The plan's passages break a rule. {broken}")
        layer.attrs[WATERS_BLOB] = TypeAdapter(SailedWaters).dump_json(waters)
    return layer


def _passages(timetable: Timetable, track: Track) -> dict[str, np.ndarray]:
    passage = timetable.passage
    limits = passage.limits
    steps = _listed(timetable, track)
    edges = track.edges[steps]
    start_min = track.start_min[steps]
    end_min = track.end_min[steps]
    lowest_m, highest_m = timetable.water.extremes_m
    levels_m = np.tile([lowest_m, highest_m], (len(steps), 1))
    if lowest_m < highest_m:
        levels_m[:] = np.reshape(
            [timetable.water.range_m(span) for span in zip(start_min, end_min, strict=True)], (-1, 2)
        )
    low_m, high_m = (levels_m - limits.reference_level_m).T

    def headroom_m(limit: str) -> Floats:
        room_m: Floats = passage.size_m[limit][edges] - high_m - passage.vessel.air_draught_m
        return room_m

    fits_under = headroom_m("clearance_m") >= passage.scenario.margins.air_m - 2 * EXACT_FIT_M
    opened = limits.is_movable[edges] & ~fits_under
    x, y = limits.graph.middle_xy(edges).T
    return {
        "vessel": np.full(len(steps), track.leg.vessel, dtype=object),
        "vessel_class": np.full(len(steps), track.leg.vessel_class, dtype=object),
        "trip": np.full(len(steps), track.leg.trip),
        "leg": np.full(len(steps), track.number),
        "id": limits.id[edges],
        "name": limits.name[edges],
        "kind": limits.kind[edges],
        "start_min": start_min,
        "end_min": end_min,
        "wait_min": track.wait_min[steps].round(2) + 0.0,
        "water_level_m": timetable.water.at(start_min).round(3),
        "headroom_m": _stated(np.where(opened, headroom_m("open_clearance_m"), headroom_m("clearance_m"))),
        "under_keel_m": _stated(passage.size_m["depth_m"][edges] + low_m - passage.vessel.draught_m),
        "opened": opened,
        "x": x,
        "y": y,
    }


def _stated(room_m: Floats) -> Floats:
    return np.where(np.isinf(room_m), np.nan, room_m.round(3))


def _sailed_waters(day: Day, tracks: Sequence[Track]) -> SailedWaters:
    number_of: dict[int, int] = {}
    courses = []
    for track in tracks:
        timetable = _timetable(day, track)
        steps = _listed(timetable, track)
        along_min = timetable.passage.sailing_min[track.edges]
        between_min = along_min.copy()
        between_min[steps] = 0
        so_far_min = np.r_[0, between_min.cumsum()]
        *approach_min, rest_min = np.diff(so_far_min[np.r_[0, steps, -1]]).tolist()
        numbers = [number_of.setdefault(edge, len(number_of)) for edge in track.edges[steps].tolist()]
        own = tuple(zip(numbers, approach_min, along_min[steps].tolist(), strict=True))
        courses.append(Course(track.leg.vessel, track.leg.trip, track.number, own, rest_min))
    timetable = _timetable(day, tracks[0])  # all classes share the water and the hours
    minutes, levels_m = timetable.water.during(HORIZON)
    return SailedWaters(
        timetable.passage.limits.reference_level_m,
        tuple(minutes.tolist()),
        tuple(map(_known, levels_m)),
        timetable.water.extremes_m,
        tuple(_obstacle(timetable, edge) for edge in number_of),
        tuple(courses),
    )


def _known(value: float) -> float | None:
    return float(value) if isfinite(value) else None


def _obstacle(timetable: Timetable, edge: int) -> Obstacle:
    passage = timetable.passage
    limits = passage.limits
    hours = timetable.hours[limits.hours[edge]]
    return Obstacle(
        limits.id[edge],
        is_movable=bool(limits.is_movable[edge]),
        clearance_m=_known(passage.size_m["clearance_m"][edge]),
        open_clearance_m=_known(passage.size_m["open_clearance_m"][edge]),
        depth_m=_known(passage.size_m["depth_m"][edge]),
        delay_min=float(passage.delay_min[edge]),
        hours=None if hours == (ALWAYS,) else hours,
        is_high_enough=bool(np.isinf(passage.size_m["clearance_m"][edge])),
    )
