"""Why an order is not served, in the planner's words and with numbers."""

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from math import inf
from typing import Literal

import numpy as np

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import mark, tr, tr_plural
from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.places_in_use import open_satellites, served_volumes
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import TOLERANCE, Order, Problem, Satellite, VehicleType
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.day import Day
from iwlt_gis.results.plans.summaries import satellite_summary
from iwlt_gis.results.unserved.lone_trip import LoneTrip, lone_trips

_HEADINGS = {
    "impossible": mark("Impossible: {cause}"),
    "did_not_fit": mark("Did not fit: {cause}"),
    "not_needed": mark("Not needed: {cause}"),
}


@dataclass(frozen=True, slots=True)
class Reason:
    """``impossible``: no plan under these rules serves it. ``not_needed``: the service level is met without it."""

    kind: Literal["impossible", "did_not_fit", "not_needed"]
    code: str
    cause: str

    def __str__(self) -> str:
        return tr(_HEADINGS[self.kind], cause=self.cause)


def unserved_reasons(problem: Problem, plan: Plan, unit: str, day: Day | None = None) -> dict[str, Reason]:
    """With the Day, a reason can also speak of satellites that are not in the Problem."""
    served = served_volumes(problem, plan)
    missing = [problem.volume(order.demand, order.pickup) - served.get(order.id, 0) for order in problem.orders]
    left = [at for at, volume in enumerate(missing) if volume > TOLERANCE]
    if not left:
        return {}
    explainer = _Explainer(problem, plan, unit, day)
    return {problem.orders[at].id: explainer.reason(at, missing[at]) for at in left}


