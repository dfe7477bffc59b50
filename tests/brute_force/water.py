"""Each day in which one vessel supplies some street trips, or takes their waste."""

from functools import cache
from itertools import accumulate, groupby, pairwise, permutations, product
from math import inf, isfinite

from tests.brute_force.choices import chains, partitions
from tests.brute_force.days import PaidDuty, TriedDay
from tests.brute_force.scores import SLACK, least, plus, running_score, score_of
from tests.brute_force.times import MIDNIGHT, lasting, within_one


class Water:
    def __init__(self, problem):
        self.problem, self.rules, self.delivers = problem, problem.rules, problem.rules.flow != "collection"
        self.days, self.cheapest = cache(self._days), cache(self._cheapest)
        self.cheapest_day = cache(lambda cargoes: least(day.score for day in self.days(cargoes)))

    def _days(self, cargoes):
        days = []
        for groups in partitions(cargoes):
            if all(len({cargo.quay for cargo in call}) == 1 for call in groups):
                for sailings in (sailings for calls in permutations(groups) for sailings in chains(calls)):
                    for kind, base in product(range(len(self.problem.vessel_classes)), range(len(self.problem.depots))):
                        if self.problem.depots[base].kind == "water":
                            days.append(self._day(kind, base, sailings))
        return sorted(filter(None, days), key=lambda day: day.score)

    def _cheapest(self, cargoes):
        """In each tier by itself, with no regard to time or to the size of the fleet."""
        fleets = [list(map(self.cheapest_day, shares)) for shares in partitions(cargoes)]
        return least(plus(score_of(self.problem), *fleet) for fleet in fleets if all(fleet)) or (inf,)

    def _day(self, kind, base, sailings):
        vessel, depot = self.problem.vessel_classes[kind], self.problem.depots[base]
        if (len(sailings) > 1 and not vessel.multi_trip) or (self.rules.moored and sum(map(len, sailings)) > 1):
            return None
        sailing, gaps, choices, leads = self.problem.sailing[vessel.name], [], [], []
        total_m = sailing_min = handling_min = volume = 0.0
        last, due_min = MIDNIGHT, depot.opens_min
        for calls in sailings:
            goods = [sum(cargo.load for cargo in call if not cargo.is_waste) for call in calls]
            waste = [sum(cargo.load for cargo in call if cargo.is_waste) for call in calls]
            aboard = accumulate((taken - left for left, taken in zip(goods, waste, strict=True)), initial=sum(goods))
            legs = list(pairwise([base, *(self.problem.first_satellite + call[0].quay for call in calls), base]))
            length_m = sum(float(sailing.length_m[leg]) for leg in legs)
            if max(aboard) > vessel.capacity + SLACK or not isfinite(length_m) or length_m / 1000 > vessel.range_km:
                return None
            minutes = [float(sailing.duration_min[leg]) for leg in legs]
            total_m += length_m
            sailing_min += sum(minutes)
            for load, leg in ((sum(goods), 0 if self.delivers else -1), (sum(waste), -1)):
                depot_min = vessel.loading_min + vessel.loading_min_per_unit * load if load else 0.0
                minutes[leg] += depot_min
                handling_min += depot_min
                volume += load
            leads.append(minutes[0])
            for call, leg_min in zip(calls, minutes, strict=False):
                quay = self.problem.satellites[call[0].quay]
                gaps += [(last, ("arrives", call), due_min + leg_min), *self._call_gaps(call)]
                for hours in (quay.openings, quay.water_hours, dict(quay.class_hours).get(vessel.name)):
                    choices += [] if hours is None else [within_one(hours, ("arrives", call), ("leaves", call))]
                handling_min += sum(cargo.handover_min(self.problem) for cargo in call if not cargo.stored)
                handling_min += quay.transfer_min * len(lots_of(call))
                last, due_min = ("leaves", call), 0.0
            due_min = minutes[-1]
            for quay, in_a_row in groupby(calls, lambda call: call[0].quay) if self.rules.unbroken_stays else ():
                stay = list(in_a_row)
                gaps.append((("leaves", stay[-1]), ("arrives", stay[0]), -self.problem.satellites[quay].max_laying_min))
        gaps.append((last, MIDNIGHT, due_min - depot.closes_min))
        kpis = {"vessels": 1, "water_km": total_m / 1000, "water_travel_min": sailing_min}
        busy_min, wage = sailing_min + handling_min, vessel.cost_per_hour / 60
        at_depot = score_of(self.problem, cost=depot.cost_per_unit * volume)
        score = plus(running_score(self.problem, vessel, total_m, busy_min, **kpis), at_depot)
        if self.rules.paid_duty:
            # Transfers side by side are paid once, so only the sailing and one transfer of each call are sure.
            shared_min = sum(sum(spans) - max(spans) for calls in sailings for spans in map(self._transfer_min, calls))
            busy_min -= shared_min
            score = plus(score, score_of(self.problem, cost=-wage * shared_min))
        duty = PaidDuty(("arrives", sailings[0][0]), leads[0], last, due_min, wage, wage * busy_min)
        return TriedDay(base, sailings, (kind,), score, gaps, choices, duty)

    def _transfer_min(self, call):
        lot_min = self.problem.satellites[call[0].quay].transfer_min
        return [cargo.handover_min(self.problem) for cargo in call if not cargo.stored] + [lot_min] * len(lots_of(call))

    def _call_gaps(self, call):
        quay, arrives, leaves = self.problem.satellites[call[0].quay], ("arrives", call), ("leaves", call)
        gaps = [(MIDNIGHT, arrives, quay.opens_min), (leaves, MIDNIGHT, -quay.closes_min)]
        gaps.append((leaves, arrives, -quay.max_laying_min))
        if self.rules.moored:
            gaps += [(arrives, MIDNIGHT, -quay.opens_min), (MIDNIGHT, leaves, quay.closes_min)]
        for cargo in call:
            with_vessel = (call, cargo.is_waste) if cargo.stored else cargo
            gaps += [(arrives, ("start", with_vessel), 0.0), (("end", with_vessel), leaves, 0.0)]
            if cargo.stored:
                first, second = (with_vessel, cargo) if self.delivers and not cargo.is_waste else (cargo, with_vessel)
                gaps += [*lasting(with_vessel, quay.transfer_min), (("end", first), ("start", second), 0.0)]
            if self.rules.empties:
                gaps.append((("home", cargo.visits), leaves, 0.0))
        return gaps


def lots_of(call):
    """With no time per unit, one lot of goods and one of waste in unlimited storage are as good as several."""
    return [(call, is_waste) for is_waste in {cargo.is_waste for cargo in call if cargo.stored}]
