"""``iwlt stress``: a plan under delays, closures and other water levels."""

from collections.abc import Hashable, Sequence
from math import isfinite

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.policy.base_map import base_map_of_plan
from iwlt_gis.policy.checked_plan import read_checked_plan, satellites_of_plan
from iwlt_gis.policy.robustness.delay_section import delay_section
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import Delays, ReplayFigures, replay, replay_figures
from iwlt_gis.policy.robustness.what_if import cases, study_of_plan, what_if
from iwlt_gis.policy.robustness.what_if_section import what_if_section
from iwlt_gis.results.files import write_result
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.solvers.limits import limits_for_each
from iwlt_gis.solvers.methods import require_method

MAX_RUNS = 100_000
MAX_DELAY_SHARE = 100


class StressFigures(ReplayFigures):
    what_if: list[dict[Hashable, object]]
    charts: list[str]


def stress(
    plan: PathLike,
    output: PathLike,
    *,
    runs: int = 1000,
    sailing_delay: float = 0.1,
    street_delay: float = 0.1,
    handling_delay: float = 0.1,
    day_delay: float = 0.0,
    seed: int = 0,
    study: PathLike | None = None,
    close_canals: int = 5,
    water_levels_m: Sequence[float] | None = None,
    resite: bool = False,
    method: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    workers: int | None = None,
) -> Result[StressFigures]:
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
        The mean delay of each kind of work, as a share of its own time. Each piece of work draws its own.
    day_delay
        The mean of a further delay that slows all the work of a day at once, as bad weather does.
    seed
        Seeds the delays and the method.
    study
        The plan's study. With it the day is planned again with each quay closed in turn, with each of the
        busiest canals closed, and at other water levels.
    close_canals
        How many of the busiest canals are closed in turn.
    water_levels_m
        The levels to try, on the city's datum. Default: 0.2 and 0.4 m below and above the plan's.
    resite
        Whether other candidates may replace the plan's quays. By default only those that it opened exist.
    method, seconds, iterations, workers
        For each new plan. Default: the plan's method, for 5 seconds on all cores.

    Returns
    -------
    Result
        Its figures are ``on_time_share``, ``mean_overrun_min``, ``p95_overrun_min``, ``late_visits_share``,
        ``long_stays_share``, ``mean_overtime_cost``, ``runs``, the rows of ``what_if``, and ``charts``.
    """
    target = checked_output(output, inputs=[plan, study], suffixes=[".gpkg"])
    delays = Delays(sailing_delay, street_delay, handling_delay, day_delay)
    _require_fit_delays(delays)
    _require_fit_options(runs, close_canals, water_levels_m, study)
    limits = limits_for_each(seconds, iterations, seed, workers)
    stored = read_checked_plan(plan)
    method = method or stored.meta["method"]
    require_method(method)
    satellites = satellites_of_plan(plan, stored)
    city = None if study is None else study_of_plan(study, plan, stored, satellites)

    with events.stage(0, 0.9 if city is None else 0.05):
        replays = replay(Precedence(stored.problem, stored.plan), stored.scenario, delays, runs, seed)
    found = delay_section(replays, satellites, delays, stored.scenario)
    table = pd.DataFrame()
    if city is not None:
        wanted = cases(stored, city, read_plan_layer(plan, "canal_load"), close_canals, water_levels_m)
        with events.stage(0.05, 0.95):
            table = what_if(stored, city, wanted, method, limits, resite=resite)
        found += what_if_section(table, wanted, city, stored.scenario.currency, resite=resite)
    meta = {"seed": seed, "resite": resite, "currency": stored.scenario.currency, "credits": stored.meta["credits"]}
    charts = write_result(target, "stress", found.layers | base_map_of_plan(plan), meta, charts=found.charts)
    figures: StressFigures = {**replay_figures(replays), "what_if": table.to_dict("records"), "charts": charts}
    return Result(target, "\n".join(found.lines), figures)


def _out_of_range(option: str, value: float, remedy: str) -> InputError:
    cause = tr("{option} is {value:,}.", option=option_name("stress", option), value=value)
    return InputError(cause, remedy, features=[option], code="bad-option")


def _require_fit_delays(delays: Delays) -> None:
    for option, share in (
        ("sailing_delay", delays.sailing),
        ("street_delay", delays.driving),
        ("handling_delay", delays.handling),
        ("day_delay", delays.day),
    ):
        if not 0 <= share <= MAX_DELAY_SHARE:
            raise _out_of_range(
                option, share, tr("Give 0 to {most}; 0.1 is a tenth of the time.", most=MAX_DELAY_SHARE)
            )


def _require_fit_options(
    runs: int, close_canals: int, water_levels_m: Sequence[float] | None, study: PathLike | None
) -> None:
    if not 0 < runs <= MAX_RUNS:
        raise _out_of_range("runs", runs, tr("Give 1 to {most:,}.", most=MAX_RUNS))
    if close_canals < 0:
        raise _out_of_range("close_canals", close_canals, tr("Give 0 or more."))
    if water_levels_m and not study:
        remedy = tr("Give {option}.", option=option_name("stress", "study"))
        raise InputError(tr("Other water levels need the plan's study."), remedy, code="study-needed")
    for level_m in water_levels_m or ():
        if not isfinite(level_m):
            raise _out_of_range("water_levels_m", level_m, tr("Give a number of metres."))
