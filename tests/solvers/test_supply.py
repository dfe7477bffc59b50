from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import permutations
from math import inf

import numpy as np
import pytest

from iwlt_gis.solvers.common.prices import blended_prices
from iwlt_gis.solvers.limits import Budget, Limits
from iwlt_gis.solvers.supply.master import RestrictedMaster
from iwlt_gis.solvers.supply.tree import BranchAndPrice
from iwlt_gis.solvers.supply.vessel_trips import Lot, Supply, SupplyTrip, cut_into_lots
from tests.brute_force.choices import partitions
from tests.solvers.towns import windows_town


def supply_of(problem, lots, counts=(inf, inf)):
    return Supply(problem, Counter(lots), [0, 1], blended_prices(problem).vessels, counts)


def random_supply(seed):
    random = np.random.default_rng(seed)
    draws = (random.choice(values, 6).tolist() for values in (range(4), (110.0, 130.0, inf), (9.0, 14.0, 22.0)))
    problem = windows_town(orders=1, satellites=4, seed=seed, side_m=2000, opens_min=0, transfer_min=5)
    return supply_of(problem, map(Lot, *draws))


def searched(supply):
    return BranchAndPrice(supply, Budget(Limits(iterations=1)), inf)


def cheapest_vessel_trip(supply, lots):
    """Over all orders of calls, classes and depots."""
    return min(
        supply.cost(SupplyTrip(vessel, depot, tuple(lot for at in calls for lot in lots if lot.satellite == at)))
        for calls in permutations({lot.satellite for lot in lots})
        for vessel in (0, 1)
        for depot in (0, 1)
    )


@pytest.mark.parametrize("seed", range(12))
def test_branch_and_price_agrees_with_trying_everything(seed):
    supply = random_supply(seed)
    lots, vessel_trips = list(supply.lots.elements()), searched(supply).vessel_trips
    cheapest = cache(lambda part: cheapest_vessel_trip(supply, [lots[at] for at in part]))
    least = min(sum(map(cheapest, parts)) for parts in partitions(range(len(lots))))
    assert Counter(lot for vessel_trip in vessel_trips for lot in vessel_trip.lots) == supply.lots
    assert sum(map(supply.cost, vessel_trips)) == pytest.approx(least)


def test_a_fractional_root_is_closed_by_branching():
    # Any two of three lots share a vessel, so the relaxation takes half of each pair.
    supply = supply_of(windows_town(), [Lot(at, inf, 12.0) for at in range(3)], counts=(inf, 0))
    master, tree = RestrictedMaster(supply), searched(supply)
    assert master.relax(lambda: False) < master.value(tree.vessel_trips) - 0.01
    assert tree.nodes > 1
    assert len(tree.vessel_trips) == 2


def test_pooled_goods_are_split_so_that_a_tight_fleet_sails_full():
    problem = windows_town()
    lots = cut_into_lots(problem, {0: 17.0, 1: 16.0, 2: 17.0}, 0, 0)
    vessel_trips = searched(supply_of(problem, lots, counts=(2, 0))).vessel_trips
    assert [sum(lot.size for lot in vessel_trip.lots) for vessel_trip in vessel_trips] == [25, 25]


def test_a_fleet_too_small_leaves_the_least_behind():
    lots = [Lot(0, inf, 5.0), Lot(0, inf, 10.0), Lot(1, inf, 24.0), Lot(2, -1.0, 1.0)]
    (vessel_trip,) = searched(supply_of(windows_town(), lots, counts=(1, 0))).vessel_trips
    assert vessel_trip.lots == (lots[2],)


def test_a_vessel_trip_beyond_the_range_cannot_be_made():
    problem = windows_town()
    short = replace(problem, vessel_classes=tuple(replace(vessel, range_km=1) for vessel in problem.vessel_classes))
    assert not searched(supply_of(short, [Lot(0, inf, 1.0)])).vessel_trips
