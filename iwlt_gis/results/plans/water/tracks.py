"""Each of a plan's legs on the water, edge by edge and with its times."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from iwlt_gis.model.plan import Plan, VesselLeg
from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.network.graphs.arrays import Floats, Indices
from iwlt_gis.network.graphs.graph import Path
from iwlt_gis.planning.day import Day
from iwlt_gis.planning.ways import Ways


@dataclass(frozen=True)
class Track:
    leg: VesselLeg
    number: int  # of the leg in its trip, from 1
    path: Path
    arcs: Indices
    edges: Indices
    start_min: Floats  # on each edge
    end_min: Floats
    wait_min: Floats  # before each


def tracks_of(day: Day, plan: Plan) -> list[Track]:
    """In the order of the plan's legs."""
    so_far: Counter[tuple[str, int]] = Counter()
    numbers = []
    for leg in plan.vessel_routes:
        so_far[leg.vessel, leg.trip] += 1
        numbers.append(so_far[leg.vessel, leg.trip])
    found: dict[int, Track] = {}
    for name in {leg.vessel_class for leg in plan.vessel_routes}:
        ways = day.networks.ways(day.scenario, name)
        own = np.flatnonzero([leg.vessel_class == name for leg in plan.vessel_routes])
        legs = [plan.vessel_routes[at] for at in own]
        origins = day.networks.water_rows([(leg.from_kind, leg.from_id) for leg in legs])
        destinations = day.networks.water_rows([(leg.to_kind, leg.to_id) for leg in legs])
        lengths_m = np.array([leg.length_m for leg in legs])
        # The Problem keeps only a leg's length and duration. Its route has that length, and can be sailed in time.
        for routes in ways.choices:
            alike = np.flatnonzero(np.abs(routes.length_m[origins, destinations] - lengths_m) <= TOLERANCE)
            alike = alike[~np.isin(own[alike], list(found))]
            for index, arcs in zip(alike, routes.arcs(origins[alike], destinations[alike]), strict=True):
                edges = arcs % ways.network.graph.edge_count
                if times := _times(ways, legs[index], edges):
                    path = routes.path(origins[index], arcs)
                    found[own[index]] = Track(legs[index], numbers[own[index]], path, arcs, edges, *times)
    if lost := [leg for at, leg in enumerate(plan.vessel_routes) if at not in found]:
        raise RuntimeError(f"No route can be sailed in the time of {lost[0]}")
    return [found[at] for at in range(len(plan.vessel_routes))]


def _times(ways: Ways, leg: VesselLeg, edges: Indices) -> tuple[Floats, Floats, Floats] | None:
    """None if the vessel would be late. Where nothing opens or closes, a reserve is spread along the way."""
    start_min, end_min = ways.timetable.follow(edges, leg.start_min)
    if not len(edges):
        return start_min, end_min, start_min
    if end_min[-1] > leg.end_min + TOLERANCE:
        return None
    wait_min = start_min - np.r_[leg.start_min, end_min[:-1]]
    if end_min[-1] > leg.start_min and not ways.timetable.is_timed[edges].any():
        pace = (leg.end_min - leg.start_min) / (end_min[-1] - leg.start_min)
        start_min, end_min = (leg.start_min + pace * (minutes - leg.start_min) for minutes in (start_min, end_min))
    return start_min, end_min, wait_min
