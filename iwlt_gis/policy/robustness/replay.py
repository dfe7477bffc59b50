"""The day played again and again with random delays, in the plan's own order of events."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypedDict

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.events import progress
from iwlt_gis.model.costs import overtime_cost_per_min
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.duties import vessel_duties, worker_duties
from iwlt_gis.model.plan import Visit
from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.reserve import USUAL_DELAY
from iwlt_gis.policy.robustness.deadlines import deadlines
from iwlt_gis.policy.robustness.precedence import Precedence

RUNS_AT_ONCE = 250
ROUNDING_MIN = 10 * TOLERANCE


@dataclass(frozen=True, slots=True)
class Delays:
    """The mean of each exponential draw, as a share of the work's own time."""

    sailing: float = USUAL_DELAY
    driving: float = USUAL_DELAY
    handling: float = USUAL_DELAY
    day: float = 0.0  # drawn once for all the work of a day, as with rain or ice


@dataclass(frozen=True, eq=False)
class Replays:
    runs: pd.DataFrame
    calls: pd.DataFrame
    visits: pd.DataFrame


class ReplayFigures(TypedDict):
    runs: int
    on_time_share: float
    mean_overrun_min: float
    p95_overrun_min: float
    late_visits_share: float
    long_stays_share: float
    mean_overtime_cost: float


def delays_min(graph: Precedence, delays: Delays, runs: int, seed: int) -> Iterator[Floats]:
    """How late each moment (row) is in each run (column), some runs at a time.

    Nobody starts before the planned time, so the plan's waiting and its reserve absorb delay.
    """
    random = np.random.default_rng(seed)
    day_random = np.random.default_rng([seed, 1])  # of its own, so that slow days have the same other delays
    planned = np.array(graph.planned_min)
    mean_shares = {"sailing": delays.sailing, "driving": delays.driving, "handling": delays.handling}
    work_min = np.zeros(len(planned))  # by the moment at which a piece of work ends, without its reserve
    mean_extra_min = np.zeros(len(planned))
    for activity in graph.activities:
        if activity.work:
            work_min[activity.end] = (planned[activity.end] - planned[activity.start]) / (
                1 + graph.problem.reserve_share
            )
            mean_extra_min[activity.end] = mean_shares[activity.work] * work_min[activity.end]
    steps = [(moment, *_waits(graph, planned, work_min, moment)) for moment in graph.in_order()]
    breaks = _breaks(graph)
    for done in range(0, runs, RUNS_AT_ONCE):
        progress(tr("Replaying the day"), done / runs)
        count = min(RUNS_AT_ONCE, runs - done)
        extra_min = random.exponential(size=(len(planned), count)) * mean_extra_min[:, None]
        extra_min += np.outer(work_min, day_random.exponential(delays.day, count))
        late_min = np.zeros_like(extra_min)
        for moment, before, slack_min in steps:
            pushed_min = late_min[before] - slack_min
            if work_min[moment]:
                pushed_min[0] += extra_min[moment]  # an end waits first of all for its own start
            late_min[moment] = pushed_min.max(axis=0, initial=0)
            for shut_min, opens_min in breaks.get(moment, ()):
                late = late_min[moment]
                late[(late > shut_min + ROUNDING_MIN) & (late < opens_min)] = opens_min
        yield late_min


def _waits(graph: Precedence, planned: Floats, work_min: Floats, moment: int) -> tuple[list[int], Floats]:
    """What a moment waits for, and how late each of those may be before it matters."""
    before = graph.waits_for[moment]
    slack_min = planned[moment] - planned[before]
    if work_min[moment]:
        slack_min[0] -= work_min[moment]
    slack_min[np.abs(slack_min) <= ROUNDING_MIN] = 0
    return before, slack_min[:, None]


def _breaks(graph: Precedence) -> dict[int, list[tuple[float, float]]]:
    """Who finds a customer shut waits for its next opening. By a visit's start: its breaks, in minutes after that."""
    orders = {order.id: order for order in graph.problem.orders}
    breaks = {}
    for activity in graph.activities:
        if isinstance(visit := activity.row, Visit):
            order = orders[visit.customer]
            breaks[activity.start] = [
                (shuts + order.reserve_min - visit.start_min, opens - visit.start_min) for shuts, opens in order.breaks
            ]
    return breaks


