"""A first plan: vehicles drive to the next near and urgent customer, and book each transfer as they fill up."""

from math import inf
from random import Random

from iwlt_gis.solvers.two_index.collection import SLACK, Collection
from iwlt_gis.solvers.two_index.harbour import Harbour, Slot
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.solution import Route, Solution, Trip

TRIES_PER_ORDER = 20
TIME_SHARE = 0.05


def find_start(record: Record) -> None:
    """The best of many tries, each with weights of its own."""
    city, budget, draw = record.city, record.budget, Random(record.budget.limits.seed)
    for _ in range(TRIES_PER_ORDER * len(city.orders)):
        record.offer(_Try(city, draw).solution())
        if budget.is_spent() or budget.share_used() > TIME_SHARE:
            return


def cost_of_a_minute(city: Collection) -> float:
    """Of driving: the scale on which a heuristic weighs waiting against cost."""
    legs = [(city.street.costs[g][at], city.street.minutes[g][at]) for g in city.garages for at in city.customers]
    cost, minutes = (sum(leg[part] for leg in legs if leg[1] < inf) for part in (0, 1))
    return cost / minutes if cost and minutes else 1e-3


class _Try:
    def __init__(self, city: Collection, draw: Random) -> None:
        self.city = city
        self.draw = draw
        self.harbour = Harbour(city)
        self.left = list(city.customers)
        self.waiting, self.urgency, self.noise = (draw.random() ** 2 * most for most in (1.0, 0.4, 0.6))
        self.delay_cost = cost_of_a_minute(city) * draw.random() ** 3

    def solution(self) -> Solution:
        city = self.city
        routes = self.harbour.solution.routes
        while self.left and len(routes) < city.street.count:
            garages = self.draw.sample(city.garages, len(city.garages))
            if not (route := next(filter(None, map(self._route, garages)), None)):
                break
            routes.append(route)
        return self.harbour.solution

    def _route(self, garage: int) -> Route | None:
        city = self.city
        trips = list[Trip]()
        open_to = list(self.left)
        here = garage
        clock = city.street.earliest[garage]
        while (city.multi_trip or not trips) and (visits := self._visits(here, clock, open_to)):
            first = visits[0][0]
            while visits and not (slot := self._slot(visits, garage)):
                visits.pop()
            if not visits or slot is None:
                open_to.remove(first)
                continue
            trips.append(tuple(at for at, _ in visits))
            self.harbour.book(trips[-1][-1], sum(city.demand[at] for at in trips[-1]), slot)
            self.left, open_to = ([at for at in some if at not in trips[-1]] for some in (self.left, open_to))
            here = city.node(slot.quay)
            clock = slot.start_min + city.transfer_min[slot.quay]
        return Route(garage, tuple(trips)) if trips else None

    def _visits(self, here: int, clock: float, open_to: list[int]) -> list[tuple[int, float]]:
        """A string of customers, each with the end of its service."""
        city, street, room = self.city, self.city.street, self.city.room
        visits = list[tuple[int, float]]()
        candidates = list(open_to)
        while True:
            best = inf
            chosen = None
            for at in candidates:
                arrival = clock + street.minutes[here][at]
                if city.demand[at] <= room and arrival <= street.latest[at] + SLACK:
                    start = max(arrival, street.earliest[at])
                    score = (
                        arrival - clock + self.waiting * (start - arrival) + self.urgency * (street.latest[at] - start)
                    )
                    if (score := score * (1 + self.noise * self.draw.random())) < best:
                        best = score
                        chosen = (at, start + city.service_min[at])
            if chosen is None:
                return visits
            visits.append(chosen)
            here, clock = chosen
            room -= city.demand[here]
            candidates.remove(here)

    def _slot(self, visits: list[tuple[int, float]], garage: int) -> Slot | None:
        city, street, (last, clock) = self.city, self.city.street, visits[-1]
        load = sum(city.demand[at] for at, _ in visits)
        offers = []
        for quay in city.quays:
            node = city.node(quay)
            latest_min = street.latest[garage] - street.minutes[node][garage] - city.transfer_min[quay]
            for slot in self.harbour.slots(quay, load, clock + street.minutes[last][node], latest_min):
                # The drive counts twice, since the vehicle has to come back from the quay.
                offers.append((slot.cost + 2 * street.costs[last][node] + self.delay_cost * slot.start_min, slot))
        return min(offers)[1] if offers else None
