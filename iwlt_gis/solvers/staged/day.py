"""From trips to the dispatcher's arrays."""

from itertools import pairwise

import numpy as np

from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.dispatch import CALL, DEPOT, EVENT, POLICY, QUAY, TRIP, VOYAGE, WORKER, Day
from iwlt_gis.solvers.staged.reordering import anneal
from iwlt_gis.solvers.staged.street_trips import Trip
from iwlt_gis.solvers.staged.vessel_trips import VesselTrip


def blank_day(trips: int = 0, quays: int = 0, calls: int = 0, voyages: int = 0, depots: int = 0) -> Day:
    sizes = trips, quays, calls, voyages, depots, trips, 2 * trips + calls, 1
    kinds = TRIP, QUAY, CALL, VOYAGE, DEPOT, WORKER, EVENT, POLICY
    records = (np.zeros(size, dtype=kind) for size, kind in zip(sizes, kinds, strict=True))
    lengths_m = np.full((trips + depots, quays), np.inf), np.full((trips, depots), np.inf)
    return Day._make([*records, *lengths_m, *(np.arange(size, dtype=np.int64) for size in (quays, voyages, trips))])


def compile_dispatch() -> None:
    anneal(blank_day(), 0, 1.0, 1.0, False, 0)


def day_of(city: City, trips: list[Trip], voyages: list[VesselTrip]) -> tuple[Day, list[Trip]]:
    """Also the trips in the order of the arrays."""
    problem = city.problem
    deliveries = [delivery for voyage in voyages for delivery in voyage.deliveries]
    day = blank_day(len(trips), len(problem.satellites), len(deliveries), len(voyages), len(problem.depots))
    stocks = [[t for t in trips if t.satellite == at and has_stock] for at, has_stock in enumerate(city.has_stock)]
    groups = stocks + [delivery.trips for delivery in deliveries]
    ends = np.cumsum([len(group) for group in groups])
    starts = np.append(0, ends[:-1])
    ordered = [trip for group in groups for trip in group]
    for records, part in ((day.quays, slice(len(stocks))), (day.calls, slice(len(stocks), None))):
        records["first_trip"], records["end_trip"] = starts[part], ends[part]
    day.trips["group_start"], day.trips["group_end"] = np.repeat(starts, ends - starts), np.repeat(ends, ends - starts)
    _fill_streets(day, city, ordered)
    _fill_water(day, city, voyages)
    for field in ("opens_min", "closes_min", "storage", "transfer_min"):
        day.quays[field] = [getattr(satellite, field) for satellite in problem.satellites]
    day.quays["has_stock"] = city.has_stock
    day.depots[["opens_min", "closes_min"]] = [(depot.opens_min, depot.closes_min) for depot in problem.depots]
    return day, ordered


def _fill_streets(day: Day, city: City, trips: list[Trip]) -> None:
    day.trips[["load", "handling_min", "tour_min"]] = [
        (t.load, city.vehicle.handling_min(t.load), t.tour_min) for t in trips
    ]
    lasts = [city.problem.first_order + trip.orders[-1] for trip in trips]
    day.onward_m[: len(trips)] = city.streets.block(lasts, city.quay_nodes)
    day.onward_m[len(trips) + np.array(city.garages)] = city.approach_m
    day.home_m[:, city.garages] = city.streets.block(lasts, city.garages)
    day.nearest_garage[:] = np.array(city.garages)[city.approach_m.argmin(axis=0)]
    day.policy["min_per_m"] = city.vehicle.min_per_m
    day.policy["detour_weight"] = 1.0
    day.policy["unloading_min_per_unit"] = city.vessel.storage_min_per_unit


def _fill_water(day: Day, city: City, voyages: list[VesselTrip]) -> None:
    first = 0
    for at, voyage in enumerate(voyages):
        calls = day.calls[first : first + len(voyage.deliveries)]
        quays = [d.satellite for d in voyage.deliveries]
        legs = pairwise([voyage.depot, *city.quay_nodes[quays], voyage.depot])
        *calls["sail_min"], home_min = (city.sailing.duration_min[leg] for leg in legs)
        calls["quay"] = quays
        calls["voyage"] = at
        calls["load"] = [delivery.load for delivery in voyage.deliveries]
        calls["is_last"][-1] = 1
        day.voyages[at] = voyage.depot, first, 0, city.vessel.depot_min(calls["load"].sum()), home_min
        first += len(calls)
    # Spread each satellite's calls over the day.
    firsts = day.calls["quay"][day.voyages["first_call"]]
    turns = [(np.sum(firsts[:at] == quay) + 0.5) / np.sum(firsts == quay) for at, quay in enumerate(firsts)]
    day.launches[:] = np.argsort(turns, kind="stable")
