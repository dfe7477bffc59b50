from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from iwlt_gis import InputError
from iwlt_gis.planning.siting import MODELS, SitingInput, choose_sites


def town(seed, candidates=10, customers=60, opened=(), crowded=False):
    random = np.random.default_rng(seed)
    quays, shops = random.uniform(0, 1000, (candidates, 2)), random.uniform(0, 1000, (customers, 2))
    if crowded:
        shops[: customers // 2] = random.normal(300, 20, (customers // 2, 2))
    lengths_m = cdist(quays, shops) * random.uniform(1, 2, (candidates, customers))
    return SitingInput(lengths_m, random.uniform(1, 3, customers), np.isin(range(candidates), opened), quays, shops)


def every_choice(data, count):
    choices = map(list, combinations(range(len(data.is_open)), count))
    return [choice for choice in choices if data.is_open[choice].sum() == data.is_open.sum()]


@pytest.mark.parametrize("seed", range(20))
def test_p_median_is_the_brute_force_optimum(seed):
    data, count = town(seed, opened=[3] if seed % 2 else []), 2 + seed % 4
    if seed % 3 == 0:  # lengths with no geometry need branching
        data.lengths_m[:] = np.random.default_rng(seed).uniform(0, 1000, data.lengths_m.shape)
    siting = choose_sites(data, "p-median", count)
    best = min(data.weights @ data.lengths_m[choice].min(axis=0) for choice in every_choice(data, count))
    assert siting.proven_optimal
    assert data.weights @ data.lengths_m[siting.assignment, range(60)] == pytest.approx(best)


@pytest.mark.parametrize("seed", range(6))
def test_coverage_is_the_brute_force_optimum(seed):
    data = town(seed, opened=[0] if seed % 2 else [])
    covers = data.lengths_m <= 300
    siting = choose_sites(data, "coverage", 3, radius_m=300)
    best = max(data.weights @ covers[choice].any(axis=0) for choice in every_choice(data, 3))
    assert siting.proven_optimal
    assert data.weights @ covers[siting.chosen].any(axis=0) == pytest.approx(best)


@pytest.mark.parametrize("balance", [1, 1.2])
def test_balanced_keeps_each_site_within_its_share_of_customers(balance):
    data = town(1, customers=200, crowded=True)
    assert np.bincount(choose_sites(data, "p-median", 4).assignment).max() > 60
    assert np.bincount(choose_sites(data, "balanced", 4, balance=balance).assignment).max() <= 50 * balance


def test_balanced_throughput_keeps_each_site_within_its_share_of_volume():
    data = town(1, customers=200, crowded=True)
    siting = choose_sites(data, "balanced-throughput", 4, balance=1.1)
    assert np.bincount(siting.assignment, data.weights).max() <= 1.1 * data.weights.sum() / 4 + 1e-6


def test_k_means_moves_each_cluster_to_its_nearest_quay():
    quays = np.array([[0, 30], [500, 0], [1000, 30], [1000, 400]])
    shops = np.array([[-10, 0], [10, 0], [990, 0], [1010, 0]])
    data = SitingInput(cdist(quays, shops), np.ones(4), np.zeros(4, bool), quays, shops)
    assert choose_sites(data, "k-means", 2).chosen.tolist() == [0, 2]


def test_proximity_moves_sites_from_the_edge_towards_the_centre():
    quays, shops = np.array([[-100, 0], [100, 0], [-20, 0], [20, 0]]), np.array([[-100, -50], [100, 50]])
    data = SitingInput(cdist(quays, shops), np.ones(2), np.zeros(4, bool), quays, shops)
    assert choose_sites(data, "proximity", 2).chosen.tolist() == [0, 1]
    assert choose_sites(data, "proximity", 2, proximity=0.8).chosen.tolist() == [2, 3]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("count", [1, 4, np.inf])
def test_open_sites_stay_and_what_no_street_reaches_is_left_out(model, count):
    data = town(2, opened=[7], crowded=True)
    data.lengths_m[:, 5] = data.lengths_m[2] = np.inf
    siting = choose_sites(data, model, count)
    assert len(set(siting.chosen)) == min(count, 9)
    assert 7 in siting.chosen and 2 not in siting.chosen
    assert siting.assignment[5] == -1
    assert np.isin(np.delete(siting.assignment, 5), siting.chosen).all()


@pytest.mark.parametrize("model", ["p-median", "balanced"])
def test_an_island_gets_a_site_of_its_own(model):
    data = town(3)
    data.lengths_m[1:, :2] = data.lengths_m[0, 2:] = np.inf
    assert (choose_sites(data, model, 3, balance=1).assignment[:2] == 0).all()


def test_no_customers_leaves_only_the_open_sites():
    assert choose_sites(town(0, customers=0, opened=[4]), "p-median", 3).chosen.tolist() == [4]


def test_a_count_below_the_open_sites_is_refused():
    with pytest.raises(InputError, match="the number with status open is 2"):
        choose_sites(town(0, opened=[1, 2]), "p-median", 1)
