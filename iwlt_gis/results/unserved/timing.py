"""Whether the hours leave room for an order that is served alone, and as early as can be."""

from collections.abc import Iterable, Iterator
from itertools import product
from math import inf

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.hours import Interval, format_clock
from iwlt_gis.model.problem import TOLERANCE, Satellite, transfer_min
from iwlt_gis.results.unserved.attempt import Attempt, Obstacle, RoundTrip

ALWAYS = (-inf, inf)


def no_time(attempt: Attempt) -> Obstacle | None:
    if attempt.satellite is None:
        return _lateness(attempt, attempt.start, ALWAYS, ALWAYS, attempt.vehicle.handling_min(_handed_over(attempt)))
    return _first_unless_one_is_clear(_at_a_satellite(attempt, attempt.satellite))


def _first_unless_one_is_clear(obstacles: Iterable[Obstacle | None]) -> Obstacle | None:
    first = None
    for obstacle in obstacles:
        if obstacle is None:
            return None
        first = first or obstacle
    return first


def _handed_over(attempt: Attempt) -> float:
    return attempt.goods or attempt.waste


def _at_a_satellite(attempt: Attempt, satellite: Satellite) -> Iterator[Obstacle | None]:
    """Each vessel, base and opening in turn."""
    for trip, base in product(attempt.round_trips, attempt.bases):
        if not trip.is_in_range or inf in attempt.empty_legs_m(base):
            continue
        # With storage, the vehicle need not meet the vessel.
        partner = None if satellite.storage else trip.vessel
        handover_min = transfer_min(satellite, partner, attempt.vehicle, _handed_over(attempt))
        if obstacle := _stay_too_long(attempt, satellite, handover_min):
            yield obstacle
            continue
        for call, opening in product(_call_times(attempt, satellite, trip), satellite.openings):
            yield _lateness(attempt, base, call, opening, handover_min)
        text = tr('No vessel can reach "{quay}" in the hours in which it may lie there.', quay=satellite.id)
        yield Obstacle("water-hours", text)


def _call_times(attempt: Attempt, satellite: Satellite, trip: RoundTrip) -> list[Interval]:
    """From when and until when the vessel can be here, for each opening of the water."""
    depot = attempt.problem.depots[trip.depot]
    minutes = attempt.problem.sailing[trip.vessel.name].duration_min
    depot_min = trip.vessel.depot_min(_handed_over(attempt))
    first_min = depot.opens_min + minutes[trip.depot, attempt.start] + (depot_min if attempt.delivers else 0.0)
    last_min = depot.closes_min - minutes[attempt.start, trip.depot] - (0.0 if attempt.delivers else depot_min)
    calls = [(max(first_min, a), min(last_min, b)) for a, b in satellite.call_openings(trip.vessel.name)]
    return [call for call in calls if call[0] <= call[1]] if satellite.storage else calls


def _stay_too_long(attempt: Attempt, satellite: Satellite, stay_min: float) -> Obstacle | None:
    rules = attempt.problem.rules
    limit_min = satellite.max_laying_min
    if rules.moored and satellite.closes_min - satellite.opens_min > limit_min + TOLERANCE:
        text = tr(
            'A barge lies at "{quay}" all day, but the longest stay there is {limit_min:g} min.',
            quay=satellite.id,
            limit_min=limit_min,
        )
        return Obstacle("laying-time", text)
    if rules.empties:
        stay_min += attempt.vehicle.travel_min(attempt.loaded_m + attempt.between(attempt.door, attempt.start))
        stay_min += attempt.vehicle.visit_min(attempt.order, attempt.load)
    if satellite.storage == 0 and stay_min > limit_min + TOLERANCE:
        text = tr(
            'A vessel would have to stay {stay_min:.0f} min at "{quay}", where the limit is {limit_min:g} min.',
            stay_min=stay_min,
            quay=satellite.id,
            limit_min=limit_min,
        )
        return Obstacle("laying-time", text)
    return None


