"""Waterways and their structures as mappers draw them, judged by a boat of 1.9 m that sails from end to end."""

import pytest

from tests.sources.osm_maps import CANAL, ROAD, Water

WEST, HERE, BEYOND, EAST = 10, 2010, 2410, 5010
WHOLE = ([WEST, HERE, BEYOND, EAST], CANAL)
ACROSS = [2008, 2012]
AREA = [1908, 2108, 2112, 1912, 1908]
FREE, OPENED, LOCKED, BLOCKED = (50, 0), (50, 5), (50, 15), None
LOW = "seamark:type=bridge seamark:bridge:clearance_height=1.2"
GATE = "waterway=lock_gate"


def stretch(text, ends=CANAL):
    return [([WEST, HERE], ends), ([HERE, BEYOND], text), ([BEYOND, EAST], ends)]


def seamark(text):
    return " ".join(f"seamark:bridge:{pair}" for pair in text.split())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("waterway=canal tunnel=culvert", BLOCKED),
        ("waterway=river tunnel=yes", BLOCKED),
        ("waterway=canal covered=yes", BLOCKED),
        ("waterway=canal location=underground", BLOCKED),
        ("waterway=canal usage=irrigation", BLOCKED),
        ("waterway=canal service=water_power", BLOCKED),
        ("waterway=river intermittent=yes", BLOCKED),
        ("waterway=canal lock=disused", BLOCKED),
        ("waterway=canal lock=yes maxlength=30 disused=yes", BLOCKED),
        ("waterway=canal tunnel=flooded", FREE),
        ("waterway=canal tunnel=yes motorboat=yes", FREE),
        ("waterway=canal tunnel=yes usage=transportation", FREE),
        ("waterway=canal tunnel=culvert maxheight=2.5", FREE),
    ],
)
def test_buried_or_unfit_water_is_closed_unless_boats_use_it(text, expected):
    water = Water(stretch(text))
    assert water.trip(WEST, EAST) == expected
    assert ('"w2"' in water.noted("unfit-water")) == (expected is BLOCKED)


def test_a_tunnel_between_two_sailed_stretches_is_sailed_and_has_a_roof_of_unknown_height():
    water = Water(stretch("waterway=canal tunnel=yes", ends="waterway=canal boat=yes"))
    assert water.trip(WEST, EAST) == FREE
    assert water.structures["kind"].tolist() == ["fixed_bridge"] and water.structures["clearance_m"].isna().all()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((f"waterway={kind}", FREE) for kind in ("fairway", "flowline", "link", "tidal_channel")),
        ("seamark:type=recommended_track", FREE),
        ("waterway=canal | boat:conditional=no @ (Mo-Su 00:00-12:00)", BLOCKED),
        ("waterway=canal | boat:conditional=no @ (Su)", FREE),
        ("waterway=canal | opening_hours=09:00-12:00", BLOCKED),
        ("waterway=canal maxwidth=3.5", BLOCKED),
        ("waterway=canal lock=yes", LOCKED),
        ("waterway=canal lock=yes passage_time=25", (50, 25)),
        ("waterway=canal | boat:conditional=no @ (Apr-Sep)", BLOCKED),
        ("waterway=canal boat:forward=no", BLOCKED),
        ("waterway=canal boat:backward=no", FREE),
        ("waterway=boat_lift", LOCKED),
    ],
)
def test_a_stretch_is_sailed_as_its_tags_say(text, expected):
    assert Water(stretch(text)).trip(WEST, EAST) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (LOW, BLOCKED),
        ("seamark:type=cable_overhead seamark:cable_overhead:vertical_clearance=1.5", BLOCKED),
        (seamark("clearance_height=3 clearance_width=3.5"), BLOCKED),
        (seamark("category=bascule clearance_height_closed=1.2"), OPENED),
        (seamark("category=bascule clearance_height_closed=2.5"), FREE),
        (seamark("category=lifting clearance_height_closed=1 clearance_height_open=1.8"), BLOCKED),
        (seamark("category=fixed;swing clearance_height=1.5;1.1"), OPENED),
        (seamark("1:category=fixed 1:clearance_height=1.5 2:category=fixed 2:clearance_height=2.5"), FREE),
        (seamark("clearance_height=2.2;2.5 clearance_width=8;3"), FREE),
        (seamark("clearance_height=1.2;2.5 clearance_width=8;3"), BLOCKED),
        (seamark("category=fixed;swing clearance_height=2.5;1 clearance_width=5;9"), FREE),
        (seamark("category=fixed;swing clearance_height=2.5;1 clearance_width=3;9"), OPENED),
        (seamark("category=fixed;swing clearance_height=2.5;1 clearance_width=9;3"), FREE),
        (seamark("category=fixed;swing clearance_height=1.5;1 clearance_width=9;3"), BLOCKED),
        ("bridge=yes maxheight=1.2", BLOCKED),
        ("bridge=swing maxheight=1.2", OPENED),
        ("waterway=lock_gate disused=yes", BLOCKED),
        ("man_made=pumping_station", BLOCKED),
        *((f"waterway={kind}", BLOCKED) for kind in ("weir", "dam", "sluice_gate", "waterfall")),
        ("barrier=chain", BLOCKED),
        ("motorboat=no", BLOCKED),
        ("barrier=chain boat=yes", FREE),
        ("leisure=slipway motorboat=no", FREE),
        ("waterway=floodgate", FREE),
        ("lock=yes", LOCKED),
    ],
)
def test_a_node_on_the_water_is_a_structure(text, expected):
    assert Water([WHOLE], {HERE: text}).trip(WEST, EAST) == expected


