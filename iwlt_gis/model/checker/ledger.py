"""A plan's rows, indexed for the checks."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from iwlt_gis.model.plan import Plan, StreetLeg, Transfer, VesselLeg
from iwlt_gis.model.problem import TOLERANCE, Depot, Problem

Row = TypeVar("Row")
Key = TypeVar("Key", bound=Hashable)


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


def grouped(rows: Iterable[Row], key: Callable[[Row], Key]) -> defaultdict[Key, list[Row]]:
    groups: defaultdict[Key, list[Row]] = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def is_round_trip(legs: Sequence[VesselLeg] | Sequence[StreetLeg]) -> bool:
    """Whether each leg starts where the last one ended, and the first where the last ends."""
    return all((a.to_kind, a.to_id) == (b.from_kind, b.from_id) for a, b in pairwise([*legs, legs[0]]))


def check_depot_hours(who: str, depot: Depot, first_min: float, last_min: float) -> Violations:
    if exceeds(depot.opens_min, first_min):
        yield Violation("depot_hours", f"{who} starts at {first_min:g}; {depot.id} opens at {depot.opens_min:g}.")
    if exceeds(last_min, depot.closes_min):
        yield Violation("depot_hours", f"{who} is done at {last_min:g}; {depot.id} closes at {depot.closes_min:g}.")


class Ledger:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem = problem
        self.plan = plan
        self.rules = problem.rules
        self.delivers = problem.rules.flow == "delivery"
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
        self.goods = [transfer for transfer in plan.transfers if not self.is_empties(transfer)]
        self.handovers_of = grouped(self.goods, lambda transfer: (transfer.vehicle, transfer.trip))
        self.empties_of = grouped(filter(self.is_empties, plan.transfers), lambda t: (t.vehicle, t.trip))
        self.moved_at: defaultdict[str | None, float] = defaultdict(float)
        for transfer in self.goods:
            if "vessel" in (transfer.from_kind, transfer.to_kind):
                self.moved_at[transfer.call] += transfer.quantity

    def is_empties(self, transfer: Transfer) -> bool:
        return self.delivers and (transfer.from_kind, transfer.to_kind) == ("vehicle", "vessel")

    def ends(self, leg: VesselLeg | StreetLeg) -> tuple[int, int]:
        return self.problem.nodes[leg.from_kind, leg.from_id], self.problem.nodes[leg.to_kind, leg.to_id]
