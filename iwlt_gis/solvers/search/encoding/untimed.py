"""Which problems are untimed, their tables, and their plans as a Schedule."""

from collections.abc import Iterator
from math import ceil, inf

import numpy as np

from iwlt_gis.model.problem import Problem, transfer_min
from iwlt_gis.solvers.common.records import new_table
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.scope import THE_PAPERS_SWITCHES, supporting, unsupported
from iwlt_gis.solvers.search.encoding.encode import Encoded
from iwlt_gis.solvers.search.encoding.memory import PlanMemory
from iwlt_gis.solvers.search.encoding.workspace import new_run
from iwlt_gis.solvers.search.kernels.records.plan import StopRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import QueueRow
from iwlt_gis.solvers.search.kernels.records.untimed import CutRow, RouteRow, SatelliteRow, SumsRow, UntimedSearch

_MOST_SPARE_VESSELS = 4


def is_untimed(problem: Problem) -> bool:
    """One depot, class and type; single trips; pooled stock; all to be served; no limit but capacities and fleets."""
    rules = problem.rules
    if not len(problem.depots) == len(problem.vessel_classes) == len(problem.vehicle_types) == 1:
        return False
    (vessel,) = problem.vessel_classes
    (vehicle,) = problem.vehicle_types
    limits = [problem.depots[0].closes_min, vessel.range_km, vehicle.range_km, vehicle.max_stops]
    limits += [order.latest_min for order in problem.orders]
    for satellite in problem.satellites:
        limits += [satellite.closes_min, satellite.berths, satellite.parallel_transfers, satellite.storage]
        limits += [satellite.max_throughput, satellite.max_laying_min]
    return bool(
        min(limits) == inf
        and not unsupported(problem, supporting(*THE_PAPERS_SWITCHES))
        and (rules.flow, rules.pooled, rules.service_level, vehicle.base) == ("delivery", True, 1, "satellite")
        and not (rules.empties or rules.moored or rules.one_vessel_per_satellite)
        and not (vessel.multi_trip or vehicle.multi_trip or vessel.cost_per_hour or vehicle.cost_per_hour)
        and rules.max_satellites >= len(problem.satellites)
        and np.isfinite(problem.sailing[vessel.name].length_m).all()
        and problem.total_demand <= min(vessel.count * vessel.capacity, vehicle.count * vehicle.capacity)
    )


def suits_one_tour(encoded: Encoded) -> bool:
    """It is untimed, and each order is served whole in one visit."""
    jobs = encoded.jobs
    is_one_each = np.array_equal(jobs["order"], np.arange(len(encoded.orders))) and bool((jobs["pieces"] == 1).all())
    return is_untimed(encoded.problem) and is_one_each


def new_untimed(encoded: Encoded, seed: int) -> UntimedSearch:
    jobs = len(encoded.jobs)
    facilities = len(encoded.facilities)
    vehicle = encoded.types.copy()[0]
    vehicle.price += encoded.rules.crew_price
    vessel = encoded.classes.copy()[0]
    legs = encoded.sailing
    spare = vessel.count - ceil((encoded.problem.total_demand - EPSILON) / vessel.capacity)
    if spare >= facilities - 2:  # enough to give each satellite its own
        vessel.count = inf
        spare = 0
    sums = new_table(SumsRow, 1)
    satellites = new_table(SatelliteRow, facilities)
    satellites["group"] = -1
    stops = new_table(StopRow, jobs)
    routes = new_table(RouteRow, int(min(vehicle.count, jobs)) + 2)
    memory = PlanMemory(sums, satellites, stops, routes)
    return UntimedSearch(
        rules=encoded.rules,
        run=new_run(seed),
        orders=encoded.orders,
        jobs=encoded.jobs,
        allowed=encoded.allowed,
        near_orders=encoded.near_orders,
        near_satellites=encoded.near_satellites,
        streets=encoded.streets,
        facilities=encoded.facilities,
        vehicle=vehicle,
        vessel=vessel,
        water_costs=vessel.per_m * legs["length_m"][0] + vessel.per_travel_min * legs["minutes"][0],
        sums=memory.working(sums)[0],
        satellites=memory.working(satellites),
        stops=memory.working(stops),
        routes=memory.working(routes),
        memory=memory.words,
        cuts=new_table(CutRow, facilities, 1 + int(min(spare, _MOST_SPARE_VESSELS))),
        pool=new_table(QueueRow, jobs),
        loose=new_table(QueueRow, jobs),
        marks=np.zeros(len(routes), np.int32),
    )


def decode_untimed(encoded: Encoded, search: UntimedSearch) -> Schedule:
    """Vessels sail at once, and the street trips of a satellite leave when all its goods are there."""
    problem = encoded.problem
    schedule = Schedule()
    (vessel,) = problem.vessel_classes
    minutes = encoded.sailing["minutes"][0]
    stocked: dict[int, float] = {}
    for drops in _vessel_trips(search):
        clock = problem.depots[0].opens_min + vessel.depot_min(sum(load for _, load in drops))
        here = 0
        calls = []
        for satellite, load in drops:
            start = max(clock + float(minutes[here, satellite]), problem.satellites[satellite - 1].opens_min)
            clock = start + transfer_min(problem.satellites[satellite - 1], vessel, None, load)
            here = satellite
            calls.append(VesselCall(satellite - 1, start, clock, [(start, load)]))
            stocked[satellite] = max(stocked.get(satellite, clock), clock)
        schedule.vessels.append(VesselDay(0, 0, [calls]))
    for route in search.routes[search.routes["stops"] > 0]:
        satellite = int(route.satellite)
        job = int(route.first_job)
        stops = []
        while job >= 0:
            stops.append((job, problem.orders[job].demand))
            job = int(search.stops[job].next)
        handover = Handover(stocked[satellite], sum(quantity for _, quantity in stops), None, with_storage=True)
        schedule.workers.append(WorkerDay(None, [StreetTrip(0, satellite - 1, stops, [handover])]))
    return schedule


def _vessel_trips(search: UntimedSearch) -> Iterator[list[tuple[int, float]]]:
    """What each vessel leaves at which satellite."""
    drops: list[tuple[int, float]] = []
    room = 0.0
    for satellite in search.satellites["visit"][: search.sums.visits].tolist():
        load = float(search.satellites[satellite].load)
        room = 0.0 if search.satellites[satellite].group == satellite else room
        while load > EPSILON:
            if room <= EPSILON:
                if drops:
                    yield drops
                drops = []
                room = float(search.vessel.capacity)
            drops.append((satellite, load if load <= room + EPSILON else room))
            load = load - drops[-1][1]
            room = room - drops[-1][1]
    yield drops
