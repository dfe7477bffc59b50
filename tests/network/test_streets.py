import datetime
import pickle
from math import inf

import numpy as np
import pytest
from pytest import approx
from scipy.sparse.csgraph import dijkstra
from shapely import box

from iwlt_gis.network.roads.access import StreetDay
from tests.network.maps import X, Y, line, spot, streets, town

MAIN = line("main", (0, 0), (1000, 0))
ENDS = [spot("A", 0), spot("B", 1000)]


def block(**main):
    """From A to B: 1,000 m straight, or 1,800 m round."""
    sides = [line("west", (-400, 0), (0, 0)), line("east", (1000, 0), (1400, 0))]
    return {
        "streets": [MAIN | main, line("round", (0, 0), (0, 400), (1000, 400), (1000, 0)), *sides],
        "customers": ENDS,
    }


def there_and_back(network):
    return network.lengths_m([0], [1])[0, 0], network.lengths_m([1], [0])[0, 0]


@pytest.mark.parametrize(("network", "back_m"), [("walk", 1000), ("cycle", 1000), ("drive", 1800)])
def test_each_network_has_its_own_one_way_rule(network, back_m):
    assert there_and_back(streets(town(**block(oneway_drive=1, oneway_cycle=0)), network)) == approx((1000, back_m))


@pytest.mark.parametrize(
    ("fields", "expected_m"),
    [
        ({"drive": 0}, 1800),
        ({"closed": 1}, 1800),
        ({"max_weight_t": 7.4}, 1800),
        ({"max_width_m": 2}, 1800),
        ({"max_weight_t": 7.5, "max_width_m": -1, "cycle": 0}, 1000),
    ],
)
def test_a_vehicle_keeps_to_the_streets_that_allow_it(fields, expected_m):
    assert there_and_back(streets(town(**block(**fields)), weight_t=7.5, width_m=2.3))[0] == approx(expected_m)


@pytest.mark.parametrize(("weight_t", "expected_m"), [(2, 1000), (7.5, 1800)])
def test_a_zone_s_weight_limit_holds_for_the_streets_within(weight_t, expected_m):
    zone = {"id": "Z", "max_weight_t": 2, "geometry": box(X + 400, Y - 50, X + 600, Y + 50)}
    assert there_and_back(streets(town(**block(), zones=[zone]), weight_t=weight_t))[0] == approx(expected_m)


@pytest.mark.parametrize(("ends", "expected_m"), [([(300, 2), (700, 2)], 1800), ([(500, -99), (500, 99)], 1000)])
def test_a_zone_drawn_as_a_line_holds_along_it_but_not_across(ends, expected_m):
    study = town(**block(), zones=[line("Z", *ends, max_weight_t=2)])
    assert there_and_back(streets(study, weight_t=7.5))[0] == approx(expected_m)


def shopping_street(hours="07:00-11:00"):
    """Open to vans for part of the day, with a shop halfway along it."""
    layers = block(hours_drive=hours)
    study = town(streets=layers["streets"], customers=[*ENDS, spot("shop", 500, 5)])
    return streets(study, day=StreetDay(datetime.date(2026, 6, 2), (6 * 60, 18 * 60)))


def test_a_street_with_hours_is_entered_for_its_own_shops_and_is_no_short_cut():
    network = shopping_street()
    assert network.lengths_m([0], [1, 2]).tolist() == [approx([1800, 500])]
    assert {row: pocket.hours for row, pocket in network.pocket_of.items()} == {2: (7 * 60, 11 * 60)}
    assert "open for only part of the day" in network.notes[0]


def test_a_street_that_opens_only_at_night_is_not_entered_by_day():
    assert list(shopping_street("20:00-23:00").unjoined) == [2]


def test_a_shop_by_a_one_way_dead_end_joins_the_through_street_and_says_so():
    dead_end = line("dead end", (500, 0), (500, 11), (600, 11), oneway_drive=1)
    network = streets(town(streets=[MAIN, dead_end], customers=[spot("A", 0), spot("shop", 550, 8)]))
    assert there_and_back(network) == approx((550, 550))
    assert network.notes == [
        'Customer "shop" joins a through street 8 m away, not the dead end or cut-off piece at 3 m (drive).'
    ]


def test_a_shop_by_a_tiny_cut_off_piece_joins_the_through_street():
    network = streets(town(streets=[MAIN, line("yard", (540, 20), (560, 20))], customers=[ENDS[0], spot("S", 550, 19)]))
    assert there_and_back(network) == approx((550, 550))