def replay(graph: Precedence, scenario: Scenario, delays: Delays, runs: int, seed: int) -> Replays:
    due = deadlines(graph, scenario)
    planned = np.array(graph.planned_min)
    room_min = np.maximum(due.day_min - planned, 0)[:, None]
    calls = [graph.calls[call.id] for call in graph.plan.calls]
    ends = [call.end for call in calls]
    # The vessel's own chain comes first among the things that a call waits for.
    arrivals = [next(iter(graph.waits_for[call.start]), call.start) for call in calls]
    visits = {activity.start: activity.row for activity in graph.activities if isinstance(activity.row, Visit)}
    visit_room_min = np.maximum(due.customer_min - planned, 0)[list(visits), None]
    limits_min = {satellite.id: satellite.max_laying_min for satellite in graph.problem.satellites}
    stay_room_min = np.array([limits_min[c.satellite] - (c.end_min - c.arrival_min) for c in graph.plan.calls])
    overtime_rates = _overtime_rates(graph)
    overtimes = []
    overruns = []
    missed = []
    leavings = []
    additions = []
    for late_min in delays_min(graph, delays, runs, seed):
        overruns.append((late_min - room_min).max(axis=0, initial=0))
        overtimes.append(overtime_rates @ late_min)
        missed.append(late_min[list(visits)] > visit_room_min + ROUNDING_MIN)
        leavings.append(late_min[ends])
        additions.append(late_min[ends] - late_min[arrivals])
    overrun_min = np.concatenate(overruns)
    is_missed = np.hstack(missed)
    leaving_min = np.hstack(leavings)
    added_min = np.hstack(additions)
    by_run = {"run": np.arange(runs) + 1, "overrun_min": overrun_min, "late_visits": is_missed.sum(axis=0)}
    by_call = pd.DataFrame(
        list(graph.plan.calls), columns=["id", "vessel", "trip", "satellite", "start_min", "end_min"]
    )
    by_visit = pd.DataFrame(list(visits.values()), columns=["customer", "vehicle", "trip", "start_min"])
    return Replays(
        pd.DataFrame(by_run).assign(on_time=overrun_min <= ROUNDING_MIN, overtime_cost=np.concatenate(overtimes)),
        by_call.astype({"trip": int, "start_min": float, "end_min": float}).assign(
            mean_delay_min=leaving_min.mean(axis=1),
            p95_delay_min=np.quantile(leaving_min, 0.95, axis=1) if calls else np.empty(0),
            added_delay_min=added_min.mean(axis=1),
            long_stay_share=(added_min > stay_room_min[:, None] + ROUNDING_MIN).mean(axis=1),
            late_share=(leaving_min > room_min[ends] + ROUNDING_MIN).mean(axis=1),
        ),
        by_visit.astype({"trip": int, "start_min": float}).assign(late_share=is_missed.mean(axis=1)),
    )


def _overtime_rates(graph: Precedence) -> Floats:
    """By moment: the wage for each minute that it is late, if it ends a duty."""
    problem = graph.problem
    rates = np.zeros(len(graph.planned_min))
    for days, duties in (
        (graph.vessel_days, vessel_duties(problem, graph.plan)),
        (graph.worker_days, worker_duties(problem, graph.plan)),
    ):
        for name, day in days.items():
            rates[day[-1].end] = overtime_cost_per_min(problem.rules, duties[name])
    return rates


def replay_figures(replays: Replays) -> ReplayFigures:
    runs = replays.runs
    return {
        "runs": len(runs),
        "on_time_share": float(runs["on_time"].mean()),
        "mean_overrun_min": float(runs["overrun_min"].mean()),
        "mean_overtime_cost": float(runs["overtime_cost"].mean()),
        "p95_overrun_min": float(runs["overrun_min"].quantile(0.95)),
        "late_visits_share": float(replays.visits["late_share"].mean()) if len(replays.visits) else 0.0,
        "long_stays_share": float(replays.calls["long_stay_share"].mean()) if len(replays.calls) else 0.0,
    }
