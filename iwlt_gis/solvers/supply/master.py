"""The master problem: choose vessel trips that carry every lot, and price new ones from its duals."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from math import inf, isfinite

import numpy as np

from iwlt_gis.core import highs
from iwlt_gis.model.distances import Floats
from iwlt_gis.solvers.common.records import Table, table_of
from iwlt_gis.solvers.supply.pricing import BerthRow, Graph, Label, LotRow, labelled
from iwlt_gis.solvers.supply.vessel_trips import Supply, SupplyTrip

RowBounds = Mapping[int, tuple[float, float]]

EPSILON = 1e-6
NEW_COLUMNS = 25  # for each class and depot in a round of pricing
NARROW_SLOTS = 400  # for labels, shared among the lots; the wide search is the last resort
WIDE_SLOTS = 2_400
MOST_ROUNDS = 500  # of pricing
# In dearest single vessel trips.
LEFT_LOT = 10
LEFT_LARGEST_SIZE = 100
BROKEN_BRANCH = 1000.0


class RestrictedMaster:
    """Rows: the lots; then, to branch on, all trips, those of each class, the calls at each satellite, and each leg.

    Each row has a dear column of its own, so the model always has a solution. A lot's leaves it behind.
    """

    def __init__(self, supply: Supply) -> None:
        self.supply = supply
        self.lots = sorted(supply.lots)
        self.row_of = {lot: row for row, lot in enumerate(self.lots)}
        self.satellite_of = {at: satellite for satellite, at in enumerate(sorted({lot.satellite for lot in self.lots}))}
        self.all_trips = len(self.lots)
        self.first_class = self.all_trips + 1
        self.first_call = self.first_class + len(supply.prices)
        self.first_leg = self.first_call + len(self.satellite_of)
        self.rows = self.first_leg + (len(self.satellite_of) + 1) ** 2
        self.copies = np.array([supply.lots[lot] for lot in self.lots])
        self.lower, self.upper = np.zeros(self.rows), np.full(self.rows, inf)
        self.lower[: self.all_trips] = self.copies
        self.upper[self.first_class : self.first_call] = supply.most_trips
        self.bases = [(at, depot) for at, most in enumerate(supply.most_trips) for depot in supply.depots if most >= 1]
        self.vessel_trips: list[SupplyTrip] = []
        self._known: set[SupplyTrip] = set()
        self._branches: RowBounds = {}
        self.model = highs.new_model()
        self.model.addRows(self.rows, self.lower, self.upper, 0, [], [], [])
        self._add_first_columns()
        self._graphs = [self._graph(*base) for base in self.bases]

    def _add_first_columns(self) -> None:
        singles = [SupplyTrip(*base, (lot,)) for base in self.bases for lot in self.lots]
        self.unit = max((cost for cost in map(self.supply.cost, singles) if isfinite(cost)), default=0.0) or 1.0
        sizes = np.array([lot.size for lot in self.lots])
        left_behind = LEFT_LOT + LEFT_LARGEST_SIZE * sizes / sizes.max()
        self.dear = np.append(left_behind, np.full(self.rows - len(sizes), BROKEN_BRANCH))
        each = np.arange(self.rows, dtype=np.int32)
        ones = np.ones(self.rows)
        self.model.addCols(self.rows, self.dear, 0 * ones, inf * ones, self.rows, each, each, ones)
        self.add(singles)

    def add(self, vessel_trips: Sequence[SupplyTrip]) -> int:
        before = len(self.vessel_trips)
        for vessel_trip in vessel_trips:
            if vessel_trip in self._known or not isfinite(cost := self.supply.cost(vessel_trip)):
                continue
            rows = [self.satellite_of[satellite] for satellite, _ in vessel_trip.calls]
            depot = len(self.satellite_of)
            entries = Counter(self.row_of[lot] for lot in vessel_trip.lots)
            entries.update([self.all_trips, self.first_class + vessel_trip.vessel_class])
            entries.update(self.first_call + row for row in rows)
            entries.update(self.first_leg + a * (depot + 1) + b for a, b in pairwise([depot, *rows, depot]))
            indices = np.array(list(entries), dtype=np.int32)
            values = np.array(list(entries.values()), dtype=float)
            self.model.addCol(cost / self.unit, 0, inf, len(indices), indices, values)
            self.vessel_trips.append(vessel_trip)
            self._known.add(vessel_trip)
        return len(self.vessel_trips) - before

    def value(self, vessel_trips: Sequence[SupplyTrip]) -> float:
        """The objective of a whole solution, in the model's unit."""
        left = self.supply.lots - Counter(lot for vessel_trip in vessel_trips for lot in vessel_trip.lots)
        missed = sum(self.dear[self.row_of[lot]] * copies for lot, copies in left.items())
        return float(missed + sum(map(self.supply.cost, vessel_trips)) / self.unit)

    def restrict(self, branches: RowBounds) -> None:
        for row in {*self._branches, *branches}:
            least, most = branches.get(row, (0, inf))
            self.model.changeRowBounds(row, max(self.lower[row], least), min(self.upper[row], most))
        self._branches = branches

    def fix(self, uses: Floats) -> None:
        """Use each of the first vessel trips at least so often."""
        lower = np.append(uses, np.zeros(len(self.vessel_trips) - len(uses)))
        self.model.changeColsBounds(len(lower), self._columns, lower, np.full(len(lower), inf))

    def relax(self, is_over: Callable[[], bool], copies: Floats | None = None, rounds: int = MOST_ROUNDS) -> float:
        """Generate columns, for only these ``copies`` of the lots if given. Returns the relaxation's value."""
        widths = (NARROW_SLOTS, WIDE_SLOTS) if copies is None else (NARROW_SLOTS,)
        highs.run(self.model)
        for _ in range(rounds):
            if is_over() or not highs.is_optimal(self.model):
                break
            duals = np.array(self.model.getSolution().row_dual)
            wanted = self.copies if copies is None else copies
            if not any(self.add(self._priced(duals, wanted, slots)) for slots in widths):
                break
            highs.run(self.model)
        return float(self.model.getInfo().objective_function_value) if highs.is_optimal(self.model) else inf

    def uses(self) -> Floats:
        return np.array(self.model.getSolution().col_value[self.rows :])

    def totals(self) -> Floats:
        """What each row adds up to."""
        return np.array(self.model.getSolution().row_value)

    def whole(self, uses: Floats) -> list[SupplyTrip]:
        return [self.vessel_trips[at] for at in np.flatnonzero(uses > 0.5) for _ in range(int(uses[at] + EPSILON))]

    def solve_whole(self, start: Sequence[SupplyTrip], seconds: float, nodes: int) -> list[SupplyTrip]:
        """The best choice among the columns met. This ends the master's life as a linear program."""
        self.add(start)
        used = Counter(start)
        columns = self._columns
        highs.make_integer(self.model, columns)
        self.model.setSolution(
            len(columns), columns, np.array([used[vessel_trip] for vessel_trip in self.vessel_trips], dtype=float)
        )
        highs.set_options(self.model, time_limit=self.model.getRunTime() + seconds, mip_max_nodes=nodes)
        highs.run(self.model)
        return self.whole(np.round(self.uses())) if highs.has_solution(self.model) else list(start)

    @property
    def _columns(self) -> np.ndarray:
        return np.arange(self.rows, self.rows + len(self.vessel_trips), dtype=np.int32)

    def _graph(self, vessel_class: int, depot: int) -> Graph:
        problem = self.supply.problem
        price = self.supply.prices[vessel_class]
        vessel = problem.vessel_classes[vessel_class]
        satellites = [problem.satellites[at] for at in self.satellite_of]
        nodes = [*(problem.first_satellite + at for at in self.satellite_of), depot]
        sailing = problem.sailing[vessel.name]
        length_m = sailing.length_m[np.ix_(nodes, nodes)]
        minutes = sailing.duration_min[np.ix_(nodes, nodes)]
        cost = price.of_legs(length_m, minutes)
        cost[:, :-1] += price.per_handling_min * np.array([satellite.transfer_min for satellite in satellites])
        cost[-1] += price.fixed + price.per_handling_min * vessel.loading_min
        per_unit = price.per_handling_min * (vessel.loading_min_per_unit + vessel.storage_min_per_unit) / self.unit
        sizes = np.array([lot.size for lot in self.lots])
        lots = table_of(
            LotRow,
            len(sizes),
            satellite=[self.satellite_of[lot.satellite] for lot in self.lots],
            size=sizes,
            due_min=[lot.due_min for lot in self.lots],
            cost=per_unit * sizes,
        )
        berths = table_of(
            BerthRow,
            len(satellites),
            opens_min=[satellite.opens_min for satellite in satellites],
            closes_min=[satellite.closes_min for satellite in satellites],
            laying_min=[satellite.max_laying_min for satellite in satellites],
            transfer_min=[satellite.transfer_min for satellite in satellites],
        )
        return Graph(
            lots,
            berths,
            cost / self.unit,
            length_m.astype(np.float64),
            minutes.astype(np.float64),
            capacity=float(vessel.capacity),
            range_m=float(vessel.range_m),
            leaves_min=float(problem.depots[depot].opens_min + vessel.depot_min(vessel.capacity)),
            home_by_min=float(problem.depots[depot].closes_min),
            min_per_unit=float(vessel.storage_min_per_unit),
            worth_per_unit=0.0,
        )

    def _priced(self, duals: Floats, copies: Floats, slots: int) -> list[SupplyTrip]:
        found = []
        for base, graph in zip(self.bases, self._graphs, strict=True):
            lots = graph.lots.copy()
            cost = graph.cost - duals[self.first_leg :].reshape(graph.cost.shape)
            lots["cost"] -= duals[: self.all_trips]
            lots["copies"] = copies
            cost[:, :-1] -= duals[self.first_call : self.first_leg]
            cost[-1] -= duals[self.all_trips] + duals[self.first_class + base[0]]
            worth = max(float(-lots["cost"] @ copies / max(lots["size"] @ copies, EPSILON)), 0.0)
            labels = labelled(graph._replace(lots=lots, cost=cost, worth_per_unit=worth), max(slots // len(lots), 2))
            gaining = np.flatnonzero(labels["total"] < -EPSILON)
            gaining = gaining[np.argsort(labels["total"][gaining], kind="stable")]
            # The best path that ends at each lot, since alike columns teach the master little.
            best = np.sort(np.unique(labels["lot"][gaining], return_index=True)[1])[:NEW_COLUMNS]
            found += [self._vessel_trip(base, labels, last) for last in gaining[best]]
        return found

    def _vessel_trip(self, base: tuple[int, int], labels: Table[Label], last: int) -> SupplyTrip:
        lots = []
        while last:
            lots += [self.lots[labels["lot"][last]]] * int(labels["copies"][last])
            last = labels["parent"][last]
        return SupplyTrip(*base, tuple(reversed(lots)))
