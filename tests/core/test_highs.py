import pytest

from iwlt_gis.core import highs


def least_whole_number_above(model, bound):
    model.addVars(1, [bound], [10])
    model.changeColCost(0, 1)
    highs.make_integer(model, [0])
    highs.run(model)
    return model.getSolution().col_value[0] if highs.is_optimal(model) else None


def test_a_model_is_solved_after_the_callers_own_with_other_threads():
    theirs = highs.new_model()
    highs.set_options(theirs, threads=2)
    assert least_whole_number_above(theirs, 1.5) == pytest.approx(2)
    assert least_whole_number_above(highs.new_model(), 2.5) == pytest.approx(3)
