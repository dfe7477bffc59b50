"""The stops of one part of the city with dense distances, and the exact timing of a trip among them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from math import inf, isfinite

import numpy as np
from numpy.typing import NDArray

from iwlt_gis.core.errors import InputError
from iwlt_gis.model.kpis import TIER_FACTOR
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.common.prices import prices_of

SLACK = 1e-7  # rounding, well inside the checker's tolerance
MAX_VISITS = 6_000  # in one area


@dataclass(frozen=True, slots=True)
class Stop:
    order: int
    row: int  # in the area's matrices
    quantity: float
    only_kind: int | None = None  # the parts of a split order all go by one type


@dataclass(frozen=True, slots=True)
class RoadTrip:
    """Begun at any time up to ``latest_start_min``, it ends ``busy_min`` later, but not before ``earliest_end_min``."""

    kind: int
    depot: int  # in the area's depots, which are the first rows of its matrices
    stops: tuple[int, ...]
    load: float
    length_m: float
    busy_min: float
    earliest_end_min: float
    latest_start_min: float

    def end_min(self, start_min: float) -> float:
        return max(start_min + self.busy_min, self.earliest_end_min)


Shift = list[RoadTrip]


class Area:
    def __init__(self, problem: Problem, orders: NDArray[np.int64], counts: Mapping[int, float]) -> None:
        self.problem = problem
        self.counts = dict(counts)
        self.kinds = {at: problem.vehicle_types[at] for at in counts}
        self.depots = problem.depots_of("street")
        nodes = np.r_[self.depots, problem.first_order + orders].astype(np.int64)
        self.lengths_m = {at: problem.streets[kind.name].block(nodes, nodes) for at, kind in self.kinds.items()}
        self.fixed_price, self.price_per_m = self._prices()
        self.total_load = sum(problem.orders[order].demand for order in orders)
        self.stops: list[Stop] = []
        for row, order in enumerate(orders.tolist(), start=len(self.depots)):
            self._add_stops(order, row)

    def _prices(self) -> tuple[dict[int, float], dict[int, float]]:
        """The objective's tiers as one price for a worker and one for a metre."""
        fixed = dict.fromkeys(self.kinds, 0.0)
        per_m = dict.fromkeys(self.kinds, 0.0)
        for tier in self.problem.objective:
            prices = prices_of(self.problem, tier)
            for at, kind in self.kinds.items():
                price = prices.vehicles[at]
                fixed[at] = fixed[at] * TIER_FACTOR + price.fixed + prices.depot_worker
                per_m[at] = per_m[at] * TIER_FACTOR + price.per_m + price.per_travel_min * kind.travel_min(1)
        # Even where the objective ignores distance, nobody drives further than they must.
        return fixed, {at: price or 1e-9 for at, price in per_m.items()}

    def _add_stops(self, order: int, row: int) -> None:
        """The order whole if some type can take it so, and otherwise in loads of the largest type that can."""
        for stops in self._ways_to_serve(order, row):
            self.stops += stops
            if self.cheapest_trip((len(self.stops) - len(stops),)) and self.cheapest_trip((len(self.stops) - 1,)):
                return
            del self.stops[-len(stops) :]

    def _ways_to_serve(self, order: int, row: int) -> Iterator[list[Stop]]:
        demand = self.problem.orders[order].demand
        yield [Stop(order, row, demand)]
        for at, kind in sorted(self.kinds.items(), key=lambda pair: -pair[1].capacity):
            if self.problem.rules.split_orders and demand > kind.capacity + SLACK:
                full, rest = divmod(demand + SLACK, kind.capacity)
                if len(self.stops) + full > MAX_VISITS:
                    key = self.problem.orders[order].id
                    cause = (
                        f'The orders need over {MAX_VISITS:,} visits in one area: that of "{key}", {demand:g}, '
                        f"is {full:,.0f} loads of a {kind.name}."
                    )
                    raise InputError(cause, "Check that orders and capacities are in the same unit.", features=[key])
                parts = [kind.capacity] * int(full) + [rest - SLACK] * (rest > 10 * SLACK)
                yield [Stop(order, row, part, at) for part in parts]

    @cached_property
    def routable(self) -> dict[int, RoadTrip]:
        """The stops that may share a trip, each with a trip of its own.

        That leaves out the full loads of split orders, and stops too urgent to wait for the loading of a full vehicle.
        """
        has_room = (
            at
            for at, stop in enumerate(self.stops)
            if stop.only_kind is None or stop.quantity < self.kinds[stop.only_kind].capacity
        )
        return {at: trip for at in has_room if (trip := self.cheapest_trip((at,), as_if_full=True))}

    def full_handling_min(self, kind: int) -> float:
        return self.kinds[kind].handling_min(min(self.kinds[kind].capacity, self.total_load))

    def trip(self, kind: int, depot: int, stops: Sequence[int], *, as_if_full: bool = False) -> RoadTrip | None:
        """The trip, if it breaks no rule. PyVRP has no handling time per unit, so it times each ``as_if_full``."""
        vehicle = self.kinds[kind]
        base = self.problem.depots[self.depots[depot]]
        visits = [self.stops[at] for at in stops]
        load = sum(stop.quantity for stop in visits)
        if load > vehicle.capacity + SLACK or len(visits) > vehicle.max_stops:
            return None
        if any(stop.only_kind not in (None, kind) for stop in visits):
            return None
        legs_m = [self.lengths_m[kind].item(leg) for leg in pairwise([depot, *(stop.row for stop in visits), depot])]
        if not isfinite(length_m := sum(legs_m)) or length_m > 1000 * vehicle.range_km:
            return None
        handling_min = self.full_handling_min(kind) if as_if_full else vehicle.handling_min(load)
        busy = before = handling_min if self.problem.rules.flow == "delivery" else 0.0
        clock = base.opens_min + busy
        latest_start = inf
        for stop, leg_m in zip(visits, legs_m, strict=False):
            order = self.problem.orders[stop.order]
            travel_min = vehicle.travel_min(leg_m)
            clock = max(clock + travel_min, order.earliest_min)
            if clock > order.latest_min + SLACK:
                return None
            latest_start = min(latest_start, order.latest_min - busy - travel_min)
            visit_min = vehicle.visit_min(order, stop.quantity)
            clock = clock + visit_min
            busy = busy + travel_min + visit_min
        home_min = vehicle.travel_min(legs_m[-1]) + handling_min - before
        if clock + home_min > base.closes_min + SLACK:
            return None
        latest_start = min(latest_start, base.closes_min - busy - home_min)
        return RoadTrip(kind, depot, tuple(stops), load, length_m, busy + home_min, clock + home_min, latest_start)

    def cheapest_trip(self, stops: Sequence[int], *, as_if_full: bool = False) -> RoadTrip | None:
        bases = product(self.kinds, range(len(self.depots)))
        trips = (self.trip(kind, depot, stops, as_if_full=as_if_full) for kind, depot in bases)
        return min(filter(None, trips), key=self.trip_price, default=None)

    def trip_price(self, trip: RoadTrip) -> float:
        return self.price_per_m[trip.kind] * trip.length_m

    def fits(self, day: Shift) -> bool:
        """Whether one worker can make these trips in turn."""
        vehicle = self.kinds[day[0].kind]
        clock = -inf
        for trip in day:
            if clock > trip.latest_start_min + SLACK:
                return False
            clock = trip.end_min(clock)
        return (vehicle.multi_trip or len(day) == 1) and sum(t.length_m for t in day) <= 1000 * vehicle.range_km

    def score(self, days: list[Shift]) -> tuple[float, float]:
        trips = [trip for day in days for trip in day]
        price = sum(self.fixed_price[day[0].kind] for day in days) + sum(map(self.trip_price, trips))
        return -round(sum(trip.load for trip in trips), 6), price
