"""The vessels and the cranes: the second half of the joint model."""

from collections import defaultdict
from itertools import combinations, pairwise, permutations
from math import inf

from pulp import LpVariable, lpSum

from iwlt_gis.solvers.two_index.collection import SLACK
from iwlt_gis.solvers.two_index.solution import Solution, VesselRoute
from iwlt_gis.solvers.two_index.street_model import INSTANT_MIN, StreetModel


class WaterModel:
    """Vessels sail from transfer to transfer. In ``arcs``, the docks are numbered after the customers."""

    def __init__(self, street: StreetModel) -> None:
        self.street = street
        self.city = street.city
        city = self.city
        self.bases = range(len(city.orders), len(city.orders) + len(city.docks))
        self.dock_at = dict(zip(self.bases, city.docks, strict=True))
        pairs = [(a, b) for a, b in permutations(city.customers, 2) if self._may_precede(a, b)]
        pairs += [pair for at in city.customers for base in self.bases for pair in ((base, at), (at, base))]
        self.arcs = {pair: street.binary() for pair in pairs}
        self.before: dict[tuple[int, int], LpVariable] = {}
        self.length_min = {
            at: lpSum(city.transfer_min[satellite] * made for satellite, made in satellites.items())
            for at, satellites in street.transfers.items()
        }
        self._add_vessel_trips()
        self._add_sailing()
        self._add_loads()
        self._add_cranes()

    def _may_precede(self, first: int, second: int) -> bool:
        minutes = min(self.city.transfer_min[satellite] for satellite in self.street.transfers[first])
        starts = self.street.transfer_min
        return bool(starts[first].lowBound + minutes <= starts[second].upBound + SLACK)

    def _add_vessel_trips(self) -> None:
        street = self.street
        city = self.city
        leaving = defaultdict(list)
        arriving = defaultdict(list)
        for (a, b), made in self.arcs.items():
            leaving[a].append(made)
            arriving[b].append(made)
        for at, satellites in street.transfers.items():
            street.require(
                lpSum(leaving[at]) == lpSum(satellites.values()), lpSum(arriving[at]) == lpSum(satellites.values())
            )
        self.vessels = lpSum(made for base in self.bases for made in leaving[base])
        street.require(self.vessels >= street.fewest_vessels)
        if city.water.count < inf:
            street.require(self.vessels <= city.water.count)
        if len(self.bases) > 1:
            street.keep_bases(self.arcs, self.bases)

    def _add_sailing(self) -> None:
        """Each transfer has a share for each leg that may lead to it, and for each that may lead home from it."""
        street = self.street
        city = self.city
        water = self.city.water
        costs = [water.fixed_cost * self.vessels]
        balance = defaultdict(list)
        for at, satellites in street.transfers.items():
            street.record.heed_limits()
            start = street.transfer_min[at]
            legs = {
                (a, b): street.real(0, 1)
                for a in (*city.usable_satellites, *city.docks)
                for b in satellites
                if water.minutes[a][b] < inf
            }
            home = {(a, b): street.real(0, 1) for a in satellites for b in city.docks if water.minutes[a][b] < inf}
            costs += [water.costs[a][b] * share for (a, b), share in (legs | home).items()]
            for satellite, made in satellites.items():
                street.require(lpSum(share for (_, b), share in legs.items() if b == satellite) == made)
                street.require(lpSum(share for (a, _), share in home.items() if a == satellite) <= made)
                balance[satellite].append(-made)
            for (a, _), share in (legs | home).items():
                balance[a].append(share)
            for base, dock in self.dock_at.items():
                street.require(lpSum(share for (a, _), share in legs.items() if a == dock) == self.arcs[base, at])
                street.require(lpSum(share for (_, b), share in home.items() if b == dock) == self.arcs[at, base])
            street.require(start >= lpSum((water.earliest[a] + water.minutes[a][b]) * s for (a, b), s in legs.items()))
            early = {
                (a, b): start.upBound - water.latest[b] + water.minutes[a][b] + city.transfer_min[a] for a, b in home
            }
            street.require(start <= start.upBound - lpSum(max(early[leg], 0.0) * share for leg, share in home.items()))
            self._follow(at, legs)
        street.require(
            street.water_cost >= lpSum(costs), *(lpSum(balance[q]) == 0 for q in city.satellites if balance[q])
        )

    def _follow(self, at: int, legs: dict[tuple[int, int], LpVariable]) -> None:
        """The vessel comes from the satellite of the transfer before, once that has ended."""
        street = self.street
        city = self.city
        minutes = self.city.water.minutes
        comes_from = {satellite: street.real(0, 1) for satellite in city.satellites}
        for satellite, share in comes_from.items():
            street.require(share == lpSum(made for (a, _), made in legs.items() if a == satellite))
        lags = {(a, b): city.transfer_min[a] + minutes[a][b] for a, b in legs if a in city.satellites}
        lag_min = street.real(0, max(lags.values()))
        street.require(lag_min == lpSum(lag * legs[leg] for leg, lag in lags.items()))
        for earlier in city.customers:
            if (made := self.arcs.get((earlier, at))) is not None:
                street.require(*(comes_from[q] >= made + there - 1 for q, there in street.transfers[earlier].items()))
                first = street.transfer_min[earlier]
                second = street.transfer_min[at]
                slack_min = max(first.upBound + lag_min.upBound - second.lowBound, 0.0)
                street.require(second >= first + lag_min - slack_min * (1 - made))

    def _add_loads(self) -> None:
        """Growing loads also rule out a cycle of transfers that take no time."""
        street = self.street
        city = self.city
        if sum(city.demand) <= city.water.capacity and min(city.transfer_min) >= INSTANT_MIN:
            return
        capacity = min(city.water.capacity, sum(city.demand))
        aboard = {at: street.real(0, capacity) for at in city.customers}
        street.require(*(aboard[at] >= street.handed[at] for at in city.customers))
        for (a, b), made in self.arcs.items():
            if a in aboard and b in aboard:
                street.require(aboard[b] >= aboard[a] + street.handed[b] - capacity * (1 - made))

    def _add_cranes(self) -> None:
        """Of two transfers at one satellite, one ends before the other starts."""
        street = self.street
        city = self.city
        for a, b in combinations(city.customers, 2):
            if b == a + 1:
                street.record.heed_limits()
            shared = [
                satellite
                for satellite in street.transfers[a].keys() & street.transfers[b]
                if city.transfer_min[satellite]
            ]
            starts = street.transfer_min
            longest_min = max(city.transfer_min)
            apart = max(starts[a].lowBound - starts[b].upBound, starts[b].lowBound - starts[a].upBound) >= longest_min
            if not shared or apart:
                continue
            for first, second in ((a, b), (b, a)):
                before = self.before[first, second] = street.binary()
                slack_min = max(starts[first].upBound + longest_min - starts[second].lowBound, 0.0)
                street.require(starts[second] >= starts[first] + self.length_min[first] - slack_min * (1 - before))
            either = self.before[a, b] + self.before[b, a]
            street.require(
                either <= 1, *(either >= street.transfers[a][q] + street.transfers[b][q] - 1 for q in shared)
            )

    def start(self, solution: Solution) -> dict[LpVariable, float]:
        base_of = {dock: base for base, dock in self.dock_at.items()}
        sailed = {
            pair for v in solution.vessel_trips for pair in pairwise([base_of[v.dock], *v.transfers, base_of[v.dock]])
        }
        values = {made: float(pair in sailed) for pair, made in self.arcs.items()}
        satellites = solution.satellites
        starts = solution.starts_min
        for (a, b), before in self.before.items():
            values[before] = float(a in satellites and satellites[a] == satellites.get(b) and starts[a] < starts[b])
        return values

    def solution(self) -> Solution:
        solution = self.street.solution()
        sailed = [pair for pair, made in self.arcs.items() if made.varValue > 0.5]
        onward = dict(sailed)
        for base, here in (pair for pair in sailed if pair[0] in self.bases):
            solution.vessel_trips.append(VesselRoute(self.dock_at[base], []))
            while here not in self.bases:
                solution.vessel_trips[-1].transfers.append(here)
                here = onward[here]
        return solution
