"""A round of the search for any problem: first plans, a race between them, and then cooling with trials in between."""

from collections.abc import Generator, Iterator
from math import inf

from iwlt_gis.solvers.flow.street import MOST_ZONES
from iwlt_gis.solvers.search.timed.annealer import Annealer
from iwlt_gis.solvers.search.timed.first_plans import build_any_plan, build_first_plans
from iwlt_gis.solvers.search.timed.shuttle_plans import GUESSES, ShuttlePlans
from iwlt_gis.solvers.search.timed.trials import Trials
from iwlt_gis.solvers.search.walker import Found

_RESUMES = 0.5  # the chance that a later round starts from the best plan
_STEPS_BETWEEN_TRIALS = 3  # for each order
_STUCK_STEPS_PER_ORDER = 20
_STUCK_STEPS = 1000
_FEWEST_RACING_ORDERS = 50  # a smaller problem has time for many whole rounds instead
_HEAT_STEPS_PER_ORDER = 35
_FINALISTS = 2
# Shares of the budget.
_LONGEST_HEAT = 0.08
_LAST_HEAT = 0.2
_FINAL = 0.05  # for each finalist


class TimedWalker(Annealer):
    def _round(self) -> Iterator[None]:
        if self.best and self.random.random() < _RESUMES:
            self.resume(self.best)
        else:
            self.is_busy = True
            self.forget_round_best()
            if self.best:
                yield from build_any_plan(self)
            else:
                yield from build_first_plans(self)
                if self._can_race():
                    yield from self._race()
        self.is_busy = False
        yield from self._cool()

    def _can_race(self) -> bool:
        """The flow model's zones must be fine enough to share them among the satellites."""
        satellites = self.totals.open_satellites
        return self.size >= _FEWEST_RACING_ORDERS and satellites <= MOST_ZONES and self.share_used < 1

    def _race(self) -> Iterator[None]:
        """The search seldom leaves a first plan's places and classes, and that plan's cost tells little of them."""
        plain = self.round_best()
        shuttles = ShuttlePlans(self)
        first = self.number * len(GUESSES) // 2 % len(GUESSES)
        finishes: list[Found] = []
        for guess in GUESSES[first:] + GUESSES[:first]:
            start = yield from shuttles.build(guess)
            finishes.append((yield from self._heat(start)))
            if len(finishes) == 1 and self.number == 0:
                finishes.append((yield from self._heat(plain)))
            if self.share_used > _LAST_HEAT:
                break
        finishes.sort(key=lambda found: found.rank)
        if len(finishes) > _FINALISTS:
            for at in range(_FINALISTS):
                self.resume(finishes[at])
                self.begin_stretch(_FINAL)
                yield from self._cool()
                finishes[at] = self.round_best()
        self.resume(min(finishes, key=lambda found: found.rank))
        self.begin_stretch(inf)

    def _heat(self, start: Found) -> Generator[None, None, Found]:
        self.resume(start)
        self.begin_stretch(_LONGEST_HEAT, self.span(_HEAT_STEPS_PER_ORDER))
        yield from self._cool()
        return self.round_best()

    def _cool(self) -> Iterator[None]:
        trials = Trials(self)
        while self.progress < 1:
            yield from self.anneal(self.span(_STEPS_BETWEEN_TRIALS))
            late_steps = self.run.steps - self.run.on_time_step
            if late_steps > self.span(_STUCK_STEPS_PER_ORDER) + _STUCK_STEPS:
                self.return_to_best()
            yield from trials.try_next()
