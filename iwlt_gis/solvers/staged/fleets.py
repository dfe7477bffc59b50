"""The start for the schedules: from ample fleets, take away vessels and vehicles while the day still ends in time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from iwlt_gis.solvers.staged.city import City
from iwlt_gis.solvers.staged.day import day_of
from iwlt_gis.solvers.staged.dispatch import NONE, DispatchTables
from iwlt_gis.solvers.staged.reordering import IN_TIME_MIN, anneal
from iwlt_gis.solvers.staged.stage import Stage
from iwlt_gis.solvers.staged.street_trips import PooledTrip
from iwlt_gis.solvers.staged.vessel_trips import StagedVesselTrip, route_vessels

# Changes to the numbers of vessels and vehicles.
FEWER_VEHICLES = (0, -1)
FEWER_VESSELS = (-1, 0)
EXCHANGES = (-1, 1), (1, -1), (1, -2), (-2, 1)
FIRST_STEPS = 250
MOST_STEPS_PER_TRIP = 3_000
MOST_SHORTENING_STEPS_PER_TRIP = 20_000
STEPS_PER_CALL = 2_000
STEPS_PER_S = 20_000
HOT_MIN = 8.0
COLD_MIN = 0.3
HOT_KM = 1.0
COLD_KM = 0.03
DROPPED_SHARE = 0.25  # of the late trips, before the next try


class Fleets:
    """Always holds a day that ends in time. Trips that even the whole fleet cannot make are dropped."""

    day: DispatchTables
    trips: list[PooledTrip]  # in the order of the day's arrays

    def __init__(self, city: City, trips: list[PooledTrip], vessel_trips: list[StagedVesselTrip], stage: Stage) -> None:
        self.city = city
        self.stage = stage
        self.work_s = 0.0
        self.random = np.random.default_rng(stage.budget.limits.seed)
        while not self._is_in_time(trips, vessel_trips):
            # A short day may leave no time to sail on from one satellite to the next.
            direct = [
                StagedVesselTrip(vessel_trip.depot, [delivery])
                for vessel_trip in vessel_trips
                for delivery in vessel_trip.deliveries
            ]
            if len(vessel_trips) < len(direct) <= city.vessel.count and self._is_in_time(trips, direct):
                break
            dropped = self._latest_trips()
            trips = [trip for at, trip in enumerate(self.trips) if at not in dropped]
            vessel_trips = route_vessels(city, trips)

    def reduce(self, most_steps: int = MOST_STEPS_PER_TRIP) -> None:
        """With no steps, only as far as the present order of trips allows."""
        steps = 0
        while self.trips and steps <= most_steps * len(self.trips):
            self._dismiss_idle()
            # Vessels and vehicles go in turn, since a fleet pared to the bone leaves the other no room.
            smaller = next((day for day in self._cheaper_fleets() if self._anneal(day, steps)), None)
            if smaller:
                self.day = smaller
            elif self.stage.is_over(self.work_s):
                return
            else:
                steps = max(2 * steps, FIRST_STEPS)

    def shorten(self, stage: Stage) -> None:
        """Keep the fleets, and drive less between trips."""
        day = _copied(self.day)
        effort_s = stage.effort_s
        steps = 0
        most = MOST_SHORTENING_STEPS_PER_TRIP * len(self.trips)
        while steps < most and not stage.is_over(steps / STEPS_PER_S):
            spent_s = effort_s - stage.effort_s if stage.budget.has_clock else steps / STEPS_PER_S
            share = max(steps / most, spent_s / effort_s)
            heat = HOT_KM * (COLD_KM / HOT_KM) ** share
            steps = steps + STEPS_PER_CALL
            anneal(day, STEPS_PER_CALL, heat, heat, True, int(self.random.integers(2**31)))
            if day.policy["empty_m"][0] < self.day.policy["empty_m"][0]:
                self.day = _copied(day)

    def _is_in_time(self, trips: list[PooledTrip], vessel_trips: list[StagedVesselTrip]) -> bool:
        self.day, self.trips = day_of(self.city, trips, vessel_trips)
        self._use_all()
        return not trips or self._anneal(self.day, 4 * FIRST_STEPS)

    def _use_all(self) -> None:
        """A limited fleet of vessels is shared among the depots by their number of trips."""
        day = self.day
        trips_by_depot = np.bincount(self.day.vessel_trips["depot"], minlength=len(self.day.depots))
        day.policy["workers"] = min(len(self.trips), self.city.vehicle.count)
        for _ in range(int(min(len(day.vessel_trips), self.city.vessel.count))):
            day.depots["vessels"][np.argmax(trips_by_depot / (day.depots["vessels"] + 1e-6))] += 1

    def _dismiss_idle(self) -> None:
        self.day.policy["workers"] = self.day.events["worker"][: self.day.policy["events"][0]].max() + 1

    def _cheaper_fleets(self) -> Iterator[DispatchTables]:
        prices = self.city.prices
        day = self.day
        vessel_price = prices.vessels[0].fixed
        worker_price = prices.vehicles[0].fixed + prices.depot_worker
        workers = day.policy["workers"][0]
        vessels = day.depots["vessels"]
        vessel_first = vessels.sum() / len(day.vessel_trips) > 4 * workers / len(self.trips)
        cuts = (FEWER_VESSELS, FEWER_VEHICLES) if vessel_first else (FEWER_VEHICLES, FEWER_VESSELS)
        for more_vessels, more_workers in (*cuts, *EXCHANGES):
            price = more_vessels * vessel_price + more_workers * worker_price
            is_cheaper = price < 0 or (more_vessels, more_workers) in cuts
            is_allowed = 1 <= workers + more_workers <= min(len(self.trips), self.city.vehicle.count)
            if not (is_cheaper and is_allowed and vessels.sum() + more_vessels <= self.city.vessel.count):
                continue
            depots = np.flatnonzero((vessels > 0) & (vessels + more_vessels > 0))
            for depot in depots if more_vessels else depots[:1]:
                trial = _copied(day)
                trial.policy["workers"] += more_workers
                trial.depots["vessels"][depot] += more_vessels
                yield trial

    def _anneal(self, day: DispatchTables, steps: int) -> bool:
        """Whether the day could be made to end in time."""
        heats = np.geomspace(HOT_MIN, COLD_MIN, max(steps // STEPS_PER_CALL, 1) + 1)
        for first, last in pairwise(heats):
            is_over = self.stage.is_over(self.work_s)
            these = 0 if is_over else steps // (len(heats) - 1)
            if anneal(day, these, first, last, False, int(self.random.integers(2**31))) <= IN_TIME_MIN:
                return True
            if is_over:
                break
            self.work_s += these / STEPS_PER_S
        return False

    def _latest_trips(self) -> set[int]:
        """A vessel that is home late counts against the last trip at its last satellite."""
        day = self.day
        late_min = self.day.trips["late_min"].copy()
        events = day.events[: day.policy["events"][0]]
        for call in day.calls[day.calls["late_min"] > 0]:
            made = events["trip"][(events["satellite"] == call.satellite) & (events["trip"] != NONE)]
            late_min[made[-1:]] += call.late_min
        count = max(int(DROPPED_SHARE * np.count_nonzero(late_min)), 1)
        return set(np.argsort(-late_min, kind="stable")[:count].tolist())


def _copied(day: DispatchTables) -> DispatchTables:
    return DispatchTables._make(array.copy() for array in day)
