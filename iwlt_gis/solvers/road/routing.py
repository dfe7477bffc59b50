"""An area in PyVRP's whole numbers, rounded so that whatever PyVRP accepts keeps the real rules too."""

from collections import Counter, defaultdict
from functools import partial
from itertools import groupby, product
from math import floor, inf, isfinite, log10

import numpy as np
import pyvrp
from numpy.typing import ArrayLike, NDArray
from pyvrp.stop import NoImprovement, StoppingCriterion

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.solvers.common.vrp import run_pyvrp
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.road.area import Area, RoadTrip
from iwlt_gis.solvers.road.shifts import Shift, fits, score

Base = tuple[int, int]  # a vehicle type and a depot

TICKS_PER_MIN = 600
LONGEST_LEG = 20_000  # in steps of distance
PRICE_STEPS = 10  # for one step of the dearest type
MAX_WORKER_PRICE = 40 * LONGEST_LEG * PRICE_STEPS  # dear enough to come first, without overflow
MAX_PRIZE_RATIO = 30
NO_LIMIT = np.iinfo(np.int64).max / 4
LEAST_PENALTY = 0.01
MOST_TRIP_PENALTY = 2_000
ITERATIONS_PER_S = 800  # roughly
PATIENCE_PER_STOP = 200  # iterations without a better answer before a small area is called done


