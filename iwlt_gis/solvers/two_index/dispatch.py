"""A quick way to complete a plan: book the transfers of fixed street routes in the order in which they fall due."""

from heapq import heapify, heappop, heappush
from itertools import pairwise
from random import Random

from iwlt_gis.solvers.two_index.berths import Berths
from iwlt_gis.solvers.two_index.collection import Collection
from iwlt_gis.solvers.two_index.solution import Route, Solution, Trip
from iwlt_gis.solvers.two_index.start import cost_of_a_minute

TRIES = 12


def dispatch(city: Collection, routes: list[Route], draw: Random) -> Solution | None:
    deadlines = {transfer: latest for route in routes for transfer, latest in _deadlines(city, route).items()}
    minute = cost_of_a_minute(city)
    found = (_book(city, routes, deadlines, minute * draw.random() ** 2 * 2**-at) for at in range(-2, TRIES - 2))
    return min(filter(None, found), key=lambda solution: solution.cost(city), default=None)


def _deadlines(city: Collection, route: Route) -> dict[int, list[float]]:
    """For each transfer and satellite: the latest start from which the rest of the route can be driven."""
    street = city.street
    deadlines = {}
    due_min = city.street.latest[route.street_depot]
    for trip, following in reversed(list(route.followed_trips())):
        onward_min = [
            city.transfer_min[satellite] + street.minutes[city.node(satellite)][following]
            for satellite in city.satellites
        ]
        latest = deadlines[trip[-1]] = [min(due_min - onward_min[q], city.water.latest[q]) for q in city.satellites]
        leaves_min = max(
            latest[satellite] - street.minutes[trip[-1]][city.node(satellite)] for satellite in city.satellites
        )
        due_min = min(leaves_min - city.service_min[trip[-1]], street.latest[trip[-1]])
        for later, at in pairwise(reversed(trip)):
            due_min = min(due_min - street.minutes[at][later] - city.service_min[at], street.latest[at])
    return deadlines


def _done_min(city: Collection, here: int, clock: float, trip: Trip) -> float:
    for origin, at in pairwise((here, *trip)):
        clock = max(clock + city.street.minutes[origin][at], city.street.earliest[at]) + city.service_min[at]
    return clock


def _book(
    city: Collection, routes: list[Route], deadlines: dict[int, list[float]], delay_cost: float
) -> Solution | None:
    berths = Berths(city)
    street = city.street
    waiting = [
        (
            _done_min(city, route.street_depot, street.earliest[route.street_depot], route.trips[0]),
            list(route.followed_trips()),
        )
        for route in routes
    ]
    heapify(waiting)
    while waiting:
        clock, ((trip, following), *later) = heappop(waiting)
        last = trip[-1]
        load = sum(city.demand[at] for at in trip)
        offers = []
        for satellite in city.satellites:
            node = city.node(satellite)
            for slot in berths.slots(satellite, load, clock + street.minutes[last][node], deadlines[last][satellite]):
                cost = (
                    slot.cost + street.costs[last][node] + street.costs[node][following] + delay_cost * slot.start_min
                )
                offers.append((cost, slot))
        if not offers:
            return None
        chosen = min(offers)[1]
        berths.book(last, load, chosen)
        if later:
            leaves_min = chosen.start_min + city.transfer_min[chosen.satellite]
            heappush(waiting, (_done_min(city, city.node(chosen.satellite), leaves_min, later[0][0]), later))
    berths.solution.routes = list(routes)
    return berths.solution
