"""Run a walker on each core, tell of the best plan, and let them share it now and then."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.core import events
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.write_out import write_out
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.search.walker import Found, StopSignal, Walker

_MEETINGS = (0.3, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 1.0)  # shares of the budget
_POLL_S = 0.05
_REPORT_S = 0.5
_SEARCH_PER_REPORT = 30  # times as long as the report took


class Team:
    def __init__(self, problem: Problem, walkers: Sequence[Walker], budget: Budget, stop: StopSignal) -> None:
        self.problem = problem
        self.walkers = walkers
        self.budget = budget
        self.stop = stop
        self._reported: Found | None = None
        self._plan = Plan()  # the one reported
        self._figures: dict[KpiName, float] = {}
        self._next_report = 0.0

    def run(self) -> Plan | None:
        """None if every walker gave up."""
        with ThreadPoolExecutor(len(self.walkers), thread_name_prefix="search") as pool:
            try:
                for share in _MEETINGS:
                    self._walk(pool, share)
                    if best := self._best():
                        for walker in self.walkers:
                            walker.adopt(best)
            finally:
                self.stop.is_asked = self.stop.is_abandoned = True
        self._report()
        for walker in self.walkers:
            walker.end()
        if self._reported is None:
            return None
        figures = {"seconds_to_best": self._reported.seconds, "iterations": max(one.steps for one in self.walkers)}
        return replace(self._plan, method_figures=figures)

    def _walk(self, pool: ThreadPoolExecutor, share: float) -> None:
        walks = [pool.submit(walker.walk, share) for walker in self.walkers]
        while wait(walks, _POLL_S).not_done:
            if events.stop_requested():
                self.stop.is_asked = True
            best = self._best()
            told = self._reported
            is_first_full = best is not None and best.shortfall == 0 and (told is None or told.shortfall > 0)
            if is_first_full or time.monotonic() >= self._next_report:
                self._report()
        for walk in walks:
            walk.result()

    def _best(self) -> Found | None:
        return min((walker.best for walker in self.walkers if walker.best), key=lambda found: found.rank, default=None)

    def _report(self) -> None:
        started = time.monotonic()
        best = self._best()
        if best is None:
            return
        if best is not self._reported:
            self._reported = best
            self._plan = write_out(self.problem, self.walkers[0].schedule(best))
            self._figures = kpis(self.problem, self._plan)
        self.budget.report(self._figures, min(walker.steps for walker in self.walkers))
        # Writing a large plan out takes time from the search.
        self._next_report = time.monotonic() + max(_REPORT_S, _SEARCH_PER_REPORT * (time.monotonic() - started))
