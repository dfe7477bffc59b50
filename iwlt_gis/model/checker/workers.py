"""The rules for each worker's day on the street."""

from collections import Counter
from itertools import pairwise
from math import inf

from iwlt_gis.model.checker.ledger import (
    Ledger,
    Violation,
    Violations,
    check_depot_hours,
    differs,
    exceeds,
    grouped,
    is_round_trip,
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
        for at, trip in enumerate(trips):
            free_min = trips[at - 1][-1].end_min if at else -inf
            next_min = trips[at + 1][0].start_min if at + 1 < len(trips) else inf
            yield from check_street_trip(ledger, trip, free_min, next_min)
    for name, number in users.items():
        if number > (count := ledger.vehicle_types[name].count):
            yield Violation("count", f"{number} workers use a {name}, but there are {count:g}.")
    for key, number in crews.items():
        if number > (most := ledger.satellites[key].max_staff):
            yield Violation("staff", f"{number} workers are based at {key}, but {most:g} may be.")


def _check_shape(ledger: Ledger, name: str, trips: list[list[StreetLeg]], legs: list[StreetLeg]) -> Violations:
    types = [ledger.vehicle_types[key] for key in dict.fromkeys(leg.vehicle_type for leg in legs)]
    kind = legs[0].from_kind
    base = legs[0].from_id
    if not is_round_trip(legs):
        yield Violation("street_route", f"The legs of {name} are not one unbroken round trip.")
    if any(vehicle.base != kind for vehicle in types) or (kind == "depot" and ledger.depots[base].kind != "street"):
        yield Violation("street_route", f"{name} may not be based at {base}.")
    if (kind == "depot" and len(types) > 1) or any(len({leg.vehicle_type for leg in trip}) > 1 for trip in trips):
        yield Violation("street_route", f"{name} changes vehicle type where that cannot be done.")
    if kind == "satellite" or types[0].direct:
        strays = any(leg.to_kind != "customer" and (leg.to_kind, leg.to_id) != (kind, base) for leg in legs)
        if strays or any(trip[-1].to_kind == "customer" for trip in trips):
            yield Violation("street_route", f"Each trip of {name} must start and end at {base}, and use no other.")
    if len(trips) > 1 and not all(vehicle.multi_trip for vehicle in types):
        yield Violation("multi_trip", f"{name} makes {len(trips)} trips, but may make one.")


def _check_legs(ledger: Ledger, name: str, legs: list[StreetLeg]) -> Violations:
    for leg in legs:
        length_m = ledger.problem.streets[leg.vehicle_type].between(*ledger.ends(leg))
        minutes = length_m / 1000 / ledger.vehicle_types[leg.vehicle_type].speed_kmh * 60
        if differs(leg.length_m, length_m) or differs(leg.end_min - leg.start_min, minutes):
            way = f"{leg.from_id} to {leg.to_id}"
            yield Violation("travel", f"{name} needs {length_m:g} m and {minutes:g} min from {way}; its leg differs.")
    for before, after in pairwise(legs):
        if exceeds(before.end_min, after.start_min):
            yield Violation("sequence", f"{name} leaves {after.from_id} at {after.start_min:g}, before arriving.")
    for key, own in grouped(legs, lambda leg: leg.vehicle_type).items():
        if exceeds(km := sum(leg.length_m for leg in own) / 1000, range_km := ledger.vehicle_types[key].range_km):
            yield Violation("range", f"{name} covers {km:g} km by {key}, with a range of {range_km:g}.")


def _check_hours(ledger: Ledger, name: str, trips: list[list[StreetLeg]]) -> Violations:
    first = trips[0][0]
    last = trips[-1][-1]
    if first.from_kind == "satellite":
        quay = ledger.satellites[first.from_id]
        if exceeds(quay.opens_min, first.start_min) or exceeds(last.end_min, quay.closes_min):
            times = f"from {first.start_min:g} to {last.end_min:g}"
            yield Violation("satellite_hours", f"{name} is on the street {times}, outside the hours of {quay.id}.")
        return
    # A truck's handling at its depot has no row: it must fit into the gap beside the trip.
    vehicle = ledger.vehicle_types[first.vehicle_type]
    spans = []
    for trip in trips:
        load = sum(visit.quantity for visit in ledger.visits_of[name, trip[0].trip])
        minutes = vehicle.transfer_min + vehicle.transfer_min_per_unit * load if vehicle.direct else 0.0
        before, after = (minutes, 0.0) if ledger.delivers else (0.0, minutes)
        spans.append((trip[0].start_min - before, trip[-1].end_min + after))
    if vehicle.direct and any(exceeds(earlier[1], later[0]) for earlier, later in pairwise(spans)):
        yield Violation("loading", f"{name} has too little time at {first.from_id} between two trips.")
    yield from check_depot_hours(name, ledger.depots[first.from_id], spans[0][0], spans[-1][1])