def test_an_island_keeps_its_own_streets():
    island = line("island", (0, 100), (600, 100))
    network = streets(town(streets=[MAIN, island], customers=[spot("A", 0, 99), spot("B", 600, 99), spot("C", 0)]))
    assert network.lengths_m([0], [1, 2]).tolist() == [[approx(600), inf]]


def test_a_satellite_joins_its_own_bank_although_the_other_is_nearer():
    banks = [line("north", (0, 30), (1000, 30)), line("south", (0, -6), (1000, -6)), line("bridge", (0, -6), (0, 30))]
    study = town(streets=banks, waterways=[MAIN], satellites=[spot("Q", 500, 2)], customers=[spot("S", 600, 31)])
    assert there_and_back(streets(study)) == approx((100, 100))


def test_far_shops_are_named_with_their_distances_and_the_rest_goes_on():
    shops = [*ENDS, spot("on foot", 500, 160), spot("far", 500, 900), spot("farther", 500, 2000)]
    network = streets(town(streets=[MAIN], customers=shops))
    assert network.lengths_m([0], range(5)).tolist() == [[0, approx(1000), approx(500), inf, inf]]
    assert '"on foot" is 160 m' in network.notes[0]
    assert '"far" lies 900 m' in network.unjoined[3]
    assert '"farther" lies 2,000 m' in network.unjoined[4]


@pytest.mark.parametrize("lines", [[], [MAIN | {"drive": 0}]])
def test_with_no_usable_street_no_place_joins(lines):
    network = streets(town(streets=lines, customers=ENDS))
    assert set(network.unjoined) == {0, 1}
    assert there_and_back(network) == (inf, inf)
    assert len(network.nearest([0, 1], 3)[0]) == len(network.paths([], [])) == 0


@pytest.fixture(scope="module", params=[1, 2])
def maze(request):
    """A grid with one-way and missing streets, and its lengths by plain Dijkstra."""
    random = np.random.default_rng(request.param)
    corner = np.stack(np.meshgrid(range(16), range(16)), axis=-1) * 90.0 + random.uniform(-20, 20, (16, 16, 2))
    ends = [*zip(corner[:-1].reshape(-1, 2), corner[1:].reshape(-1, 2), strict=True)]
    ends += zip(corner[:, :-1].reshape(-1, 2), corner[:, 1:].reshape(-1, 2), strict=True)
    lines = [line(f"s{n}", *pair, oneway_drive=random.choice([0, 0, 1, -1])) for n, pair in enumerate(ends)]
    lines = [one for one in lines if random.random() < 0.85] + [line("island", (0, 2000), (1500, 2000))]
    shops = [spot(f"c{n}", *xy) for n, xy in enumerate(random.uniform(0, 1350, (150, 2)))]
    network = streets(town(streets=lines, customers=[*shops, spot("x", 0, 2000), spot("y", 99, 2000)]))
    nodes = network.graph.place_node
    return network, dijkstra(network.router.costs, indices=nodes)[:, nodes]


@pytest.mark.parametrize(("origins", "destinations"), [(152, 152), (5, 152), (152, 5)])
def test_lengths_on_the_contracted_graph_are_dijkstra_s(maze, origins, destinations):
    network, expected = maze
    np.testing.assert_allclose(
        network.lengths_m(range(origins), range(destinations)), expected[:origins, :destinations]
    )


def test_nearest_gives_the_k_nearest_of_the_rows_asked(maze):
    network, expected = maze
    rows = np.arange(20, 152)
    origins, destinations, lengths_m = network.nearest(rows, 8)
    np.testing.assert_allclose(lengths_m, expected[origins, destinations])
    nearest_m = np.sort(expected[np.ix_(rows, rows)], axis=1)[:, 1:9]
    np.testing.assert_allclose(lengths_m, nearest_m[np.isfinite(nearest_m)])


def test_paths_are_as_long_as_the_lengths(maze):
    network, expected = maze
    origins, destinations = (rows[::37] for rows in np.nonzero(np.isfinite(expected)))
    paths = network.paths(origins, destinations)
    np.testing.assert_allclose([path.geometry.length for path in paths], expected[origins, destinations], atol=0.01)
    segment_m = network.segments.length.to_numpy()
    np.testing.assert_allclose([segment_m[path.segments].sum() for path in paths], expected[origins, destinations])


def test_a_path_to_an_unreachable_place_is_refused(maze):
    with pytest.raises(ValueError, match="not connected"):
        maze[0].paths([0], [151])


def test_a_network_can_be_sent_to_another_process(maze):
    network, expected = maze
    np.testing.assert_allclose(pickle.loads(pickle.dumps(network)).lengths_m([3], range(152)), expected[[3]])
