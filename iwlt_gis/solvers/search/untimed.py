"""The search where no time, berth or stock can bind, so that the two echelons meet only in each satellite's load."""

import time
from collections.abc import Iterator
from itertools import combinations
from math import ceil, inf, isfinite

import numpy as np

from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.common.schedule import Schedule
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.search.encoding.encode import Encoded
from iwlt_gis.solvers.search.encoding.untimed import decode_untimed, new_untimed
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import BEST, WORKING
from iwlt_gis.solvers.search.kernels.untimed import advance_untimed
from iwlt_gis.solvers.search.walker import PENALTY_GROWTH, Found, StopSignal, Walker

_HOT = 1.2  # temperatures, as shares of what an order's travel costs
_COLD = 0.01
_TRIALS_END = 0.45  # shares of a round
_FINALIST_SHARE = 0.08
_ROUND_STEPS_PER_PAIR = 30
_FEWEST_ROUND_STEPS = 1000
_FIRST_STEPS = 20  # for each order
_TRIAL_STEPS = 40
_STEPS_TO_FIT = 300
_FIRST_PENALTY = 10  # for an order's load too much, in orders' costs
_LEAST_PENALTY = 0.1
_MEAN_REMOVED = 10  # orders in a step
_LEADERS = 4
_FINALISTS = 3
_MOST_SHEDDINGS = 3
_CHANGES_SELECTION = 0.6  # probabilities
_ONLY_CLOSES = 0.25
_ONLY_OPENS = 0.25
_NO_JOBS = np.zeros(0, np.int64)