@pytest.mark.parametrize("shape", [ACROSS, AREA], ids=["line", "area"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("waterway=weir", BLOCKED),
        (f"man_made=bridge {LOW}", BLOCKED),
        ("man_made=bridge maxheight=1.2", FREE),
        ("man_made=bridge bridge=movable maxheight:marine=1.2", OPENED),
        ("seamark:type=lock_basin", LOCKED),
        ("man_made=bridge bridge:structure=floating", BLOCKED),
        ("man_made=bridge bridge=movable floating=yes", OPENED),
    ],
)
def test_a_structure_may_be_a_line_across_the_water_or_an_area(shape, text, expected):
    assert Water([WHOLE, (shape, text)]).trip(WEST, EAST) == expected


def test_a_chain_blocks_only_where_it_touches_the_water():
    chains = [[2008, HERE, 2012], ACROSS]
    assert [Water([WHOLE, (chain, "barrier=chain")]).trip(WEST, EAST) for chain in chains] == [BLOCKED, FREE]


@pytest.mark.parametrize(
    ("text", "count"), [(ROAD, 1), ("man_made=pipeline location=overground", 1), (f"{ROAD} tunnel=yes", 0)]
)
def test_what_crosses_above_the_water_is_a_bridge_of_unknown_clearance_whatever_its_tags(text, count):
    structures = Water([WHOLE, (ACROSS, text)]).structures
    assert len(structures) == count
    assert not count or structures["clearance_m"].isna().all()


def test_a_bridge_that_is_only_proposed_is_none():
    assert Water([WHOLE, (ACROSS, "highway=proposed bridge=yes")]).structures.empty


def test_a_fixed_side_span_does_not_block_the_span_that_opens():
    spans = {HERE: seamark("category=opening clearance_height_closed=1"), 2011: seamark("clearance_height=1.5")}
    assert Water([WHOLE], spans).trip(WEST, EAST) == OPENED


def test_two_bridges_in_a_row_are_not_spans_of_one():
    marks = {HERE: seamark("clearance_height=3"), 2110: LOW}
    assert Water([([WEST, HERE, 2110, EAST], CANAL)], marks).trip(WEST, EAST) is BLOCKED


def test_the_road_above_tells_that_a_bridge_opens():
    water = Water([WHOLE, (ACROSS, f"{ROAD} bridge=movable")], {HERE: "seamark:type=bridge maxheight=1.2"})
    assert water.trip(WEST, EAST) == OPENED


def test_a_height_on_a_node_holds_only_there():
    water = Water([WHOLE], {BEYOND: "maxheight=1.2"})
    assert (water.trip(WEST, HERE), water.trip(WEST, EAST)) == ((20, 0), BLOCKED)


def test_a_weir_is_passed_by_its_lock():
    cut = ([1010, 1015, 1815, 2215, 3015, 3010], CANAL)
    ways = [([WEST, 1010, 3010, EAST], "waterway=river"), (ACROSS, "waterway=weir"), cut]
    assert Water(ways, {1815: GATE, 2215: GATE}).trip(WEST, EAST) == (60, 15)


def test_a_dam_drawn_across_its_lock_does_not_block_it():
    assert Water([*stretch("waterway=canal lock=yes"), ([2208, 2212], "waterway=dam")]).trip(WEST, EAST) == LOCKED


def test_gates_drawn_as_lines_make_one_lock():
    assert Water([WHOLE, (ACROSS, GATE), ([2408, 2412], GATE)]).trip(WEST, EAST) == LOCKED


def test_a_weir_in_a_side_ditch_is_not_on_the_canal():
    water = Water([WHOLE, ([HERE, 2011, 2020], "waterway=ditch boat=no")], {2011: "waterway=weir"})
    assert water.trip(WEST, EAST) == FREE


def test_a_fairway_over_the_same_nodes_is_no_way_round_a_bridge():
    assert Water([WHOLE, (WHOLE[0], "waterway=fairway")], {HERE: LOW}).trip(WEST, EAST) is BLOCKED


def test_tags_that_look_like_rules_and_are_not_read_are_listed():
    ways = stretch("waterway=canal | CEMT=5 | boat:conditional=no @ ice | tidal=yes | maxdraft=2")
    water = Water(ways, {HERE: "seamark:bridge:clearance_height=low"})
    listed = water.noted("unread-tags")
    assert all(key in listed for key in ("CEMT", "boat:conditional", "tidal", 'clearance_height (1×, as "low"'))
    assert "maxdraft" not in listed
    assert water.trip(WEST, EAST) == FREE
