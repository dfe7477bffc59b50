"""What one thread may still do, and the best that it has found."""

import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.common.schedule import Schedule
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.search.encoding.encode import Encoded

PENALTY_GROWTH = 1.1
_SLICE_S = 0.05
_MOST_CONCERNED = 1000  # orders; in a large city, a change concerns only a part
_SHORTEST_SPAN = 20
_IDLE_ROUNDS = 20  # without a better plan, after which a search with no given limit ends
_COUNTED_SLICE = 200  # steps, where the clock may not decide anything


@dataclass(frozen=True, eq=False)
class Found:
    shortfall: float
    cost: float
    plan: Indices
    seconds: float

    @property
    def rank(self) -> tuple[float, float]:
        return round(self.shortfall, 6), self.cost


class _Stretch(NamedTuple):
    """One cooling from hot to cold: a round, or a heat of its race."""

    first_step: int
    steps: int
    start_share: float  # of the budget
    end_share: float


@dataclass
class StopSignal:
    """What the calling thread tells the walkers."""

    is_asked: bool = False  # finish with the best so far
    is_abandoned: bool = False  # nobody waits for a plan any more, not even for a first one


class Walker(ABC):
    """One seed's way through the search. It runs on a thread of its own, and looks up between short slices.

    The search goes in rounds, each of which cools from hot to cold. A large problem has time for only one.
    """

    def __init__(
        self, encoded: Encoded, seed: np.random.SeedSequence, budget: Budget, stop: StopSignal, round_steps: int
    ) -> None:
        self.encoded = encoded
        self.weights = encoded.weights
        self.random = np.random.default_rng(seed)
        self.budget = budget
        self.stop = stop
        self.round_steps = round_steps
        self.size = int(np.count_nonzero(encoded.orders["demand"]))
        self.best: Found | None = None
        self.steps = 0
        self.is_content = False  # further search is unlikely to find anything
        self.is_busy = True  # with a trial, which another walker's plan would upset
        self._steps_per_s = 1000.0
        self._is_first_round = True
        self._stretch = _Stretch(0, round_steps, 0.0, 1.0)
        self._course = self._rounds()

    @abstractmethod
    def schedule(self, found: Found) -> Schedule:
        """Safe to call while the walker walks."""

    @abstractmethod
    def _round(self) -> Iterator[None]:
        """Search until ``progress`` is 1, and yield after each slice."""

    @abstractmethod
    def resume(self, found: Found) -> None: ...

    def walk(self, until_share: float) -> None:
        """Go on until that share of the budget is used, and at least until there is a plan."""
        while self.share_used < until_share or not (self.best or self.is_content or self.stop.is_abandoned):
            next(self._course)

    def adopt(self, found: Found) -> None:
        """Go on from another walker's better plan. In later rounds they do more good apart."""
        is_racing = self._stretch.end_share < 1
        if self._is_first_round and not (self.is_busy or is_racing) and found is not self.best:
            self.best = found
            self.resume(found)

    def end(self) -> None:
        """The paused round refers to its walker, so their tables would wait for the garbage collector."""
        self._course.close()

    def _rounds(self) -> Generator[None, None, None]:
        idle = 0
        limits = self.budget.limits
        while True:
            before = self.best
            self.begin_stretch(inf)
            yield from self._round()
            self._is_first_round = False
            idle = idle + 1 if self.best is before else 0
            self.is_content |= idle >= _IDLE_ROUNDS and limits.seconds is None and self.budget.has_clock
            yield

    def begin_stretch(self, share: float, steps: int | None = None) -> None:
        """Cool anew, within that share of the budget or what is left of it, and within so many steps."""
        start = min(self.share_used, 0.999)
        self._stretch = _Stretch(self.steps, steps or self.round_steps, start, min(start + share, 1.0))

    @property
    def progress(self) -> float:
        """The share of this stretch that lies behind."""
        first_step, steps, start, end = self._stretch
        return max((self.steps - first_step) / steps, (self.share_used - start) / (end - start))

    @property
    def share_used(self) -> float:
        return 1.0 if self.stop.is_asked or self.is_content else self.budget.share_used(self.steps)

    def span(self, steps_per_order: float) -> int:
        """A number of steps that suits the problem."""
        return int(steps_per_order * min(self.size, _MOST_CONCERNED)) + _SHORTEST_SPAN

    def slice_steps(self, most: int) -> int:
        if (iterations := self.budget.limits.iterations) is not None:
            return max(min(most, _COUNTED_SLICE, iterations - self.steps), 1)
        return max(min(most, int(self._steps_per_s * _SLICE_S)), 1)

    def count(self, steps: int, started: float) -> None:
        self.steps += steps
        self._steps_per_s = min(steps / max(time.monotonic() - started, 1e-6), 4 * self._steps_per_s)

    def offer(self, shortfall: float, cost: float, plan: Indices) -> None:
        least_gain = self.encoded.rules.least_gain
        if self.best is None or (round(shortfall, 6), cost + least_gain) < self.best.rank:
            self.best = Found(shortfall, cost, plan.copy(), self.budget.elapsed_s)
