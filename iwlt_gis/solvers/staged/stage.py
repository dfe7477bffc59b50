"""One stage's part of the run's limit."""

from math import inf

from iwlt_gis.core import events
from iwlt_gis.solvers.common.incumbent import Incumbent

ITERATIONS_PER_S = 2_000  # turns a limit on iterations into the work that each solver counts for itself


class Stage:
    def __init__(self, best: Incumbent, first: float, last: float) -> None:
        """The stage runs between these shares of the limit. Time that an earlier stage left over is its own too."""
        self.best = best
        self.budget = best.budget
        self.first = first
        self.last = last

    def part(self, index: int, parts: int) -> "Stage":
        step = (self.last - self.first) / parts
        return Stage(self.best, self.first + index * step, self.first + (index + 1) * step)

    @property
    def effort_s(self) -> float:
        if iterations := self.budget.limits.iterations:
            return (self.last - self.first) * iterations / ITERATIONS_PER_S
        left = 1 - self.budget.share_used()
        return max(1 - (1 - self.last) / left, 0.0) * self.budget.seconds_left if left > 0 else 0.0

    @property
    def seconds(self) -> float:
        """For a solver that counts its own work where there is no clock."""
        return self.effort_s if self.budget.has_clock else inf

    def report(self) -> None:
        self.best.report(self._iterations_before)

    def is_over(self, work_s: float = 0.0) -> bool:
        """``work_s`` is the caller's count of its work. Under a limit on iterations it stands in for the clock."""
        self.best.report_if_due(self._iterations_before)
        return events.stop_requested() or self.effort_s <= (0.0 if self.budget.has_clock else work_s)

    @property
    def _iterations_before(self) -> int:
        return int(self.first * (self.budget.limits.iterations or 0))
