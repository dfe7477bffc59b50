"""``iwlt stress``: a plan under delays, closures and other water levels."""

from collections.abc import Sequence
from math import isfinite

import pandas as pd

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, checked_output
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.policy.base_map import base_map_of_plan
from iwlt_gis.policy.checked_plan import read_checked_plan
from iwlt_gis.policy.indicators import chart_names, chart_path
from iwlt_gis.policy.robustness import layers as outcome
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import replay, replay_summary
from iwlt_gis.policy.robustness.what_if import cases, study_of_plan, what_if
from iwlt_gis.results.files import write_result
from iwlt_gis.solvers.limits import make_limits
from iwlt_gis.solvers.methods import require_method

MAX_RUNS = 100_000
SECONDS_EACH = 5.0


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
    shares = {"sailing": sailing_delay, "driving": street_delay, "handling": handling_delay}
    if not 0 < runs <= MAX_RUNS:
        raise InputError(f"runs is {runs:,}.", f"Give 1 to {MAX_RUNS:,}.")
    given = {"sailing_delay": sailing_delay, "street_delay": street_delay, "handling_delay": handling_delay}
    for name, value in (*given.items(), ("close_canals", close_canals)):
        if not (isfinite(value) and value >= 0):
            raise InputError(f"{name} is {value}.", "Give 0 or more.")
    if water_levels_m and not (study and all(map(isfinite, water_levels_m))):
        raise InputError("Other water levels need the plan's study, and numbers.", "Give --study.")
    limits = make_limits(SECONDS_EACH if seconds is None and iterations is None else seconds, iterations, seed, workers)
    stored = read_checked_plan(plan)
    require_method(method := method or stored.meta["method"])
    satellites, window_end_min = read_layer(plan, "satellites"), stored.scenario.day[1]
    city = None if study is None else study_of_plan(study, stored, satellites)

    with events.stage(0, 0.9 if city is None else 0.05):
        replays = replay(Precedence(stored.problem, stored.plan), window_end_min, shares, runs, seed)
    summary = replay_summary(replays, len(stored.plan.visits))
    layers, lines = outcome.replay_layers(replays, satellites), outcome.replay_text(replays, summary)
    facts = summary | shares | {"window_end_min": window_end_min}
    layers["summary"] = pd.DataFrame({"name": list(facts), "value": list(map(float, facts.values()))})
    charts, rows = {"delays": chart_path(target, "delays")}, []
    if city is not None:
        wanted = cases(stored, city, read_layer(plan, "canal_load"), close_canals, water_levels_m)
        with events.stage(0.05, 0.95):
            table = what_if(stored, city, wanted, method, limits, resite=resite)
        layers |= outcome.what_if_layers(table, wanted, city)
        lines += outcome.what_if_text(table)
        charts["what_if"], rows = chart_path(target, "what_if"), table.to_dict("records")
        outcome.what_if_chart(table, stored.scenario.currency, charts["what_if"])
    outcome.delay_chart(replays, summary, charts["delays"])
    meta = {"seed": seed, "currency": stored.scenario.currency, "credits": stored.meta.get("credits", [])}
    write_result(target, "stress", layers | base_map_of_plan(plan), meta | {"charts": chart_names(charts)})
    figures = {**summary, "what_if": rows, "charts": [str(path) for path in charts.values()]}
    return Result(target, "\n".join(lines), figures)
