"""The stages in turn, each with its share of the limit."""

import numpy as np

from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.incumbent import Incumbent
from iwlt_gis.solvers.common.jit import announcing_compilation
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.scope import require_support, supporting
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.day import compile_dispatch
from iwlt_gis.solvers.staged.fleets import Fleets
from iwlt_gis.solvers.staged.schedules import Schedules
from iwlt_gis.solvers.staged.stage import Stage
from iwlt_gis.solvers.staged.street_trips import StreetTrips
from iwlt_gis.solvers.staged.timetable import dispatched, schedule_of
from iwlt_gis.solvers.staged.vessel_trips import route_vessels
from iwlt_gis.solvers.supply.pricing import compile_pricing

SUPPORTS = supporting(
    "staffing=fixed",
    "satellites.berths",
    "satellites.parallel_transfers",
    "satellites.storage",
    "satellites.storage other than unlimited",
    "satellites.max_throughput",
    "satellites.max_staff",
    "vessels.multi_trip=true",
    "street.base=depot",
    "street.load_from=stock",
    "street_vehicles.NAME.reach_m",
    "depots.fixed_cost",
    "depots.cost_per_unit",
)
# The share of the limit at which each stage ends.
FIRST_PLAN = 0.04
STREET_TRIPS = 0.22
VESSEL_TRIPS = 0.28
FLEETS = 0.58
EMPTY_DRIVING = 0.76
STREET_SCHEDULE = 0.85
VESSEL_SCHEDULE = 0.88
JOINT_SCHEDULE = 0.98


def solve(problem: Problem, limits: Limits) -> Plan:
    require_support(problem, "staged", SUPPORTS)
    with announcing_compilation():  # outside the time limit
        compile_dispatch()
        compile_pricing()
    best = Incumbent(problem, Budget(limits))
    if problem.has_every_part:
        city = City(problem)
        assigned = city.assignment()
        used = np.unique(assigned[assigned >= 0]).tolist()
        _run_stages(city, [StreetTrips(city, at, np.flatnonzero(assigned == at)) for at in used], best)
    return best.plan()


def _run_stages(city: City, satellites: list[StreetTrips], best: Incumbent) -> None:
    if not satellites:
        return
    # The starts alone make a whole plan, to have one whenever the run is stopped.
    trips = [trip for satellite in satellites for trip in satellite.trips]
    fleets = Fleets(city, trips, route_vessels(city, trips), Stage(best, 0, FIRST_PLAN))
    fleets.reduce(most_steps=0)
    _offer(fleets, best)
    stage = Stage(best, FIRST_PLAN, STREET_TRIPS)
    for at, satellite in enumerate(satellites):
        satellite.improve(stage.part(at, len(satellites)))
    trips = [trip for satellite in satellites for trip in satellite.trips]
    vessel_trips = route_vessels(city, trips, Stage(best, STREET_TRIPS, VESSEL_TRIPS))
    fleets = Fleets(city, trips, vessel_trips, Stage(best, VESSEL_TRIPS, FLEETS))
    fleets.reduce()
    _offer(fleets, best)
    fleets.shorten(Stage(best, FLEETS, EMPTY_DRIVING))
    _offer(fleets, best)
    if not fleets.trips or Stage(best, EMPTY_DRIVING, JOINT_SCHEDULE).is_over():
        return
    schedules = Schedules(city, fleets.day, dispatched(fleets.day))
    for first, last, workers, vessels in (
        (EMPTY_DRIVING, STREET_SCHEDULE, True, False),
        (STREET_SCHEDULE, VESSEL_SCHEDULE, False, True),
        (VESSEL_SCHEDULE, JOINT_SCHEDULE, True, True),
    ):
        timetable = schedules.improve(Stage(best, first, last), workers=workers, vessels=vessels)
        best.offer(schedule_of(city, fleets.day, fleets.trips, timetable))
        Stage(best, last, 1).report()


def _offer(fleets: Fleets, best: Incumbent) -> None:
    best.offer(schedule_of(fleets.city, fleets.day, fleets.trips, dispatched(fleets.day)))
    Stage(best, fleets.stage.last, 1).report()
