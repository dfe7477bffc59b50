"""The rules on the water."""

from collections import Counter
from itertools import pairwise

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.checker.ledger import (
    Ledger,
    Violation,
    Violations,
    check_count,
    check_depot_hours,
    check_leg_load,
    check_range,
    check_travel,
    differs,
    exceeds,
    grouped,
    is_round_trip,
    too_many_trips,
    trip_name,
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
            yield too_many_trips(name, len(keys))
        spans: list[tuple[float, float]] = []
        for key in keys:
            who = trip_name(key)
            legs = ledger.vessel_trips[key]
            calls = ledger.calls_of[key]
            if broken := list(_check_shape(ledger, who, first, legs, calls)):
                yield from broken
                continue
            yield from _check_legs(ledger, who, vessel, legs, calls)
            yield from _check_loadings(ledger, who, vessel, first.from_id, calls, loadings[key])
            yield from _check_calls(ledger, who, legs, calls)
            spans += _spans_in_turn(ledger, legs, loadings[key])
        if any(exceeds(before[1], after[0]) for before, after in pairwise(spans)):
            message = tr("{who} sails and is handled at its depot at once, or in the wrong order.", who=name)
            yield Violation("sequence", message)
        if spans:
            yield from check_depot_hours(name, ledger.depots[first.from_id], spans[0][0], spans[-1][1])
    for name, number in used.items():
        yield from check_count(name, number, ledger.vessel_classes[name].count)
    yield from _check_depot_count(ledger)


def _spans_in_turn(ledger: Ledger, legs: list[VesselLeg], loadings: list[Loading]) -> list[tuple[float, float]]:
    before = [row for row in loadings if ledger.delivers and row.cargo == "goods"]
    after = [row for row in loadings if row not in before]
    return [
        *((row.start_min, row.end_min) for row in before),
        (legs[0].start_min, legs[-1].end_min),
        *((row.start_min, row.end_min) for row in after),
    ]


def _check_depot_count(ledger: Ledger) -> Violations:
    opened = {depot.id for depot in ledger.problem.depots if depot.kind == "water" and depot.is_open}
    opened |= {leg.from_id for leg in ledger.plan.vessel_routes if leg.from_kind == "depot"}
    if len(opened) > (most := ledger.rules.max_depots):
        message = tr("The number of open water depots is {used}; the limit is {most:g}.", used=len(opened), most=most)
        yield Violation("depot_count", message)


def _check_shape(ledger: Ledger, who: str, first: VesselLeg, legs: list[VesselLeg], calls: list[Call]) -> Violations:
    from_water_depot = first.from_kind == "depot" and ledger.depots[first.from_id].kind == "water"
    if not (from_water_depot and is_round_trip(legs) and ledger.ends(legs[0])[0] == ledger.ends(first)[0]):
        yield Violation("vessel_route", tr("{who} does not sail a round trip from its own water depot.", who=who))
    if any(leg.vessel_class != first.vessel_class for leg in legs):
        yield Violation("vessel_route", tr("{who} changes class.", who=who))
    if not calls or [(leg.to_kind, leg.to_id) for leg in legs[:-1]] != [("satellite", c.satellite) for c in calls]:
        yield Violation("vessel_route", tr("The legs of {who} do not lead to its calls in turn.", who=who))


def _check_legs(ledger: Ledger, who: str, vessel: VesselClass, legs: list[VesselLeg], calls: list[Call]) -> Violations:
    sailing = ledger.problem.sailing[vessel.name]
    goods = [ledger.goods_at[call.id] for call in calls]
    waste = [ledger.waste_at[call.id] for call in calls]
    for made, leg in enumerate(legs):
        yield from check_travel(who, leg, sailing.length_m[ledger.ends(leg)], sailing.duration_min[ledger.ends(leg)])
        aboard = sum(goods[made:] if ledger.delivers else goods[:made])
        yield from check_leg_load(who, leg, aboard, sum(waste[:made]), vessel.capacity)
    yield from check_range(who, legs, vessel.range_km)


def _check_loadings(
    ledger: Ledger, who: str, vessel: VesselClass, depot: str, calls: list[Call], loadings: list[Loading]
) -> Violations:
    due = {"goods": sum(ledger.goods_at[call.id] for call in calls)}
    if ledger.takes_waste:
        due["waste"] = sum(ledger.waste_at[call.id] for call in calls)
        due = {cargo: total for cargo, total in due.items() if total > 0}
    if sorted((row.cargo, row.depot) for row in loadings) != [(cargo, depot) for cargo in due]:
        yield Violation("loading", tr("{who} needs one loading for each cargo, at {depot}.", who=who, depot=depot))
        return
    for loading in loadings:
        total = due[loading.cargo]
        minutes = vessel.loading_min + vessel.loading_min_per_unit * total
        if differs(loading.quantity, total) or differs(loading.end_min - loading.start_min, minutes):
            message = tr(
                "The loading of {who} should be of {total:g} and take {minutes:g} min.",
                who=who,
                total=total,
                minutes=minutes,
            )
            yield Violation("loading", message)


def _check_calls(ledger: Ledger, who: str, legs: list[VesselLeg], calls: list[Call]) -> Violations:
    for call, (arriving, leaving) in zip(calls, pairwise(legs), strict=True):
        if differs(call.arrival_min, arriving.end_min) or exceeds(arriving.end_min, call.start_min):
            yield Violation("sequence", tr("The arrival of {who} does not suit call {call}.", who=who, call=call.id))
        if exceeds(call.end_min, leaving.start_min):
            yield Violation("sequence", tr("{who} leaves before call {call} ends.", who=who, call=call.id))
    if ledger.rules.moored:
        quay = ledger.satellites[calls[0].satellite]
        if len(calls) > 1 or differs(calls[0].start_min, quay.opens_min) or differs(calls[0].end_min, quay.closes_min):
            yield Violation("moored", tr("{who} does not lie at one quay from its opening to its closing.", who=who))
