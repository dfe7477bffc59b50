"""The stops of one part of the city with dense distances, and the exact timing of a trip among them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise, product
from math import inf, isfinite

import numpy as np

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.hours import Interval
from iwlt_gis.model.distances import Ints
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.prices import folded_prices

SLACK = 1e-7  # rounding, well inside the checker's tolerance
MAX_VISITS = 6_000  # in one area
LEAST_PRICE_PER_M = 1e-9  # even where the objective ignores distance, nobody drives further than they must


@dataclass(frozen=True, slots=True)
class Stop:
    order: int
    row: int  # in the area's matrices
    quantity: float
    waste: float  # taken back, where the flow is both
    window: Interval  # one of the order's openings
    only_kind: int | None = None  # the parts of a split order all go by one type

    @property
    def size(self) -> float:
        return max(self.quantity, self.waste)

    @property
    def volume(self) -> float:
        return self.quantity + self.waste


@dataclass(frozen=True, slots=True)
class RoadTrip:
    """Begun at any time up to ``latest_start_min``, it ends ``busy_min`` later, but not before ``earliest_end_min``."""

    kind: int
    depot: int  # in the area's depots, which are the first rows of its matrices
    stops: tuple[int, ...]
    volume: float
    length_m: float
    busy_min: float
    earliest_end_min: float
    latest_start_min: float

    def end_min(self, start_min: float) -> float:
        return max(start_min + self.busy_min, self.earliest_end_min)


class Area:
    def __init__(self, problem: Problem, orders: Ints, counts: Mapping[int, float]) -> None:
        self.problem = problem
        self.counts = dict(counts)
        self.kinds = {at: problem.vehicle_types[at] for at in counts}
        self.depots = problem.depots_of("street")
        nodes = np.r_[self.depots, problem.first_order + orders].astype(np.int64)
        self.lengths_m = {at: problem.streets[kind.name].block(nodes, nodes) for at, kind in self.kinds.items()}
        prices = folded_prices(problem)
        self.fixed_price = {at: prices.vehicles[at].fixed + prices.depot_worker for at in self.kinds}
        self.price_per_m = {
            at: prices.vehicles[at].per_driven_m(kind) or LEAST_PRICE_PER_M for at, kind in self.kinds.items()
        }
        self.wage_per_min = {at: prices.vehicles[at].per_handling_min for at in self.kinds}
        self.depot_prices = [prices.depots[depot] for depot in self.depots]
        self.total_volume = sum(problem.volume(problem.orders[at].demand, problem.orders[at].pickup) for at in orders)
        self.stops: list[Stop] = []
        for row, order in enumerate(orders.tolist(), start=len(self.depots)):
            self._add_stops(order, row)
        self.first_choices = range(len(self.stops))
        # After those come the same visits in their orders' other openings, of which PyVRP may take one instead.
        self.stands_in_for: dict[int, int] = {}
        for at in self.first_choices:
            self._add_other_openings(at)

    def _add_stops(self, order: int, row: int) -> None:
        """The order whole if some type can take it so, and otherwise in loads of the largest type that can."""
        for stops in self._ways_to_serve(order, row):
            self.stops += stops
            if self.cheapest_trip((len(self.stops) - len(stops),)) and self.cheapest_trip((len(self.stops) - 1,)):
                return
            del self.stops[-len(stops) :]

    def _ways_to_serve(self, at: int, row: int) -> Iterator[list[Stop]]:
        order = self.problem.orders[at]
        has_waste = self.problem.rules.flow == "both"
        windows = sorted(order.openings, key=lambda window: window[0] - window[1])  # the longest first
        for window in windows:
            yield [Stop(at, row, order.demand, order.pickup if has_waste else 0.0, window)]
        for kind, vehicle in sorted(self.kinds.items(), key=lambda pair: -pair[1].capacity):
            if self.problem.rules.split_orders and order.size > vehicle.capacity + SLACK:
                self._require_few_loads(at, kind)
                pieces = order.pieces(vehicle.capacity)
                for window in windows:
                    yield [Stop(at, row, goods, waste if has_waste else 0.0, window, kind) for goods, waste in pieces]

    def _require_few_loads(self, at: int, kind: int) -> None:
        order = self.problem.orders[at]
        loads = order.size // self.kinds[kind].capacity
        if len(self.stops) + loads > MAX_VISITS:
            cause = tr(
                'The orders need over {most:,} visits in one area: that of "{id}", {size:g}, '
                'is {loads:,.0f} loads of vehicle "{vehicle}".',
                most=MAX_VISITS,
                id=order.id,
                size=order.size,
                loads=loads,
                vehicle=fleet_name(self.kinds[kind].name),
            )
            remedy = tr("Check that orders and capacities are in the same unit.")
            raise InputError(cause, remedy, features=[order.id], code="too-many-loads")

    def _add_other_openings(self, at: int) -> None:
        stop = self.stops[at]
        for window in self.problem.orders[stop.order].openings:
            if window != stop.window:
                self.stands_in_for[len(self.stops)] = at
                self.stops.append(replace(stop, window=window))

    @cached_property
    def routable(self) -> dict[int, RoadTrip]:
        """The stops that may share a trip, each with a trip of its own.

        That leaves out the full loads of split orders, and stops too urgent to wait for the loading of a full vehicle.
        """
        has_room = (
            at
            for at, stop in enumerate(self.stops)
            if stop.only_kind is None or stop.size < self.kinds[stop.only_kind].capacity
        )
        trips = {at: trip for at in has_room if (trip := self.cheapest_trip((at,), as_if_full=True))}
        return {at: trip for at, trip in trips.items() if self.stands_in_for.get(at, at) in trips}

    def full_handling_min(self, kind: int) -> tuple[float, float]:
        """At the depot, before and after the fullest trip."""
        fullest = min(self.kinds[kind].capacity, self.total_volume)
        return self.problem.depot_handling_min(self.kinds[kind], fullest, fullest)

    def trip(self, kind: int, depot: int, stops: Sequence[int], *, as_if_full: bool = False) -> RoadTrip | None:
        """The trip, if it breaks no rule. PyVRP has no handling time per unit, so it times each ``as_if_full``."""
        vehicle = self.kinds[kind]
        base = self.problem.depots[self.depots[depot]]
        visits = [self.stops[at] for at in stops]
        goods = sum(stop.quantity for stop in visits)
        waste = sum(stop.waste for stop in visits)
        fullest = max(accumulate((stop.waste - stop.quantity for stop in visits), initial=goods)) if waste else goods
        if fullest > vehicle.capacity + SLACK or len(visits) > vehicle.max_stops:
            return None
        if any(stop.only_kind not in (None, kind) for stop in visits):
            return None
        legs_m = [self.lengths_m[kind].item(leg) for leg in pairwise([depot, *(stop.row for stop in visits), depot])]
        if not isfinite(length_m := sum(legs_m)) or length_m > vehicle.range_m:
            return None
        handling_min = self.problem.depot_handling_min(vehicle, goods, waste)
        busy_min, unloading_min = self.full_handling_min(kind) if as_if_full else handling_min
        clock = base.opens_min + busy_min
        latest_start = inf
        for stop, leg_m in zip(visits, legs_m, strict=False):
            opens_min, closes_min = stop.window
            travel_min = vehicle.travel_min(leg_m)
            clock = max(clock + travel_min, opens_min)
            if clock > closes_min + SLACK:
                return None
            latest_start = min(latest_start, closes_min - busy_min - travel_min)
            visit_min = vehicle.visit_min(self.problem.orders[stop.order], stop.volume)
            clock += visit_min
            busy_min += travel_min + visit_min
        home_min = vehicle.travel_min(legs_m[-1]) + unloading_min
        clock += home_min
        busy_min += home_min
        latest_start = min(latest_start, base.closes_min - busy_min)
        if clock > base.closes_min + SLACK or max(busy_min, clock - latest_start) > self.problem.rules.max_shift_min:
            return None
        return RoadTrip(kind, depot, tuple(stops), goods + waste, length_m, busy_min, clock, latest_start)

    def cheapest_trip(self, stops: Sequence[int], *, as_if_full: bool = False) -> RoadTrip | None:
        bases = product(self.kinds, range(len(self.depots)))
        trips = (self.trip(kind, depot, stops, as_if_full=as_if_full) for kind, depot in bases)
        return min(filter(None, trips), key=self.trip_price, default=None)

    def trip_price(self, trip: RoadTrip) -> float:
        handling_min = trip.busy_min - self.kinds[trip.kind].travel_min(trip.length_m)
        price = self.price_per_m[trip.kind] * trip.length_m + self.wage_per_min[trip.kind] * handling_min
        return price + self.depot_prices[trip.depot].per_unit * trip.volume
