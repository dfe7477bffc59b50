"""When a new event could start, between those that it would follow and those that it would precede."""

from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.links import following, lane_exit
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.records.plan import NONE, EventRow
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import OptionRow, RunRow
from iwlt_gis.solvers.search.kernels.records.tables import Search


class Window(NamedTuple):
    earliest: float
    latest: float  # without adding lateness
    undelayed: float  # the latest start that delays nobody
    # The times of the last event before it and of the first one after it, which tell whether a cycle could close.
    after_early: float
    after_late: float
    before_early: float
    before_late: float


@inlined
def between(
    events: Table[EventRow], after: int, before: int, earliest: float, latest: float, undelayed: float
) -> Window:
    after_late = -np.inf if after == NONE else events[after].late
    before_early = np.inf if before == NONE else events[before].early
    return Window(earliest, latest, undelayed, events[after].early, after_late, before_early, events[before].late)


@inlined
def meet(a: Window, b: Window) -> Window:
    return Window(
        max(a.earliest, b.earliest),
        min(a.latest, b.latest),
        min(a.undelayed, b.undelayed),
        max(a.after_early, b.after_early),
        max(a.after_late, b.after_late),
        min(a.before_early, b.before_early),
        min(a.before_late, b.before_late),
    )


@inlined
def within(earliest: float, latest: float) -> Window:
    return Window(earliest, latest, np.inf, -np.inf, -np.inf, np.inf, np.inf)


@inlined
def retimed(window: Window, earliest: float, latest: float, undelayed: float) -> Window:
    return Window(
        earliest, latest, undelayed, window.after_early, window.after_late, window.before_early, window.before_late
    )


@inlined
def room_for(window: Window, length: float) -> Window:
    """Turn a window for a span of time into one for the start of an event of that length."""
    return retimed(window, window.earliest, window.latest - length, window.undelayed - length)


@inlined
def time_penalty(window: Window, run: RunRow) -> float:
    """The price of the lateness and the delay that an event in this window would cause."""
    if window.after_early >= window.before_early and window.after_late >= window.before_late:
        return np.inf
    delay = min(max(window.earliest - window.undelayed, 0.0), run.longest_delay_min)
    return run.penalty * max(window.earliest - window.latest - EPSILON, 0.0) + run.delay_price * delay


@inlined
def never_waits(option: OptionRow) -> None:
    option.wage = 0.0
    option.waits_from = np.inf
    option.waits_until = -np.inf


@inlined
def waiting_min(option: OptionRow, window: Window, length: float) -> float:
    """What an event of that length, at its best time in the window, adds to the waiting of a worker or vessel."""
    latest = max(window.earliest, min(window.latest, window.undelayed))
    return max(window.earliest - option.waits_from, option.waits_until - latest - length, 0.0)


@inlined
def keep(option: OptionRow, window: Window) -> None:
    option.earliest = window.earliest
    option.latest = window.latest
    option.undelayed = window.undelayed
    option.after_early = window.after_early
    option.after_late = window.after_late
    option.before_early = window.before_early
    option.before_late = window.before_late


@inlined
def kept(o: OptionRow) -> Window:
    return Window(o.earliest, o.latest, o.undelayed, o.after_early, o.after_late, o.before_early, o.before_late)


@kernel
def fit(search: Search, first: int, count: int, window: Window, length: float, is_bay: bool) -> tuple[int, int, Window]:
    """The best gap on ``count`` lanes for an event of that length: its lane, the event before it, and the window left.

    A lot holds its bay until the last of it is fetched, so there the gap only bounds the start.
    """
    events = search.events
    run = search.run
    least = np.inf
    best_lane = -1
    best_after = int32(NONE)
    best = window
    for lane in range(first, first + count):
        after = int32(NONE)
        before = search.lanes[lane]
        while True:
            latest = latest_time(events, before) - length
            if before == NONE or latest >= window.earliest or events[before].late > window.after_late:
                undelayed = events[before].planned - length
                earliest = events[after].early + events[after].work
                gap = meet(window, between(events, after, before, earliest, latest, undelayed))
                # Of equal gaps, the earliest.
                value = time_penalty(gap, run) + 1e-3 * run.delay_price * (gap.earliest - window.earliest)
                if value < least or best_lane < 0:
                    least = value
                    best_lane = lane
                    best_after = after
                    best = gap
                if gap.earliest > window.latest:
                    break
            if before == NONE:
                break
            after = events[before].mate if is_bay else lane_exit(events, before)
            before = following(events, before) if is_bay else events[after].lane_next
    return best_lane, best_after, best
