"""A round of the search for any problem: first plans, a race between them, and then cooling with trials in between."""

from collections.abc import Iterator
from math import inf

from iwlt_gis.solvers.search.timed.annealer import Annealer
from iwlt_gis.solvers.search.timed.first_plans import build_any_plan, build_first_plans
from iwlt_gis.solvers.search.timed.trials import Trials
from iwlt_gis.solvers.search.walker import Found

_RESUMES = 0.5  # the chance that a later round starts from the best plan
_STEPS_BETWEEN_TRIALS = 3  # for each order
_STUCK_STEPS_PER_ORDER = 20
_STUCK_STEPS = 1000
_HEATS = ((0.015, 2), (0.05, 1))  # the share of the budget that each plan gets, and how many go on


class TimedWalker(Annealer):
    def _round(self) -> Iterator[None]:
        if self.best and self.random.random() < _RESUMES:
            self.resume(self.best)
        else:
            self.is_busy = True
            self.forget_round_best()
            if self.best:
                yield from build_any_plan(self)
            elif len(starts := (yield from build_first_plans(self))) > 1:
                yield from self._race(starts)
        self.is_busy = False
        yield from self._cool()

    def _race(self, starts: list[Found]) -> Iterator[None]:
        """The search seldom leaves a first plan's depots and classes, and that plan's cost tells little of them."""
        for share, winners in _HEATS:
            finishes = []
            for start in starts:
                self.resume(start)
                self.begin_stretch(share)
                yield from self._cool()
                finishes.append(self.round_best())
            starts = sorted(finishes, key=lambda found: found.rank)[:winners]
        self.resume(starts[0])
        self.begin_stretch(inf)

    def _cool(self) -> Iterator[None]:
        trials = Trials(self)
        while self.progress < 1:
            yield from self.anneal(self.span(_STEPS_BETWEEN_TRIALS))
            late_steps = self.run.steps - self.run.on_time_step
            if late_steps > self.span(_STUCK_STEPS_PER_ORDER) + _STUCK_STEPS:
                self.return_to_best()
            yield from trials.try_next()
