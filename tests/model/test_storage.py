import io

import numpy as np
import pytest

from iwlt_gis import InputError
from iwlt_gis.model.checker import violations
from iwlt_gis.model.storage import problem_from_bytes, problem_to_bytes
from tests.model.small_day import crews


def test_problem_comes_back_whole():
    problem, plan = crews()
    back = problem_from_bytes(problem_to_bytes(problem), "plan.gpkg")
    assert (back.places, back.vehicle_types, back.rules) == (problem.places, problem.vehicle_types, problem.rules)
    assert np.array_equal(back.streets["van"].block(), problem.streets["van"].block())
    assert violations(back, plan) == []


def test_pickled_objects_are_refused():
    buffer = io.BytesIO()
    np.savez(buffer, records=np.array([{"any": "object"}], dtype=object))
    with pytest.raises(InputError, match=r"plan\.gpkg.*damaged"):
        problem_from_bytes(buffer.getvalue(), "plan.gpkg")


@pytest.mark.parametrize("length", [0, 10, 500])
def test_cut_off_problem_is_refused(length):
    with pytest.raises(InputError, match="damaged"):
        problem_from_bytes(problem_to_bytes(crews()[0])[:length], "plan.gpkg")


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("streets_0_columns", lambda columns: columns + 100),
        ("streets_0_starts", lambda starts: starts[::-1]),
        ("streets_0_lengths_m", lambda lengths_m: lengths_m[1:]),
        ("sailing_0", lambda legs: legs[:, 1:]),
        ("sailing_0", lambda legs: legs * np.nan),
    ],
)
def test_an_array_that_would_lead_a_method_astray_is_refused(name, change):
    arrays = dict(np.load(io.BytesIO(problem_to_bytes(crews()[0]))))
    np.savez(buffer := io.BytesIO(), **arrays | {name: change(arrays[name])})
    with pytest.raises(InputError, match="legs do not fit"):
        problem_from_bytes(buffer.getvalue(), "plan.gpkg")
