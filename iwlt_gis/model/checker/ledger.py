"""A plan's rows, indexed for the checks."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.plan import Plan, StreetLeg, Transfer, VesselLeg
from iwlt_gis.model.problem import TOLERANCE, Depot, Openings, Problem

Item = TypeVar("Item")
Key = TypeVar("Key", bound=Hashable)

TOWARDS_CUSTOMER = {("vessel", "vehicle"), ("vessel", "storage"), ("storage", "vehicle")}
TOWARDS_VESSEL = {(to_kind, from_kind) for from_kind, to_kind in TOWARDS_CUSTOMER}


@dataclass(frozen=True, slots=True)
class Violation:
    rule: str
    message: str

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


Violations = Iterator[Violation]


def exceeds(value: float, limit: float) -> bool:
    return value > limit + TOLERANCE


def differs(value: float, expected: float) -> bool:
    return not abs(value - expected) <= TOLERANCE


def lies_within(openings: Openings, start_min: float, end_min: float) -> bool:
    return any(not (exceeds(opens, start_min) or exceeds(end_min, closes)) for opens, closes in openings)


def written(openings: Openings) -> str:
    return ", ".join(f"{opens:g}–{closes:g}" for opens, closes in openings) or "–"


def trip_name(key: tuple[str, int]) -> str:
    return tr("{name} on trip {trip}", name=key[0], trip=key[1])


def grouped(rows: Iterable[Item], key: Callable[[Item], Key]) -> defaultdict[Key, list[Item]]:
    groups: defaultdict[Key, list[Item]] = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def is_round_trip(legs: Sequence[VesselLeg] | Sequence[StreetLeg]) -> bool:
    """Whether each leg starts where the last one ended, and the first where the last ends."""
    return all((a.to_kind, a.to_id) == (b.from_kind, b.from_id) for a, b in pairwise([*legs, legs[0]]))


def has_vessel(transfer: Transfer) -> bool:
    return "vessel" in (transfer.from_kind, transfer.to_kind)


def check_depot_hours(who: str, depot: Depot, first_min: float, last_min: float) -> Violations:
    hours = ((depot.opens_min, depot.closes_min),)
    if not lies_within(hours, first_min, last_min):
        yield outside_hours("depot_hours", who, (first_min, last_min), depot.id, hours)


def outside_hours(rule: str, who: str, span: tuple[float, float], place: str, hours: Openings) -> Violation:
    message = tr(
        "{who} is busy in minutes {span}, but {place} allows {hours}.",
        who=who,
        span=written((span,)),
        place=place,
        hours=written(hours),
    )
    return Violation(rule, message)


def check_travel(who: str, leg: VesselLeg | StreetLeg, length_m: float, minutes: float) -> Violations:
    if differs(leg.length_m, length_m) or differs(leg.end_min - leg.start_min, minutes):
        message = tr(
            "{who} needs {length_m:g} m and {minutes:g} min from {origin} to {destination}; its leg differs.",
            who=who,
            length_m=length_m,
            minutes=minutes,
            origin=leg.from_id,
            destination=leg.to_id,
        )
        yield Violation("travel", message)


def check_leg_load(who: str, leg: VesselLeg | StreetLeg, goods: float, waste: float, capacity: float) -> Violations:
    """``goods`` and ``waste`` are what the transfers and visits leave aboard."""
    if exceeds(goods + waste, capacity):
        message = tr("{who} carries {load:g}, with room for {room:g}.", who=who, load=goods + waste, room=capacity)
        yield Violation("capacity", message)
    for due, stated in ((goods, leg.load), (waste, leg.waste)):
        if differs(stated, due):
            message = tr(
                "{who} has {due:g} aboard on leaving {place}, not {stated:g}.",
                who=who,
                due=due,
                place=leg.from_id,
                stated=stated,
            )
            yield Violation("load", message)


def check_range(who: str, legs: Iterable[VesselLeg | StreetLeg], range_km: float) -> Violations:
    if exceeds(km := sum(leg.length_m for leg in legs) / 1000, range_km):
        yield Violation("range", tr("{who} covers {km:g} km, with a range of {most:g}.", who=who, km=km, most=range_km))


def check_count(name: str, used: int, count: float) -> Violations:
    if used > count:
        message = tr(
            'The number of "{name}" in use is {used}; the limit is {most:g}.', name=name, used=used, most=count
        )
        yield Violation("count", message)


def too_many_trips(who: str, trips: int) -> Violation:
    return Violation("multi_trip", tr("{who} makes {trips} trips, but may make one.", who=who, trips=trips))


class Ledger:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.plan = plan
        self.rules = problem.rules
        self.delivers = problem.rules.flow != "collection"
        self.takes_waste = problem.rules.flow == "both"
        self.depots = {depot.id: depot for depot in problem.depots}
        self.satellites = {satellite.id: satellite for satellite in problem.satellites}
        self.orders = {order.id: order for order in problem.orders}
        self.vessel_classes = {vessel.name: vessel for vessel in problem.vessel_classes}
        self.vehicle_types = {vehicle.name: vehicle for vehicle in problem.vehicle_types}
        self.calls = {call.id: call for call in plan.calls}
        self.vessel_trips = grouped(plan.vessel_routes, lambda leg: (leg.vessel, leg.trip))
        self.street_trips = grouped(plan.street_routes, lambda leg: (leg.vehicle, leg.trip))
        self.calls_of = grouped(sorted(plan.calls, key=lambda c: c.start_min), lambda c: (c.vessel, c.trip))
        self.visits_of = grouped(sorted(plan.visits, key=lambda v: v.start_min), lambda v: (v.vehicle, v.trip))
        # Each transfer is of one of these three. In a collection, what is collected counts as the goods.
        self.goods = [row for row in plan.transfers if not (self.is_empties(row) or self.is_waste(row))]
        self.waste = list(filter(self.is_waste, plan.transfers))
        empties = filter(self.is_empties, plan.transfers)
        self.handovers_of = grouped(self.goods, lambda row: (row.vehicle, row.trip))
        self.waste_of = grouped(self.waste, lambda row: (row.vehicle, row.trip))
        self.empties_of = grouped(empties, lambda row: (row.vehicle, row.trip))
        self.goods_at = _by_call(self.goods)
        self.waste_at = _by_call(self.waste)

    def is_empties(self, transfer: Transfer) -> bool:
        return self.rules.flow == "delivery" and (transfer.from_kind, transfer.to_kind) == ("vehicle", "vessel")

    def is_waste(self, transfer: Transfer) -> bool:
        return self.takes_waste and (transfer.from_kind, transfer.to_kind) in TOWARDS_VESSEL

    def ends(self, leg: VesselLeg | StreetLeg) -> tuple[int, int]:
        return self.problem.nodes[leg.from_kind, leg.from_id], self.problem.nodes[leg.to_kind, leg.to_id]


def _by_call(transfers: list[Transfer]) -> defaultdict[str | None, float]:
    """What leaves or enters the vessel at each call."""
    moved: defaultdict[str | None, float] = defaultdict(float)
    for transfer in filter(has_vessel, transfers):
        moved[transfer.call] += transfer.quantity
    return moved