class UntimedWalker(Walker):
    def __init__(self, encoded: Encoded, seed: np.random.SeedSequence, budget: Budget, stop: StopSignal) -> None:
        round_steps = _ROUND_STEPS_PER_PAIR * len(encoded.jobs) ** 2 + _FEWEST_ROUND_STEPS
        super().__init__(encoded, seed, budget, stop, round_steps)
        self.search = new_untimed(encoded, int(self.random.integers(2**63)))
        self.run = self.search.run
        self.memory = self.search.memory
        self.empty = self.memory[WORKING].copy()
        per_unit = self.weights.coarse / encoded.jobs["quantity"].mean()
        self.run.penalty = _FIRST_PENALTY * per_unit
        self.run.penalty_growth = PENALTY_GROWTH
        self.run.min_penalty = _LEAST_PENALTY * per_unit
        self.run.max_penalty = encoded.rules.shortfall_price
        self.run.mean_removed = _MEAN_REMOVED
        # The best plan for each set of used satellites and cost of the tour.
        self.by_selection: dict[tuple[bytes, float], tuple[float, Indices]] = {}

    def schedule(self, found: Found) -> Schedule:
        search = new_untimed(self.encoded, 0)
        search.memory[WORKING] = found.plan
        return decode_untimed(self.encoded, search)

    def resume(self, found: Found) -> None:
        self.memory[WORKING] = found.plan

    def _round(self) -> Iterator[None]:
        self.by_selection.clear()
        self.memory[WORKING] = self.empty
        self._shake(np.arange(self.size, dtype=np.int64), banned=-1, favoured=-1)
        if self.search.sums.routes == 0:
            self.is_content = True
            yield
            return
        has_choice = len(self.encoded.problem.satellites) > 1 and self.search.satellites["opening_cost"].max() > 0
        self.run.keeps_selection = has_choice
        self.is_busy = True
        yield from self._cool(_FIRST_STEPS * self.size, _HOT / 2)
        while has_choice and self.by_selection and self.progress < _TRIALS_END:
            leaders = self._leaders(_LEADERS)
            self.memory[WORKING] = leaders[int(self.random.random() ** 3 * len(leaders))][1]
            if changes_selection := self.random.random() < _CHANGES_SELECTION:
                self._change_selection()
            for _ in range(self.random.integers(0 if changes_selection else 1, _MOST_SHEDDINGS + 1)):
                self._shed_load()
            yield from self._cool(_TRIAL_STEPS * self.size, _HOT / 2)
        for _, plan in self._leaders(_FINALISTS) if has_choice else ():
            self.memory[WORKING] = plan
            yield from self._cool_until(self.progress + _FINALIST_SHARE)
        if self.by_selection:
            self.memory[WORKING] = self._leaders(1)[0][1]
        self.is_busy = False
        yield from self._cool_until(1.0)

    def _leaders(self, count: int) -> list[tuple[float, Indices]]:
        return sorted(self.by_selection.values(), key=lambda entry: entry[0])[:count]

    def _shake(self, jobs: Indices, banned: int, favoured: int) -> None:
        run = self.run
        run.banned_satellite = banned
        run.favoured_satellite = favoured
        run.discount = float(favoured < 0)
        run.worker_discount = 1.0
        advance_untimed(self.search, jobs, 0, 1.0)

    def _change_selection(self) -> None:
        """Close a satellite, open one, or both."""
        search = self.search
        used = search.satellites["routes"] > 0
        facilities = search.routes["satellite"][search.stops["trip"]]
        unused = np.flatnonzero(~used)[1:]
        draw = self.random.random()
        closes = draw < 1 - _ONLY_OPENS or not len(unused)
        banned = int(self.random.choice(np.flatnonzero(used))) if closes else -1
        favoured = int(self.random.choice(unused)) if draw > _ONLY_CLOSES and len(unused) else -1
        moved = facilities == banned
        if favoured > 0:
            round_m = self.encoded.round_m
            gain_m = round_m[np.arange(self.size), facilities - 1] - round_m[:, favoured - 1]
            moved |= gain_m >= min(gain_m.max(), 0)
        self._shake(np.flatnonzero(moved).astype(np.int64), banned, favoured)

    def _shed_load(self) -> None:
        """Where a stretch of the tour needs a little more than whole vessels, move that much to other satellites."""
        search = self.search
        capacity = self.search.vessel.capacity
        tour = search.satellites["visit"][: search.sums.visits]
        stretches = [tour[first:end] for first, end in combinations(range(len(tour) + 1), 2) if end - first < len(tour)]
        loads = np.array([search.satellites["load"][stretch].sum() for stretch in stretches])
        excess = np.where((loads > capacity) & (loads % capacity > EPSILON), loads % capacity, inf)
        if not np.isfinite(excess).any():
            return
        chosen = (excess * self.random.lognormal(0, 1, len(excess))).argmin()
        facilities = search.routes["satellite"][search.stops["trip"]]
        round_m = self.encoded.round_m
        elsewhere_m = round_m[:, np.setdiff1d(tour, stretches[chosen]) - 1].min(axis=1)
        satellite = self.random.choice(stretches[chosen])
        jobs = np.flatnonzero(facilities == satellite)
        jobs = jobs[np.argsort(elsewhere_m[jobs] - round_m[jobs, satellite - 1], kind="stable")]
        count = 1 + np.searchsorted(search.jobs["quantity"][jobs].cumsum(), excess[chosen])
        self._shake(jobs[:count].astype(np.int64), int(satellite), -1)

    def _cool(self, steps: float, hot: float) -> Iterator[None]:
        first = self.steps
        self.run.best_cost = inf
        while self.steps - first < steps:
            share = (self.steps - first) / steps
            yield from self._slice(ceil(steps / 8), hot * (_COLD / hot) ** share)
        self._note_selection()

    def _cool_until(self, end: float) -> Iterator[None]:
        first = self.progress
        self.run.best_cost = inf
        while self.progress < min(end, 1.0):
            share = (self.progress - first) / (end - first)
            yield from self._slice(self.round_steps // 200, _HOT * (_COLD / _HOT) ** share)
        self._note_selection()

    def _slice(self, most: int, temperature: float) -> Iterator[None]:
        count = self.slice_steps(most)
        started = time.monotonic()
        advance_untimed(self.search, _NO_JOBS, count, temperature * self.weights.coarse)
        self.count(count, started)
        if isfinite(self.run.best_cost):
            self.offer(0.0, float(self.run.best_cost), self.memory[BEST])
        # Orders that still overload the fleet by now are left to the search that may leave some out.
        self.is_content |= self.best is None and self.steps > _STEPS_TO_FIT * self.size
        yield

    def _note_selection(self) -> None:
        if isfinite(cost := float(self.run.best_cost)):
            self.memory[WORKING] = self.memory[BEST]
            selection = (self.search.satellites["routes"] > 0).tobytes(), round(float(self.search.sums.water_cost), 6)
            if cost < self.by_selection.get(selection, (inf,))[0]:
                self.by_selection[selection] = cost, self.memory[BEST].copy()
