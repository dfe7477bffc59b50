"""What the kernels mend after each step is what a recomputation gives."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from iwlt_gis.solvers.search.kernels.records.plan import TRIP
from tests.solvers.search.recomputation import Bounded, compare, follow, walker_of


def test_mended_times_and_costs_are_those_of_a_recomputation():
    walkers = filter(None, map(walker_of, range(120)))
    assert sum(follow(walker, steps=10, between_looks=20) for walker in walkers) > 500


def test_steps_run_in_plain_python_with_every_index_checked():
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-m", "tests.solvers.search.recomputation", "0", "12", "25"],
        cwd=Path(__file__).parents[3],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        capture_output=True,
        text=True,
        check=False,
        timeout=600,
    )
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) > 40


@pytest.mark.parametrize("field", ["early", "late", "cost", "load"])
def test_a_stale_figure_is_noticed(field):
    walker = walker_of(1)
    follow(walker, steps=1)
    events = walker.search.events
    events[field][np.flatnonzero(events["role"] == TRIP)[0]] += 0.01
    with pytest.raises(AssertionError):
        compare(walker.encoded.problem, walker.search)


def test_an_index_before_the_start_is_noticed():
    with pytest.raises(IndexError):
        np.zeros((2, 2)).view(Bounded)[0, np.int32(-1)]
