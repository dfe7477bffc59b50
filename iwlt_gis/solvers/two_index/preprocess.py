"""From a Problem to a Collection. A delivery is a collection with the clock and every leg reversed."""

from dataclasses import replace
from math import inf

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Problem, transfer_min
from iwlt_gis.solvers.common.prices import FleetPrice, prices_of
from iwlt_gis.solvers.two_index.collection import SLACK, Collection, Echelon, Matrix


def collection_of(problem: Problem) -> Collection:
    """Orders that could not be served even alone are left out, and the others' windows narrowed."""
    whole = _collection(problem, list(range(len(problem.orders))))
    windows = {}
    for at in whole.customers:
        ways = [
            (whole.move(street_depot, at), whole.moves_from(at, street_depot)) for street_depot in whole.street_depots
        ]
        spans = [(out.arrives_min, back.leaves_min) for out, backs in ways if out for back in backs]
        spans = [(first, last) for first, last in spans if first <= last + SLACK]
        if spans and whole.demand[at] <= whole.room and whole.street.count and whole.water.count:
            earliest = min(first for first, _ in spans)
            windows[at] = earliest, max(earliest, *(last for _, last in spans))
    kept = _collection(problem, list(windows), whole.horizon_min)
    earliest_min = [first for first, _ in windows.values()] + kept.street.earliest[len(windows) :]
    latest_min = [last for _, last in windows.values()] + kept.street.latest[len(windows) :]
    return replace(kept, street=replace(kept.street, earliest=earliest_min, latest=latest_min))


def _collection(problem: Problem, orders: list[int], horizon_min: float | None = None) -> Collection:
    vessel = problem.vessel_classes[0]
    vehicle = problem.vehicle_types[0]
    prices = prices_of(problem, problem.objective[0])
    afloat = prices.vessels[0]
    ashore = prices.vehicles[0]
    street_depots = problem.depots_of("street")
    docks = problem.depots_of("water")
    loading_places = [*range(problem.first_satellite, problem.first_order), *docks]
    stops = [*(problem.first_order + at for at in orders), *street_depots, *loading_places[: len(problem.satellites)]]
    street_m = problem.streets[vehicle.name].block(stops, stops)
    street_min = vehicle.min_per_m * street_m
    water_min = _sailing_min(problem, loading_places)
    water_m = problem.sailing[vessel.name].length_m[np.ix_(loading_places, loading_places)]
    doors = [problem.orders[at] for at in orders]
    satellites = problem.satellites
    service_min = [vehicle.visit_min(order, order.demand) for order in doors]
    handling_min = [transfer_min(satellite, vessel, vehicle, 0.0) for satellite in satellites]
    if horizon_min is None:
        longest_min = sum(legs.max(where=np.isfinite(legs), initial=0.0) for legs in (street_min, water_min))
        opens_min = max(0.0, *(o.earliest_min for o in doors), *(q.opens_min for q in satellites))
        opens_min = max([opens_min, *(depot.opens_min for depot in problem.depots)])
        # By then all orders could have been served one after another.
        horizon_min = opens_min + sum(service_min) + vessel.loading_min
        horizon_min += (len(doors) + 1) * (2 * longest_min + max(handling_min, default=0.0))
    delivers = problem.rules.flow == "delivery"

    def windows(spans: list[tuple[float, float, float]]) -> tuple[list[float], list[float]]:
        """Each span is the first and last start of something, and how long it takes."""
        starts = [(first, min(last, horizon_min - minutes), minutes) for first, last, minutes in spans]
        if delivers:
            starts = [(horizon_min - last - took, horizon_min - first - took, took) for first, last, took in starts]
        return [first for first, _, _ in starts], [last for _, last, _ in starts]

    def legs(price: FleetPrice, lengths_m: Floats, minutes: Floats) -> tuple[Matrix, Matrix]:
        costs = price.of_legs(lengths_m, minutes)
        return (minutes.T if delivers else minutes).tolist(), (costs.T if delivers else costs).tolist()

    def hours(depots: list[int]) -> list[tuple[float, float, float]]:
        return [(problem.depots[at].opens_min, problem.depots[at].closes_min, 0.0) for at in depots]

    on_street = [(o.earliest_min, o.latest_min, minutes) for o, minutes in zip(doors, service_min, strict=True)]
    on_water = [
        (q.opens_min, q.closes_min - minutes, minutes) for q, minutes in zip(satellites, handling_min, strict=True)
    ]
    street = Echelon(
        min(vehicle.capacity, vessel.capacity),
        vehicle.count,
        ashore.fixed + prices.depot_worker,
        *legs(ashore, street_m, street_min),
        *windows(on_street + hours(street_depots)),
    )
    water = Echelon(
        vessel.capacity,
        vessel.count,
        afloat.fixed + afloat.per_handling_min * vessel.loading_min,
        *legs(afloat, water_m, water_min),
        *windows(on_water + hours(docks)),
    )
    most_satellites = problem.rules.max_satellites - sum(satellite.is_open for satellite in satellites)
    _narrow_satellites(
        water, handling_min, vessel.loading_min, [satellite.is_open or most_satellites > 0 for satellite in satellites]
    )
    visit_costs = (
        ashore.per_handling_min * t - prices.unserved * o.demand for o, t in zip(doors, service_min, strict=True)
    )
    return Collection(
        orders,
        street_depots,
        docks,
        demand=[order.demand for order in doors],
        service_min=service_min + [0.0] * len(street_depots),
        service_cost=[*visit_costs, *[0.0] * len(street_depots)],
        street=street,
        water=water,
        transfer_min=handling_min,
        transfer_cost=[(ashore.per_handling_min + afloat.per_handling_min) * minutes for minutes in handling_min],
        satellite_cost=[
            0.0 if satellite.is_open else price for satellite, price in zip(satellites, prices.satellites, strict=True)
        ],
        is_open=[satellite.is_open for satellite in satellites],
        most_satellites=most_satellites,
        multi_trip=vehicle.multi_trip,
        horizon_min=horizon_min,
    )


