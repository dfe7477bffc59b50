"""From trips to the dispatcher's arrays."""

from itertools import pairwise

import numpy as np

from iwlt_gis.solvers.common.records import new_table
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.dispatch import (
    CallRow,
    DepotRow,
    DispatchTables,
    EventRow,
    PolicyRow,
    SatelliteRow,
    TripRow,
    VesselTripRow,
    WorkerRow,
)
from iwlt_gis.solvers.staged.reordering import anneal
from iwlt_gis.solvers.staged.street_trips import PooledTrip
from iwlt_gis.solvers.staged.vessel_trips import StagedVesselTrip


def blank_day(
    trips: int = 0, satellites: int = 0, calls: int = 0, vessel_trips: int = 0, depots: int = 0
) -> DispatchTables:
    return DispatchTables(
        trips=new_table(TripRow, trips),
        satellites=new_table(SatelliteRow, satellites),
        calls=new_table(CallRow, calls),
        vessel_trips=new_table(VesselTripRow, vessel_trips),
        depots=new_table(DepotRow, depots),
        workers=new_table(WorkerRow, trips),
        events=new_table(EventRow, 2 * trips + calls),
        policy=new_table(PolicyRow, 1),
        onward_m=np.full((trips + depots, satellites), np.inf),
        home_m=np.full((trips, depots), np.inf),
        nearest_street_depot=np.arange(satellites, dtype=np.int64),
        launches=np.arange(vessel_trips, dtype=np.int64),
        queue=np.arange(trips, dtype=np.int64),
    )


def compile_dispatch() -> None:
    anneal(blank_day(), 0, 1.0, 1.0, False, 0)


def day_of(
    city: City, trips: list[PooledTrip], vessel_trips: list[StagedVesselTrip]
) -> tuple[DispatchTables, list[PooledTrip]]:
    """Also the trips in the order of the arrays."""
    problem = city.problem
    deliveries = [delivery for vessel_trip in vessel_trips for delivery in vessel_trip.deliveries]
    day = blank_day(len(trips), len(problem.satellites), len(deliveries), len(vessel_trips), len(problem.depots))
    stocks = [[t for t in trips if t.satellite == at and has_stock] for at, has_stock in enumerate(city.has_stock)]
    groups = stocks + [delivery.trips for delivery in deliveries]
    ends = np.cumsum([len(group) for group in groups])
    starts = np.append(0, ends[:-1])
    ordered = [trip for group in groups for trip in group]
    for records, part in ((day.satellites, slice(len(stocks))), (day.calls, slice(len(stocks), None))):
        records["first_trip"] = starts[part]
        records["end_trip"] = ends[part]
    day.trips["group_start"] = np.repeat(starts, ends - starts)
    day.trips["group_end"] = np.repeat(ends, ends - starts)
    _fill_streets(day, city, ordered)
    _fill_water(day, city, vessel_trips)
    for field in ("opens_min", "closes_min", "storage", "transfer_min"):
        day.satellites[field] = [getattr(satellite, field) for satellite in problem.satellites]
    day.satellites["has_stock"] = city.has_stock
    day.depots["opens_min"] = [depot.opens_min for depot in problem.depots]
    day.depots["closes_min"] = [depot.closes_min for depot in problem.depots]
    return day, ordered


def _fill_streets(day: DispatchTables, city: City, trips: list[PooledTrip]) -> None:
    day.trips["load"] = [trip.load for trip in trips]
    day.trips["handling_min"] = [city.vehicle.handling_min(trip.load) for trip in trips]
    day.trips["tour_min"] = [trip.tour_min for trip in trips]
    lasts = [city.problem.first_order + trip.orders[-1] for trip in trips]
    day.onward_m[: len(trips)] = city.streets.block(lasts, city.satellite_nodes)
    day.onward_m[len(trips) + np.array(city.street_depots)] = city.approach_m
    day.home_m[:, city.street_depots] = city.streets.block(lasts, city.street_depots)
    day.nearest_street_depot[:] = np.array(city.street_depots)[city.approach_m.argmin(axis=0)]
    day.policy["min_per_m"] = city.vehicle.min_per_m
    day.policy["detour_weight"] = 1.0
    day.policy["unloading_min_per_unit"] = city.vessel.storage_min_per_unit


def _fill_water(day: DispatchTables, city: City, vessel_trips: list[StagedVesselTrip]) -> None:
    first = 0
    for at, vessel_trip in enumerate(vessel_trips):
        calls = day.calls[first : first + len(vessel_trip.deliveries)]
        satellites = [d.satellite for d in vessel_trip.deliveries]
        legs = pairwise([vessel_trip.depot, *city.satellite_nodes[satellites], vessel_trip.depot])
        *calls["sail_min"], home_min = (city.sailing.duration_min[leg] for leg in legs)
        calls["satellite"] = satellites
        calls["vessel_trip"] = at
        calls["load"] = [delivery.load for delivery in vessel_trip.deliveries]
        calls["is_last"][-1] = 1
        row = day.vessel_trips[at]
        row.depot = vessel_trip.depot
        row.first_call = first
        row.loading_min = city.vessel.depot_min(calls["load"].sum())
        row.home_min = home_min
        first += len(calls)
    # Spread each satellite's calls over the day.
    firsts = day.calls["satellite"][day.vessel_trips["first_call"]]
    turns = [
        (np.sum(firsts[:at] == satellite) + 0.5) / np.sum(firsts == satellite) for at, satellite in enumerate(firsts)
    ]
    day.launches[:] = np.argsort(turns, kind="stable")
