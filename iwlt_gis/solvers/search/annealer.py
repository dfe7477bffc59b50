"""A walker's hold on the kernel for problems with a clock: its settings, and the cooling."""

import time
from collections.abc import Iterator
from math import inf

import numpy as np

from iwlt_gis.solvers.common.schedule import Schedule
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.search.decode import decode
from iwlt_gis.solvers.search.encode import Encoded
from iwlt_gis.solvers.search.kernels import anneal, ruin
from iwlt_gis.solvers.search.kernels.tables import BEST, WORKING, Table
from iwlt_gis.solvers.search.pace import MEAN_REMOVED, PENALTY_GROWTH, Found, Stop, Walker
from iwlt_gis.solvers.search.sites import first_sites
from iwlt_gis.solvers.search.workspace import new_search

_HOT = 0.3  # temperatures, as shares of what an order's travel costs
_COLD = 0.01
_ROUND_STEPS_PER_PAIR = 60
_FEWEST_ROUND_STEPS = 500
# The price of a minute's lateness, and of a minute's delay, in minutes of street travel.
_FIRST_PENALTY = 3
_LEAST_PENALTY = 0.02
_MOST_PENALTY = 300
_HASTE = 0.3
_PATIENCE_ORDERS = 100  # a delay counts up to the travel time of so many orders
_CREDIT_ORDERS = 5  # what a later plan may gain, and a new call must promise, in orders' costs
_MARGIN_ORDERS = 3
_FEW_ORDERS = 30


class Annealer(Walker):
    """The kernel keeps the best plan of the round; ``best`` is that of all rounds."""

    def __init__(self, encoded: Encoded, seed: np.random.SeedSequence, budget: Budget, stop: Stop) -> None:
        round_steps = _ROUND_STEPS_PER_PAIR * len(encoded.orders) ** 2 + _FEWEST_ROUND_STEPS
        super().__init__(encoded, seed, budget, stop, round_steps)
        self.search = new_search(encoded, int(self.random.integers(2**63)))
        self.run = self.search.run
        self.totals = self.search.totals
        self.memory = self.search.memory
        self.search.hubs["is_site"] = first_sites(encoded)
        self.empty = self.memory[WORKING].copy()
        self.per_min = self.weights.coarse / self.weights.order_min  # what a minute of street travel costs
        self._ways = _ways(encoded)

    def schedule(self, found: Found) -> Schedule:
        search = new_search(self.encoded, 0)
        search.memory[WORKING] = found.plan
        return decode(self.encoded.problem, search)

    def resume(self, found: Found) -> None:
        self.memory[BEST] = found.plan
        self.run["best_shortfall"] = found.shortfall
        self.run["best_cost"] = found.cost
        self.return_to_best()

    def return_to_best(self) -> None:
        self.memory[WORKING] = self.memory[BEST]
        self.relax()

    def relax(self) -> None:
        """Return to the usual settings, which ask for no more to be served than the best plan does."""
        run = self.run
        coarse = self.weights.coarse
        per_min = self.per_min
        run["enough"] = self.search.rules["target"] - (run["best_shortfall"] if run["best_shortfall"] < inf else 0)
        run["max_vessels"] = inf
        run["max_workers"] = inf
        run["keeps_sites"] = False
        run["penalty"] = _FIRST_PENALTY * per_min
        run["penalty_growth"] = PENALTY_GROWTH
        run["min_penalty"] = _LEAST_PENALTY * per_min
        run["max_penalty"] = _MOST_PENALTY * per_min
        run["usual_haste"] = _HASTE * per_min
        run["patience"] = _PATIENCE_ORDERS * self.weights.order_min
        run["credit"] = _CREDIT_ORDERS * coarse
        run["usual_margin"] = _MARGIN_ORDERS * coarse
        run["mean_removed"] = MEAN_REMOVED
        run["least_lateness"] = inf
        run["least_lateness_step"] = run["steps"]
        run["on_time_step"] = run["steps"]

    def advance(self, task: int, items: Table, steps: int, temperature: float = 1.0) -> None:
        anneal.advance(self.search, task, items, steps, temperature)
        if self.run["best_cost"] < inf:
            self.offer(float(self.run["best_shortfall"]), float(self.run["best_cost"]), self.memory[BEST])

    def anneal(self, steps: int) -> Iterator[None]:
        end = self.steps + steps
        hot = _HOT * self.weights.coarse
        cold = _COLD * self.weights.fine
        while self.steps < end and self.progress < 1:
            count = self.slice_steps(end - self.steps)
            started = time.monotonic()
            self.advance(anneal.ANNEAL, self._ways, count, hot * (cold / hot) ** self.progress)
            self.count(count, started)
            yield


def _ways(encoded: Encoded) -> Table:
    """Each way to change a plan, as often as it is drawn."""
    share = min(_FEW_ORDERS / len(encoded.orders), 1.0)  # large ruins pay only where the steps are many for the orders
    counts = {
        ruin.STRINGS: 100,
        ruin.NEAR_TRIPS: 40,
        ruin.SOURCE: 4 + 10 * share,
        ruin.VOYAGE: min(2 * len(encoded.classes) - 1, 5) + 3 * share,
        ruin.VESSEL: 2 * share,
        ruin.WORKER: 1 + 5 * share,
        ruin.HUB: 3 * share,
        ruin.NEW_HUB: 3 * share,
        ruin.SWAP_HUB: 3 * share,
        anneal.EXCHANGE_CALLS: 60,
        anneal.EXCHANGE_TRIPS: 30 * encoded.types["multi_trip"].any(),
    }
    return np.repeat(list(counts), [round(count) for count in counts.values()]).astype(np.int64)
