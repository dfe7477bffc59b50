"""Every bridge, lock and timed stretch is passed at a minute when it can be."""

from collections.abc import Iterable, Sequence
from math import isnan, nan

import numpy as np

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.checker.ledger import Violation, Violations, exceeds, grouped, lies_within, trip_name
from iwlt_gis.model.passings import Course, Obstacle, Passing, SailedWaters
from iwlt_gis.model.plan import Plan, VesselLeg
from iwlt_gis.model.scenario import Scenario, VesselSettings

_FIT_M = 1e-5
_STATED_M = 0.001  # the table is rounded


def check_passings(plan: Plan, passings: Iterable[Passing], waters: SailedWaters, scenario: Scenario) -> Violations:
    """The plan must have passed the other checks."""
    courses = {(course.vessel, course.trip, course.leg): course for course in waters.courses}
    listed = grouped(passings, lambda passing: (passing.vessel, passing.trip, passing.leg))
    rules = _Rules(waters, scenario)
    for (vessel, trip), legs in grouped(plan.vessel_routes, lambda leg: (leg.vessel, leg.trip)).items():
        for number, leg in enumerate(legs, start=1):
            course = courses.get((vessel, trip, number))
            own = listed.pop((vessel, trip, number), [])
            if course and [passing.id for passing in own] == [waters.obstacles[at].id for at, _, _ in course.steps]:
                yield from rules.check_leg(leg, course, own)
            else:
                yield _not_its_way(vessel, trip, number)
    yield from (_not_its_way(*key) for key in listed)


def _not_its_way(vessel: str, trip: int, leg: int) -> Violation:
    who = trip_name((vessel, trip))
    return Violation(
        "passages", tr("The passages of {who} are not those on the way of its leg {leg}.", who=who, leg=leg)
    )


class _Rules:
    def __init__(self, waters: SailedWaters, scenario: Scenario) -> None:
        self.waters = waters
        self.scenario = scenario
        self._minutes = np.array(waters.minutes)
        self._levels_m = np.array(waters.levels_m, dtype=float)

    def check_leg(self, leg: VesselLeg, course: Course, passings: Sequence[Passing]) -> Violations:
        who = trip_name((leg.vessel, leg.trip))
        vessel = self.scenario.vessel_classes[leg.vessel_class]
        past_min = leg.start_min
        for passing, (number, approach_min, along_min) in zip(passings, course.steps, strict=True):
            obstacle = self.waters.obstacles[number]
            is_worked = passing.opened or not obstacle.is_movable
            takes_min = along_min + (obstacle.delay_min if is_worked else 0)
            too_soon = exceeds(past_min + approach_min, passing.start_min)
            too_quick = exceeds(passing.start_min + takes_min, passing.end_min)
            if too_soon or too_quick or not abs(passing.start_min) + abs(passing.end_min) < np.inf:
                yield Violation(
                    "passage_time", tr("{who} cannot pass {id} when it is said to.", who=who, id=passing.id)
                )
                return
            if (
                is_worked
                and obstacle.hours is not None
                and not lies_within(obstacle.hours, passing.start_min, passing.end_min)
            ):
                time = format_clock(passing.start_min)
                message = tr("{who} passes {id} at {time}, outside its hours.", who=who, id=passing.id, time=time)
                yield Violation("passage_hours", message)
            yield from self._check_room(who, vessel, obstacle, passing)
            past_min = passing.end_min
        if exceeds(past_min + course.rest_min, leg.end_min):
            yield Violation(
                "passage_time",
                tr("{who} cannot get from its last passage to {place} in time.", who=who, place=leg.to_id),
            )

    def _rise_m(self, passing: Passing) -> tuple[float, float]:
        """The least and the most that the water stands above the reference level."""
        if self.waters.extremes_m[0] == self.waters.extremes_m[1]:
            low_m, high_m = self.waters.extremes_m
        else:
            ends_m = np.interp([passing.start_min, passing.end_min], self._minutes, self._levels_m, left=nan, right=nan)
            between = (passing.start_min < self._minutes) & (self._minutes < passing.end_min)
            levels_m = np.r_[ends_m, self._levels_m[between]]
            low_m, high_m = self.waters.extremes_m if np.isnan(levels_m).any() else (levels_m.min(), levels_m.max())
        return low_m - self.waters.reference_level_m, high_m - self.waters.reference_level_m

    def _check_room(self, who: str, vessel: VesselSettings, obstacle: Obstacle, passing: Passing) -> Violations:
        low_m, high_m = self._rise_m(passing)
        margins = self.scenario.margins
        clearance_m = obstacle.open_clearance_m if passing.opened and obstacle.is_movable else obstacle.clearance_m
        headroom_m = nan if clearance_m is None else clearance_m - high_m - vessel.air_draught_m
        under_keel_m = nan if obstacle.depth_m is None else obstacle.depth_m + low_m - vessel.draught_m
        values = {"who": who, "id": passing.id, "time": format_clock(passing.start_min)}
        if obstacle.is_movable and not passing.opened and clearance_m is None and not obstacle.is_high_enough:
            yield Violation("headroom", tr("{who} passes {id} at {time} without having it opened.", **values))
        if headroom_m < margins.air_m - _FIT_M:
            message = tr("{who} passes {id} at {time} with a headroom of {room_m:.2f} m.", room_m=headroom_m, **values)
            yield Violation("headroom", message)
        if under_keel_m < margins.keel_m - _FIT_M:
            message = tr(
                "{who} passes {id} at {time} with {room_m:.2f} m under its keel.", room_m=under_keel_m, **values
            )
            yield Violation("depth", message)
        for stated_m, due_m in ((passing.headroom_m, headroom_m), (passing.under_keel_m, under_keel_m)):
            if not (abs(stated_m - due_m) <= _STATED_M or (isnan(stated_m) and isnan(due_m))):
                message = tr(
                    "{who} is said to have {stated_m:.3f} m to spare at {id}, but it has {due_m:.3f} m.",
                    stated_m=stated_m,
                    due_m=due_m,
                    **values,
                )
                yield Violation("figures", message)
