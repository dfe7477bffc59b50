"""Which hubs light vehicles work from. Their router takes the nearest, and would pay for every hub in the study."""

import numpy as np

from iwlt_gis.core import events
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.haul import with_hauls_priced
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import STREET_TWIN, Networks
from iwlt_gis.policy.sweeps.jobs import on_day


def with_its_hubs(networks: Networks, scenario: Scenario) -> Scenario:
    """Hubs are built once, so one and the same day chooses them for every day, whoever takes part."""
    if scenario.system != "light" or scenario.depots.use or (networks.depots["kind"] == "street").sum() < 2:
        return scenario
    with events.muted():
        problem = make_day(networks, on_day(scenario, 1).model_copy(update={"plan_for": "everyone"})).problem
    hubs = [hub.removesuffix(STREET_TWIN) for hub in cheapest_hubs(problem)]
    return scenario.model_copy(update={"depots": scenario.depots.model_copy(update={"use": hubs})})


def cheapest_hubs(problem: Problem) -> list[str]:
    """Hubs are added for as long as one more reaches more orders, or saves more than it costs."""
    hubs = with_hauls_priced(problem).depots
    rides = _ride_costs(problem)
    at_hub = np.outer([hub.cost_per_unit for hub in hubs], [order.size for order in problem.orders])

    def score(chosen: list[int]) -> tuple[float, float]:
        nearest = np.array(chosen)[rides[chosen].argmin(axis=0)]
        costs = (rides + at_hub)[nearest, np.arange(len(problem.orders))]
        return np.isinf(costs).sum(), costs[np.isfinite(costs)].sum() + sum(hubs[at].fixed_cost for at in chosen)

    chosen = [at for at, hub in enumerate(hubs) if hub.is_open]
    while larger := [[*chosen, at] for at in range(len(hubs)) if at not in chosen]:
        best = min(larger, key=score)
        if chosen and score(best) >= score(chosen):
            break
        chosen = best
    return sorted(hubs[at].id for at in chosen)


def _ride_costs(problem: Problem) -> Floats:
    """By hub and order: the order's share of a full vehicle's ride there and back, by the cheapest type."""
    hubs = np.arange(len(problem.depots))
    sizes = np.array([order.size for order in problem.orders])
    costs = np.full((len(hubs), len(sizes)), np.inf)
    for vehicle in problem.vehicle_types:
        legs = problem.streets[vehicle.name]
        round_m = legs.block(hubs, problem.order_nodes) + legs.block(problem.order_nodes, hubs).T
        per_m = vehicle.cost_per_km / 1000 + vehicle.cost_per_hour / 60 * vehicle.min_per_m
        own = np.multiply(round_m, per_m * sizes / vehicle.capacity, out=round_m, where=np.isfinite(round_m))
        costs = np.minimum(costs, own)
    return costs
