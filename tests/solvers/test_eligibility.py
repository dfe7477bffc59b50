from dataclasses import replace

import pytest

from iwlt_gis.model.kpis import kpis
from iwlt_gis.solvers.common.eligibility import visit_loads
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.solvers.towns import CART, LIGHT, crews_town, with_each, with_legs


def beside_the_satellite(length_m, *types):
    """Four orders of one unit, each so far from the one satellite."""

    def set_legs(lengths_m):
        lengths_m[4, 5:] = lengths_m[5:, 4] = length_m

    problem = with_each(with_legs(crews_town(orders=4, satellites=1), set_legs), "orders", demand=1.0, pickup=1.0)
    streets = dict.fromkeys((kind.name for kind in types), problem.streets["cart"])
    return replace(problem, vehicle_types=types, streets=streets)


def planned(problem, method):
    """The plan has passed the checker."""
    return solve_problem(problem, method, Limits(iterations=200, workers=1))


@pytest.mark.parametrize("method", ["search", "greedy"])
def test_a_customer_at_the_reach_but_for_rounding_goes_by_the_compulsory_type(method):
    plan = planned(beside_the_satellite(CART.reach_m + 1e-12, CART, LIGHT), method)
    assert len(plan.visits) == 4
    assert {leg.vehicle_type for leg in plan.street_routes} == {"cart"}


@pytest.mark.parametrize("method", ["search", "greedy"])
def test_of_two_compulsory_types_of_one_reach_either_may_serve(method):
    problem = beside_the_satellite(50, replace(CART, count=0), replace(CART, name="barrow"), LIGHT)
    plan = planned(problem, method)
    assert kpis(problem, plan)["served_share"] == 1
    assert {leg.vehicle_type for leg in plan.street_routes} == {"barrow"}


@pytest.mark.parametrize(
    ("demand", "capacity", "loads"), [(2, 5, [2]), (5, 5, [5]), (12, 5, [5, 5, 2]), (0.1 + 0.2, 0.1, [0.1] * 3)]
)
def test_an_order_goes_in_full_loads_and_a_remainder(demand, capacity, loads):
    assert visit_loads(demand, capacity) == pytest.approx(loads)
