"""A walker's hold on the kernel for timed problems: its settings, and the cooling."""

import time
from collections.abc import Iterator
from math import inf

import numpy as np

from iwlt_gis.solvers.common.records import Indices
from iwlt_gis.solvers.common.schedule import Schedule
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.search.encoding.decode import decode
from iwlt_gis.solvers.search.encoding.encode import Encoded
from iwlt_gis.solvers.search.encoding.workspace import new_search
from iwlt_gis.solvers.search.kernels.anneal import ANNEAL, advance
from iwlt_gis.solvers.search.kernels.moves.ways import (
    DEPOT,
    EXCHANGE_CALLS,
    EXCHANGE_TRIPS,
    NEAR_TRIPS,
    NEW_SATELLITE,
    POSTPONE,
    SATELLITE,
    SOURCE,
    STRINGS,
    SWAP_SATELLITE,
    VESSEL,
    VESSEL_TRIP,
    WORKER,
)
from iwlt_gis.solvers.search.kernels.records.tables import BEST, WORKING
from iwlt_gis.solvers.search.timed.first_satellites import by_distance
from iwlt_gis.solvers.search.walker import PENALTY_GROWTH, Found, StopSignal, Walker

_HOT = 1.0  # temperatures, as shares of what an order's travel costs
_COLD = 0.01
_ROUND_STEPS_PER_PAIR = 60
_FEWEST_ROUND_STEPS = 500
# The price of a minute's lateness, and of a minute's delay, in minutes of street travel.
_FIRST_PENALTY = 3
_LEAST_PENALTY = 0.02
_MOST_PENALTY = 300
_DELAY_PRICE = 0.3
_LONGEST_DELAY_ORDERS = 100  # a delay counts up to the travel time of so many orders
_CREDIT_ORDERS = 5  # what a later plan may gain, and a new call must promise, in orders' costs
_MARGIN_ORDERS = 3
_FEW_ORDERS = 30
_MEAN_REMOVED = 7  # orders in a step


class Annealer(Walker):
    """The kernel keeps the best plan of the round; ``best`` is that of all rounds."""

    def __init__(self, encoded: Encoded, seed: np.random.SeedSequence, budget: Budget, stop: StopSignal) -> None:
        round_steps = _ROUND_STEPS_PER_PAIR * len(encoded.orders) ** 2 + _FEWEST_ROUND_STEPS
        super().__init__(encoded, seed, budget, stop, round_steps)
        self.search = new_search(encoded, int(self.random.integers(2**63)))
        self.run = self.search.run
        self.totals = self.search.totals
        self.memory = self.search.memory
        self.search.facilities["is_preselected"] = by_distance(encoded)
        self.empty = self.memory[WORKING].copy()
        self.per_min = self.weights.coarse / self.weights.order_min  # what a minute of street travel costs
        self.number = seed.spawn_key[-1] if seed.spawn_key else 0  # in its team
        self._ways = _ways(encoded)

    def schedule(self, found: Found) -> Schedule:
        search = new_search(self.encoded, 0)
        search.memory[WORKING] = found.plan
        return decode(self.encoded.problem, search)

    def resume(self, found: Found) -> None:
        self.memory[BEST] = found.plan
        self.run.best_shortfall = found.shortfall
        self.run.best_cost = found.cost
        self.return_to_best()

    def round_best(self) -> Found:
        run = self.run
        return Found(float(run.best_shortfall), float(run.best_cost), self.memory[BEST].copy(), self.budget.elapsed_s)

    def forget_round_best(self) -> None:
        self.run.best_shortfall = inf
        self.run.best_cost = inf

    def return_to_best(self) -> None:
        self.memory[WORKING] = self.memory[BEST]
        self.relax()

    def relax(self) -> None:
        """Return to the usual settings, which ask for no more to be served than the best plan does."""
        run = self.run
        coarse = self.weights.coarse
        per_min = self.per_min
        run.enough = self.search.rules.target - (run.best_shortfall if run.best_shortfall < inf else 0)
        run.max_vessels = inf
        run.max_workers = inf
        run.keeps_selection = False
        run.only_shuttles = False
        run.penalty = _FIRST_PENALTY * per_min
        run.penalty_growth = PENALTY_GROWTH
        run.min_penalty = _LEAST_PENALTY * per_min
        run.max_penalty = _MOST_PENALTY * per_min
        run.usual_delay_price = _DELAY_PRICE * per_min
        run.longest_delay_min = _LONGEST_DELAY_ORDERS * self.weights.order_min
        run.credit = _CREDIT_ORDERS * coarse
        run.usual_margin = _MARGIN_ORDERS * coarse
        run.usual_wage = self.encoded.types["wage"].mean() if self.search.rules.pays_duty else 0.0
        run.mean_removed = _MEAN_REMOVED
        run.least_lateness = inf
        run.least_lateness_step = run.steps
        run.on_time_step = run.steps

    def advance(self, task: int, items: Indices, steps: int, temperature: float = 1.0) -> None:
        advance(self.search, task, items, steps, temperature)
        if self.run.best_cost < inf:
            self.offer(float(self.run.best_shortfall), float(self.run.best_cost), self.memory[BEST])

    def anneal(self, steps: int) -> Iterator[None]:
        end = self.steps + steps
        hot = _HOT * self.weights.coarse
        cold = _COLD * self.weights.fine
        while self.steps < end and self.progress < 1:
            count = self.slice_steps(end - self.steps)
            started = time.monotonic()
            self.advance(ANNEAL, self._ways, count, hot * (cold / hot) ** self.progress)
            self.count(count, started)
            yield


def _ways(encoded: Encoded) -> Indices:
    """Each way to change a plan, as often as it is drawn."""
    share = min(_FEW_ORDERS / len(encoded.orders), 1.0)  # large ruins pay only where the steps are many for the orders
    counts: dict[int, float] = {
        STRINGS: 100,
        NEAR_TRIPS: 40,
        SOURCE: 4 + 10 * share,
        VESSEL_TRIP: min(2 * len(encoded.classes) - 1, 5) + 3 * share,
        VESSEL: 2 * share,
        WORKER: 1 + 5 * share,
        SATELLITE: 3 * share,
        NEW_SATELLITE: 3 * share,
        SWAP_SATELLITE: 3 * share,
        DEPOT: 2 * share if encoded.rules.water_depots > 1 else 0,
        POSTPONE: 20 if encoded.rules.has_duties else 0,
        EXCHANGE_CALLS: 300 - 240 * share,  # an exchange takes a tenth of a ruin's time
        EXCHANGE_TRIPS: 100 - 70 * share if encoded.types["multi_trip"].any() else 0,
    }
    return np.repeat(list(counts), [round(count) for count in counts.values()]).astype(np.int64)
