from dataclasses import fields, is_dataclass, replace
from importlib import import_module
from inspect import get_annotations
from itertools import groupby

import pytest

from iwlt_gis import InputError, IwltWarning
from iwlt_gis.model import problem as model
from iwlt_gis.solvers import scope
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.solvers.towns import crews_town

# These take any scenario. Trucks of several carriers never reach the search.
GENERAL = {
    "solvers.search.method": {"carriers"},
    "solvers.road.method": set(),
    "solvers.bounds.figures": set(),
    "results.unserved.lone_trip": set(),
    "policy.robustness.precedence": set(),
}


def test_every_field_of_the_problem_is_classified_once():
    records = [one for one in vars(model).values() if is_dataclass(one) and one.__module__ == model.__name__]
    own = [f"{one.__name__}.{f.name}" for one in records for f in fields(one) if f.name in get_annotations(one)]
    switched = " ".join(switch.fields for switch in scope.SWITCHES.values())
    assert sorted(f"{switched} {scope.ALWAYS} {scope.SETTLED_BEFOREHAND} {scope.INFORMATIVE}".split()) == sorted(own)


@pytest.mark.parametrize("module", GENERAL)
def test_what_must_take_any_scenario_supports_every_switch(module):
    assert set(scope.SWITCHES) - import_module(f"iwlt_gis.{module}").SUPPORTS == GENERAL[module]


@pytest.mark.parametrize("method", ["greedy", "staged", "alns-bp", "milp", "benders"])
def test_a_published_method_refuses_the_rules_of_a_workable_day_by_name(method):
    town = crews_town()
    rules = replace(town.rules, paid_duty=True, max_shift_min=540, flow="both", empties=False)
    with pytest.raises(InputError) as refusal:
        solve_problem(replace(town, rules=rules), method, Limits(iterations=1))
    assert {"crews.paid=duty", "crews.max_shift_hours", "flow=both"} <= set(refusal.value.features)


def test_a_published_method_keeps_to_the_longest_opening_and_says_so():
    town = crews_town()
    opens_min = town.satellites[0].opens_min
    satellites = tuple(replace(one, breaks=((opens_min + 30, opens_min + 60),)) for one in town.satellites)
    with pytest.warns(IwltWarning, match="longest"):
        plan = solve_problem(replace(town, satellites=satellites), "greedy", Limits(iterations=1))
    assert min(call.start_min for call in plan.calls) >= opens_min + 60


def test_greedy_counts_calls_in_a_row_as_one_stay():
    town = crews_town()
    satellites = tuple(replace(one, max_laying_min=30) for one in town.satellites)
    problem = replace(town, satellites=satellites, rules=replace(town.rules, unbroken_stays=True))
    calls = solve_problem(problem, "greedy", Limits(iterations=1)).calls
    stays = [list(stay) for _, stay in groupby(calls, lambda call: (call.vessel, call.trip, call.satellite))]
    assert 0 < max(stay[-1].end_min - stay[0].arrival_min for stay in stays) <= 30 + 1e-6
