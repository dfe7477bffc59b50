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
from tests.brute_force.wages import cheapest_times
from tests.brute_force.water import Water, lots_of


@dataclass(frozen=True)
class Optimum:
    score: tuple[float, ...]  # the shortfall, then each tier
    plan: Plan


def optimum(problem):
    limited = any(0 < satellite.storage < inf for satellite in problem.satellites)
    stores = any(satellite.storage for satellite in problem.satellites)
    if problem.rules.pooled or limited or (stores and any(v.storage_min_per_unit for v in problem.vessel_classes)):
        raise ValueError("Brute force covers neither pooled stock, limited storage, nor a time per unit to storage.")
    if problem.rules.nights and not problem.rules.paid_duty:
        raise ValueError("Brute force covers night rates only with paid duty.")
    return _Everything(problem).search()


def _cargoes(trips):
    return tuple(cargo for trip in trips for cargo in trip.cargoes)


class _Everything:
    def __init__(self, problem):
        self.problem, self.rules = problem, problem.rules
        self.street, self.water = Street(problem), Water(problem)
        self.pays_duty = self.rules.paid_duty and any("cost" in tier for tier in problem.objective)
        self.best, self.choice = (inf,) * (1 + len(problem.objective)), None

    def search(self):
        choices = [(self._service_score(visits), visits) for visits in self.street.visit_choices()]
        for service, visits in sorted(choices, key=lambda choice: choice[0]):
            if beats(service, self.best):
                for at_least, score, trips, workers in self._street_plans(service, visits):
                    if beats(at_least, self.best):
                        self._add_vessels(
                            score, _cargoes(trips), workers, (), [gap for day in workers for gap in day.gaps]
                        )
        return Optimum(self.best, write_out(self.problem, self._schedule(*self.choice)))

    def _street_plans(self, service, visits):
        """Those that vessels can supply, each led by its least score with them, the most promising first."""
        plans = [
            (plus(score, water), score, trips, workers)
            for score, trips, workers in self.street.plans(service, visits)
            if (water := self.water.cheapest(_cargoes(trips)))[0] < inf
        ]
        return sorted(plans, key=lambda plan: plan[0])

    def _service_score(self, visits):
        demand, served = self.problem.total_demand, sum(visit.quantity + visit.waste for _, visit in visits)
        return score_of(self.problem, max(self.rules.service_level * demand - served, 0.0), unserved=demand - served)

    def _add_vessels(self, score, cargoes, workers, vessels, gaps):
        if not cargoes:
            self._find_times(score, workers, vessels, gaps)
            return
        for others in (others for size in range(len(cargoes)) for others in combinations(cargoes[1:], size)):
            rest = tuple(cargo for cargo in cargoes[1:] if cargo not in others)
            for day in self.water.days((cargoes[0], *others)) if self.water.cheapest(rest)[0] < inf else ():
                if beats(plus(score, day.score, self.water.cheapest(rest)), self.best) and self._may_join(day, vessels):
                    joined = [*gaps, *day.gaps]
                    if earliest_times(joined):
                        self._add_vessels(plus(score, day.score), rest, workers, (*vessels, day), joined)

    def _find_times(self, score, workers, vessels, gaps):
        days = (*workers, *vessels)
        depots = [one for at, one in enumerate(self.problem.depots) if one.is_open or any(d.base == at for d in days)]
        score = plus(score, score_of(self.problem, cost=sum(depot.fixed_cost for depot in depots)))
        if sum(depot.kind == "water" for depot in depots) > self.rules.max_depots or not beats(score, self.best):
            return
        choices, resources = [ways for day in days for ways in day.choices], self._resources(vessels)
        times = times_without_clashes(gaps, choices, resources)
        if times and self.pays_duty:
            duties = [day.duty for day in days]
            wages, times = cheapest_times(self.rules, gaps, choices, resources, duties, self._room(score)) or (0, None)
            score = plus(score, score_of(self.problem, cost=wages))
        if times is not None and beats(score, self.best):
            self.best, self.choice = score, (workers, vessels, times)

    def _room(self, score):
        """By how much the cost may rise, if it is still to beat the best."""
        for own, best, weight in zip(score, self.best, score_of(self.problem, cost=1), strict=True):
            if weight:
                return (best - own) / weight
            if beats((own,), (best,)):
                break
        return inf

    def _may_join(self, day, vessels):
        def quays(day):
            return {call[0].quay for calls in day.trips for call in calls}

        is_left = sum(other.kinds == day.kinds for other in vessels) < self.problem.vessel_classes[day.kinds[0]].count
        return is_left and not (self.rules.one_vessel_per_satellite and any(quays(day) & quays(v) for v in vessels))

    def _resources(self, vessels):
        resources = []
        for at, quay in enumerate(self.problem.satellites):
            calls = [call for day in vessels for calls in day.trips for call in calls if call[0].quay == at]
            names = [name for call in calls for name in (*call, *lots_of(call))]
            resources.append((quay.parallel_transfers, [(("start", name), ("end", name)) for name in names]))
            resources.append((quay.berths, [(("arrives", call), ("leaves", call)) for call in calls]))
        return resources

    def _schedule(self, workers, vessels, times):
        made, schedule = {}, Schedule()

        def vessel_call(call):
            one = VesselCall(call[0].quay, times["arrives", call], times["leaves", call])
            for _, is_waste in lots_of(call):
                stored = sum(cargo.load for cargo in call if cargo.stored and cargo.is_waste == is_waste)
                (one.waste_lots if is_waste else one.lots).append((times["start", (call, is_waste)], stored))
            made.update(dict.fromkeys(call, one))
            return one

        def handover(cargo):
            return Handover(times["start", cargo], cargo.load, made[cargo], cargo.stored)

        def street_trip(trip, start):
            return StreetTrip(
                trip.kind,
                trip.quay,
                [(visit.order, visit.quantity) for visit in trip.visits],
                list(map(handover, trip.of(is_waste=False))),
                [visit.waste for visit in trip.visits],
                list(map(handover, trip.of(is_waste=True))),
                start_min=times[start[0]] - start[1],
            )

        for day in vessels:
            schedule.vessels.append(VesselDay(day.kinds[0], day.base, [list(map(vessel_call, t)) for t in day.trips]))
        for day in workers:
            depot = day.base if day.base < self.problem.first_satellite else None
            schedule.workers.append(WorkerDay(depot, [street_trip(*one) for one in day.trips]))
        return schedule