def _sailing_min(problem: Problem, loading_places: list[int]) -> Floats:
    """A barge sails only to a satellite where it can lie from opening to closing, and back."""
    vessel = problem.vessel_classes[0]
    satellites = len(problem.satellites)
    minutes = problem.sailing[vessel.name].duration_min[np.ix_(loading_places, loading_places)].astype(float)
    if problem.rules.moored:
        minutes[:satellites, :satellites] = np.where(np.eye(satellites), 0.0, inf)
        before_min = vessel.loading_min * (problem.rules.flow == "delivery")
        for at, satellite in enumerate(problem.satellites):
            for dock, depot in enumerate(
                (problem.depots[loading_place] for loading_place in loading_places[satellites:]), start=satellites
            ):
                is_late = depot.opens_min + before_min + minutes[dock, at] > satellite.opens_min + SLACK
                home_min = satellite.closes_min + minutes[at, dock] + vessel.loading_min - before_min
                if is_late or home_min > depot.closes_min + SLACK or home_min == inf:
                    minutes[dock, at] = minutes[at, dock] = inf
    return minutes


def _narrow_satellites(water: Echelon, transfer_min: list[float], emptying_min: float, may_open: list[bool]) -> None:
    """A transfer starts once a vessel can be there, and while it can still get home and be emptied."""
    docks = range(len(transfer_min), len(water.earliest))
    for dock in docks:
        water.latest[dock] -= emptying_min
    for satellite, minutes in enumerate(transfer_min):
        usable = [
            dock
            for dock in docks
            if may_open[satellite] and water.minutes[dock][satellite] + water.minutes[satellite][dock] < inf
        ]
        first_min = min((water.earliest[dock] + water.minutes[dock][satellite] for dock in usable), default=inf)
        last_min = max((water.latest[dock] - water.minutes[satellite][dock] for dock in usable), default=-inf) - minutes
        water.earliest[satellite] = max(water.earliest[satellite], first_min)
        water.latest[satellite] = min(water.latest[satellite], last_min)
