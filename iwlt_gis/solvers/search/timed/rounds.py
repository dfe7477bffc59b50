"""A round of the search for any problem: a first plan, and then cooling with trials in between."""

from collections.abc import Iterator
from math import inf

from iwlt_gis.solvers.search.timed.annealer import Annealer
from iwlt_gis.solvers.search.timed.first_plans import build_first_plans
from iwlt_gis.solvers.search.timed.trials import Trials

_RESUMES = 0.5  # the chance that a later round starts from the best plan
_STEPS_BETWEEN_TRIALS = 3  # for each order
_STUCK_STEPS_PER_ORDER = 20
_STUCK_STEPS = 1000


class TimedWalker(Annealer):
    def _round(self) -> Iterator[None]:
        if self.best and self.random.random() < _RESUMES:
            self.resume(self.best)
        else:
            self.is_busy = True
            self.run.best_shortfall = inf
            self.run.best_cost = inf
            yield from build_first_plans(self)
        self.is_busy = False
        trials = Trials(self)
        while self.progress < 1:
            yield from self.anneal(self.span(_STEPS_BETWEEN_TRIALS))
            late_steps = self.run.steps - self.run.on_time_step
            if late_steps > self.span(_STUCK_STEPS_PER_ORDER) + _STUCK_STEPS:
                self.return_to_best()
            yield from trials.try_next()
