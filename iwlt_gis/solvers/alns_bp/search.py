"""The adaptive search: it draws the operators, and keeps their weights, the penalties and the temperature."""

import numpy as np

from iwlt_gis.solvers.alns_bp.clusters import first_satellites
from iwlt_gis.solvers.alns_bp.destroy import CLOSE, DESTROY, OPEN, RANDOM, SWAP
from iwlt_gis.solvers.alns_bp.iterations import GREEDY, NEW_BEST, REPAIR, SEMI_PARALLEL, StepRow, iterate
from iwlt_gis.solvers.alns_bp.setting import Setting
from iwlt_gis.solvers.alns_bp.state import (
    BARRED_M,
    SOFT_RULES,
    OrderRow,
    RulesRow,
    SatelliteRow,
    Streets,
    StreetSolution,
    empty_solution,
    empty_work,
)
from iwlt_gis.solvers.common.records import Table, new_table, table_of

# The paper's tuned values. Penalties count in typical legs, so that they suit any currency.
PENALTY_START = 10.0
PENALTY_LEAST = 0.1
PENALTY_MOST = 5000.0
PENALTY_STEP = 1.2
BATCH = 10  # penalties are adapted after each batch
BREACH_SHARE = 0.25
BATCHES_PER_WEIGHING = 5
SMOOTHING = 0.6
SCORES = np.array([6.0, 4.0, 5.0, 0.0])  # by outcome
BATCHES_BEFORE_RETURN = 20
MOST_REMOVED_SHARE = 0.15
# Ours.
FEWEST_REMOVED = 4
MOST_REMOVED_IF_FEW = 25
FIRST_HEAT = 1.0  # in typical legs
LAST_HEAT = 0.03
RETURNS_FROM_SHARE = 0.7  # of a round; returning to the best any sooner would undo the annealing
LEAST_WEIGHT = 0.1
MOST_OVERLOAD = 1.5  # a route has room for as many small orders as make this many loads
TYPICAL_NEIGHBOURS = 5  # the legs to these are the typical ones
ACCEPTS_ALL = 1e300  # as a heat


def compile_search() -> None:
    matrix = np.zeros((1, 1))
    neighbours = np.zeros((1, 1), dtype=np.int64)
    orders = new_table(OrderRow, 0)
    satellites = new_table(SatelliteRow, 0)
    rules = new_table(RulesRow, 1)
    steps = new_table(StepRow, 0)
    streets = Streets(orders, satellites, rules, matrix, matrix, matrix, matrix, matrix, neighbours, matrix)
    solution = empty_solution(streets, 1, 1)
    iterate(streets, (solution, solution, solution), empty_work(streets), steps, 1.0, 0)


def _copy(target: StreetSolution, source: StreetSolution) -> None:
    for mine, theirs in zip(target, source, strict=True):
        np.copyto(np.asarray(mine), np.asarray(theirs))


class Wheel:
    """Draws operators by their recent success."""

    def __init__(self, field: str, operators: int) -> None:
        self.field = field
        self.weights = np.ones(operators)
        self.efforts = np.ones(operators)  # one that takes twice as long is drawn half as often

    def draw(self, steps: Table[StepRow], rng: np.random.Generator) -> None:
        edges = (self.weights / self.efforts).cumsum()
        steps[self.field] = edges.searchsorted(edges[-1] * rng.random(len(steps)))

    def adapt(self, steps: Table[StepRow]) -> None:
        uses = np.bincount(steps[self.field], minlength=len(self.weights))
        scores = np.bincount(steps[self.field], SCORES[steps["outcome"]], minlength=len(self.weights))
        blended = SMOOTHING * scores / np.maximum(uses, 1) + (1 - SMOOTHING) * self.weights
        self.weights = np.maximum(np.where(uses > 0, blended, self.weights), LEAST_WEIGHT)


