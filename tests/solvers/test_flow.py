"""The flow model, which proposes satellites and depots."""

from dataclasses import replace

import pytest
from scipy.optimize import OptimizeResult

from iwlt_gis.model.checker import violations
from iwlt_gis.solvers import search
from iwlt_gis.solvers.common.prices import folded_prices
from iwlt_gis.solvers.flow import model
from iwlt_gis.solvers.flow.choice import best_network, freedom_of
from iwlt_gis.solvers.limits import Limits
from tests.solvers.towns import crews_town, with_each


def open_choice(**weights):
    return replace(with_each(crews_town(satellites=9), "satellites", is_open=False), objective=(weights,))


def test_the_size_of_the_prices_changes_no_choice():
    found = []
    for scale in (1, 1e12):
        problem = open_choice(street_km=scale, water_km=scale, vessels=10 * scale)
        flows = model.FlowModel([problem], folded_prices(problem))
        network = best_network(flows, freedom_of(problem))
        found.append((network, flows.estimate(network).price / scale))
    assert found[1] == (found[0][0], pytest.approx(found[0][1]))


def test_a_plan_is_made_even_if_the_model_cannot_be_solved(monkeypatch):
    tries = []
    monkeypatch.setattr(model, "linprog", lambda *_, **__: tries.append(1) or OptimizeResult(success=False, x=None))
    problem = open_choice(street_km=1)
    plan = search.solve(problem, Limits(iterations=10, workers=1))
    assert tries and plan.visits and violations(problem, plan) == []
