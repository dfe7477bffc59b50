"""First plans after the flow model: its satellites and depots, each satellite's orders, and full vessels that shuttle.

Inserting each order where it is cheapest leaves many vessels half empty, and the search seldom undoes that.
"""

from collections.abc import Generator
from itertools import islice

import numpy as np

from iwlt_gis.model.distances import Floats, Ints
from iwlt_gis.solvers.flow.choice import descent, freedom_of
from iwlt_gis.solvers.flow.model import Calibration, Estimate, FlowModel, Network
from iwlt_gis.solvers.flow.street import FAR_M
from iwlt_gis.solvers.search.encoding.encode import Encoded
from iwlt_gis.solvers.search.timed.annealer import Annealer
from iwlt_gis.solvers.search.timed.first_plans import FREE_WORKERS, begin_plan, complete_plan, insert
from iwlt_gis.solvers.search.walker import Found

# The model can only guess how much a satellite handles, and how much the streets count. Each guess gives a plan.
GUESSES = (
    Calibration(room=1.0),
    Calibration(room=0.9, street=1.5),
    Calibration(room=1.1, street=1.5),
    Calibration(room=0.93),
    Calibration(room=1.12),
    Calibration(room=1.0, street=2.0),
    Calibration(room=0.82),
    Calibration(room=1.25),
)
_MOST_SHARE = 0.15  # of the budget, for choosing one plan's satellites and depots
_FEWEST_TRIES = 100  # of the flow model, where the budget is in steps
_STEPS_PER_TRY = 300
_LEAST_SHARE = 1e-6  # of a volume
_MORE_ROOM = (1.0, 1.12, 1.25)


class ShuttlePlans:
    def __init__(self, walker: Annealer) -> None:
        self.walker = walker
        self.model = FlowModel([walker.encoded.problem], walker.weights.prices)
        self.network: Network | None = None  # the last choice, from which the next one starts

    def build(self, guess: Calibration) -> Generator[None, None, Found]:
        walker = self.walker
        last_share = walker.share_used + _MOST_SHARE
        # A model that is short of room would save minutes at any price, though the search may well find them.
        for factor in _MORE_ROOM:
            self.model.calibrate(guess._replace(room=factor * guess.room))
            network = yield from self._choose(last_share)
            estimate = self.model.estimate(network)
            if estimate.left < _LEAST_SHARE * self.model.total_volume:
                break
        satellite_of = _satellite_of_each_order(walker.encoded, self.model.zones.of_order, estimate)
        satellites = sorted(network.satellites)
        walker.forget_round_best()
        begin_plan(walker, FREE_WORKERS)
        is_preselected = walker.search.facilities["is_preselected"]
        is_preselected[:] = False
        is_preselected[list(network.depots)] = True
        is_filling = is_preselected[walker.encoded.problem.first_satellite :]
        walker.run.only_shuttles = True
        for satellite in satellites:
            orders = np.flatnonzero(satellite_of == satellite)
            is_filling[satellite] = True
            walker.run.favoured_class = int(estimate.shipped[:, satellite].argmax())
            insert(walker, orders[np.argsort(-walker.encoded.round_m[orders, satellite], kind="stable")])
            is_filling[satellite] = False
        walker.run.only_shuttles = False
        is_filling[satellites] = True
        yield from complete_plan(walker, np.flatnonzero(walker.encoded.orders["demand"] > 0))
        return walker.round_best()

    def _choose(self, last_share: float) -> Generator[None, None, Network]:
        walker = self.walker
        iterations = walker.budget.limits.iterations
        most_tries = None if iterations is None else _FEWEST_TRIES + iterations // _STEPS_PER_TRY
        networks = descent(self.model, freedom_of(walker.encoded.problem), self.network)
        self.network = next(networks)
        for network in islice(networks, most_tries):
            self.network = network
            yield
            if walker.share_used > last_share:
                break
        return self.network


def _satellite_of_each_order(encoded: Encoded, zone_of: Ints, estimate: Estimate) -> Ints:
    """Or -1. Where satellites share a zone, each takes the orders that lie best for it."""
    volume: Floats = encoded.orders["demand"]
    satellite_of = np.full(len(volume), -1)
    for zone, shares in enumerate(estimate.shares):
        left = np.flatnonzero((zone_of == zone) & (volume > 0))
        zone_volume = volume[left].sum()
        takers = np.flatnonzero(shares > _LEAST_SHARE)
        for at, satellite in enumerate(takers):
            round_m = np.minimum(encoded.round_m[left], FAR_M)
            farther_m = round_m[:, satellite] - round_m[:, takers[at + 1 :]].min(axis=1, initial=FAR_M)
            left = left[np.argsort(farther_m, kind="stable")]
            count = np.searchsorted(volume[left].cumsum() - volume[left] / 2, shares[satellite] * zone_volume)
            satellite_of[left[:count]] = satellite
            left = left[count:]
    return satellite_of
