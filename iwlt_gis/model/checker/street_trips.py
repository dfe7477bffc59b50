"""The rules for one street trip: its visits, its load, and where its goods change hands."""

from dataclasses import dataclass
from itertools import pairwise
from math import inf

from iwlt_gis.model.checker.ledger import Ledger, Violation, Violations, differs, exceeds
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
    who = f"{key[0]} on trip {key[1]}"
    visits = ledger.visits_of[key]
    departures = [*(leg.start_min for leg in legs[1:]), next_min]
    stays = [_Stay(legs[0].from_kind, legs[0].from_id, free_min, legs[0].start_min)]
    stays += [_Stay(leg.to_kind, leg.to_id, leg.end_min, left) for leg, left in zip(legs, departures, strict=True)]
    doors = [at for at in range(1, len(stays)) if stays[at].kind == "customer"]
    if not 0 < len(visits) <= vehicle.max_stops:
        yield Violation(
            "stops", f"{who} makes {len(visits)} visits; a {vehicle.name} makes 1 to {vehicle.max_stops:g}."
        )
    if [stays[at].id for at in doors] != [visit.customer for visit in visits]:
        yield Violation("street_route", f"The legs of {who} do not lead to its visits in turn.")
        return
    if not visits:
        return
    quay_at = doors[0] - 1 if ledger.delivers else doors[-1] + 1
    if doors[-1] - doors[0] >= len(doors) or quay_at == len(stays):
        yield Violation("handover", f"{who} must visit its customers in one string, next to its handover.")
        return
    for at, visit in zip(doors, visits, strict=True):
        if not stays[at].holds(visit):
            yield Violation("sequence", f"{who} is not at {visit.customer} for the whole of the visit.")
    yield from _check_load(ledger, who, vehicle, legs, visits, doors[0] - 1)
    if vehicle.direct:
        if ledger.handovers_of[key] or ledger.empties_of[key]:
            yield Violation("handover", f"{who} loads at its depot, and takes no part in transfers.")
        return
    yield from _check_handovers(ledger, who, ledger.handovers_of[key], visits, stays[quay_at])
    yield from _check_empties(ledger, who, key, stays[-1])
    if stays[quay_at].kind == "satellite":
        yield from _check_vehicle_choice(ledger, who, vehicle, visits, stays[quay_at].id)


def _check_load(
    ledger: Ledger, who: str, vehicle: VehicleType, legs: list[StreetLeg], visits: list[Visit], first_leg: int
) -> Violations:
    quantities = [visit.quantity for visit in visits]
    if exceeds(sum(quantities), vehicle.capacity):
        yield Violation("capacity", f"{who} carries {sum(quantities):g}, with room for {vehicle.capacity:g}.")
    for visited, leg in enumerate(legs, start=-first_leg):
        aboard = 0.0
        if 0 <= visited <= len(visits):
            aboard = sum(quantities[visited:] if ledger.delivers else quantities[:visited])
        if differs(leg.load, aboard):
            yield Violation("load", f"{who} has {aboard:g} aboard on leaving {leg.from_id}, not {leg.load:g}.")


def _check_handovers(ledger: Ledger, who: str, rows: list[Transfer], visits: list[Visit], quay: _Stay) -> Violations:
    handed = sum(row.quantity for row in rows)
    needed = sum(visit.quantity for visit in visits)
    if differs(handed, needed):
        yield Violation("handover", f"{who} has transfers of {handed:g}, but its visits are of {needed:g}.")
    if len(rows) > 1 and not ledger.rules.pooled:
        yield Violation("handover", f"{who} has {len(rows)} transfers, but its load must belong to one call.")
    for row in rows:
        if (quay.kind, quay.id) != ("satellite", row.satellite) or not quay.holds(row):
            times = f"from {row.start_min:g} to {row.end_min:g}"
            yield Violation("synchronisation", f"{who} is not at {row.satellite} for its transfer {times}.")
    in_turn = sorted(rows, key=lambda row: (row.start_min, row.end_min))
    if any(exceeds(before.end_min, after.start_min) for before, after in pairwise(in_turn)):
        yield Violation("sequence", f"{who} takes part in two transfers at once.")


def _check_empties(ledger: Ledger, who: str, key: tuple[str, int], end: _Stay) -> Violations:
    rows = ledger.empties_of[key]
    picked_up = sum(visit.pickup for visit in ledger.visits_of[key])
    if differs(returned := sum(row.quantity for row in rows), picked_up):
        yield Violation("empties", f"{who} picks up {picked_up:g} of empties, but hands over {returned:g}.")
    if not ledger.rules.empties:
        return
    for supplied in ledger.handovers_of[key]:
        call_end_min = ledger.calls[supplied.call].end_min if supplied.call else -inf
        if (end.kind, end.id) != ("satellite", supplied.satellite) or exceeds(end.arrival_min, call_end_min):
            yield Violation("empties", f"{who} is not back at {supplied.satellite} when call {supplied.call} ends.")
        elif any(row.call != supplied.call or not end.holds(row) for row in rows):
            yield Violation("empties", f"{who} must hand its empties to call {supplied.call}, on its return.")


def _check_vehicle_choice(ledger: Ledger, who: str, used: VehicleType, visits: list[Visit], quay: str) -> Violations:
    problem = ledger.problem

    def reaches(vehicle: VehicleType, customer: str) -> bool:
        streets = problem.streets[vehicle.name]
        ends = problem.nodes["satellite", quay], problem.nodes["customer", customer]
        farthest_m = max(streets.between(*ends), streets.between(*ends[::-1]))
        return farthest_m < inf and not exceeds(farthest_m, vehicle.reach_m)

    for visit in visits:
        if used.reach_m < inf and not reaches(used, visit.customer):
            yield Violation("reach", f"{who} serves {visit.customer}, over {used.reach_m:g} m from {quay}.")
        due = [
            vehicle
            for vehicle in problem.vehicle_types
            if vehicle.compulsory
            and (ledger.rules.split_orders or not exceeds(ledger.orders[visit.customer].demand, vehicle.capacity))
            and reaches(vehicle, visit.customer)
        ]
        nearest = min(due, key=lambda vehicle: vehicle.reach_m, default=None)
        if nearest and not (used in due and used.reach_m == nearest.reach_m):
            yield Violation("compulsory", f"{who} serves {visit.customer} by {used.name}, not by {nearest.name}.")
