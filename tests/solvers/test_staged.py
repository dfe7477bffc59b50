from collections import Counter
from math import inf

import numpy as np
import pytest

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import kpis, score
from iwlt_gis.solvers.common.incumbent import Incumbent
from iwlt_gis.solvers.common.write_out import write_out
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.fleets import Fleets
from iwlt_gis.solvers.staged.schedules import Schedules
from iwlt_gis.solvers.staged.stage import Stage
from iwlt_gis.solvers.staged.street_trips import StreetTrips
from iwlt_gis.solvers.staged.timetable import dispatched, schedule_of
from iwlt_gis.solvers.staged.vessel_trips import route_vessels
from tests.random_problems import random_problem
from tests.solvers.towns import SCOPES, crews_town, cut_off, roaming_town, with_each, with_legs


def planned(problem, iterations=300):
    """The plan has passed the checker."""
    return solve_problem(problem, "staged", Limits(iterations=iterations))


def stopped_at_once(problem):
    with events.listening(lambda event: None, stop=lambda: True):
        return planned(problem)


def test_the_stages_gain_on_their_starts_and_do_so_the_same_way_twice():
    problem = roaming_town()
    start, plan = stopped_at_once(problem), planned(problem)
    assert len(start.visits) == len(plan.visits) == len(problem.orders)
    assert score(problem, plan) < score(problem, start)
    assert plan.transfers == planned(problem).transfers


def test_no_satellite_takes_more_than_one_and_a_half_shares():
    def favour_first_satellite(lengths_m):
        lengths_m[4, 7:] = lengths_m[7:, 4] = 10

    assigned = City(with_legs(roaming_town(orders=30), favour_first_satellite)).assignment()
    assert Counter(assigned.tolist())[0] == 15


def test_balance_gives_way_before_an_order_goes_unserved():
    def strand_other_satellites(lengths_m):
        lengths_m[5:7, 7:] = inf

    assert City(with_legs(roaming_town(), strand_other_satellites)).assignment().tolist() == [0] * 40


def test_a_satellite_that_no_vessel_reaches_is_passed_over():
    plan = planned(cut_off(roaming_town(), "large", 0))
    assert len(plan.visits) == 40
    assert "S0" not in {call.satellite for call in plan.calls}


def test_each_satellite_is_supplied_from_its_nearest_depot():
    problem = roaming_town(satellites=4, side_m=6000)
    legs = [leg for leg in planned(problem).vessel_routes if leg.from_kind == "depot"]
    minutes = problem.sailing["large"].duration_min
    assert {leg.from_id for leg in legs} == {"D0", "D1"}
    assert all(leg.from_id == f"D{minutes[:2, problem.nodes['satellite', leg.to_id]].argmin()}" for leg in legs)


@pytest.mark.parametrize("storage", [15, inf])
def test_storage_lets_vessels_sail_full(storage):
    def vessel_trips_with(storage):
        problem = with_each(roaming_town(orders=50, satellites=1, storage=storage), "orders", demand=3.0)
        return len(planned(problem, 100).loadings)

    assert vessel_trips_with(storage) == 3 < vessel_trips_with(0)


def test_a_fleet_too_small_serves_part_of_the_day():
    problem = with_each(roaming_town(orders=80, hours=2), "vehicle_types", count=1)
    assert 0.3 < kpis(problem, planned(problem))["served_share"] < 1


def test_a_short_day_is_served_by_vessels_that_make_one_call():
    plan = planned(roaming_town(orders=15, hours=0.1, side_m=3000))
    assert len(plan.visits) == 15
    assert len(plan.calls) == len(plan.loadings)


@pytest.mark.parametrize("storage", [0, 15])
def test_each_schedule_model_shrinks_its_own_fleet(storage):
    problem = roaming_town(orders=50, satellites=1, storage=storage)
    city, stage = City(problem), Stage(Incumbent(problem, Budget(Limits(iterations=2000))), 0, 1)
    trips = StreetTrips(city, 0, np.arange(50)).trips
    ample = Fleets(city, trips, route_vessels(city, trips), stage)
    schedules = Schedules(city, ample.day, start := dispatched(ample.day))
    street = schedules.improve(stage, workers=True, vessels=False)
    joint = schedules.improve(stage, workers=True, vessels=True)
    assert len(street.workers) < len(start.workers)
    assert len(joint.vessels) < len(street.vessels) == len(start.vessels)
    assert joint.events["start_min"].min() == problem.satellites[0].opens_min
    assert not violations(problem, write_out(problem, schedule_of(city, ample.day, ample.trips, joint)))


@pytest.mark.parametrize("nothing", ["orders", "satellites"])
def test_nothing_to_plan_gives_an_empty_plan(nothing):
    assert not planned(roaming_town(**{nothing: 0})).visits


@pytest.mark.parametrize("seed", range(25))
def test_any_mix_of_its_switches_passes_the_checker_and_keeps_its_service(seed):
    problem = random_problem(seed, **SCOPES["staged"])
    assert score(problem, planned(problem, 100))[0] <= score(problem, stopped_at_once(problem))[0]


def test_reports_the_plan_that_it_returns():
    problem, heard = roaming_town(), []
    with events.listening(heard.append):
        plan = planned(problem)
    assert heard[-1]["best"]["objective"] == kpis(problem, plan)["objective"]


def test_switches_outside_the_paper_are_refused_by_name():
    with pytest.raises(InputError, match=r"empties=true.*street\.base=satellite.*street\.load_from=call.*search"):
        planned(crews_town())
