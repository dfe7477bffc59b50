"""A first plan: vehicles drive to the next near and urgent customer, and book each transfer as they fill up."""

from math import inf
from random import Random

from iwlt_gis.solvers.two_index.berths import Berths, Slot
from iwlt_gis.solvers.two_index.collection import SLACK, Collection
from iwlt_gis.solvers.two_index.record import Record
from iwlt_gis.solvers.two_index.solution import Route, Solution, Trip

TRIES_PER_ORDER = 20
TIME_SHARE = 0.05


def find_start(record: Record) -> None:
    """The best of many tries, each with weights of its own."""
    city = record.city
    budget = record.budget
    draw = Random(record.budget.limits.seed)  # nosec B311
    for _ in range(TRIES_PER_ORDER * len(city.orders)):
        record.offer(_Try(city, draw).solution())
        if budget.is_spent() or budget.share_used() > TIME_SHARE:
            return


def cost_of_a_minute(city: Collection) -> float:
    """Of driving: the scale on which a heuristic weighs waiting against cost."""
    legs = [(city.street.costs[g][at], city.street.minutes[g][at]) for g in city.street_depots for at in city.customers]
    cost, minutes = (sum(leg[part] for leg in legs if leg[1] < inf) for part in (0, 1))
    return cost / minutes if cost and minutes else 1e-3


class _Try:
    def __init__(self, city: Collection, draw: Random) -> None:
        self.city = city
        self.draw = draw
        self.berths = Berths(city)
        self.left = list(city.customers)
        self.waiting, self.urgency, self.noise = (draw.random() ** 2 * most for most in (1.0, 0.4, 0.6))
        self.delay_cost = cost_of_a_minute(city) * draw.random() ** 3

    def solution(self) -> Solution:
        city = self.city
        routes = self.berths.solution.routes
        while self.left and len(routes) < city.street.count:
            street_depots = self.draw.sample(city.street_depots, len(city.street_depots))
            if not (route := next(filter(None, map(self._route, street_depots)), None)):
                break
            routes.append(route)
        return self.berths.solution

    def _route(self, street_depot: int) -> Route | None:
        city = self.city
        trips = list[Trip]()
        open_to = list(self.left)
        here = street_depot
        clock = city.street.earliest[street_depot]
        while (city.multi_trip or not trips) and (visits := self._visits(here, clock, open_to)):
            first = visits[0][0]
            while visits and not (slot := self._slot(visits, street_depot)):
                visits.pop()
            if not visits or slot is None:
                open_to.remove(first)
                continue
            trips.append(tuple(at for at, _ in visits))
            self.berths.book(trips[-1][-1], sum(city.demand[at] for at in trips[-1]), slot)
            self.left, open_to = ([at for at in some if at not in trips[-1]] for some in (self.left, open_to))
            here = city.node(slot.satellite)
            clock = slot.start_min + city.transfer_min[slot.satellite]
        return Route(street_depot, tuple(trips)) if trips else None

    def _visits(self, here: int, clock: float, open_to: list[int]) -> list[tuple[int, float]]:
        """A string of customers, each with the end of its service."""
        city = self.city
        street = self.city.street
        room = self.city.room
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

    def _slot(self, visits: list[tuple[int, float]], street_depot: int) -> Slot | None:
        city = self.city
        street = self.city.street
        (last, clock) = visits[-1]
        load = sum(city.demand[at] for at, _ in visits)
        offers = []
        for satellite in city.satellites:
            node = city.node(satellite)
            latest_min = street.latest[street_depot] - street.minutes[node][street_depot] - city.transfer_min[satellite]
            for slot in self.berths.slots(satellite, load, clock + street.minutes[last][node], latest_min):
                # The drive counts twice, since the vehicle has to come back from the satellite.
                offers.append((slot.cost + 2 * street.costs[last][node] + self.delay_cost * slot.start_min, slot))
        return min(offers)[1] if offers else None
