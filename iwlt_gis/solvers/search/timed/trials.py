"""Changes too large for one step: they are forced, mended by the steps that follow, and undone if that fails."""

from collections import Counter, defaultdict
from collections.abc import Generator, Iterator

import numpy as np

from iwlt_gis.solvers.search.kernels.anneal import SHAKE
from iwlt_gis.solvers.search.kernels.moves.ways import NEW_SATELLITE, SATELLITE, SWAP_SATELLITE, VESSEL, WORKER
from iwlt_gis.solvers.search.kernels.records.plan import LOT, NONE, TRIP
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.tables import WORKING
from iwlt_gis.solvers.search.timed.annealer import Annealer

_SERVE = -1  # numbered before the ways to ruin
# Shares of a round.
_LAST_START = 0.5
_OVERTIME = 0.1
_MOST_WASTED = 0.12
_LAST_SERVING = 0.6
_LAST_SERVING_IF_NEAR = 0.9
_LAST_START_IF_SHORT = 0.75
_NEARLY_MET = 0.01  # a shortfall, as a share of the target
_FAILURES_PER_TURN = 3  # after so many the next dearest way has its turn, and the failing one gets more patience
# Steps for each order.
_SERVING_STEPS = 5
_PATIENT_STEPS = 10
_STEPS_BETWEEN_LOOKS = 0.5
# Prices of a minute, in minutes of street travel.
_FIRST_PENALTY = 1
_MOST_PENALTY = 10
_LAST_PENALTY = 200
_HIRING_DELAY_PRICE = 3
_MOST_HIRED = 3
_SLIGHT_NOISE = 0.3  # on the loads, when the lightest is sought
_MUCH_NOISE = 3


