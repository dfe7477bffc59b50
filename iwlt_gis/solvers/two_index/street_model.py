"""The street level and its transfers as a two-index model. It is Benders' master, and the first half of the MILP.

Each arc has a copy for each quay by which it can be driven, in place of the paper's big-M arc lengths.
"""

from collections import defaultdict
from collections.abc import Iterable
from math import inf

import pulp
from pulp import LpAffineExpression, LpVariable, lpSum

from iwlt_gis.solvers.two_index.collection import DIRECT, Move
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.solution import Route, Solution, Step, Trip
from iwlt_gis.solvers.two_index.water_floor import water_floors

INSTANT_MIN = 0.01  # a cycle of moves quicker than this might slip through the solver's tolerance


class StreetModel:
    def __init__(self, record: Record) -> None:
        self.record = record
        self.city = record.city
        self.lp = pulp.LpProblem("two_index")
        self.must_serve_all = record.serves_all
        self._count = 0
        self.moves: dict[Move, LpVariable] = {}
        self.out_of = defaultdict[int, list[Move]](list)
        self.into = defaultdict[int, list[Move]](list)
        self.between = defaultdict[tuple[int, int], list[Move]](list)
        for move in self.city.moves:
            if not len(self.moves) % 1000:
                record.heed_limits()
            self.moves[move] = self.binary()
            for group in (self.out_of[move.origin], self.into[move.destination], self.between[move[:2]]):
                group.append(move)
        self._add_visits()
        self._add_loads()
        self._add_times()
        self._add_garages()
        self._add_quays()
        penalties = (self.city.penalty_per_unit * self.city.demand[at] * skip for at, skip in self.skips.items())
        self.cost = self.total(self.moves, "cost") + lpSum(penalties) + self.water_cost
        self.cost += lpSum(self.city.quay_cost[quay] * used for quay, used in self.used.items())
        self.lp.setObjective(self.cost)

    def real(self, lowest: float = 0.0, highest: float = inf, kind: str = pulp.LpContinuous) -> LpVariable:
        self._count += 1
        return self.lp.add_variable(f"v{self._count}", lowest, max(highest, lowest) if highest < inf else None, kind)

    def binary(self) -> LpVariable:
        return self.real(0, 1, pulp.LpInteger)

    def require(self, *constraints: pulp.LpConstraint) -> None:
        for constraint in constraints:
            self.lp.addConstraint(constraint)

    def total(self, moves: Iterable[Move], field: str | None = None) -> LpAffineExpression:
        """How many of the moves are made, or the sum of a field of those."""
        return lpSum(self.moves[move] * getattr(move, field) if field else self.moves[move] for move in moves)

    def _add_visits(self) -> None:
        city = self.city
        self.skips = {} if self.must_serve_all else {at: self.binary() for at in city.customers}
        self.transfers: dict[int, dict[int, LpVariable]] = {}  # by the customer before it, and by quay
        for at in city.customers:
            served = 1 - self.skips.get(at, 0)
            self.require(self.total(self.into[at]) == served, self.total(self.out_of[at]) == served)
            self.transfers[at] = {}
            for quay in city.quays:
                if moves := [move for move in self.out_of[at] if move.quay == quay]:
                    self.transfers[at][quay] = self.binary()
                    self.require(self.transfers[at][quay] == self.total(moves))

    def _add_loads(self) -> None:
        """Goods flow along the direct moves, and leave the street at a transfer."""
        city, capacity = self.city, self.city.street.capacity
        aboard = {m: self.real() for m in self.moves if m.quay == DIRECT and m.origin in city.customers}
        self.handed = {at: self.real() for at in city.customers}
        for at in city.customers:
            self.record.heed_limits()
            demand = city.demand[at]
            hands_over = lpSum(self.transfers[at].values())
            arriving, leaving = (
                [aboard[m] for m in moves if m in aboard] for moves in (self.into[at], self.out_of[at])
            )
            self.require(lpSum(arriving) + demand * (1 - self.skips.get(at, 0)) == lpSum(leaving) + self.handed[at])
            self.require(self.handed[at] <= capacity * hands_over, self.handed[at] >= demand * hands_over)
            for move in filter(aboard.__contains__, self.out_of[at]):
                room = max(capacity - city.demand[move.destination], demand)
                self.require(aboard[move] <= room * self.moves[move], aboard[move] >= demand * self.moves[move])

    def _add_times(self) -> None:
        city, street, water = self.city, self.city.street, self.city.water
        self.visit_min = {at: self.real(street.earliest[at], street.latest[at]) for at in city.customers}
        self.transfer_min: dict[int, LpVariable] = {}
        ranks = {at: self.real(0, len(city.orders)) for at in city.customers}
        for at in city.customers:
            self.record.heed_limits()
            visit = self.visit_min[at]
            skip = self.skips.get(at, 0)
            quays = self.transfers[at]
            self.require(visit >= self.total(self.into[at], "arrives_min"))
            self.require(visit <= self.total(self.out_of[at], "leaves_min") + street.latest[at] * skip)
            # Without a transfer, this is the moment at which the vehicle leaves the customer.
            dues = {move: self._latest_transfer_min(move) for move in self.out_of[at]}
            ends_min = max(street.earliest[at] + city.service_min[at], *dues.values())
            start = self.transfer_min[at] = self.real(street.earliest[at] + city.service_min[at], ends_min)
            drive = lpSum(street.minutes[at][city.node(quay)] * made for quay, made in quays.items())
            self.require(start >= visit + city.service_min[at] + drive)
            self.require(start >= lpSum(water.earliest[quay] * made for quay, made in quays.items()))
            self.require(start <= lpSum(due * self.moves[move] for move, due in dues.items()) + ends_min * skip)
            for following in city.customers:
                if moves := self.between.get((at, following)):
                    made = self.total(moves)
                    slack_min = max(ends_min - street.earliest[following], 0.0)
                    onward = lpSum(self._onward_min(move) * self.moves[move] for move in moves)
                    self.require(self.visit_min[following] >= start + onward - slack_min * (1 - made))
                    if min(move.minutes for move in moves) < INSTANT_MIN:
                        self.require(ranks[following] >= ranks[at] + 1 - (len(ranks) + 1) * (1 - made))

    def _onward_min(self, move: Move) -> float:
        city = self.city
        if move.quay == DIRECT:
            return city.street.minutes[move.origin][move.destination]
        return city.transfer_min[move.quay] + city.street.minutes[city.node(move.quay)][move.destination]

    def _latest_transfer_min(self, move: Move) -> float:
        if move.quay == DIRECT:
            return move.leaves_min + self.city.service_min[move.origin]
        return min(
            self.city.street.latest[move.destination] - self._onward_min(move), self.city.water.latest[move.quay]
        )

    def _add_garages(self) -> None:
        city = self.city
        self.vehicles = self.total(move for garage in city.garages for move in self.out_of[garage])
        if city.street.count < inf:
            self.require(self.vehicles <= city.street.count)
        if len(city.garages) > 1:
            self.keep_bases({pair: self.total(moves) for pair, moves in self.between.items()}, city.garages)

    def keep_bases(self, arcs: dict[tuple[int, int], LpAffineExpression], bases: range) -> None:
        """Each chain of customers ends at the base where it began."""
        belongs = {(at, base): self.real(0, 1) for at in self.city.customers for base in bases}
        for at in self.city.customers:
            self.record.heed_limits()
            self.require(lpSum(belongs[at, base] for base in bases) == 1)
            for base in bases:
                self.require(*(belongs[at, base] >= arcs[pair] for pair in ((at, base), (base, at)) if pair in arcs))
                for following in (other for other in self.city.customers if (at, other) in arcs):
                    self.require(belongs[following, base] >= belongs[at, base] + arcs[at, following] - 1)
        for base in bases:
            leaving, returning = ([made for pair, made in arcs.items() if pair[end] == base] for end in (0, 1))
            self.require(lpSum(leaving) == lpSum(returning))

    def _add_quays(self) -> None:
        """Which quays are used, what their cranes can do in a day, and the least that sailing to them costs."""
        city, water = self.city, self.city.water
        self.used = {quay: self.binary() for quay in city.quays}
        for quay, used in self.used.items():
            made = [quays[quay] for quays in self.transfers.values() if quay in quays]
            self.require(used <= lpSum(made), *(transfer <= used for transfer in made))
            if made and (minutes := city.transfer_min[quay]):
                self.require(lpSum(made) <= ((water.latest[quay] - water.earliest[quay] + 1e-6) // minutes + 1) * used)
        if city.most_quays < len(city.quays):
            self.require(lpSum(used for quay, used in self.used.items() if not city.is_open[quay]) <= city.most_quays)
        self.fewest_vessels = city.fewest_vessels(sum(city.demand)) if self.must_serve_all else 0
        floors = water_floors(city, self.fewest_vessels)
        shares = {quays: self.real(0, 1) for quays in floors}
        self.water_cost = self.real()
        self.require(lpSum(shares.values()) == 1, self.water_cost >= lpSum(floors[key] * shares[key] for key in floors))
        for quay in frozenset().union(*floors):
            self.require(lpSum(share for quays, share in shares.items() if quay in quays) == self.used[quay])
        if water.count < inf and self.skips:
            self.require(lpSum(self.handed.values()) <= water.count * water.capacity)

    def start(self, solution: Solution) -> dict[LpVariable, float]:
        steps = set(solution.steps())
        unserved = solution.unserved(self.city)
        values = {made: float(move[:3] in steps) for move, made in self.moves.items()}
        values |= {skip: float(at in unserved) for at, skip in self.skips.items()}
        for at, quays in self.transfers.items():
            values |= {made: float(solution.quays.get(at) == quay) for quay, made in quays.items()}
        return values | {used: float(quay in solution.quays.values()) for quay, used in self.used.items()}

    def solution(self) -> Solution:
        """The street routes, quays and starts that the variables hold."""
        steps: list[Step] = [move[:3] for move, made in self.moves.items() if made.varValue > 0.5]
        onward = {origin: (destination, quay) for origin, destination, quay in steps if origin in self.city.customers}
        solution = Solution(quays={at: quay for at, (_, quay) in onward.items() if quay != DIRECT})
        solution.starts_min = {at: self.transfer_min[at].varValue for at in solution.quays}
        for garage, here, _ in (step for step in steps if step[0] in self.city.garages):
            trips: list[Trip] = [()]
            while here in self.city.customers:
                trips[-1] += (here,)
                if here in solution.quays:
                    trips.append(())
                here = onward[here][0]
            solution.routes.append(Route(garage, tuple(trips[:-1])))
        return solution