class _Explainer:
    def __init__(self, problem: Problem, plan: Plan, unit: str, day: Day | None) -> None:
        self.problem = problem
        self.unit = unit
        self.day = day
        served = sum(served_volumes(problem, plan).values())
        self.level_met = served >= problem.rules.service_level * problem.total_demand - TOLERANCE
        self.summary = {row.id: row for row in satellite_summary(problem, plan)}
        self.opened = open_satellites(problem, plan)
        self.in_use = Counter(name for _, name in {(leg.vehicle, leg.vehicle_type) for leg in plan.street_routes})
        self.afloat = Counter(name for _, name in {(leg.vessel, leg.vessel_class) for leg in plan.vessel_routes})

    def reason(self, at: int, missing: float) -> Reason:
        problem = self.problem
        order = problem.orders[at]
        if self.day and order.id in self.day.impossible:
            return Reason("impossible", "ruled-out", self.day.impossible[order.id])
        largest = max(problem.vehicle_types, key=lambda vehicle: vehicle.capacity)
        if order.size > largest.capacity + TOLERANCE and not problem.rules.split_orders:
            cause = tr(
                "Its order of {size:g} {unit} is more than any vehicle carries ({vehicle}: {most:g}), "
                "and orders are not split.",
                size=order.size,
                unit=self.unit,
                vehicle=fleet_name(largest.name),
                most=largest.capacity,
            )
            return Reason("impossible", "vehicle-capacity", cause)
        trips = lone_trips(problem, at, self.unit)
        if possible := [trip for trip in trips if trip.obstacle is None]:
            if self.level_met:
                cause = tr("The service level of {level:.0%} is met without it.", level=problem.rules.service_level)
                return Reason("not_needed", "service-level", cause)
            return Reason("did_not_fit", "no-room", self._crowded_out(order, missing, possible))
        nearest_miss = max(
            trips, key=lambda trip: (trip.hurdles_passed, trip.vehicle.reach_m, -trip.length_m), default=None
        )
        # Out of reach, or with no vessel to supply it: the choice of satellites may be the cause.
        obstacle = nearest_miss.obstacle if nearest_miss else None
        is_about_place = obstacle is None or obstacle.code in ("no-street", "out-of-reach", "no-vessel", "water-hours")
        if is_about_place and (
            other := self._other_satellite(order, tell_unusable=not (nearest_miss and nearest_miss.hurdles_passed))
        ):
            return other
        if obstacle is None:
            return Reason("impossible", "no-quay", tr("No quay can be used."))
        return Reason("impossible", obstacle.code, obstacle.text)

    def _other_satellite(self, order: Order, *, tell_unusable: bool) -> Reason | None:
        """A satellite within reach on the street that is not in the Problem."""
        if self.day is None or not self.day.scenario.uses_water or order.by_road:
            return None
        networks = self.day.networks
        ruled_out = self.day.candidates.ruled_out
        taken = {satellite.id for satellite in self.problem.satellites}
        others = [key for key in networks.satellites["id"] if key not in taken]
        kerbs = networks.street_rows([("satellite", key) for key in others])
        door = networks.street_rows([("customer", order.id)])
        in_reach = []
        for vehicle in self.problem.vehicle_types:
            if not vehicle.direct and (self.problem.rules.split_orders or order.size <= vehicle.capacity):
                lengths_m = networks.street_lengths_m(self.day.fleet.access[vehicle.name], kerbs, door).ravel()
                near = np.flatnonzero((lengths_m <= vehicle.reach_m) & (lengths_m < inf))
                in_reach += [(others[at] in ruled_out, lengths_m[at], others[at]) for at in near]
        if not in_reach:
            return None
        is_unusable, away_m, quay = min(in_reach)
        if is_unusable:
            cause = tr(
                'No usable quay is within reach. The nearest is "{quay}", {away_m:,.0f} m away. {why}',
                quay=quay,
                away_m=away_m,
                why=ruled_out[quay],
            )
            return Reason("impossible", "quay-unusable", cause) if tell_unusable else None
        cause = tr(
            'Quay "{quay}", {away_m:,.0f} m away, could serve it but is not among the {chosen} chosen. '
            "Raise {count}, set {siting} to routes, or set the quay's status to open.",
            quay=quay,
            away_m=away_m,
            chosen=len(taken),
            count=setting_name("satellites.count"),
            siting=setting_name("satellites.siting"),
        )
        return Reason("did_not_fit", "quay-not-chosen", cause)

    def _crowded_out(self, order: Order, missing: float, possible: list[LoneTrip]) -> str:
        trip = min(possible, key=lambda t: (t.satellite is None or t.satellite.id not in self.opened, t.length_m))
        sentences = [
            tr("Its {volume:g} {unit} could be served, but the plan has no room left.", volume=missing, unit=self.unit),
            *self._fleet_limits(trip.vehicle),
        ]
        if trip.satellite:
            sentences += [*self._satellite_limits(trip.satellite), *self._siting_limits(trip.satellite)]
        if order.latest_min < inf:
            hours = ", ".join(f"{format_clock(first)}-{format_clock(last)}" for first, last in order.openings)
            sentences.append(tr("Its hours are {hours}.", hours=hours))
        # Joined as a message, so that a stored plan can show each sentence in another language.
        return reduce(lambda first, then: tr("{first} {then}", first=first, then=then), sentences)

    def _fleet_limits(self, vehicle: VehicleType) -> list[str]:
        limits: list[str] = []
        if self.in_use[vehicle.name] >= vehicle.count:
            values = {"count": vehicle.count, "vehicle": fleet_name(vehicle.name), "capacity": vehicle.capacity}
            if vehicle.multi_trip:
                limits.append(
                    tr("Every {vehicle} is in use: {count:g} of {capacity:g} {unit}.", unit=self.unit, **values)
                )
            else:
                limits.append(
                    tr(
                        "Every {vehicle} is in use: {count:g} of {capacity:g} {unit}, with one trip each.",
                        unit=self.unit,
                        **values,
                    )
                )
        classes = self.problem.vessel_classes
        if classes and not vehicle.direct and all(self.afloat[vessel.name] >= vessel.count for vessel in classes):
            limits.append(
                tr_plural("The one vessel is in use.", "All {count} vessels are in use.", self.afloat.total())
            )
        return limits

    def _satellite_limits(self, satellite: Satellite) -> list[str]:
        row = self.summary[satellite.id]
        if not row.open:
            if len(self.opened) < self.problem.rules.max_satellites:
                return []
            return [
                tr_plural(
                    '"{quay}" could serve it, but {count} other quay is open.',
                    '"{quay}" could serve it, but {count} other quays are open.',
                    len(self.opened),
                    quay=satellite.id,
                )
            ]
        limits: list[str] = [
            tr(
                'The nearest quay, "{quay}", handles {volume:g} {unit} with {staff:g} staff, '
                "and is {share:.0%} occupied.",
                quay=satellite.id,
                volume=row.throughput,
                unit=self.unit,
                staff=row.staff,
                share=row.occupancy_share,
            )
        ]
        if satellite.max_throughput < inf:
            limits.append(tr("It may handle {most:g} {unit}.", most=satellite.max_throughput, unit=self.unit))
        return limits

    def _siting_limits(self, satellite: Satellite) -> list[str]:
        """A location model looks at the streets, and may choose satellites that large vessels cannot reach."""
        if self.day is None or self.day.scenario.satellites.siting == "routes":
            return []
        node = self.problem.nodes["satellite", satellite.id]
        depots = self.problem.depots_of("water")
        barred = [
            vessel.name
            for vessel in self.problem.vessel_classes
            if self.afloat[vessel.name] < vessel.count
            and not np.isfinite(self.problem.sailing[vessel.name].length_m[depots, node]).any()
        ]
        if not barred:
            return []
        return [
            tr(
                'Class "{vessel}" cannot reach the quay that the location model chose. Set {siting} to routes.',
                vessel=fleet_name(barred[0]),
                siting=setting_name("satellites.siting"),
            )
        ]
