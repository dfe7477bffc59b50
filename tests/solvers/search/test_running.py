"""Limits, progress, stopping and compiling."""

import threading

import pytest

from iwlt_gis.core import events
from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import kpis
from iwlt_gis.solvers import search
from iwlt_gis.solvers.common import jit
from iwlt_gis.solvers.limits import DEFAULT_SECONDS, Limits
from tests.brute_force.tiny import tiny_problem
from tests.solvers.towns import crews_town

FOREVER = Limits(iterations=10**12, workers=2)


def routes(seed, workers):
    plan = search.solve(crews_town(orders=80), Limits(iterations=2000, seed=seed, workers=workers))
    return plan.street_routes, plan.vessel_routes


@pytest.mark.parametrize("workers", [1, 3])
def test_same_seed_iterations_and_workers_give_the_same_plan(workers):
    assert routes(1, workers) == routes(1, workers)
    assert routes(1, workers) != routes(2, workers)


def test_iterations_are_counted_exactly():
    figures = search.solve(crews_town(), Limits(iterations=777, workers=2)).method_figures
    assert figures["iterations"] == 777
    assert figures["seconds_to_best"] > 0


def test_stop_keeps_a_plan_as_good_as_the_last_reported():
    problem, reported = crews_town(), []
    with events.listening(lambda event: reported.extend(event.get("best", {}).items()), stop=lambda: bool(reported)):
        plan = search.solve(problem, FOREVER)
    assert violations(problem, plan) == []
    assert kpis(problem, plan)["served_share"] == 1
    assert kpis(problem, plan)["objective"] == dict(reported)["objective"]


def test_stop_before_the_start_still_gives_a_full_plan():
    problem = crews_town()
    with events.listening(lambda event: None, stop=lambda: True):
        assert kpis(problem, search.solve(problem, FOREVER))["served_share"] == 1


def test_keyboard_interrupt_gets_through_and_leaves_no_thread():
    def interrupt():
        raise KeyboardInterrupt

    with events.listening(lambda event: None, stop=interrupt), pytest.raises(KeyboardInterrupt):
        search.solve(crews_town(), FOREVER)
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("search")]


def test_tiny_problem_ends_early_when_no_limit_is_given():
    percents = []
    with events.listening(lambda event: percents.append(event["percent"])):
        assert search.solve(tiny_problem(1), Limits(workers=1)).visits
    assert percents[-1] < 100, f"it used all {DEFAULT_SECONDS} s"


def _add(a, b):
    return a + b


def test_compiling_is_announced_once_even_with_no_folder_to_cache_in(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    add, heard = jit.entry(_add), []
    for _ in range(2):
        with events.listening(heard.append), jit.announcing_compilation():
            assert add(1, 2) == 3
    assert [event["message"].split()[0] for event in heard] == ["Compiling"]
