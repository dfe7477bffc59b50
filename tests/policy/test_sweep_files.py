import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from iwlt_gis import InputError
from iwlt_gis.policy.sweeps.definition import parse_axes, read_sweep, shipped_sweeps
from iwlt_gis.policy.sweeps.jobs import sweep_jobs
from iwlt_gis.policy.sweeps.tables import require_fit_names, sweep_tables, undominated
from iwlt_gis.solvers.limits import Limits
from tests.made_in_memory import make_study

CREWS = """
[grid]
satellites.count = { from = 2, to = 6, step = 2 }
crew = [{ name = "one", satellites.max_staff = 1 }, { name = "two", satellites.max_staff = 2, staffing = "fixed" }]
"""


@pytest.fixture
def read(tmp_path):
    def sweep(text, grid=None, overrides=None, days=None):
        (file := tmp_path / "sweep.toml").write_text(text)
        return read_sweep(file, grid=parse_axes(grid), overrides=overrides or {}, days=days)

    return sweep


def jobs_of(sweep, sample=None):
    return sweep_jobs(sweep, make_study(28992, {}), "greedy", Limits(iterations=1), sample)


@pytest.mark.parametrize("name", shipped_sweeps())
def test_every_scenario_of_a_shipped_sweep_is_valid(name):
    sweep = read_sweep(shipped_sweeps()[name], grid={}, overrides={}, days=None)
    require_fit_names(sweep)
    jobs = jobs_of(sweep)
    assert all(job.scenario for job in jobs)
    assert name != "bijvoet" or len({job.key for job in jobs}) == 10_560


def test_a_grid_crosses_ranges_with_named_sets_of_keys(read):
    points = read(CREWS).points
    assert len(points) == 6
    assert points[-1].labels == {"satellites.count": 6, "crew": "two"}
    assert points[-1].changes == {"satellites.count": 6, "satellites.max_staff": 2, "staffing": "fixed"}


def test_varied_keys_change_one_at_a_time(read):
    points = read("[vary]\nwindow_hours = [4, 6]\ndemand.scale = [2]").points
    assert [point.changes for point in points] == [{"window_hours": 4}, {"window_hours": 6}, {"demand.scale": 2}]


def test_options_cut_a_slice_out_of_the_grid(read):
    sweep = read(CREWS, grid=["crew=[two]", "window_hours=4,8"], overrides={"satellites.count": 9}, days=3)
    assert [point.labels for point in sweep.points] == [{"crew": "two", "window_hours": hours} for hours in (4, 8)]
    assert [(job.day, job.scenario.satellites.count) for job in jobs_of(sweep)[:3]] == [(1, 9), (2, 9), (3, 9)]


def test_a_sample_is_repeatable(read):
    first, second = ([job.key for job in jobs_of(read(CREWS, days=10), sample=7)] for _ in range(2))
    assert first == second and len(set(first)) == 7


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("window_hours = [4]", r"go under \[set\] or \[grid\]"),
        ("[grid]\nwindow_hour = [4]", 'Did you mean "window_hours"'),
        ("[grid]\nwindow_hours = []", "has no values"),
        ("[grid]\nwindow_hours = { from = 1, to = 2, step = 0 }", "cannot be read"),
        ("[grid]\nwindow_hours = { from = 1, to = 1e15 }", "the limit is 200,000"),
        (f"[grid]\nwindow_hours = {{ from = 1, to = {10**400} }}", "cannot be read"),
        ("", "The file is empty"),
        ("days = 1_000_000_000", "the limit is 200,000"),
        ("days = 0", "days is 0"),
        ("format_version = 99", "format version 99"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        jobs_of(read(text))


def test_the_least_is_taken_from_the_scenarios_that_serve_all_on_every_day(read):
    sweep = read("days = 2\n[grid]\nsatellites.count = [1, 2, 3, 4]")
    # Satellites, vessels, staff and shortfall, day by day.
    days = [
        (1, 1, 1, 0),
        (1, 1, 1, 5),
        (2, 9, 4, 0),
        (2, 7, 4, 0),
        (3, 5, 6, 0),
        (3, 6, 5, 0),
        (4, 6, 6, 0),
        (4, 6, 6, 0),
    ]
    jobs, names = jobs_of(sweep), ("satellites", "vessels", "staff", "shortfall")
    outcomes = {j.key: dict(zip(names, day, strict=True), street_km=10) for j, day in zip(jobs, days, strict=True)}
    tables = sweep_tables(sweep, jobs, outcomes)
    (least,) = tables["least"].itertuples()
    assert (least.satellites, least.vessels, least.staff, least.vessels_scenario) == (2, 6, 4, 3)
    assert tuple(tables["scenarios"].loc[1, ["vessels_mean", "vessels_worst"]]) == (8, 9)
    assert list(tables["pareto"]["satellites.count"]) == [2, 3]


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), max_size=20))
def test_the_front_is_what_nothing_beats(rows):
    beaten = [any(other != row and all(np.less_equal(other, row)) for other in rows) for row in rows]
    assert list(~undominated(np.array(rows).reshape(-1, 3))) == beaten
