"""Join each street plan with each fleet of vessels that could beat the best so far."""

from dataclasses import dataclass
from itertools import combinations
from math import inf

from iwlt_gis.model.plan import Plan
from iwlt_gis.solvers.common.schedule import Handover, Schedule, StreetTrip, VesselCall, VesselDay, WorkerDay
from iwlt_gis.solvers.common.write_out import write_out
from tests.brute_force.scores import beats, plus, score_of
from tests.brute_force.street import Street
from tests.brute_force.times import earliest_times, times_without_clashes
from tests.brute_force.water import Water


@dataclass(frozen=True)
class Optimum:
    score: tuple[float, ...]  # the shortfall, then each tier
    plan: Plan


def optimum(problem):
    limited = any(0 < satellite.storage < inf for satellite in problem.satellites)
    stores = any(satellite.storage for satellite in problem.satellites)
    if problem.rules.pooled or limited or (stores and any(v.storage_min_per_unit for v in problem.vessel_classes)):
        raise ValueError("Brute force covers neither pooled stock, limited storage, nor a time per unit to storage.")
    return _Everything(problem).search()


class _Everything:
    def __init__(self, problem):
        self.problem, self.rules = problem, problem.rules
        self.street, self.water = Street(problem), Water(problem)
        self.best, self.choice = (inf,) * (1 + len(problem.objective)), None

    def search(self):
        choices = [(self._service_score(visits), visits) for visits in self.street.visit_choices()]
        for service, visits in sorted(choices, key=lambda choice: choice[0]):
            if beats(service, self.best):
                for at_least, score, trips, workers in self._street_plans(service, visits):
                    if beats(at_least, self.best):
                        self._add_vessels(score, trips, workers, (), [gap for day in workers for gap in day.gaps])
        return Optimum(self.best, write_out(self.problem, self._schedule(*self.choice)))

    def _street_plans(self, service, visits):
        """Those that vessels can supply, each led by its least score with them, the most promising first."""
        plans = [
            (plus(score, water), score, trips, workers)
            for score, trips, workers in self.street.plans(service, visits)
            if (water := self.water.cheapest(trips))[0] < inf
        ]
        return sorted(plans, key=lambda plan: plan[0])

    def _service_score(self, visits):
        demand, served = self.problem.total_demand, sum(visit[1] for _, visit in visits)
        return score_of(self.problem, max(self.rules.service_level * demand - served, 0.0), unserved=demand - served)

    def _add_vessels(self, score, trips, workers, vessels, gaps):
        if not trips:
            if beats(score, self.best) and (times := times_without_clashes(gaps, self._resources(vessels))) is not None:
                self.best, self.choice = score, (workers, vessels, times)
            return
        for others in (others for size in range(len(trips)) for others in combinations(trips[1:], size)):
            rest = tuple(trip for trip in trips[1:] if trip not in others)
            for day in self.water.days((trips[0], *others)) if self.water.cheapest(rest)[0] < inf else ():
                if beats(plus(score, day.score, self.water.cheapest(rest)), self.best) and self._may_join(day, vessels):
                    joined = [*gaps, *day.gaps]
                    if earliest_times(joined):
                        self._add_vessels(plus(score, day.score), rest, workers, (*vessels, day), joined)

    def _may_join(self, day, vessels):
        def quays(day):
            return {call[0].quay for calls in day.trips for call in calls}

        is_left = sum(other.kinds == day.kinds for other in vessels) < self.problem.vessel_classes[day.kinds[0]].count
        return is_left and not (self.rules.one_vessel_per_satellite and any(quays(day) & quays(v) for v in vessels))

    def _resources(self, vessels):
        resources = []
        for at, quay in enumerate(self.problem.satellites):
            calls = [call for day in vessels for calls in day.trips for call in calls if call[0].quay == at]
            names = [trip.visits for call in calls for trip in call] + [c for c in calls if any(t.stored for t in c)]
            resources.append((quay.parallel_transfers, [(("start", name), ("end", name)) for name in names]))
            resources.append((quay.berths, [(("arrives", call), ("leaves", call)) for call in calls]))
        return resources

    def _schedule(self, workers, vessels, times):
        made, schedule = {}, Schedule()

        def vessel_call(call):
            stored = sum(trip.load for trip in call if trip.stored)
            lots = [(times["start", call], stored)] if stored else []
            made.update(
                dict.fromkeys(call, VesselCall(call[0].quay, times["arrives", call], times["leaves", call], lots))
            )
            return made[call[0]]

        def street_trip(trip):
            handover = Handover(times["start", trip.visits], trip.load, made[trip], trip.stored)
            return StreetTrip(trip.kind, trip.quay, [visit[:2] for visit in trip.visits], [handover])

        for day in vessels:
            schedule.vessels.append(VesselDay(day.kinds[0], day.base, [list(map(vessel_call, t)) for t in day.trips]))
        for day in workers:
            depot = day.base if day.base < self.problem.first_satellite else None
            schedule.workers.append(WorkerDay(depot, list(map(street_trip, day.trips))))
        return schedule