class Trials:
    def __init__(self, walker: Annealer) -> None:
        self.walker = walker
        self.search = walker.search
        self.run = walker.run
        self.totals = walker.totals
        self.satellites = self.search.facilities[self.search.rules.first_satellite :]
        self.last_start = _LAST_START
        # Since the last success of each way.
        self.failures: Counter[int] = Counter()
        self.wasted: defaultdict[int, float] = defaultdict(float)

    def try_next(self) -> Iterator[None]:
        walker = self.walker
        way = self._next_way()
        if way is None or self.totals.lateness > 0 or (not self.totals.trips and way != _SERVE):
            return
        walker.is_busy = True
        started = walker.progress
        is_won = yield from (self._serve_more() if way == _SERVE else self._force(way))
        self.failures[way] = 0 if is_won else self.failures[way] + 1
        self.wasted[way] = 0.0 if is_won else self.wasted[way] + walker.progress - started
        walker.is_busy = False
        walker.relax()

    def _next_way(self) -> int | None:
        """Serving more comes first. Then the dearest thing to do without, until it has failed a few times."""
        walker = self.walker
        if self._may_serve_more() and walker.random.random() * self.failures[_SERVE] < 2:
            self.last_start = _LAST_START_IF_SHORT
            return _SERVE
        worth = 2 * walker.weights.coarse  # what costs less is left to the ordinary steps
        prices = self._prices(worth)
        ways = [way for way, price in prices.items() if price > worth and self.wasted[way] < _MOST_WASTED]
        if walker.progress > self.last_start or not ways:
            return None
        return min(ways, key=lambda way: (self.failures[way] // _FAILURES_PER_TURN, -prices[way]))

    def _may_serve_more(self) -> bool:
        """A plan that cannot meet the service level is given time to shed vessels too."""
        shortfall = self.run.best_shortfall
        is_nearly_met = shortfall < _NEARLY_MET * self.search.rules.target
        last_share = _LAST_SERVING_IF_NEAR if is_nearly_met else _LAST_SERVING
        return bool(shortfall > 0 and self.walker.progress < last_share)

    def _prices(self, worth: float) -> dict[int, float]:
        """What each way could save; nothing if it cannot succeed."""
        classes = self.search.classes
        types = self.search.types
        rules = self.search.rules
        satellites = self.satellites
        loads = np.ceil(self.run.enough / classes["capacity"].max() - EPSILON)
        fewest_vessels = 1 if classes["multi_trip"].any() else loads
        has_choice = (satellites["price"].max() > worth or rules.max_satellites < len(satellites)) and not satellites[
            "is_open"
        ].all()
        has_unused = has_choice and self.totals.open_satellites < len(satellites)
        return {
            VESSEL: classes["price"].max() * (classes["used"].sum() > fewest_vessels),
            WORKER: (types["price"] + rules.crew_price * types["is_crew"]).max() * (types["used"].sum() > 1),
            SATELLITE: satellites["price"].max() * has_choice,
            SWAP_SATELLITE: 2 * worth * has_unused,
            NEW_SATELLITE: 2 * worth * (has_unused and self.totals.open_satellites < rules.max_satellites),
        }

    def _serve_more(self) -> Generator[None, None, bool]:
        """Squeeze unserved orders in, late if need be, and raise the price of lateness until something gives."""
        walker = self.walker
        run = self.run
        before = float(self.run.best_shortfall)
        largest_price = (
            self.search.rules.shortfall_price * (self.search.jobs["quantity"] + self.search.jobs["waste"]).max()
        )
        run.enough = self.search.rules.target
        run.penalty_growth = 2.0
        run.penalty = largest_price / walker.weights.order_min
        run.max_penalty = 1e4 * largest_price
        shortfall = np.inf
        while run.best_shortfall < shortfall and self._may_serve_more():
            shortfall = run.best_shortfall
            yield from walker.anneal(walker.span(_SERVING_STEPS) + 200)
        walker.return_to_best()
        return bool(run.best_shortfall < before)

    def _force(self, way: int) -> Generator[None, None, bool]:
        walker = self.walker
        run = self.run
        totals = self.totals
        saved = walker.memory[WORKING].copy()
        cost = float(totals.cost)
        served = min(float(totals.served), float(run.enough)) - EPSILON
        has_hired = self._shake(way, may_hire=True)
        started = run.steps
        patience = walker.span(_PATIENT_STEPS) * (1 + self.failures[way] / _FAILURES_PER_TURN)
        on_time_steps = 0
        end = self.last_start + _OVERTIME
        while max(run.steps - run.least_lateness_step, on_time_steps) < patience and walker.progress < end:
            yield from walker.anneal(walker.span(_STEPS_BETWEEN_LOOKS))
            is_mended = totals.lateness == 0 and totals.served >= served
            if is_mended and totals.cost < cost:
                return True
            if is_mended and has_hired and self.search.classes["used"].sum() > 1:
                # The new worker may yet be paid for by a second vessel.
                started = run.steps
                has_hired = self._shake(way, may_hire=False)
            if run.steps - run.least_lateness_step > patience / 2:
                run.max_penalty = _LAST_PENALTY * walker.per_min  # the last minutes may be worth a long way round
            if run.on_time_step > started:  # mended but no cheaper, so patience runs out twice as fast
                on_time_steps += 2 * walker.span(_STEPS_BETWEEN_LOOKS)
        walker.memory[WORKING] = saved
        return False

    def _shake(self, way: int, *, may_hire: bool) -> bool:
        """True if workers were taken on, since more hands may let a vessel go."""
        walker = self.walker
        run = self.run
        workers = self.search.types["used"].sum()
        run.discount = 1.0
        run.worker_discount = 1.0
        run.fills_trips = False
        run.satellite_tries = 3
        run.penalty = _FIRST_PENALTY * walker.per_min
        run.max_penalty = _MOST_PENALTY * walker.per_min
        run.least_lateness = np.inf
        run.least_lateness_step = run.steps
        if way == WORKER:
            run.max_workers = workers - 1
        elif way == VESSEL:
            run.max_vessels = self.search.classes["used"].sum() - 1
            if may_hire and self.failures[way] > 0:
                run.worker_discount = 0.0
                run.delay_price = _HIRING_DELAY_PRICE * walker.per_min
                run.max_workers = workers + 1 + (self.failures[way] - 1) % _MOST_HIRED
        walker.advance(SHAKE, np.array([way, self._lightest(way)], np.int64), 1)
        return bool(self.search.types["used"].sum() > workers)

    def _lightest(self, way: int) -> int:
        """An order of a vessel, worker or satellite, most likely of one that carries little."""
        events = self.search.events[: self.totals.events]
        generator = self.walker.random
        trips = events[(events["role"] == TRIP) & (events["source"] != NONE)]
        if not len(trips):  # there is only waste
            return int(generator.choice(self.search.jobs["order"][self.search.stops["trip"] != NONE]))
        sources = events[trips["source"]]
        vessels = np.where(sources["role"] == LOT, events["owner"][sources["source"]], sources["owner"])
        groups = {VESSEL: vessels, WORKER: trips["owner"]}.get(way, trips["satellite"])
        loads = np.bincount(groups, trips["load"])
        takes_away = way in (VESSEL, WORKER, SATELLITE)
        noise = generator.lognormal(0, _SLIGHT_NOISE if takes_away else _MUCH_NOISE, len(loads))
        group = np.where(np.bincount(groups) > 0, loads * noise, np.inf).argmin()
        return int(self.search.jobs["order"][generator.choice(trips["first_job"][groups == group])])
