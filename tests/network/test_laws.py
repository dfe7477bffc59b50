"""What must hold on any map, tried on random grids of canals."""

import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import iwlt_gis
from iwlt_gis import to_networkx
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.results.canals.reach_layers import satellite_layer, waterway_layer
from tests.network.maps import BOAT, NO_MARGINS, bridge, frame, line, routes, spot, town

seeds = st.integers(0, 10**6)
few = settings(max_examples=15)


def random_layers(seed):
    random = np.random.default_rng(seed)
    corner = {ij: np.multiply(ij, 200) + random.uniform(-40, 40, 2) for ij in itertools.product(range(4), repeat=2)}
    links = [(corner[a], corner[b]) for a, b in nx.grid_2d_graph(4, 4).edges]

    def maybe(*values):
        return random.choice([*values, np.nan, np.nan, np.nan])

    def on_a_canal():
        start, end = links[random.integers(len(links))]
        return start + (end - start) * random.uniform(0.2, 0.8) + random.uniform(-3, 3, 2)

    limits = {"oneway": (1, -1), "max_length_m": (18, 25, 40), "width_m": (4, 6, -1), "depth_m": (1, 2, 3)}
    limits |= {"speed_limit_kmh": (3, 9)}
    kinds = ["fixed_bridge", "movable_bridge"]
    return {
        "waterways": [
            line(f"W{n}", *ends, **{k: maybe(*v) for k, v in limits.items()}) for n, ends in enumerate(links)
        ],
        "structures": [
            bridge(f"B{n}", *on_a_canal(), kind=random.choice(kinds), clearance_m=maybe(1.5, 2, 3), delay_min=5)
            for n in range(10)
        ],
        "satellites": [spot(f"Q{n}", *on_a_canal()) for n in range(6)],
        "depots": [spot("D", *on_a_canal(), kind="water")],
    }


@few
@given(seeds, st.sampled_from(["length_m", "beam_m", "draught_m", "air_draught_m"]), st.floats(1, 2))
def test_a_larger_vessel_never_has_a_shorter_or_faster_route(seed, dimension, factor):
    study, larger = town(**random_layers(seed)), {dimension: BOAT[dimension] * factor}
    assert (routes(study, vessel=larger).length_m >= routes(study).length_m - 1e-3).all()
    assert (routes(study, by="time", vessel=larger).duration_min >= routes(study, by="time").duration_min - 1e-3).all()


@few
@given(seeds, st.integers(0, 23))
def test_closing_a_canal_never_shortens_a_route(seed, closed):
    layers = random_layers(seed)
    before_m = routes(town(**layers)).length_m
    layers["waterways"][closed]["closed"] = 1
    assert (routes(town(**layers)).length_m >= before_m - 1e-3).all()


@few
@given(seeds)
def test_networkx_finds_the_same_lengths_on_the_exported_graph(seed):
    study = town(**random_layers(seed))
    graph, found = to_networkx(study, "boat", overrides={"margins": NO_MARGINS}), routes(study)
    nodes = (found.network.places["kind"] + ":" + found.network.places["id"]).tolist()
    lengths = [nx.single_source_dijkstra_path_length(graph, node, weight="length_m") for node in nodes]
    np.testing.assert_allclose(found.length_m, [[row.get(node, np.inf) for node in nodes] for row in lengths])


@few
@given(seeds)
def test_reach_agrees_with_the_routes_and_every_blocked_pair_has_a_blocker(seed):
    found = routes(town(**random_layers(seed)))
    reach = Reach(found.network, found.passage)
    assert (reach.satellites == np.isfinite(found.length_m[0] + found.length_m[:, 0])[1:]).all()
    for layer in (satellite_layer(reach), waterway_layer(reach)):
        assert (layer["blocked_by"].isna() == layer["reachable"]).all()
        assert "not_connected" not in set(layer["blocked_limit"])
    assert all(blocker.id[0] in "WB" for blocker in found.blockers(*np.nonzero(np.isinf(found.length_m))))


@pytest.mark.parametrize(("seed", "crs"), [(1, 4326), (2, 3857), (3, 32631)])
def test_the_crs_and_the_row_order_of_the_input_change_nothing(tmp_path, seed, crs):
    def matrix(folder, change):
        folder.mkdir()
        files = {name: folder / f"{name}.gpkg" for name in random_layers(seed)}
        for name, rows in random_layers(seed).items():
            change(frame(rows)).to_file(files[name])
        study = iwlt_gis.build(folder / "study.gpkg", **files).output
        return pd.read_csv(iwlt_gis.matrix(study, folder / "matrix.csv").output)

    changed = matrix(tmp_path / "changed", lambda layer: layer.sample(frac=1, random_state=seed).to_crs(crs))
    pd.testing.assert_frame_equal(changed, matrix(tmp_path / "plain", lambda layer: layer), rtol=1e-3, atol=0.11)


@few
@given(seeds)
def test_the_row_order_of_an_edited_study_changes_nothing(seed):
    layers = random_layers(seed)
    turned = layers | {name: layers[name][::-1] for name in ("waterways", "structures")}
    one, other = routes(town(**layers)), routes(town(**turned))
    np.testing.assert_array_equal(one.duration_min, other.duration_min)
    blocked = np.nonzero(np.isinf(one.length_m))
    assert [b.text for b in one.blockers(*blocked)] == [b.text for b in other.blockers(*blocked)]


def test_the_random_maps_put_the_laws_to_the_test():
    """Were every route blocked, or none, the laws above would hold whatever the router did."""
    detours = blocks = 0
    for seed in range(8):
        study = town(**random_layers(seed))
        small_m, large_m = routes(study).length_m, routes(study, vessel={"length_m": 30, "beam_m": 5}).length_m
        detours += (np.isfinite(large_m) & (large_m > small_m + 1)).sum()
        blocks += (np.isinf(large_m) & np.isfinite(small_m)).sum()
    assert detours > 0 and blocks > 0
