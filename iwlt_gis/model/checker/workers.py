"""The rules for each worker's day on the street."""

from collections import Counter
from itertools import pairwise
from math import inf

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.checker.ledger import (
    Ledger,
    Violation,
    Violations,
    check_count,
    check_depot_hours,
    check_range,
    check_travel,
    exceeds,
    grouped,
    is_round_trip,
    lies_within,
    outside_hours,
    too_many_trips,
)
from iwlt_gis.model.checker.street_trips import check_street_trip
from iwlt_gis.model.plan import StreetLeg


def check_workers(ledger: Ledger) -> Violations:
    users: Counter[str] = Counter()
    crews: Counter[str] = Counter()
    for name, keys in grouped(sorted(ledger.street_trips), lambda key: key[0]).items():
        trips = [ledger.street_trips[key] for key in keys]
        legs = [leg for trip in trips for leg in trip]
        users.update({leg.vehicle_type for leg in legs})
        if broken := list(_check_shape(ledger, name, trips, legs)):
            yield from broken
            continue
        if legs[0].from_kind == "satellite":
            crews[legs[0].from_id] += 1
        yield from _check_legs(ledger, name, legs)
        yield from _check_hours(ledger, name, trips)
        free_min = -inf
        for key, trip, following in zip(keys, trips, [*trips[1:], None], strict=True):
            yield from check_street_trip(ledger, trip, free_min, following[0].start_min if following else inf)
            # The waste must be off the vehicle before new goods go on.
            free_min = max([trip[-1].end_min, *(row.end_min for row in ledger.waste_of[key])])
    for name, number in users.items():
        yield from check_count(name, number, ledger.vehicle_types[name].count)
    for quay, number in crews.items():
        if number > (most := ledger.satellites[quay].max_staff):
            message = tr("{quay} has a staff of {used}; the limit is {most:g}.", quay=quay, used=number, most=most)
            yield Violation("staff", message)


def _check_shape(ledger: Ledger, name: str, trips: list[list[StreetLeg]], legs: list[StreetLeg]) -> Violations:
    types = [ledger.vehicle_types[key] for key in dict.fromkeys(leg.vehicle_type for leg in legs)]
    kind = legs[0].from_kind
    base = legs[0].from_id
    if not is_round_trip(legs):
        yield Violation("street_route", tr("The legs of {who} are not one unbroken round trip.", who=name))
    if any(vehicle.base != kind for vehicle in types) or (kind == "depot" and ledger.depots[base].kind != "street"):
        yield Violation("street_route", tr("{who} may not be based at {place}.", who=name, place=base))
    if (kind == "depot" and len(types) > 1) or any(len({leg.vehicle_type for leg in trip}) > 1 for trip in trips):
        yield Violation("street_route", tr("{who} changes vehicle type where that cannot be done.", who=name))
    if kind == "satellite" or types[0].direct:
        strays = any(leg.to_kind != "customer" and (leg.to_kind, leg.to_id) != (kind, base) for leg in legs)
        if strays or any(trip[-1].to_kind == "customer" for trip in trips):
            message = tr("Each trip of {who} must start and end at {place}, and use no other.", who=name, place=base)
            yield Violation("street_route", message)
    if len(trips) > 1 and not all(vehicle.multi_trip for vehicle in types):
        yield too_many_trips(name, len(trips))


def _check_legs(ledger: Ledger, name: str, legs: list[StreetLeg]) -> Violations:
    for leg in legs:
        length_m = ledger.problem.streets[leg.vehicle_type].between(*ledger.ends(leg))
        yield from check_travel(
            name, leg, length_m, length_m / 1000 / ledger.vehicle_types[leg.vehicle_type].speed_kmh * 60
        )
    for before, after in pairwise(legs):
        if exceeds(before.end_min, after.start_min):
            yield Violation("sequence", tr("{who} leaves {place} before arriving.", who=name, place=after.from_id))
    for key, own in grouped(legs, lambda leg: leg.vehicle_type).items():
        yield from check_range(name, own, ledger.vehicle_types[key].range_km)


def _check_hours(ledger: Ledger, name: str, trips: list[list[StreetLeg]]) -> Violations:
    first = trips[0][0]
    spans = [_whole_span(ledger, trip) for trip in trips]
    if exceeds(shift_min := spans[-1][1] - spans[0][0], most := ledger.rules.max_shift_min):
        message = tr("{who} works {minutes:g} min; the limit is {most:g}.", who=name, minutes=shift_min, most=most)
        yield Violation("shift", message)
    if first.from_kind == "satellite":
        quay = ledger.satellites[first.from_id]
        for trip in trips:
            if not lies_within(quay.openings, *(away := (trip[0].start_min, trip[-1].end_min))):
                yield outside_hours("satellite_hours", name, away, quay.id, quay.openings)
        return
    is_direct = ledger.vehicle_types[first.vehicle_type].direct
    if is_direct and any(exceeds(earlier[1], later[0]) for earlier, later in pairwise(spans)):
        message = tr("{who} has too little time at {depot} between two trips.", who=name, depot=first.from_id)
        yield Violation("loading", message)
    yield from check_depot_hours(name, ledger.depots[first.from_id], spans[0][0], spans[-1][1])


def _whole_span(ledger: Ledger, trip: list[StreetLeg]) -> tuple[float, float]:
    """A trip with the handling before and after it."""
    key = (trip[0].vehicle, trip[0].trip)
    vehicle = ledger.vehicle_types[trip[0].vehicle_type]
    start_min = trip[0].start_min
    end_min = trip[-1].end_min
    if not vehicle.direct:
        rows = [*ledger.handovers_of[key], *ledger.waste_of[key]]
        return min([start_min, *(row.start_min for row in rows)]), max([end_min, *(row.end_min for row in rows)])

    # A truck's handling at its depot has no row: it must fit into the gap beside the trip.
    def handling_min(load: float) -> float:
        return vehicle.transfer_min + vehicle.transfer_min_per_unit * load if load else 0.0

    quantity = sum(visit.quantity for visit in ledger.visits_of[key])
    if not ledger.delivers:
        return start_min, end_min + handling_min(quantity)
    waste = sum(visit.pickup for visit in ledger.visits_of[key]) if ledger.takes_waste else 0.0
    return start_min - handling_min(quantity), end_min + handling_min(waste)
