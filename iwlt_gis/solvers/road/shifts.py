"""A driver's shift: whether its trips fit, when it best starts, and what it costs."""

from math import inf
from typing import NamedTuple

from iwlt_gis.model.problem import Rules, common_openings
from iwlt_gis.solvers.road.area import SLACK, Area, RoadTrip

Shift = list[RoadTrip]


class ShiftTimes(NamedTuple):
    """Trips in turn are timed as one trip is."""

    busy_min: float
    earliest_end_min: float
    latest_start_min: float

    @property
    def span_min(self) -> float:
        """The shortest that it can last, waiting included."""
        return max(self.busy_min, self.earliest_end_min - self.latest_start_min)


def times_of(shift: Shift) -> ShiftTimes | None:
    """None if a trip cannot start in time."""
    busy_min = 0.0
    end_min = -inf
    latest_start_min = inf
    for trip in shift:
        if end_min > trip.latest_start_min + SLACK:
            return None
        latest_start_min = min(latest_start_min, trip.latest_start_min - busy_min)
        end_min = trip.end_min(end_min)
        busy_min += trip.busy_min
    return ShiftTimes(busy_min, end_min, latest_start_min)


def fits(area: Area, shift: Shift) -> bool:
    """Whether one driver can make these trips in turn."""
    vehicle = area.kinds[shift[0].kind]
    times = times_of(shift)
    if times is None or times.span_min > area.problem.rules.max_shift_min:
        return False
    return (vehicle.multi_trip or len(shift) == 1) and sum(trip.length_m for trip in shift) <= vehicle.range_m


def start_matters(rules: Rules) -> bool:
    return rules.paid_duty or rules.max_shift_min < inf or rules.night_factor != 1


def best_start(area: Area, shift: Shift) -> tuple[float, float]:
    """When to start, and the price of the waiting and the night hours that this leaves."""
    rules = area.problem.rules
    times = times_of(shift)
    if times is None or not start_matters(rules):
        return -inf, 0.0
    span_min = times.span_min
    first_min = times.earliest_end_min - span_min  # to start sooner is only to wait
    edges = [minute - shifted for night in rules.nights for minute in night for shifted in (0, span_min)]
    starts = [first_min, *(edge for edge in (*edges, times.latest_start_min) if first_min < edge < inf)]

    def night_min(start_min: float) -> float:
        return sum(last - first for first, last in common_openings(((start_min, start_min + span_min),), rules.nights))

    in_time = (start for start in starts if start <= times.latest_start_min + SLACK)
    start_min = min(in_time, key=lambda start: (rules.night_factor - 1) * night_min(start), default=first_min)
    waiting_min = span_min - times.busy_min if rules.paid_duty else 0.0
    extra_min = waiting_min + (rules.night_factor - 1) * night_min(start_min)
    return start_min, area.wage_per_min[shift[0].kind] * extra_min


def score(area: Area, shifts: list[Shift]) -> tuple[float, float]:
    """The most volume first, then the least price."""
    trips = [trip for shift in shifts for trip in shift]
    price = sum(area.fixed_price[shift[0].kind] + best_start(area, shift)[1] for shift in shifts)
    price += sum(map(area.trip_price, trips))
    price += sum(area.depot_prices[depot].fixed for depot in {trip.depot for trip in trips})
    return -round(sum(trip.volume for trip in trips), 6), price