def shorter_trips(area: Area, trips: list[RoadTrip], limits: Limits) -> list[RoadTrip]:
    """Route each trip as if it had a vehicle of its own."""
    used = Counter((trip.kind, trip.depot) for trip in trips)
    fleet = {base: used[base] + len(trips) // 4 + 1 for base in product(area.kinds, range(len(area.depots)))}
    days = (
        _Model(area, fleet, len(trips), whole_days=False).improve([[trip] for trip in trips], limits) if trips else []
    )
    return [trip for day in days for trip in day]


def better_days(area: Area, days: list[Shift], limits: Limits) -> list[Shift]:
    """Route whole days. PyVRP counts vehicles by depot, so those still free are dealt out in turn."""
    if not days:
        return days
    fleet = Counter((day[0].kind, day[0].depot) for day in days)
    for kind, count in area.counts.items():
        depots = sorted(range(len(area.depots)), key=lambda depot: -fleet[kind, depot])
        free = min(count - sum(day[0].kind == kind for day in days), len(days) + len(depots))
        fleet.update((kind, depots[at % len(depots)]) for at in range(int(free)))
    return _Model(area, dict(fleet), len(days), whole_days=True).improve(days, limits)


def _up(values: ArrayLike) -> NDArray[np.int64]:
    return np.asarray(np.ceil(np.asarray(values) - 1e-7), dtype=np.int64)


def _down(value: float) -> int:
    return floor(value + 1e-7)


class _Model:
    def __init__(self, area: Area, fleet: dict[Base, int], routes: int, *, whole_days: bool) -> None:
        self.area = area
        self.fleet = fleet
        self.routes = max(routes, 1)
        self.whole_days = whole_days
        self.stops = list(area.routable)
        alone = area.routable.values()
        self.opens_min = min(area.problem.depots[depot].opens_min for depot in area.depots)
        # By then one vehicle could have served every stop alone; it stands in for "never".
        self.horizon_min = max(trip.earliest_end_min for trip in alone) + 1
        self.horizon_min += 2 * sum(trip.busy_min for trip in alone)
        longest_m = max(matrix.max(where=np.isfinite(matrix), initial=1e-3) for matrix in area.lengths_m.values())
        self.steps_per_m = LONGEST_LEG / longest_m
        self.price_scale = PRICE_STEPS * self.steps_per_m / max(area.price_per_m.values())
        self.load_scale = 3 * 10.0 ** (4 - floor(log10(max(area.stops[at].size for at in self.stops))))
        # PyVRP serves exactly one of a group: a visit, in each of its customer's openings.
        openings: defaultdict[int, list[int]] = defaultdict(list)
        for client, at in enumerate(self.stops):
            openings[area.stands_in_for.get(at, at)].append(client)
        self.groups = [clients for clients in openings.values() if len(clients) > 1]
        self.is_optional = whole_days and all(map(isfinite, area.counts.values()))
        self.data = self._data()

    def improve(self, days: list[Shift], limits: Limits) -> list[Shift]:
        start = pyvrp.Solution(self.data, [self._route(day) for day in days])
        # Trips may stray over their limits on the way. Days may not: a saved worker would pay for any lateness.
        penalties = (LEAST_PENALTY, MAX_WORKER_PRICE if self.whole_days else MOST_TRIP_PENALTY)
        search = pyvrp.IteratedLocalSearchParams(history_length=self._history(limits))
        result = run_pyvrp(self.data, self._stop(limits), limits.seed % 2**32, penalties, start=start, search=search)
        found = [self._day(route) for route in result.best.routes()]
        return min([days, found], key=partial(score, self.area)) if result.is_feasible() and all(found) else days

    def _history(self, limits: Limits) -> int:
        """PyVRP accepts what beats its plan of so many steps ago. With its default, a short run never settles."""
        iterations = limits.iterations or (limits.seconds or 0) * ITERATIONS_PER_S
        return int(np.clip(2 * iterations / len(self.stops), 3, 300))

    def _stop(self, limits: Limits) -> StoppingCriterion:
        budget = Budget(limits)
        stalled = NoImprovement(PATIENCE_PER_STOP * len(self.stops))
        iterations = 0

        def stop(best_cost: int) -> bool:
            nonlocal iterations
            if iterations % 500 == 0:
                events.progress(tr("Routing the street trips"), budget.share_used(iterations))
            iterations += 1
            return stalled(best_cost) or budget.is_spent(iterations - 1)

        return stop

    def _route(self, day: Shift) -> pyvrp.Route:
        activities = []
        for trip in day:
            activities.append(pyvrp.Activity(pyvrp.ActivityType.DEPOT, trip.depot))
            clients = np.searchsorted(self.stops, trip.stops).tolist()
            activities += [pyvrp.Activity(pyvrp.ActivityType.CLIENT, client) for client in clients]
        return pyvrp.Route(self.data, activities[1:], list(self.fleet).index((day[0].kind, day[0].depot)))

    def _day(self, route: pyvrp.Route) -> Shift:
        """Timed exactly again; empty if that shows a broken rule."""
        base = list(self.fleet)[route.vehicle_type()]
        strings = (string for is_client, string in groupby(route, lambda stop: stop.is_client()) if is_client)
        trips = [self.area.trip(*base, [self.stops[stop.idx] for stop in string]) for string in strings]
        day = [trip for trip in trips if trip]
        return day if len(day) == len(trips) and fits(self.area, day) else []

    def _window(self, opens_min: float, closes_min: float) -> dict[str, int]:
        early = max(int(_up((max(opens_min, self.opens_min) - self.opens_min) * TICKS_PER_MIN)), 0)
        late = _down((min(closes_min, self.horizon_min) - self.opens_min) * TICKS_PER_MIN)
        return {"tw_early": early, "tw_late": max(late, early)}

    def _data(self) -> pyvrp.ProblemData:
        depots = [self.area.problem.depots[depot] for depot in self.area.depots]
        windows = [self._window(depot.opens_min, depot.closes_min) for depot in depots]
        distances, durations = zip(*map(self._matrices, self.area.kinds), strict=True)
        return pyvrp.ProblemData(
            [pyvrp.Location(0, 0) for _ in range(len(depots) + len(self.stops))],
            self._clients(),
            [pyvrp.Depot(at, window["tw_early"], window["tw_late"]) for at, window in enumerate(windows)],
            [self._vehicle_type(*base, number, windows[base[1]]) for base, number in self.fleet.items()],
            list(distances),
            list(durations),
            [pyvrp.ClientGroup(clients, required=not self.is_optional) for clients in self.groups],
        )

    def _clients(self) -> list[pyvrp.Client]:
        """The second load counts stops. Where vehicles may run out, stops are optional and worth their volume."""
        area = self.area
        clients = []
        group_of = {client: group for group, members in enumerate(self.groups) for client in members}
        quantities = np.array([area.stops[at].volume for at in self.stops])
        worth = quantities / max(quantities.min(), quantities.max() / MAX_PRIZE_RATIO)
        for client, (at, ratio) in enumerate(zip(self.stops, worth, strict=True)):
            stop = area.stops[at]
            window = self._window(*stop.window)
            clients.append(
                pyvrp.Client(
                    len(area.depots) + client,
                    delivery=[int(_up(stop.quantity * self.load_scale)), 1_000][: self._dimensions],
                    pickup=[int(_up(stop.waste * self.load_scale)), 0][: self._dimensions],
                    tw_early=window["tw_early"],
                    tw_late=window["tw_late"],
                    prize=round(1.2 * MAX_WORKER_PRICE * ratio) if self.is_optional else 0,
                    required=not self.is_optional and client not in group_of,
                    group=group_of.get(client),
                )
            )
        return clients

    @property
    def _dimensions(self) -> int:
        return 1 + any(isfinite(kind.max_stops) for kind in self.area.kinds.values())

    def _vehicle_type(self, kind: int, depot: int, number: int, window: dict[str, int]) -> pyvrp.VehicleType:
        area = self.area
        vehicle = self.area.kinds[kind]
        room = min(vehicle.capacity, 2 * area.total_volume) * self.load_scale
        rules = area.problem.rules
        fixed_price = area.fixed_price[kind] if self.whole_days or not vehicle.multi_trip else 0.0
        # PyVRP has no price per unit, so a route pays what its depot asks above the cheapest, on a likely volume.
        volume = area.total_volume / self.routes
        fixed_price += volume * (area.depot_prices[depot].per_unit - min(one.per_unit for one in area.depot_prices))
        wage_per_min = area.wage_per_min[kind] if rules.paid_duty else 0.0
        price_per_m = area.price_per_m[kind] - wage_per_min * vehicle.min_per_m
        return pyvrp.VehicleType(
            number,
            [_down(room), 1_000 * int(min(vehicle.max_stops, len(self.stops)))][: self._dimensions],
            start_depot=depot,
            end_depot=depot,
            fixed_cost=round(min(fixed_price * self.price_scale, MAX_WORKER_PRICE)),
            tw_early=window["tw_early"],
            tw_late=window["tw_late"],
            shift_duration=_down(min(rules.max_shift_min * TICKS_PER_MIN, NO_LIMIT)),
            max_distance=_down(min(vehicle.range_m * self.steps_per_m, NO_LIMIT)),
            unit_distance_cost=max(round(price_per_m * self.price_scale / self.steps_per_m), 1),
            unit_duration_cost=round(wage_per_min * self.price_scale / TICKS_PER_MIN),
            profile=list(area.kinds).index(kind),
            reload_depots=[depot] if self.whole_days and vehicle.multi_trip else [],
        )

    def _matrices(self, kind: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Service and handling differ by type, so they count in the legs. A leg that is barred takes for ever."""
        area = self.area
        vehicle = self.area.kinds[kind]
        depots = len(self.area.depots)
        stops = [area.stops[at] for at in self.stops]
        rows = [*range(depots), *(stop.row for stop in stops)]
        lengths_m = area.lengths_m[kind][np.ix_(rows, rows)]
        lengths_m[:, [False] * depots + [stop.only_kind not in (None, kind) for stop in stops]] = inf
        minutes = lengths_m * vehicle.travel_min(1)
        minutes[depots:] += np.c_[[vehicle.visit_min(area.problem.orders[s.order], s.volume) for s in stops]]
        loading_min, unloading_min = area.full_handling_min(kind)
        minutes[:depots] += loading_min
        minutes[:, :depots] += unloading_min
        distances = _up(np.minimum(lengths_m * self.steps_per_m, 10 * LONGEST_LEG))
        durations = _up(np.minimum(minutes, self.horizon_min - self.opens_min + 1) * TICKS_PER_MIN)
        np.fill_diagonal(distances, 0)
        np.fill_diagonal(durations, 0)
        return distances, durations
