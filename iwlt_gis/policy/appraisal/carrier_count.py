"""How many carriers it takes to send as many trucks as were counted."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from statistics import mean

from iwlt_gis.core import events
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.carriers import with_carriers
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.jobs import on_day
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem

FITTED_DAYS = 3
CARRIERS_PER_ORDER = 20  # with this many, nearly every order has a truck of its own
_QUICK = Limits(iterations=1, workers=1)  # the number of trips hardly changes as routes get shorter


def fitted_carriers(networks: Networks, today: Scenario, days: Sequence[int], trucks_per_day: float) -> int:
    """Each trip from the depot is a truck that a counter at the area's edge would see."""
    # With an aim that no price enters, a change of prices cannot change the fit, and so plans nothing again.
    by_distance = today.model_copy(update={"objective": [{"street_km": 1.0}]})
    with events.muted():
        problems = [make_day(networks, on_day(by_distance, day)).problem for day in days[:FITTED_DAYS]]

    @cache
    def trips(carriers: int) -> float:
        scenario = today.model_copy(update={"carriers": carriers})
        shared_out = [replace(problem, orders=with_carriers(problem.orders, scenario)) for problem in problems]
        with events.muted():
            return mean(kpis(one, solve_problem(one, "search", _QUICK))["road_trips"] for one in shared_out)

    most = max(CARRIERS_PER_ORDER * len(problems[0].orders), 1)
    high = min(round(trucks_per_day), most)
    while high < most and trips(high) < trucks_per_day:
        high = min(2 * high, most)
    enough = min(1 + bisect_left(range(1, high + 1), trucks_per_day, key=trips), high)
    return min({max(enough - 1, 1), enough}, key=lambda carriers: (abs(trips(carriers) - trucks_per_day), carriers))
