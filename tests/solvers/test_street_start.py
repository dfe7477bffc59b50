import pytest

from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.two_index import street_start
from iwlt_gis.solvers.two_index.preprocess import collection_of
from iwlt_gis.solvers.two_index.record import Record
from tests.random_problems import random_problem
from tests.solvers.towns import SCOPES


@pytest.mark.parametrize(("iterations", "plans"), [(3, 3), (5_000, 10)])
def test_the_warm_up_makes_no_more_street_plans_than_there_are_orders(monkeypatch, iterations, plans):
    problem = random_problem(3, **SCOPES["exact"], orders=10, day_min=480, windows=False, unreachable=False)
    record, made = Record(problem, collection_of(problem), Budget(Limits(iterations=iterations))), []
    monkeypatch.setattr(street_start, "_street_plan", lambda *arguments: made.append(arguments))
    street_start.try_street_plans(record, lambda routes: True, time_share=1)
    assert len(made) == plans
