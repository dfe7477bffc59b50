"""A local search for the open satellites and depots. The model's marginal prices say which moves are worth trying."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Problem
from iwlt_gis.solvers.flow.model import Estimate, FlowModel, Network

MOVES_OF_A_KIND = 3
LEAST_GAIN = 1e-6  # as a share of the price


@dataclass(frozen=True)
class Freedom:
    """What may be chosen."""

    candidates: Network
    fixed: Network
    most_satellites: float
    most_depots: float

    def allows(self, network: Network) -> bool:
        satellites, depots = network
        has_fixed = satellites >= self.fixed.satellites and depots >= self.fixed.depots
        return has_fixed and 0 < len(satellites) <= self.most_satellites and 0 < len(depots) <= self.most_depots

    def every_network(self) -> Iterator[Network]:
        for depots in _sets(self.candidates.depots, self.fixed.depots, self.most_depots):
            for satellites in _sets(self.candidates.satellites, self.fixed.satellites, self.most_satellites):
                yield Network(satellites, depots)


def _sets(candidates: frozenset[int], fixed: frozenset[int], most: float) -> Iterator[frozenset[int]]:
    free = sorted(candidates - fixed)
    for size in range(0 if fixed else 1, int(min(len(free), most - len(fixed))) + 1):
        yield from (fixed.union(chosen) for chosen in combinations(free, size))


def freedom_of(problem: Problem) -> Freedom:
    depots = problem.depots_of("water")
    return Freedom(
        Network(frozenset(range(len(problem.satellites))), frozenset(depots)),
        Network(
            frozenset(at for at, satellite in enumerate(problem.satellites) if satellite.is_open),
            frozenset(at for at in depots if problem.depots[at].is_open),
        ),
        problem.rules.max_satellites,
        problem.rules.max_depots,
    )


def best_network(model: FlowModel, freedom: Freedom, start: Network | None = None) -> Network:
    *_, best = descent(model, freedom, start)
    return best


def descent(model: FlowModel, freedom: Freedom, start: Network | None = None) -> Iterator[Network]:
    """The best so far, after each network that was tried."""
    best = start or _first_network(model, freedom)
    yield best
    is_improved = True
    while is_improved:
        enough = model.estimate(best).price * (1 - LEAST_GAIN)
        is_improved = False
        for network in neighbours(model, freedom, best):
            if is_improved := model.estimate(network).price < enough:
                best = network
                break
            yield best
        yield best


def neighbours(model: FlowModel, freedom: Freedom, network: Network) -> Iterator[Network]:
    """One satellite or depot more, less, or in another's place; and then a new depot with a new satellite."""
    satellites, depots = network
    estimate = model.estimate(network)
    moves = [Network(satellites | {at}, depots) for at in _lowest(addition_prices(model, estimate), freedom, network)]
    moves += [Network(satellites - {at}, depots) for at in sorted(satellites)]
    others = sorted(freedom.candidates.depots - depots)
    moves += [Network(satellites, depots | {at}) for at in others]
    moves += [Network(satellites, depots - {at}) for at in sorted(depots)]
    for at in sorted(satellites):
        moves += [
            Network(satellites - {at} | {other}, depots) for other in stand_ins(model, freedom, network, estimate, at)
        ]
    moved = [Network(satellites, depots - {at} | {other}) for at in sorted(depots) for other in others]
    yield from filter(freedom.allows, moves + moved)

    widened = [Network(satellites, depots | {at}) for at in others]
    best_moved = sorted(filter(freedom.allows, moved), key=lambda one: model.estimate(one).price)[:MOVES_OF_A_KIND]
    for start in (network, *widened, *best_moved):
        yield from filter(freedom.allows, _trades(model, freedom, start))


def _trades(model: FlowModel, freedom: Freedom, network: Network) -> Iterator[Network]:
    """A satellite that promises much, in the place of one that earns little. A new depot may pay only with such."""
    if not freedom.allows(network):
        return
    estimate = model.estimate(network)
    margins = estimate.zone_prices[:, None] - _whole_price(model, estimate)
    earnings = (estimate.shares * margins).sum(axis=0) - model.satellite_prices
    poorest = sorted(network.satellites - freedom.fixed.satellites, key=lambda at: (earnings[at], at))[:MOVES_OF_A_KIND]
    for new, old in product(_lowest(addition_prices(model, estimate), freedom, network), poorest):
        yield Network(network.satellites - {old} | {new}, network.depots)


def addition_prices(model: FlowModel, estimate: Estimate) -> Floats:
    """What opening each satellite adds at least. It takes the zones that gain most a minute, until its crew is busy."""
    gains = np.maximum(estimate.zone_prices[:, None] - _whole_price(model, estimate), 0.0)
    minutes = np.maximum(model.zones.minutes, 1e-9)
    in_turn = np.argsort(-gains / minutes, axis=0, kind="stable")
    gains, minutes = (np.take_along_axis(table, in_turn, axis=0) for table in (gains, minutes))
    taken = np.clip((model.crew_min - (minutes.cumsum(axis=0) - minutes)) / minutes, 0.0, 1.0)
    return np.asarray(model.satellite_prices - (taken * gains).sum(axis=0))


def stand_ins(model: FlowModel, freedom: Freedom, network: Network, estimate: Estimate, satellite: int) -> list[int]:
    """The closed satellites that would do this one's work for least."""
    return _lowest(
        estimate.shares[:, satellite] @ _whole_price(model, estimate) + model.satellite_prices, freedom, network
    )


def _whole_price(model: FlowModel, estimate: Estimate) -> Floats:
    """By zone and satellite, over water and street."""
    whole = model.zone_price + np.minimum(estimate.supply_prices, 1e12) * model.volume
    return np.asarray(whole)


def _lowest(prices: Floats, freedom: Freedom, network: Network) -> list[int]:
    closed = freedom.candidates.satellites - network.satellites
    return [at for at in np.argsort(prices, kind="stable").tolist() if at in closed][:MOVES_OF_A_KIND]


def _first_network(model: FlowModel, freedom: Freedom) -> Network:
    """The one satellite that would serve the whole city for least. A depot is more easily closed later than opened."""
    starts = []
    fixed = freedom.fixed
    choices = [fixed.depots] if fixed.depots else [frozenset({at}) for at in sorted(freedom.candidates.depots)]
    if len(freedom.candidates.depots) <= freedom.most_depots:
        choices = [freedom.candidates.depots]
    for depots in choices:
        supply = np.minimum(model.shuttles.price[:, sorted(depots)].min(axis=(0, 1)), 1e12)
        totals = model.zone_price.sum(axis=0) + supply * model.total_volume
        first = _lowest(totals, freedom, fixed)[:1]
        starts.append(Network(fixed.satellites or frozenset(first), depots))
    return min(starts, key=lambda network: model.estimate(network).price)
