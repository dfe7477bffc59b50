"""Which problems need no clock, their tables, and their plans as a Schedule."""

from collections.abc import Iterator
from math import ceil, inf

import numpy as np

from iwlt_gis.model.problem import Problem, transfer_min
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.search.encode import Encoded
from iwlt_gis.solvers.search.kernels import tables
from iwlt_gis.solvers.search.kernels.tables import SLACK, Clockless, Table
from iwlt_gis.solvers.search.workspace import lay_out

_MOST_SPARE_VESSELS = 4


def is_untimed(problem: Problem) -> bool:
    """One depot, class and type; single trips; pooled stock; all to be served; no limit but capacities and fleets."""
    rules = problem.rules
    if not len(problem.depots) == len(problem.vessel_classes) == len(problem.vehicle_types) == 1:
        return False
    (vessel,) = problem.vessel_classes
    (vehicle,) = problem.vehicle_types
    quays = problem.satellites
    limits = [problem.depots[0].closes_min, vessel.range_km, vehicle.range_km, vehicle.max_stops]
    limits += [order.latest_min for order in problem.orders]
    for quay in quays:
        limits += [quay.closes_min, quay.berths, quay.parallel_transfers, quay.storage]
        limits += [quay.max_throughput, quay.max_laying_min]
    return bool(
        min(limits) == inf
        and (rules.flow, rules.pooled, rules.service_level, vehicle.base) == ("delivery", True, 1, "satellite")
        and not (rules.empties or rules.moored or rules.one_vessel_per_satellite)
        and not (vessel.multi_trip or vehicle.multi_trip or vessel.cost_per_hour or vehicle.cost_per_hour)
        and rules.max_satellites >= len(quays)
        and np.isfinite(problem.sailing[vessel.name].length_m).all()
        and problem.total_demand <= min(vessel.count * vessel.capacity, vehicle.count * vehicle.capacity)
    )


def suits_one_tour(encoded: Encoded) -> bool:
    """It is untimed, and each order is served whole in one visit."""
    jobs = encoded.jobs
    is_one_each = np.array_equal(jobs["order"], np.arange(len(encoded.orders))) and bool((jobs["pieces"] == 1).all())
    return is_untimed(encoded.problem) and is_one_each


def new_clockless(encoded: Encoded, seed: int) -> Clockless:
    jobs = len(encoded.jobs)
    hubs = len(encoded.hubs)
    legs = encoded.sailing[0]
    vehicle = encoded.types.copy()[0]
    vessel = encoded.classes.copy()[0]
    quays = np.zeros(hubs, tables.QUAY)
    vehicle["price"] += encoded.rules[0]["crew_price"]
    water_costs = vessel["per_m"] * legs["length_m"] + vessel["per_travel_min"] * legs["minutes"]
    quays["group"] = -1
    spare = vessel["count"] - ceil((encoded.problem.total_demand - SLACK) / vessel["capacity"])
    if spare >= hubs - 2:  # enough to give each satellite its own
        vessel["count"] = inf
        spare = 0
    plan: dict[str, Table] = {
        "sums": np.zeros(1, tables.SUMS),
        "quays": quays,
        "stops": np.zeros(jobs, tables.STOP),
        "routes": np.zeros(int(min(vehicle["count"], jobs)) + 2, tables.ROUTE),
    }
    memory = lay_out(plan)
    run = np.zeros(1, tables.RUN)
    run["seed"] = seed
    shared = ("orders", "jobs", "allowed", "near_orders", "near_hubs", "streets", "hubs")
    return Clockless(
        rules=encoded.rules[0],
        run=run[0],
        **{name: getattr(encoded, name) for name in shared},
        vehicle=vehicle,
        vessel=vessel,
        water_costs=water_costs,
        **plan | {"sums": plan["sums"][0]},
        memory=memory,
        cuts=np.zeros((hubs, 1 + int(min(spare, _MOST_SPARE_VESSELS))), tables.CUT),
        pool=np.zeros(jobs, tables.ENTRY),
        loose=np.zeros(jobs, tables.ENTRY),
        marks=np.zeros(len(plan["routes"]), np.int32),
    )


def decode_clockless(encoded: Encoded, search: Clockless) -> Schedule:
    """Vessels sail at once, and the street trips of a satellite leave when all its goods are there."""
    problem = encoded.problem
    schedule = Schedule()
    (vessel,) = problem.vessel_classes
    minutes = encoded.sailing[0]["minutes"]
    stocked: dict[int, float] = {}
    for drops in _voyages(search):
        clock = problem.depots[0].opens_min + vessel.depot_min(sum(load for _, load in drops))
        here = 0
        calls = []
        for hub, load in drops:
            start = max(clock + float(minutes[here, hub]), problem.satellites[hub - 1].opens_min)
            clock = start + transfer_min(problem.satellites[hub - 1], vessel, None, load)
            here = hub
            calls.append(VesselCall(hub - 1, start, clock, [(start, load)]))
            stocked[hub] = max(stocked.get(hub, clock), clock)
        schedule.vessels.append(VesselDay(0, 0, [calls]))
    for route in search.routes[search.routes["stops"] > 0]:
        hub = int(route["hub"])
        job = int(route["first_job"])
        stops = []
        while job >= 0:
            stops.append((job, problem.orders[job].demand))
            job = int(search.stops[job]["next"])
        handover = Handover(stocked[hub], sum(quantity for _, quantity in stops), None, with_storage=True)
        schedule.workers.append(WorkerDay(None, [StreetTrip(0, hub - 1, stops, [handover])]))
    return schedule


def _voyages(search: Clockless) -> Iterator[list[tuple[int, float]]]:
    """What each vessel leaves at which hub."""
    drops: list[tuple[int, float]] = []
    room = 0.0
    for hub in search.quays["visit"][: search.sums["visits"]].tolist():
        load = float(search.quays[hub]["load"])
        room = 0.0 if search.quays[hub]["group"] == hub else room
        while load > SLACK:
            if room <= SLACK:
                yield from [drops] if drops else []
                drops = []
                room = float(search.vessel["capacity"])
            drops.append((hub, load if load <= room + SLACK else room))
            load = load - drops[-1][1]
            room = room - drops[-1][1]
    yield drops
