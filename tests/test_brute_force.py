import pytest

from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import score
from tests.brute_force.optimum import optimum
from tests.brute_force.tiny import tiny_problem
from tests.random_problems import CHOICES, draw_switches, random_problem


@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_passes_the_checker_and_has_the_score_it_claims(seed):
    problem = tiny_problem(seed)
    best = optimum(problem)
    assert violations(problem, best.plan) == []
    assert score(problem, best.plan) == pytest.approx(best.score, abs=1e-5)


def test_switches_that_leave_a_quantity_free_are_refused():
    with pytest.raises(ValueError, match="pooled"):
        optimum(random_problem(0, pooled=True))


def test_a_hundred_seeds_draw_every_value_of_every_switch():
    drawn = [vars(draw_switches(seed)) for seed in range(100)]
    for name, choices in CHOICES.items():
        assert {switches[name] for switches in drawn} >= set(choices), name
