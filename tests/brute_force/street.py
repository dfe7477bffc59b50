"""Each choice of visits, street trips and workers' days."""

from collections import Counter
from functools import cache
from itertools import combinations, permutations, product
from math import inf

from tests.brute_force.choices import partitions
from tests.brute_force.days import Day, Trip
from tests.brute_force.scores import SLACK, plus, running_score, score_of
from tests.brute_force.times import MIDNIGHT, earliest_times, lasting


class Street:
    def __init__(self, problem):
        self.problem, self.rules, self.delivers = problem, problem.rules, problem.rules.flow == "delivery"
        self.metres = [problem.streets[kind.name].block().tolist() for kind in problem.vehicle_types]
        self.worker_days = cache(self._worker_days)

    def visit_choices(self):
        def ways(index, order):
            yield ()
            for kind, vehicle in enumerate(self.problem.vehicle_types):
                pieces = [order.demand]
                if order.demand > vehicle.capacity + SLACK:
                    full, rest = divmod(order.demand, vehicle.capacity)
                    pieces = ([vehicle.capacity] * int(full) + [rest] * (rest > SLACK)) * self.rules.split_orders
                for served in sorted({part for size in range(len(pieces)) for part in combinations(pieces, size + 1)}):
                    yield tuple((kind, (index, quantity, piece)) for piece, quantity in enumerate(served))

        for chosen in product(*(ways(*pair) for pair in enumerate(self.problem.orders))):
            yield [visit for way in chosen for visit in way]

    def plans(self, service, visits):
        """Each as its score, its trips and its workers' days."""
        satellites = self.problem.satellites
        for groups in partitions(visits):
            for trips in product(*map(self._trips, groups)):
                opened = [s for at, s in enumerate(satellites) if s.is_open or any(t.quay == at for t in trips)]
                handled = [sum(trip.load for trip in trips if trip.quay == at) for at in range(len(satellites))]
                overflows = any(load > s.max_throughput + SLACK for load, s in zip(handled, satellites, strict=True))
                if overflows or len(opened) > self.rules.max_satellites:
                    continue
                staff = sum(satellite.max_staff for satellite in opened) if self.rules.fixed_staff else 0
                quays = score_of(
                    self.problem, satellites=len(opened), cost=sum(s.fixed_cost for s in opened), staff=staff
                )
                for shares in partitions(trips):
                    for workers in product(*map(self.worker_days, shares)):
                        if self._are_there(workers):
                            yield plus(service, quays, *(day.score for day in workers)), trips, workers

    def _may_serve(self, kind, quay, index):
        node, door = self.problem.first_satellite + quay, self.problem.first_order + index
        types = self.problem.vehicle_types

        def reaches(at):
            farthest_m = max(self.metres[at][node][door], self.metres[at][door][node])
            return farthest_m < inf and farthest_m <= types[at].reach_m

        demand = 0 if self.rules.split_orders else self.problem.orders[index].demand
        due = [at for at, other in enumerate(types) if other.compulsory and demand <= other.capacity and reaches(at)]
        is_due = not due or (kind in due and types[kind].reach_m == min(types[at].reach_m for at in due))
        return is_due and (types[kind].reach_m == inf or reaches(kind))

    def _trips(self, group):
        kind, vehicle = group[0][0], self.problem.vehicle_types[group[0][0]]
        visits = [visit for own, visit in group if own == kind]
        if len(visits) < len(group) or len(visits) > vehicle.max_stops:
            return []
        return [
            Trip(kind, quay, order, stored)
            for quay, satellite in enumerate(self.problem.satellites)
            if sum(visit[1] for visit in visits) <= vehicle.capacity + SLACK
            and all(self._may_serve(kind, quay, visit[0]) for visit in visits)
            for order in permutations(visits)
            for stored in {False, satellite.storage > 0}
        ]

    def _are_there(self, workers):
        users = Counter(kind for day in workers for kind in day.kinds)
        crews = Counter(day.base for day in workers if day.base >= self.problem.first_satellite)
        return all(number <= self.problem.vehicle_types[kind].count for kind, number in users.items()) and all(
            number <= self.problem.places[base].max_staff for base, number in crews.items()
        )

    def _worker_days(self, trips):
        types = [self.problem.vehicle_types[kind] for kind in {trip.kind for trip in trips}]
        if len(trips) > 1 and not all(vehicle.multi_trip for vehicle in types):
            return []
        if all(vehicle.base == "satellite" for vehicle in types) and len({trip.quay for trip in trips}) == 1:
            bases = [self.problem.first_satellite + trips[0].quay]
        elif len(types) == 1 and types[0].base == "depot":
            bases = [at for at, depot in enumerate(self.problem.depots) if depot.kind == "street"]
        else:
            return []
        return list(filter(None, (self._worker_day(base, order) for base in bases for order in permutations(trips))))

    def _stops(self, trip, base, is_last):
        """Each as its place, its event, its minutes and the window of its start."""
        problem, vehicle, doors = self.problem, self.problem.vehicle_types[trip.kind], []
        for visit in trip.visits:
            order = problem.orders[visit[0]]
            by_rate = vehicle.service_min + vehicle.service_min_per_unit * visit[1]
            minutes = by_rate if order.service_min is None else order.service_min
            doors.append((problem.first_order + visit[0], visit, minutes, order.earliest_min, order.latest_min))
        quay, minutes = problem.satellites[trip.quay], trip.handover_min(self.problem)
        node = problem.first_satellite + trip.quay
        handover = (node, ("start", trip.visits), minutes, quay.opens_min, quay.closes_min - minutes)
        home = (base, ("home", trip.visits), 0.0, 0.0, problem.places[base].closes_min)
        stops = [handover, *doors] if self.delivers else [*doors, handover]
        return [*stops, home] if is_last or base == node else stops

    def _worker_day(self, base, trips):
        types, gaps = self.problem.vehicle_types, []
        metres, driving, handling = Counter(), Counter(), Counter()
        here, last, busy_min = base, MIDNIGHT, self.problem.places[base].opens_min
        for trip in trips:
            for node, event, minutes, earliest, latest in self._stops(trip, base, trip is trips[-1]):
                length_m = self.metres[trip.kind][here][node]
                travel_min = length_m / 1000 / types[trip.kind].speed_kmh * 60
                gaps += [(last, event, busy_min + travel_min), (MIDNIGHT, event, earliest), (event, MIDNIGHT, -latest)]
                metres[trip.kind] += length_m
                driving[trip.kind] += travel_min
                handling[trip.kind] += minutes
                here, last, busy_min = node, event, minutes
            gaps += lasting(trip.visits, trip.handover_min(self.problem))
        if any(m == inf or m / 1000 > types[kind].range_km for kind, m in metres.items()) or not earliest_times(gaps):
            return None
        scores = [score_of(self.problem, staff=base < self.problem.first_satellite or not self.rules.fixed_staff)]
        for kind, length_m in metres.items():
            kpis = {"street_km": length_m / 1000, "walk_km": length_m / 1000 * (types[kind].network == "walk")}
            busy_min = driving[kind] + handling[kind]
            scores.append(
                running_score(self.problem, types[kind], length_m, busy_min, street_travel_min=driving[kind], **kpis)
            )
        return Day(base, trips, tuple(metres), plus(*scores), gaps)
