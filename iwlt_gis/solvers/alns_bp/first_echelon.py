"""Supply the street trips: merge them into lots, route the vessels by branch-and-price, and join the two."""

from collections import Counter, defaultdict
from math import inf, isfinite

from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.alns_bp.setting import Setting
from iwlt_gis.solvers.alns_bp.trips import SuppliedTrip
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.limits import Budget
from iwlt_gis.solvers.supply.tree import BranchAndPrice
from iwlt_gis.solvers.supply.vessel_trips import Lot, Supply, SupplyTrip, cut_into_lots

GROUP_SHARES = 0.25, 0.5, 1.0  # of the smallest vessel: the paper's, and larger ones while there are too many lots
MOST_KINDS_OF_LOT = 120
SLACK_STEPS_MIN = 0, 15, 30, 60, 120, 240  # trips merge if their time to spare lies between the same two

Groups = dict[Lot, list[list[SuppliedTrip]]]
Loaded = tuple[SuppliedTrip, float, VesselCall | None]  # when its goods are ashore, and from which call


class FirstEchelon:
    def __init__(self, setting: Setting, budget: Budget) -> None:
        self.setting = setting
        self.problem = setting.problem
        self.budget = budget
        self.depots = self.problem.depots_of("water")
        self.nodes = 0
        self._solved: dict[frozenset[tuple[Lot, int]], list[SupplyTrip]] = {}

    def schedule(self, trips: list[SuppliedTrip], seconds: float) -> Schedule:
        """Trips that no vessel can supply are dropped."""
        has_no_clock = all(trip.due_min == inf for trip in trips)
        if self.problem.rules.pooled and has_no_clock and (whole := self._pooled(trips, seconds)):
            return whole
        groups = self._grouped(trips)
        supply, vessel_trips = self._vessel_trips(Counter({lot: len(mine) for lot, mine in groups.items()}), seconds)
        vessels = [_vessel_day(supply, vessel_trip) for vessel_trip in vessel_trips]
        loaded = list[Loaded]()
        for vessel_trip, day in zip(vessel_trips, vessels, strict=True):
            for (_, lots), call in zip(vessel_trip.calls, day.trips[0], strict=True):
                mine = [trip for lot in lots for trip in groups[lot].pop()]
                call.lots = [(call.start_min, sum(trip.load for trip in mine))]
                loaded += [(trip, call.end_min, call) for trip in mine]
        return Schedule(vessels, _workers(self.problem, loaded))

    def _pooled(self, trips: list[SuppliedTrip], seconds: float) -> Schedule | None:
        """With one stock and no clock, deliveries may be split anywhere. None if the fleet falls short."""
        classes = self.problem.vessel_classes
        loads = defaultdict[int, float](float)
        for trip in trips:
            loads[trip.satellite] += trip.load
        smallest = min(range(len(classes)), key=lambda at: classes[at].capacity)
        supply, vessel_trips = self._vessel_trips(cut_into_lots(self.problem, loads, smallest, self.depots[0]), seconds)
        if sum(len(vessel_trip.lots) for vessel_trip in vessel_trips) < supply.lots.total():
            return None
        vessels = [_vessel_day(supply, vessel_trip) for vessel_trip in vessel_trips]
        stocked_min = max((day.trips[0][-1].end_min for day in vessels), default=0.0)
        return Schedule(vessels, _workers(self.problem, [(trip, stocked_min, None) for trip in trips]))

    def _vessel_trips(self, lots: Counter[Lot], seconds: float) -> tuple[Supply, list[SupplyTrip]]:
        counts = [vessel.count for vessel in self.problem.vessel_classes]
        supply = Supply(self.problem, lots, self.depots, self.setting.prices.vessels, counts)
        key = frozenset(lots.items())
        if key in self._solved:
            return supply, self._solved[key]
        tree = BranchAndPrice(supply, self.budget, seconds)
        if tree.nodes:
            self._solved[key] = tree.vessel_trips
            self.nodes = self.nodes + tree.nodes
        return supply, tree.vessel_trips

    def _grouped(self, trips: list[SuppliedTrip]) -> Groups:
        """First-fit decreasing, among the trips of one satellite that are about as urgent."""
        alike = defaultdict(list)
        for trip in sorted(trips, key=lambda trip: -trip.load):
            ready_min = float(self.setting.unloaded_min[trip.satellite])
            slack_min = max(step for step in SLACK_STEPS_MIN if step == 0 or ready_min + step <= trip.due_min)
            alike[trip.satellite, ready_min + slack_min if isfinite(trip.due_min) else inf].append(trip)
        smallest = min(vessel.capacity for vessel in self.problem.vessel_classes)
        for share in GROUP_SHARES:
            groups: Groups = defaultdict(list)
            for (satellite, due_min), mine in alike.items():
                for group in _packed(mine, min(share * smallest, self.setting.prompt_load[satellite])):
                    groups[Lot(satellite, due_min, round(sum(trip.load for trip in group), 9))].append(group)
            if len(groups) <= MOST_KINDS_OF_LOT:
                break
        return groups


def _packed(trips: list[SuppliedTrip], size: float) -> list[list[SuppliedTrip]]:
    groups: list[list[SuppliedTrip]] = []
    for trip in trips:
        group = next((group for group in groups if trip.load + sum(t.load for t in group) <= size), None)
        if group is None:
            groups.append([trip])
        else:
            group.append(trip)
    return groups


def _vessel_day(supply: Supply, vessel_trip: SupplyTrip) -> VesselDay:
    calls = [
        VesselCall(satellite, start_min, end_min, [(start_min, sum(lot.size for lot in lots))])
        for (satellite, lots), (start_min, end_min) in zip(vessel_trip.calls, supply.timed(vessel_trip)[1], strict=True)
    ]
    return VesselDay(vessel_trip.vessel_class, vessel_trip.depot, [calls])


def _workers(problem: Problem, loaded: list[Loaded]) -> list[WorkerDay]:
    """A worker for each trip, but a jack that may make many takes the next one that it is back for."""
    workers = []
    jacks = defaultdict[tuple[int, int], dict[WorkerDay, float]](dict)
    for trip, ashore_min, call in sorted(loaded, key=lambda row: (max(row[0].best_min, row[1]), row[0].due_min)):
        kind = problem.vehicle_types[trip.vehicle_type]
        free_min = jacks[trip.satellite, trip.vehicle_type]
        day = next((day for day, back_min in free_min.items() if back_min <= trip.due_min), None)
        if day is None:
            workers.append(day := WorkerDay(trip.depot, []))
        start_min = max(trip.best_min, ashore_min, free_min.get(day, 0.0))
        handover = Handover(start_min, trip.load, call, with_storage=True)
        day.trips.append(StreetTrip(trip.vehicle_type, trip.satellite, trip.stops, [handover]))
        if kind.multi_trip and kind.range_km == inf:
            free_min[day] = max(start_min + trip.busy_min, trip.back_min)
    return workers
