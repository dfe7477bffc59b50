"""Each choice of visits, street trips and workers' days."""

from collections import Counter
from functools import cache
from itertools import accumulate, combinations, permutations, product
from math import inf

from tests.brute_force.choices import partitions
from tests.brute_force.days import Cargo, PaidDuty, Piece, TriedDay, TriedTrip
from tests.brute_force.scores import SLACK, plus, running_score, score_of
from tests.brute_force.times import MIDNIGHT, earliest_times, lasting, within_one


class Street:
    def __init__(self, problem):
        self.problem, self.rules, self.delivers = problem, problem.rules, problem.rules.flow != "collection"
        self.metres = [problem.streets[kind.name].block().tolist() for kind in problem.vehicle_types]
        self.worker_days = cache(self._worker_days)

    def visit_choices(self):
        def ways(index, order):
            yield ()
            waste = self._waste(order)
            size = max(order.demand, waste)
            for kind, vehicle in enumerate(self.problem.vehicle_types):
                pieces = [size]
                if size > vehicle.capacity + SLACK:
                    full, rest = divmod(size, vehicle.capacity)
                    pieces = [vehicle.capacity] * int(full) + ([rest] if rest > SLACK else [])
                    pieces = pieces if self.rules.split_orders else []
                for served in sorted(
                    {part for count in range(len(pieces)) for part in combinations(pieces, count + 1)}
                ):
                    yield tuple(
                        (kind, Piece(index, order.demand / size * part, waste / size * part, number))
                        for number, part in enumerate(served)
                    )

        for chosen in product(*(ways(*pair) for pair in enumerate(self.problem.orders))):
            yield [visit for way in chosen for visit in way]

    def _waste(self, order):
        return order.pickup if self.rules.flow == "both" else 0.0

    def plans(self, service, visits):
        """Each as its score, its trips and its workers' days."""
        satellites = self.problem.satellites
        for groups in partitions(visits):
            for trips in product(*map(self._trips, groups)):
                opened = [s for at, s in enumerate(satellites) if s.is_open or any(t.quay == at for t in trips)]
                goods = [cargo for trip in trips for cargo in trip.of(is_waste=False)]
                handled = [sum(cargo.load for cargo in goods if cargo.quay == at) for at in range(len(satellites))]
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

        order = self.problem.orders[index]
        demand = 0 if self.rules.split_orders else max(order.demand, self._waste(order))
        due = [at for at, other in enumerate(types) if other.compulsory and demand <= other.capacity and reaches(at)]
        is_due = not due or (kind in due and types[kind].reach_m == min(types[at].reach_m for at in due))
        return is_due and (types[kind].reach_m == inf or reaches(kind))

    def _trips(self, group):
        kind, vehicle = group[0][0], self.problem.vehicle_types[group[0][0]]
        visits = [visit for own, visit in group if own == kind]
        if len(visits) < len(group) or len(visits) > vehicle.max_stops:
            return []
        goods = sum(visit.quantity for visit in visits)
        carried = [False] * (goods > 0) + [True] * any(visit.waste for visit in visits)

        def fits(order):
            aboard = accumulate((visit.waste - visit.quantity for visit in order), initial=goods)
            return max(aboard) <= vehicle.capacity + SLACK

        return [
            TriedTrip(
                kind, quay, order, tuple(Cargo(kind, quay, order, *one) for one in zip(carried, ways, strict=True))
            )
            for quay, satellite in enumerate(self.problem.satellites)
            if all(self._may_serve(kind, quay, visit.order) for visit in visits)
            for order in filter(fits, permutations(visits))
            for ways in product({False, satellite.storage > 0}, repeat=len(carried))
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
        """Each as its place, its event, its minutes and the windows of its start."""
        problem, vehicle, doors = self.problem, self.problem.vehicle_types[trip.kind], []
        for visit in trip.visits:
            order = problem.orders[visit.order]
            by_rate = vehicle.service_min + vehicle.service_min_per_unit * (visit.quantity + visit.waste)
            minutes = by_rate if order.service_min is None else order.service_min
            minutes += dict(order.last_metres_min).get(vehicle.name, 0.0)
            doors.append((problem.first_order + visit.order, visit, minutes, order.openings))
        node = problem.first_satellite + trip.quay

        def handover(cargo):
            minutes = cargo.handover_min(problem)
            windows = [(opens, closes - minutes) for opens, closes in problem.satellites[trip.quay].openings]
            return node, ("start", cargo), minutes, windows

        goods, waste = map(handover, trip.of(is_waste=False)), map(handover, trip.of(is_waste=True))
        stops = [*goods, *doors, *waste] if self.delivers else [*doors, *goods]
        home = (base, ("home", trip.visits), 0.0, [(0.0, problem.places[base].closes_min)])
        return [*stops, home] if is_last or base == node else stops

    def _worker_day(self, base, trips):
        types, gaps, choices, starts = self.problem.vehicle_types, [], [], []
        metres, driving, handling = Counter(), Counter(), Counter()
        here, last, busy_min = base, MIDNIGHT, self.problem.places[base].opens_min
        for trip in trips:
            for at, (node, event, minutes, windows) in enumerate(self._stops(trip, base, trip is trips[-1])):
                length_m = self.metres[trip.kind][here][node]
                travel_min = length_m / 1000 / types[trip.kind].speed_kmh * 60
                gaps += [(last, event, busy_min + travel_min), (MIDNIGHT, event, windows[0][0])]
                gaps.append((event, MIDNIGHT, -windows[-1][1]))
                choices.append(within_one(windows, event, event))
                if at == 0:
                    starts.append((event, travel_min))
                metres[trip.kind] += length_m
                driving[trip.kind] += travel_min
                handling[trip.kind] += minutes
                here, last, busy_min = node, event, minutes
            for cargo in trip.cargoes:
                gaps += lasting(cargo, cargo.handover_min(self.problem))
            if base >= self.problem.first_satellite:
                choices.append(within_one(self.problem.places[base].openings, starts[-1][0], last, starts[-1][1]))
        if any(m == inf or m / 1000 > types[kind].range_km for kind, m in metres.items()):
            return None
        first, lead_min = starts[0]
        gaps.append((last, first, lead_min - self.rules.max_shift_min))
        if not earliest_times(gaps):
            return None
        scores = [score_of(self.problem, staff=base < self.problem.first_satellite or not self.rules.fixed_staff)]
        work_pay = 0.0
        for kind, length_m in metres.items():
            kpis = {"street_km": length_m / 1000, "walk_km": length_m / 1000 * (types[kind].network == "walk")}
            busy_min = driving[kind] + handling[kind]
            work_pay += types[kind].cost_per_hour / 60 * busy_min
            scores.append(
                running_score(self.problem, types[kind], length_m, busy_min, street_travel_min=driving[kind], **kpis)
            )
        duty = PaidDuty(first, lead_min, last, 0.0, max(types[kind].cost_per_hour for kind in metres) / 60, work_pay)
        return TriedDay(base, tuple(zip(trips, starts, strict=True)), tuple(metres), plus(*scores), gaps, choices, duty)
