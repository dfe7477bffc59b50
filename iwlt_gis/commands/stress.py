"""``iwlt stress``: a plan under delays, closures and other water levels."""

from collections.abc import Sequence
from math import isfinite

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.policy.base_map import base_map_of_plan
from iwlt_gis.policy.checked_plan import read_checked_plan, satellites_of_plan
from iwlt_gis.policy.robustness.delay_section import delay_section
from iwlt_gis.policy.robustness.what_if import cases, study_of_plan, what_if
from iwlt_gis.policy.robustness.what_if_section import what_if_section
from iwlt_gis.results.files import write_result
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.solvers.limits import limits_for_each
from iwlt_gis.solvers.methods import require_method

MAX_RUNS = 100_000
MAX_DELAY_SHARE = 100


def stress(
    plan: PathLike,
    output: PathLike,
    *,
    runs: int = 1000,
    sailing_delay: float = 0.1,
    street_delay: float = 0.1,
    handling_delay: float = 0.1,
    seed: int = 0,
    study: PathLike | None = None,
    close_canals: int = 5,
    water_levels_m: Sequence[float] | None = None,
    resite: bool = False,
    method: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    workers: int | None = None,
) -> Result:
    """Replay a plan with random delays, keeping its order of events. Given its study, also plan it again.

    Parameters
    ----------
    plan
        The plan.
    output
        The GeoPackage to write. Charts are written beside it.
    runs
        How many times the day is replayed.
    sailing_delay, street_delay, handling_delay
        The mean delay of each kind of work, as a share of its planned time.
    seed
        Seeds the delays and the method.
    study
        The plan's study. With it the day is planned again with each satellite closed in turn, with each of the
        busiest canals closed, and at other water levels.
    close_canals
        How many of the busiest canals are closed in turn.
    water_levels_m
        The levels to try, on the city's datum. Default: 0.2 and 0.4 m below and above the plan's.
    resite
        Whether other candidates may replace the plan's satellites. By default only those that it opened exist.
    method, seconds, iterations, workers
        For each new plan. Default: the plan's method, for 5 seconds on all cores.

    Returns
    -------
    Result
        Its figures are ``on_time_share``, ``mean_overrun_min``, ``p95_overrun_min``, ``late_visits_share``,
        ``runs``, the rows of ``what_if``, and ``charts``.
    """
    target = checked_output(output, inputs=[plan, study], suffixes=[".gpkg"])
    mean_shares = _mean_shares(sailing_delay, street_delay, handling_delay)
    _require_fit_options(runs, close_canals, water_levels_m, study)
    limits = limits_for_each(seconds, iterations, seed, workers)
    stored = read_checked_plan(plan)
    require_method(method := method or stored.meta["method"])
    satellites = satellites_of_plan(plan, stored)
    city = None if study is None else study_of_plan(study, stored, satellites)

    with events.stage(0, 0.9 if city is None else 0.05):
        found = delay_section(stored, satellites, mean_shares, runs, seed)
    if city is not None:
        wanted = cases(stored, city, read_plan_layer(plan, "canal_load"), close_canals, water_levels_m)
        with events.stage(0.05, 0.95):
            table = what_if(stored, city, wanted, method, limits, resite=resite)
        found += what_if_section(table, wanted, city, stored.scenario.currency)
    meta = {"seed": seed, "currency": stored.scenario.currency, "credits": stored.meta["credits"]}
    charts = write_result(target, "stress", found.layers | base_map_of_plan(plan), meta, charts=found.charts)
    return Result(target, "\n".join(found.lines), {"what_if": [], **found.figures, "charts": charts})


def _mean_shares(sailing: float, street: float, handling: float) -> dict[str, float]:
    for name, share in (("sailing", sailing), ("street", street), ("handling", handling)):
        if not 0 <= share <= MAX_DELAY_SHARE:
            raise InputError(f"{name}_delay is {share}.", f"Give 0 to {MAX_DELAY_SHARE}; 0.1 is a tenth of the time.")
    return {"sailing": sailing, "driving": street, "handling": handling}


def _require_fit_options(
    runs: int, close_canals: int, water_levels_m: Sequence[float] | None, study: PathLike | None
) -> None:
    if not 0 < runs <= MAX_RUNS:
        raise InputError(f"runs is {runs:,}.", f"Give 1 to {MAX_RUNS:,}.")
    if close_canals < 0:
        raise InputError(f"close_canals is {close_canals}.", "Give 0 or more.")
    if water_levels_m and not study:
        raise InputError("Other water levels need the plan's study.", "Give --study.")
    for level_m in water_levels_m or ():
        if not isfinite(level_m):
            raise InputError(f"A water level is {level_m}.", "Give a number of metres.")
