"""The rules for one street trip: its visits, its load, and where its goods change hands."""

from dataclasses import dataclass
from itertools import pairwise
from math import inf

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.checker.ledger import Ledger, Violation, Violations, check_leg_load, differs, exceeds, trip_name
from iwlt_gis.model.plan import StreetLeg, Transfer, Visit
from iwlt_gis.model.problem import VehicleType


@dataclass(frozen=True, slots=True)
class _Stay:
    """A worker standing at a place between two legs."""

    kind: str
    id: str
    arrival_min: float
    departure_min: float

    def holds(self, row: Transfer | Visit) -> bool:
        return not (exceeds(self.arrival_min, row.start_min) or exceeds(row.end_min, self.departure_min))


def check_street_trip(ledger: Ledger, legs: list[StreetLeg], free_min: float, next_min: float) -> Violations:
    """The worker is free for this trip from ``free_min``, and leaves on the next at ``next_min``."""
    key = (legs[0].vehicle, legs[0].trip)
    vehicle = ledger.vehicle_types[legs[0].vehicle_type]
    who = trip_name(key)
    visits = ledger.visits_of[key]
    departures = [*(leg.start_min for leg in legs[1:]), next_min]
    stays = [_Stay(legs[0].from_kind, legs[0].from_id, free_min, legs[0].start_min)]
    stays += [_Stay(leg.to_kind, leg.to_id, leg.end_min, left) for leg, left in zip(legs, departures, strict=True)]
    doors = [at for at in range(1, len(stays)) if stays[at].kind == "customer"]
    if not 0 < len(visits) <= vehicle.max_stops:
        message = tr(
            "The number of visits by {who} is {used}; it must be 1 to {most:g}.",
            who=who,
            used=len(visits),
            most=vehicle.max_stops,
        )
        yield Violation("stops", message)
    if [stays[at].id for at in doors] != [visit.customer for visit in visits]:
        yield Violation("street_route", tr("The legs of {who} do not lead to its visits in turn.", who=who))
        return
    if not visits:
        return
    waste = sum(visit.pickup for visit in visits) if ledger.takes_waste else 0.0
    ends_at_a_door = doors[-1] + 1 == len(stays)
    if doors[-1] - doors[0] >= len(doors) or (ends_at_a_door and (waste or not ledger.delivers)):
        yield Violation("handover", tr("{who} must visit its customers in one string, next to its handover.", who=who))
        return
    for at, visit in zip(doors, visits, strict=True):
        if not stays[at].holds(visit):
            message = tr("{who} is not at {customer} for the whole of the visit.", who=who, customer=visit.customer)
            yield Violation("sequence", message)
    yield from _check_load(ledger, who, vehicle, legs, visits, doors[0] - 1)
    if not vehicle.direct:
        before = stays[doors[0] - 1]
        after = stays[-1] if ends_at_a_door else stays[doors[-1] + 1]
        yield from _check_quay_work(ledger, key, vehicle, before, after, waste)
        yield from _check_empties(ledger, who, key, stays[-1])
    elif ledger.handovers_of[key] or ledger.empties_of[key] or ledger.waste_of[key]:
        yield Violation("handover", tr("{who} loads at its depot, and takes no part in transfers.", who=who))


def _check_load(
    ledger: Ledger, who: str, vehicle: VehicleType, legs: list[StreetLeg], visits: list[Visit], first_leg: int
) -> Violations:
    quantities = [visit.quantity for visit in visits]
    pickups = [visit.pickup for visit in visits] if ledger.takes_waste else []
    for visited, leg in enumerate(legs, start=-first_leg):
        goods = waste = 0.0
        if 0 <= visited <= len(visits):
            goods = sum(quantities[visited:] if ledger.delivers else quantities[:visited])
            waste = sum(pickups[:visited])
        yield from check_leg_load(who, leg, goods, waste, vehicle.capacity)


