"""The street level and its transfers as a two-index model. It is Benders' master, and the first half of the MILP.

Each arc has a copy for each satellite by which it can be driven, in place of the paper's big-M arc lengths.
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
        self._add_street_depots()
        self._add_satellites()
        penalties = (self.city.penalty_per_unit * self.city.demand[at] * skip for at, skip in self.skips.items())
        self.cost = self.total(self.moves, "cost") + lpSum(penalties) + self.water_cost
        self.cost += lpSum(self.city.satellite_cost[satellite] * used for satellite, used in self.used.items())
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
        self.transfers: dict[int, dict[int, LpVariable]] = {}  # by the customer before it, and by satellite
        for at in city.customers:
            served = 1 - self.skips.get(at, 0)
            self.require(self.total(self.into[at]) == served, self.total(self.out_of[at]) == served)
            self.transfers[at] = {}
            for satellite in city.satellites:
                if moves := [move for move in self.out_of[at] if move.satellite == satellite]:
                    self.transfers[at][satellite] = self.binary()
                    self.require(self.transfers[at][satellite] == self.total(moves))

    def _add_loads(self) -> None:
        """Goods flow along the direct moves, and leave the street at a transfer."""
        city = self.city
        capacity = self.city.street.capacity
        aboard = {m: self.real() for m in self.moves if m.satellite == DIRECT and m.origin in city.customers}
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
        city = self.city
        street = self.city.street
        water = self.city.water
        self.visit_min = {at: self.real(street.earliest[at], street.latest[at]) for at in city.customers}
        self.transfer_min: dict[int, LpVariable] = {}
        ranks = {at: self.real(0, len(city.orders)) for at in city.customers}
        for at in city.customers:
            self.record.heed_limits()
            visit = self.visit_min[at]
            skip = self.skips.get(at, 0)
            satellites = self.transfers[at]
            self.require(visit >= self.total(self.into[at], "arrives_min"))
            self.require(visit <= self.total(self.out_of[at], "leaves_min") + street.latest[at] * skip)
            # Without a transfer, this is the moment at which the vehicle leaves the customer.
            dues = {move: self._latest_transfer_min(move) for move in self.out_of[at]}
            ends_min = max(street.earliest[at] + city.service_min[at], *dues.values())
            start = self.transfer_min[at] = self.real(street.earliest[at] + city.service_min[at], ends_min)
            drive = lpSum(street.minutes[at][city.node(satellite)] * made for satellite, made in satellites.items())
            self.require(start >= visit + city.service_min[at] + drive)
            self.require(start >= lpSum(water.earliest[satellite] * made for satellite, made in satellites.items()))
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
        if move.satellite == DIRECT:
            return city.street.minutes[move.origin][move.destination]
        return city.transfer_min[move.satellite] + city.street.minutes[city.node(move.satellite)][move.destination]

    def _latest_transfer_min(self, move: Move) -> float:
        if move.satellite == DIRECT:
            return move.leaves_min + self.city.service_min[move.origin]
        return min(
            self.city.street.latest[move.destination] - self._onward_min(move), self.city.water.latest[move.satellite]
        )

    def _add_street_depots(self) -> None:
        city = self.city
        self.vehicles = self.total(move for street_depot in city.street_depots for move in self.out_of[street_depot])
        if city.street.count < inf:
            self.require(self.vehicles <= city.street.count)
        if len(city.street_depots) > 1:
            self.keep_bases({pair: self.total(moves) for pair, moves in self.between.items()}, city.street_depots)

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

    def _add_satellites(self) -> None:
        """Which satellites are used, what their cranes can do in a day, and the least that sailing to them costs."""
        city = self.city
        water = self.city.water
        self.used = {satellite: self.binary() for satellite in city.satellites}
        for satellite, used in self.used.items():
            made = [satellites[satellite] for satellites in self.transfers.values() if satellite in satellites]
            self.require(used <= lpSum(made), *(transfer <= used for transfer in made))
            if made and (minutes := city.transfer_min[satellite]):
                self.require(
                    lpSum(made) <= ((water.latest[satellite] - water.earliest[satellite] + 1e-6) // minutes + 1) * used
                )
        if city.most_satellites < len(city.satellites):
            self.require(
                lpSum(used for satellite, used in self.used.items() if not city.is_open[satellite])
                <= city.most_satellites
            )
        self.fewest_vessels = city.fewest_vessels(sum(city.demand)) if self.must_serve_all else 0
        floors = water_floors(city, self.fewest_vessels)
        shares = {satellites: self.real(0, 1) for satellites in floors}
        self.water_cost = self.real()
        self.require(lpSum(shares.values()) == 1, self.water_cost >= lpSum(floors[key] * shares[key] for key in floors))
        for satellite in frozenset().union(*floors):
            self.require(
                lpSum(share for satellites, share in shares.items() if satellite in satellites) == self.used[satellite]
            )
        if water.count < inf and self.skips:
            self.require(lpSum(self.handed.values()) <= water.count * water.capacity)

    def start(self, solution: Solution) -> dict[LpVariable, float]:
        steps = set(solution.steps())
        unserved = solution.unserved(self.city)
        values = {made: float(move[:3] in steps) for move, made in self.moves.items()}
        values |= {skip: float(at in unserved) for at, skip in self.skips.items()}
        for at, satellites in self.transfers.items():
            values |= {made: float(solution.satellites.get(at) == satellite) for satellite, made in satellites.items()}
        return values | {
            used: float(satellite in solution.satellites.values()) for satellite, used in self.used.items()
        }

    def solution(self) -> Solution:
        """The street routes, satellites and starts that the variables hold."""
        steps: list[Step] = [move[:3] for move, made in self.moves.items() if made.varValue > 0.5]
        onward = {
            origin: (destination, satellite)
            for origin, destination, satellite in steps
            if origin in self.city.customers
        }
        solution = Solution(satellites={at: satellite for at, (_, satellite) in onward.items() if satellite != DIRECT})
        solution.starts_min = {at: self.transfer_min[at].varValue for at in solution.satellites}
        for street_depot, here, _ in (step for step in steps if step[0] in self.city.street_depots):
            trips: list[Trip] = [()]
            while here in self.city.customers:
                trips[-1] += (here,)
                if here in solution.satellites:
                    trips.append(())
                here = onward[here][0]
            solution.routes.append(Route(street_depot, tuple(trips[:-1])))
        return solution
