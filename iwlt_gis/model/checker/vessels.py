"""The rules on the water."""

from collections import Counter
from itertools import pairwise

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
from iwlt_gis.model.plan import Call, Loading, VesselLeg
from iwlt_gis.model.problem import VesselClass


def check_vessels(ledger: Ledger) -> Violations:
    loadings = grouped(ledger.plan.loadings, lambda row: (row.vessel, row.trip))
    used: Counter[str] = Counter()
    for name, keys in grouped(sorted(ledger.vessel_trips), lambda key: key[0]).items():
        first = ledger.vessel_trips[keys[0]][0]
        vessel = ledger.vessel_classes[first.vessel_class]
        used[vessel.name] += 1
        if len(keys) > 1 and (ledger.rules.moored or not vessel.multi_trip):
            yield Violation("multi_trip", f"{name} makes {len(keys)} trips, but may make one.")
        spans: list[tuple[float, float]] = []
        for key in keys:
            who = f"{name} on trip {key[1]}"
            legs = ledger.vessel_trips[key]
            calls = ledger.calls_of[key]
            if broken := list(_check_shape(ledger, who, first, legs, calls, loadings[key])):
                yield from broken
                continue
            (loading,) = loadings[key]
            yield from _check_legs(ledger, who, vessel, legs)
            yield from _check_load(ledger, who, vessel, legs, calls, loading)
            yield from _check_calls(ledger, who, legs, calls)
            sailing = (legs[0].start_min, legs[-1].end_min)
            handling = (loading.start_min, loading.end_min)
            spans += [handling, sailing] if ledger.delivers else [sailing, handling]
        if any(exceeds(before[1], after[0]) for before, after in pairwise(spans)):
            yield Violation("sequence", f"{name} sails and is handled at its depot at once, or in the wrong order.")
        if spans:
            yield from check_depot_hours(name, ledger.depots[first.from_id], spans[0][0], spans[-1][1])
    for name, number in used.items():
        if number > (count := ledger.vessel_classes[name].count):
            yield Violation("count", f"{number} vessels of class {name} sail, but there are {count:g}.")


def _check_shape(
    ledger: Ledger, who: str, first: VesselLeg, legs: list[VesselLeg], calls: list[Call], loadings: list[Loading]
) -> Violations:
    from_water_depot = first.from_kind == "depot" and ledger.depots[first.from_id].kind == "water"
    if not (from_water_depot and is_round_trip(legs) and ledger.ends(legs[0])[0] == ledger.ends(first)[0]):
        yield Violation("vessel_route", f"{who} does not sail a round trip from its own water depot.")
    if any(leg.vessel_class != first.vessel_class for leg in legs):
        yield Violation("vessel_route", f"{who} changes class.")
    if not calls or [(leg.to_kind, leg.to_id) for leg in legs[:-1]] != [("satellite", c.satellite) for c in calls]:
        yield Violation("vessel_route", f"The legs of {who} do not lead to its calls in turn.")
    if [loading.depot for loading in loadings] != [first.from_id]:
        yield Violation("loading", f"{who} needs exactly one loading, at {first.from_id}.")


def _check_legs(ledger: Ledger, who: str, vessel: VesselClass, legs: list[VesselLeg]) -> Violations:
    sailing = ledger.problem.sailing[vessel.name]
    for leg in legs:
        length_m = sailing.length_m[ledger.ends(leg)]
        minutes = sailing.duration_min[ledger.ends(leg)]
        if differs(leg.length_m, length_m) or differs(leg.end_min - leg.start_min, minutes):
            way = f"{leg.from_id} to {leg.to_id}"
            yield Violation("travel", f"{who} needs {length_m:g} m and {minutes:g} min from {way}; its leg differs.")
    if exceeds(km := sum(leg.length_m for leg in legs) / 1000, vessel.range_km):
        yield Violation("range", f"{who} sails {km:g} km, with a range of {vessel.range_km:g}.")


def _check_load(
    ledger: Ledger, who: str, vessel: VesselClass, legs: list[VesselLeg], calls: list[Call], loading: Loading
) -> Violations:
    moved = [ledger.moved_at[call.id] for call in calls]
    total = sum(moved)
    if exceeds(total, vessel.capacity):
        yield Violation("capacity", f"{who} carries {total:g}, with room for {vessel.capacity:g}.")
    minutes = vessel.loading_min + vessel.loading_min_per_unit * total
    if differs(loading.quantity, total) or differs(loading.end_min - loading.start_min, minutes):
        yield Violation("loading", f"The loading of {who} should be of {total:g} and take {minutes:g} min.")
    for at, leg in enumerate(legs):
        if differs(leg.load, aboard := sum(moved[at:] if ledger.delivers else moved[:at])):
            yield Violation("load", f"{who} has {aboard:g} aboard on leaving {leg.from_id}, not {leg.load:g}.")


def _check_calls(ledger: Ledger, who: str, legs: list[VesselLeg], calls: list[Call]) -> Violations:
    for call, (arriving, leaving) in zip(calls, pairwise(legs), strict=True):
        if differs(call.arrival_min, arriving.end_min) or exceeds(arriving.end_min, call.start_min):
            yield Violation("sequence", f"{who} arrives at {arriving.end_min:g}, which does not suit call {call.id}.")
        if exceeds(call.end_min, leaving.start_min):
            yield Violation("sequence", f"{who} leaves at {leaving.start_min:g}, before call {call.id} ends.")
    if ledger.rules.moored:
        quay = ledger.satellites[calls[0].satellite]
        if len(calls) > 1 or differs(calls[0].start_min, quay.opens_min) or differs(calls[0].end_min, quay.closes_min):
            yield Violation("moored", f"{who} does not lie at one satellite from its opening to its closing.")