def _check_quay_work(
    ledger: Ledger, key: tuple[str, int], vehicle: VehicleType, before: _Stay, after: _Stay, waste: float
) -> Violations:
    """``before`` and ``after`` are where the worker stands on either side of the visits."""
    who = trip_name(key)
    visits = ledger.visits_of[key]
    goods = sum(visit.quantity for visit in visits)
    quay = before if ledger.delivers and goods else after
    yield from _check_handovers(ledger, "handover", who, ledger.handovers_of[key], goods, quay)
    yield from _check_handovers(ledger, "waste", who, ledger.waste_of[key], waste, after)
    if waste and (quay.kind, quay.id) != (after.kind, after.id):
        yield Violation("waste", tr("{who} must bring its waste to {quay}, where it loaded.", who=who, quay=quay.id))
    if quay.kind == "satellite":
        yield from _check_vehicle_choice(ledger, who, vehicle, visits, quay.id)


def _check_handovers(
    ledger: Ledger, rule: str, who: str, rows: list[Transfer], needed: float, quay: _Stay
) -> Violations:
    handed = sum(row.quantity for row in rows)
    if differs(handed, needed):
        message = tr(
            "{who} has transfers of {handed:g}, but its visits are of {needed:g}.",
            who=who,
            handed=handed,
            needed=needed,
        )
        yield Violation(rule, message)
    if len(rows) > 1 and not ledger.rules.pooled:
        yield Violation(rule, tr("{who} has several transfers, but its load must belong to one call.", who=who))
    for row in rows:
        if (quay.kind, quay.id) != ("satellite", row.satellite) or not quay.holds(row):
            message = tr(
                "{who} is not at {quay} for its transfer in minute {start:g}.",
                who=who,
                quay=row.satellite,
                start=row.start_min,
            )
            yield Violation("synchronisation", message)
    in_turn = sorted(rows, key=lambda row: (row.start_min, row.end_min))
    if any(exceeds(before.end_min, after.start_min) for before, after in pairwise(in_turn)):
        yield Violation("sequence", tr("{who} takes part in two transfers at once.", who=who))


def _check_empties(ledger: Ledger, who: str, key: tuple[str, int], end: _Stay) -> Violations:
    if ledger.takes_waste:
        return
    rows = ledger.empties_of[key]
    picked_up = sum(visit.pickup for visit in ledger.visits_of[key])
    if differs(handed := sum(row.quantity for row in rows), picked_up):
        message = tr(
            "{who} picks up {picked_up:g} of empties, but hands over {handed:g}.",
            who=who,
            picked_up=picked_up,
            handed=handed,
        )
        yield Violation("empties", message)
    if not ledger.rules.empties:
        return
    for supplied in ledger.handovers_of[key]:
        call_end_min = ledger.calls[supplied.call].end_min if supplied.call else -inf
        if (end.kind, end.id) != ("satellite", supplied.satellite) or exceeds(end.arrival_min, call_end_min):
            yield Violation("empties", tr("{who} is not back when call {call} ends.", who=who, call=supplied.call))
        elif any(row.call != supplied.call or not end.holds(row) for row in rows):
            message = tr("{who} must hand its empties to call {call}, on its return.", who=who, call=supplied.call)
            yield Violation("empties", message)


def _check_vehicle_choice(ledger: Ledger, who: str, used: VehicleType, visits: list[Visit], quay: str) -> Violations:
    problem = ledger.problem

    def reaches(vehicle: VehicleType, customer: str) -> bool:
        streets = problem.streets[vehicle.name]
        ends = problem.nodes["satellite", quay], problem.nodes["customer", customer]
        farthest_m = max(streets.between(*ends), streets.between(*ends[::-1]))
        return farthest_m < inf and not exceeds(farthest_m, vehicle.reach_m)

    for visit in visits:
        customer = visit.customer
        if used.reach_m < inf and not reaches(used, customer):
            message = tr(
                "{who} serves {customer}, beyond its reach from {quay}.", who=who, customer=customer, quay=quay
            )
            yield Violation("reach", message)
        order = ledger.orders[customer]
        size = max(order.demand, order.pickup) if ledger.takes_waste else order.demand
        due = [
            vehicle
            for vehicle in problem.vehicle_types
            if vehicle.compulsory
            and (ledger.rules.split_orders or not exceeds(size, vehicle.capacity))
            and reaches(vehicle, customer)
        ]
        nearest = min(due, key=lambda vehicle: vehicle.reach_m, default=None)
        if nearest and not (used in due and used.reach_m == nearest.reach_m):
            message = tr('{who} must serve {customer} by "{name}".', who=who, customer=customer, name=nearest.name)
            yield Violation("compulsory", message)
