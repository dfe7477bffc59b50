"""Each day in which one vessel supplies some street trips."""

from functools import cache
from itertools import pairwise, permutations, product
from math import inf, isfinite

from tests.brute_force.choices import chains, partitions
from tests.brute_force.days import Day
from tests.brute_force.scores import SLACK, least, plus, running_score, score_of
from tests.brute_force.times import MIDNIGHT, lasting


class Water:
    def __init__(self, problem):
        self.problem, self.rules, self.delivers = problem, problem.rules, problem.rules.flow == "delivery"
        self.days, self.cheapest = cache(self._days), cache(self._cheapest)
        self.cheapest_day = cache(lambda trips: least(day.score for day in self.days(trips)))

    def _days(self, trips):
        days = []
        for groups in partitions(trips):
            if all(len({trip.quay for trip in call}) == 1 for call in groups):
                for sailings in (sailings for calls in permutations(groups) for sailings in chains(calls)):
                    for kind, base in product(range(len(self.problem.vessel_classes)), range(len(self.problem.depots))):
                        if self.problem.depots[base].kind == "water":
                            days.append(self._day(kind, base, sailings))
        return sorted(filter(None, days), key=lambda day: day.score)

    def _cheapest(self, trips):
        """In each tier by itself, with no regard to time or to the size of the fleet."""
        fleets = [list(map(self.cheapest_day, shares)) for shares in partitions(trips)]
        return least(plus(score_of(self.problem), *fleet) for fleet in fleets if all(fleet)) or (inf,)

    def _day(self, kind, base, sailings):
        vessel, depot = self.problem.vessel_classes[kind], self.problem.depots[base]
        if (len(sailings) > 1 and not vessel.multi_trip) or (self.rules.moored and sum(map(len, sailings)) > 1):
            return None
        sailing, gaps = self.problem.sailing[vessel.name], []
        total_m = sailing_min = handling_min = 0.0
        last, due_min = MIDNIGHT, depot.opens_min
        for calls in sailings:
            load = sum(trip.load for call in calls for trip in call)
            legs = list(pairwise([base, *(self.problem.first_satellite + call[0].quay for call in calls), base]))
            length_m = sum(float(sailing.length_m[leg]) for leg in legs)
            if load > vessel.capacity + SLACK or not isfinite(length_m) or length_m / 1000 > vessel.range_km:
                return None
            minutes = [float(sailing.duration_min[leg]) for leg in legs]
            depot_min = vessel.loading_min + vessel.loading_min_per_unit * load
            total_m += length_m
            sailing_min += sum(minutes)
            handling_min += depot_min
            minutes[0 if self.delivers else -1] += depot_min
            for call, leg_min in zip(calls, minutes, strict=False):
                gaps += [(last, ("arrives", call), due_min + leg_min), *self._call_gaps(call)]
                handling_min += sum(trip.handover_min(self.problem) for trip in call if not trip.stored)
                handling_min += self.problem.satellites[call[0].quay].transfer_min * any(t.stored for t in call)
                last, due_min = ("leaves", call), 0.0
            due_min = minutes[-1]
        gaps.append((last, MIDNIGHT, due_min - depot.closes_min))
        kpis = {"vessels": 1, "water_km": total_m / 1000, "water_travel_min": sailing_min}
        score = running_score(self.problem, vessel, total_m, sailing_min + handling_min, **kpis)
        return Day(base, sailings, (kind,), score, gaps)

    def _call_gaps(self, call):
        """With no time per unit, one lot into unlimited storage is as good as several."""
        quay, arrives, leaves = self.problem.satellites[call[0].quay], ("arrives", call), ("leaves", call)
        gaps = [(MIDNIGHT, arrives, quay.opens_min), (leaves, MIDNIGHT, -quay.closes_min)]
        gaps.append((leaves, arrives, -quay.max_laying_min))
        if self.rules.moored:
            gaps += [(arrives, MIDNIGHT, -quay.opens_min), (MIDNIGHT, leaves, quay.closes_min)]
        for trip in call:
            with_vessel = call if trip.stored else trip.visits
            gaps += [(arrives, ("start", with_vessel), 0.0), (("end", with_vessel), leaves, 0.0)]
            if trip.stored:
                first, second = (call, trip.visits) if self.delivers else (trip.visits, call)
                gaps += [*lasting(call, quay.transfer_min), (("end", first), ("start", second), 0.0)]
            if self.rules.empties:
                gaps.append((("home", trip.visits), leaves, 0.0))
        return gaps
