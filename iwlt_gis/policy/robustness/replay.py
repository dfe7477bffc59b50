"""The day played again and again with random delays, in the plan's own order of events."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from iwlt_gis.core.events import progress
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.plan import Call, StreetLeg, Transfer, Visit
from iwlt_gis.model.problem import TOLERANCE
from iwlt_gis.policy.robustness.precedence import Precedence

RUNS_AT_ONCE = 250
ROUNDING_MIN = 10 * TOLERANCE


@dataclass(frozen=True, eq=False)
class Replays:
    runs: pd.DataFrame
    calls: pd.DataFrame


def delays_min(order: Precedence, mean_shares: Mapping[str, float], runs: int, seed: int) -> Iterator[Floats]:
    """How late each moment (row) is in each run (column), some runs at a time.

    Each piece of work takes longer by an exponential draw. Nobody starts before the planned time, so the plan's
    waiting absorbs delay.
    """
    random = np.random.default_rng(seed)
    planned = order.planned_min
    moments = order.in_order()
    mean_extra_min = np.zeros(len(planned))
    steps = {}
    for activity in order.activities:
        for moment in (activity.start, activity.end):
            before = order.waits_for[moment]
            slack_min = np.array([planned[moment] - planned[other] for other in before])
            slack_min[np.abs(slack_min) <= ROUNDING_MIN] = 0
            if activity.work and moment == activity.end:
                slack_min[np.equal(before, activity.start)] = 0
                mean_extra_min[moment] = mean_shares[activity.work] * (planned[moment] - planned[activity.start])
            steps[moment] = before, slack_min[:, None]
    for done in range(0, runs, RUNS_AT_ONCE):
        progress("Replaying the day", done / runs)
        late_min = random.exponential(size=(len(planned), min(RUNS_AT_ONCE, runs - done))) * mean_extra_min[:, None]
        for moment in moments:
            before, slack_min = steps[moment]
            late_min[moment] += (late_min[before] - slack_min).max(axis=0, initial=0)
        yield late_min


def replay(order: Precedence, window_end_min: float, mean_shares: Mapping[str, float], runs: int, seed: int) -> Replays:
    planned = np.array(order.planned_min)
    room_min, visit_room_min = (
        np.maximum(deadlines - planned, 0)[:, None] for deadlines in _deadlines_min(order, window_end_min)
    )
    calls = [order.calls[call.id] for call in order.plan.calls]
    ends = [call.end for call in calls]
    # The vessel's own chain comes first among the things that a call waits for.
    arrivals = [order.waits_for[call.start][0] if order.waits_for[call.start] else call.start for call in calls]
    parts = [
        (
            (late - room_min).max(axis=0, initial=0),
            (late > visit_room_min + ROUNDING_MIN).sum(axis=0),
            late[ends],
            late[ends] - late[arrivals],
        )
        for late in delays_min(order, mean_shares, runs, seed)
    ]
    overrun_min, late_visits, leaving_min, added_min = (np.concatenate(p, axis=-1) for p in zip(*parts, strict=True))
    by_run = {"run": np.arange(runs) + 1, "overrun_min": overrun_min, "late_visits": late_visits}
    rows = pd.DataFrame(order.plan.calls, columns=["id", "vessel", "trip", "satellite", "start_min", "end_min"])
    return Replays(
        pd.DataFrame(by_run).assign(on_time=overrun_min <= ROUNDING_MIN),
        rows.astype({"trip": int, "start_min": float, "end_min": float}).assign(
            mean_delay_min=leaving_min.mean(axis=1),
            p95_delay_min=np.quantile(leaving_min, 0.95, axis=1) if calls else np.empty(0),
            added_delay_min=added_min.mean(axis=1),
            late_share=(leaving_min > room_min[ends] + ROUNDING_MIN).mean(axis=1),
        ),
    )


def _deadlines_min(order: Precedence, window_end_min: float) -> tuple[Floats, Floats]:
    """For each moment: when the day's window closes on it, and when a customer's own does."""
    problem = order.problem
    window, own = np.full((2, len(order.planned_min)), inf)
    crews = {vehicle.name for vehicle in problem.vehicle_types if vehicle.base == "satellite"}
    quays = {s.id: s.closes_min for s in problem.satellites}
    orders = {o.id: o.latest_min for o in problem.orders}
    for activity in order.activities:
        row = activity.row
        if isinstance(row, Call | Transfer):
            window[activity.end] = quays[row.satellite]
        elif isinstance(row, StreetLeg) and row.vehicle_type in crews and row.to_kind == "satellite":
            window[activity.end] = quays[row.to_id]
        elif isinstance(row, Visit):
            own[activity.start] = orders[row.customer]
            window[activity.start] = max(orders[row.customer], window_end_min)
    depots = {depot.id: depot.closes_min for depot in problem.depots}
    for depot, last in order.day_ends:
        window[last.end] = min(window[last.end], depots[depot])
    return window, own


def replay_summary(replays: Replays, visits: int) -> dict[str, float]:
    runs = replays.runs
    return {
        "runs": len(runs),
        "on_time_share": float(runs["on_time"].mean()),
        "mean_overrun_min": float(runs["overrun_min"].mean()),
        "p95_overrun_min": float(runs["overrun_min"].quantile(0.95)),
        "late_visits_share": float(runs["late_visits"].mean() / visits) if visits else 0.0,
    }