class Alns:
    def __init__(self, setting: Setting, seed: int) -> None:
        self.streets = streets = setting.streets
        self.random = np.random.default_rng(seed)
        self.iterations = 0
        self.idle_batches = 0
        self.wheels = Wheel("destroy", len(DESTROY)), Wheel("repair", len(REPAIR))
        self.steps = new_table(StepRow, BATCH * BATCHES_PER_WEIGHING)
        orders = len(streets.orders)
        vehicle = setting.vehicle
        fitting = int(np.sort(streets.orders["demand"]).cumsum().searchsorted(MOST_OVERLOAD * vehicle.capacity)) + 1
        routes = int(min(orders, vehicle.count))
        longest = int(min(orders, fitting, vehicle.max_stops))
        self.current, self.spare, self.best, self.kept = (empty_solution(streets, routes, longest) for _ in range(4))
        self.work = empty_work(streets)
        legs_m = np.take_along_axis(streets.between_m, streets.neighbours[:, :TYPICAL_NEIGHBOURS], axis=1)
        legs_m = legs_m[legs_m < BARRED_M]
        self.leg_cost = float(setting.per_m * legs_m.sum() / max(len(legs_m), 1)) or setting.dearest_order / 1000
        self.most_penalty = max(PENALTY_MOST * self.leg_cost, 20 * streets.orders["unserved_cost"].max())
        depot = len(streets.satellites)
        round_trip_costs = streets.water_cost[depot, :-1] + streets.water_cost[:-1, depot]
        self.unit_costs = round_trip_costs / streets.satellites["vessel_load"]
        self.current.uses["is_open"][first_satellites(streets)] = 1
        self.work.penalties[:] = self.most_penalty
        self.best_cost = self._force(RANDOM, SEMI_PARALLEL, count=0)
        self.work.penalties[:] = PENALTY_START * self.leg_cost
        self.kept_cost = np.inf

    def run_batch(self, share: float) -> None:
        """``share`` is how much of the round lies behind."""
        at = self.iterations % len(self.steps)
        if at == 0:
            self._draw_steps()
        batch = self.steps[at : at + BATCH]
        heat = self.leg_cost * FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** share
        self.work.unit_costs[:] = self.unit_costs * max(self.random.uniform(-1, 1), 0)
        self.best_cost = self._iterate(batch, heat)
        self.iterations += BATCH
        breaches = (batch["broken"][:, None] >> np.array(SOFT_RULES) & 1).sum(axis=0)
        adapted = self.work.penalties * np.where(breaches >= BREACH_SHARE * BATCH, PENALTY_STEP, 1 / PENALTY_STEP)
        self.work.penalties[:] = adapted.clip(PENALTY_LEAST * self.leg_cost, self.most_penalty)
        self.idle_batches = 0 if batch["outcome"].min() == NEW_BEST else self.idle_batches + 1
        if share > RETURNS_FROM_SHARE and (self.idle_batches + 1) % BATCHES_BEFORE_RETURN == 0:
            _copy(self.current, self.best)

    def next_round(self, shake: bool) -> None:
        """Go on from the best solution of all rounds; if ``shake``, after a change of satellites, however dear."""
        if self.best_cost < self.kept_cost + 1e-9:
            _copy(self.kept, self.best)
            self.kept_cost = self.best_cost
        _copy(self.current, self.kept)
        _copy(self.best, self.kept)
        if shake:
            _copy(self.best, empty_solution(self.streets, *self.best.sequences.shape))
            for _ in range(self.random.integers(1, 3)):
                self._force(int(self.random.choice([CLOSE, OPEN, SWAP])), GREEDY, max(len(self.streets.orders) // 4, 1))

    def _force(self, destroy: int, repair: int, count: int) -> float:
        return self._iterate(table_of(StepRow, 1, destroy=destroy, repair=repair, count=count), ACCEPTS_ALL)

    def _iterate(self, steps: Table[StepRow], heat: float) -> float:
        solutions = self.current, self.spare, self.best
        return float(iterate(self.streets, solutions, self.work, steps, heat, int(self.random.integers(2**31))))

    def _draw_steps(self) -> None:
        orders = len(self.streets.orders)
        orders_per_satellite = orders / max(self.current.uses["is_open"].sum(), 1)
        self.wheels[0].efforts[[CLOSE, SWAP]] = max(orders_per_satellite / 10, 1)
        for wheel in self.wheels:
            if self.iterations:
                wheel.adapt(self.steps)
            wheel.draw(self.steps, self.random)
        most = max(MOST_REMOVED_SHARE * orders, min(MOST_REMOVED_IF_FEW, orders / 2), FEWEST_REMOVED)
        self.steps["count"] = FEWEST_REMOVED * (most / FEWEST_REMOVED) ** self.random.random(len(self.steps))