def _lateness(attempt: Attempt, base: int, call: Interval, opening: Interval, handover_min: float) -> Obstacle | None:
    """Follows the trip as early as it can go, within one opening of the satellite."""
    order = attempt.order
    vehicle = attempt.vehicle
    satellite = attempt.satellite
    is_crew = satellite is not None and base == attempt.start
    stores = satellite is not None and satellite.storage > 0
    depot = None if is_crew else attempt.problem.depots[base]
    leaves_min, home_by_min = (depot.opens_min, depot.closes_min) if depot else opening
    out_min, back_min = map(vehicle.travel_min, attempt.empty_legs_m(base))
    loaded_min = vehicle.travel_min(attempt.loaded_m)
    visit_min = vehicle.visit_min(order, attempt.goods + attempt.waste)
    ready_min = opening[0] if stores and not attempt.delivers else max(call[0], opening[0])
    due_min = opening[1] if stores and attempt.delivers else min(call[1], opening[1])

    handed_min = max(leaves_min + out_min, ready_min) + handover_min
    arrival_min = handed_min + loaded_min if attempt.delivers else leaves_min + out_min
    starts = [max(arrival_min, first) for first, last in order.openings if arrival_min <= last + TOLERANCE]
    if not starts:
        text = tr(
            "Its window closes at {closes}, before the earliest possible arrival at {arrival}.",
            closes=format_clock(order.latest_min),
            arrival=format_clock(arrival_min),
        )
        return Obstacle("window", text)
    clock = starts[0] + visit_min
    if not attempt.delivers:
        clock = handed_min = max(clock + loaded_min, ready_min) + handover_min
    if satellite:
        done_min = clock + back_min if attempt.problem.rules.empties else handed_min
        if done_min > due_min + TOLERANCE:
            text = tr(
                'The work at "{quay}" could end at {end} at the earliest, but must end by {due}.',
                quay=satellite.id,
                end=format_clock(done_min),
                due=format_clock(due_min),
            )
            return Obstacle("quay-hours", text)
    if clock + back_min > home_by_min + TOLERANCE:
        text = tr(
            'The {vehicle} could be back at {back} at the earliest, but "{base}" closes at {closes}.',
            vehicle=attempt.vehicle_name,
            back=format_clock(clock + back_min),
            base=attempt.problem.places[base].id,
            closes=format_clock(home_by_min),
        )
        return Obstacle("base-hours", text)
    shift_min = out_min + handover_min + loaded_min + visit_min + back_min
    if attempt.delivers:  # it may have to load long before the customer opens
        shift_min = max(shift_min, clock + back_min - (due_min - handover_min - out_min))
    return _shift_too_long(attempt, shift_min) or _waste_left_behind(attempt, clock)


def _shift_too_long(attempt: Attempt, shift_min: float) -> Obstacle | None:
    longest_min = attempt.problem.rules.max_shift_min
    if shift_min <= longest_min + TOLERANCE:
        return None
    text = tr(
        "Serving it takes a shift of {hours:.1f} hours, and the longest is {longest:.1f}.",
        hours=shift_min / 60,
        longest=longest_min / 60,
    )
    return Obstacle("shift", text)


def _waste_left_behind(attempt: Attempt, served_min: float) -> Obstacle | None:
    satellite = attempt.satellite
    if satellite is None or not (attempt.delivers and attempt.waste):
        return None
    back_min = served_min + attempt.vehicle.travel_min(attempt.between(attempt.door, attempt.start))
    last_min = max(call[1] for trip in attempt.round_trips for call in _call_times(attempt, satellite, trip))
    if back_min <= last_min + TOLERANCE:
        return None
    text = tr(
        'Its waste could be back at "{quay}" at {back}, but the last vessel must leave by {last}.',
        quay=satellite.id,
        back=format_clock(back_min),
        last=format_clock(last_min),
    )
    return Obstacle("waste-too-late", text)
