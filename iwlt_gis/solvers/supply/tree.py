"""The search tree: best bound first, with columns generated at every node."""

from heapq import heappop, heappush
from itertools import count
from math import ceil, floor, inf

import numpy as np

from iwlt_gis.core import events
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.supply.master import EPSILON, RestrictedMaster, RowBounds
from iwlt_gis.solvers.supply.vessel_trips import Supply, SupplyTrip

MOST_NODES = 60
NODES_BETWEEN_DIVES = 15
DIVE_ROUNDS = 8  # of pricing, at each step of a dive
LEAST_FRACTION = 1e-4
LONGEST_FINISH_S = 3.0  # HiGHS hears no request to stop


class BranchAndPrice:
    """Starts from nearest-neighbour trips, so there is an answer at any moment. Lots that none can carry stay."""

    def __init__(self, supply: Supply, budget: Budget, seconds: float) -> None:
        self.supply = supply
        self.budget = budget
        self.ends_s = budget.elapsed_s + seconds
        self.vessel_trips = supply.completed([])
        self.nodes = 0
        if not self.vessel_trips or self._is_over():
            return
        self.master = RestrictedMaster(supply)
        self.master.add(self.vessel_trips)
        self.value = self.master.value(self.vessel_trips)
        if not self._search() and not self._is_over():
            self.master.restrict({})
            seconds = inf if self.ends_s == inf else min(self.ends_s - budget.elapsed_s, LONGEST_FINISH_S)
            self._offer(self.master.solve_whole(self.vessel_trips, max(seconds, 0.01), MOST_NODES))

    def _is_over(self) -> bool:
        return self.budget.elapsed_s >= self.ends_s or events.stop_requested()

    def _offer(self, vessel_trips: list[SupplyTrip]) -> None:
        vessel_trips = self.supply.completed(vessel_trips)
        if (value := self.master.value(vessel_trips)) < self.value - EPSILON:
            self.vessel_trips = vessel_trips
            self.value = value

    def _search(self) -> bool:
        """Whether the tree was closed."""
        master = self.master
        serial = count(1)
        is_closed = True
        waiting: list[tuple[float, int, RowBounds]] = [(0.0, 0, {})]
        while waiting and waiting[0][0] < self.value - EPSILON:
            if self.nodes >= MOST_NODES or self._is_over():
                return False
            branches = heappop(waiting)[2]
            self.nodes = self.nodes + 1
            master.restrict(branches)
            bound = master.relax(self._is_over)
            if bound >= self.value - EPSILON:
                continue
            branch = self._fractional_row()
            if branch is None or self.nodes % NODES_BETWEEN_DIVES == 1:
                self._dive()
            if branch is None:  # the legs are whole, though the lots on them may not be
                is_closed &= bound >= self.value - EPSILON
                continue
            row, total = branch
            least, most = branches.get(row, (0, inf))
            for bounds in ((ceil(total), most), (least, floor(total))):
                heappush(waiting, (bound, next(serial), {**branches, row: bounds}))
        return is_closed

    def _fractional_row(self) -> tuple[int, float] | None:
        """The number of trips first, then those of a class, the calls at a satellite, and the passages of a leg."""
        master = self.master
        totals = self.master.totals()
        fractions = np.abs(totals - np.round(totals))
        firsts = master.all_trips, master.first_class, master.first_call, master.first_leg
        for first, last in zip(firsts, (*firsts[1:], master.rows), strict=True):
            row = first + int(fractions[first:last].argmax())
            if fractions[row] > LEAST_FRACTION:
                return row, float(totals[row])
        return None

    def _dive(self) -> None:
        """Fix what is whole, or else round up the trip nearest to it, and price again for the lots that remain."""
        master = self.master
        fixed = np.zeros(0)
        while True:
            uses = master.uses()
            whole = np.floor(uses + EPSILON)
            if (uses - whole).max() < LEAST_FRACTION:
                fixed = whole
                break
            if whole.sum() <= fixed.sum():
                whole[(uses - whole).argmax()] += 1
            fixed = whole
            copies = master.copies.copy()
            for lot in (lot for vessel_trip in master.whole(fixed) for lot in vessel_trip.lots):
                copies[master.row_of[lot]] -= 1
            master.fix(fixed)
            if master.relax(self._is_over, np.maximum(copies, 0), DIVE_ROUNDS) == inf or events.stop_requested():
                break
        master.fix(np.zeros(0))
        self._offer(master.whole(fixed))
