"""Street access by vehicle, weight, direction, time and barrier: is the way from A to B straight, or round a block?"""

import pytest

from tests.sources.osm_maps import ROAD, Streets

A, HALFWAY, B = 1010, 2010, 3010
STRAIGHT, ROUND = 20, 40
VAN = {"weight_t": 3.5, "width_m": 2, "height_m": 2.4}
LORRY = {"weight_t": 12, "width_m": 2.5, "height_m": 3.4}
BIKE = {"network": "cycle", "weight_t": 0.4, "width_m": 1}
CART = {"network": "walk", "weight_t": 0.3, "width_m": 0.8}


def block(street=ROAD, node=None, more=()):
    around = ([10, A, 1020, 3020, B, 4010], ROAD)
    return Streets([([A, HALFWAY, B], street), around, *more], {HALFWAY: node} if node else None)


def passes(streets, vehicle, **scenario):
    there, back = streets.steps(A, B, scenario=scenario, **vehicle)
    assert there == back and there in (STRAIGHT, ROUND)
    return there == STRAIGHT


def who_passes(streets):
    vehicles = {"lorry": LORRY, "van": VAN, "bike": BIKE, "cart": CART}
    return " ".join(name for name, vehicle in vehicles.items() if passes(streets, vehicle))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("maxweight=7.5", "van bike cart"),
        ("maxweightrating=7.5", "van bike cart"),
        ("maxweightrating:hgv=3.5", "van bike cart"),
        ("maxweight=16000 lbs", "van bike cart"),
        ("maxaxleload=2", "van bike cart"),
        ("hgv=no", "van bike cart"),
        ("motor_vehicle:conditional=no @ (weight>7.5)", "van bike cart"),
        ("hgv=no | hgv:conditional=delivery @ (06:00-20:00)", "lorry van bike cart"),
        ("hgv=delivery", "lorry van bike cart"),
        ("maxweight=7.5 | maxweight:conditional=none @ delivery", "lorry van bike cart"),
        ("maxweight=7.5 | maxweight:conditional=none @ (agricultural)", "van bike cart"),
        ("maxweight=7.5 | maxweight:conditional=heavy @ delivery", "van bike cart"),
        ("maxweight=7.5 | maxweight:destination=none", "lorry van bike cart"),
        ("maxweight:conditional=7.5 @ (22:00-06:00)", "lorry van bike cart"),
        ("maxweight:conditional=7.5 @ (Mo-Fr 07:00-19:00)", "van bike cart"),
        ("goods=no", "bike cart"),
        ("access=no | access:delivery=yes", "lorry van bike cart"),
        ("maxheight=2.8", "van bike cart"),
        ("maxheight=default", "lorry van bike cart"),
        ("maxheight:physical=7'2\"", "bike cart"),
        ("width=1.8", "bike cart"),
        ("maxwidth=2.2 | maxwidth:conditional=none @ destination", "lorry van bike cart"),
        ("maxwidth=2.2 | maxwidth:except=delivery | maxwidth:physical=2.3", "van bike cart"),
    ],
)
def test_a_street_s_limits_go_by_vehicle_and_spare_deliveries_where_the_sign_does(text, expected):
    assert who_passes(block(f"{ROAD} | {text}")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("barrier=bollard", "bike cart"),
        ("barrier=jersey_barrier", "bike cart"),
        ("barrier=cycle_barrier", "cart"),
        ("barrier=turnstile", ""),
        ("barrier=gate", "lorry van bike cart"),
        ("barrier=gate locked=yes", ""),
        ("barrier=gate access=private foot=yes", "cart"),
        ("barrier=gate opening_hours=20:00-23:00", ""),
        ("barrier=lift_gate locked=yes", "bike cart"),
        ("barrier=bollard access=delivery", "lorry van bike cart"),
        ("barrier=bollard maxwidth:physical=0.9", "cart"),
        ("barrier=height_restrictor maxheight=2.5", "van bike cart"),
        ("motor_vehicle=no", "bike cart"),
        ("highway=crossing bicycle=no access=no", "lorry van bike cart"),
    ],
)
def test_a_barrier_stops_those_that_it_is_meant_for(text, expected):
    assert who_passes(block(node=text)) == expected


def test_a_bollard_stops_vans_also_where_a_footway_crosses():
    assert who_passes(block(node="barrier=bollard", more=[([2005, HALFWAY, 2015], "highway=footway")])) == "bike cart"


def test_a_row_of_bollards_drawn_as_a_line_stops_vans():
    assert who_passes(block(more=[([2009, HALFWAY, 2011], "barrier=bollard")])) == "bike cart"


def test_a_bollard_at_a_t_bars_the_side_street_and_says_so():
    streets = block(node="barrier=bollard", more=[([HALFWAY, 2005], ROAD)])
    assert passes(streets, VAN)
    assert f"n{HALFWAY}" in streets.noted("barrier-on-junction")


def test_a_rising_bollard_is_taken_to_open_and_that_is_noted():
    streets = block(node="barrier=bollard bollard=rising")
    assert passes(streets, VAN)
    assert f"n{HALFWAY}" in streets.noted("movable-bollard")
    assert not block(node="barrier=bollard bollard=rising goods=yes").noted("movable-bollard")


@pytest.mark.parametrize(
    ("text", "by_day", "on_saturday_at_six"),
    [
        ("highway=pedestrian | motor_vehicle:conditional=delivery @ (Sa 06:00-07:00)", False, True),
        ("highway=pedestrian | access:conditional=delivery @ (06:00-22:00)", True, True),
        (f"{ROAD} | motor_vehicle=no | motor_vehicle:conditional=yes @ (07:00-23:00)", True, False),
        (f"{ROAD} | motor_vehicle:conditional=no @ (07:00-23:00)", False, True),
        (f"{ROAD} | vehicle:conditional=no @ (Mo-Fr 00:00-24:00); destination @ (Tu 06:00-18:00)", True, True),
        ("highway=pedestrian | motor_vehicle:conditional=delivery @ (06:00-11:00)", False, True),
        (f"{ROAD} | vehicle:conditional=no @ (05:00-22:00); delivery @ (Mo-Fr 07:00-17:00; Su 06-09)", True, False),
    ],
)
def test_a_street_with_hours_is_a_through_route_only_if_it_is_open_all_day(text, by_day, on_saturday_at_six):
    streets = block(text)
    assert passes(streets, VAN) == by_day
    assert passes(streets, VAN, date="2026-06-06", start="06:00", window_hours=1) == on_saturday_at_six


@pytest.mark.parametrize(
    ("text", "van", "bike"),
    [
        ("oneway=yes | oneway:bicycle=no", [STRAIGHT, ROUND], [STRAIGHT, STRAIGHT]),
        ("oneway=yes | cycleway:left:oneway=-1", [STRAIGHT, ROUND], [STRAIGHT, STRAIGHT]),
        ("motor_vehicle:forward=no", [ROUND, STRAIGHT], [STRAIGHT, STRAIGHT]),
        ("oneway:conditional=yes @ (07:00-09:00)", [STRAIGHT, ROUND], [STRAIGHT, ROUND]),
        ("oneway:motor_vehicle:conditional=yes @ (Su)", [STRAIGHT, STRAIGHT], [STRAIGHT, STRAIGHT]),
    ],
)
def test_a_direction_goes_by_vehicle_and_time(text, van, bike):
    streets = block(f"{ROAD} | {text}")
    assert [streets.steps(A, B, **VAN), streets.steps(A, B, **BIKE)] == [van, bike]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "cart"),
        ("bicycle=yes", "bike cart"),
        ("motor_vehicle=yes maxweight=5", "van cart"),
        ("ferry=secondary", "lorry van bike cart"),
    ],
)
def test_a_ferry_is_a_link_for_those_that_it_takes(text, expected):
    streets = block(f"route=ferry {text}")
    assert who_passes(streets) == expected
    assert "w1" in streets.noted("ferry-as-street")


def test_a_ferry_is_reached_over_its_pier():
    streets = Streets([([10, A], ROAD), ([A, 1210], "man_made=pier"), ([1210, B], "route=ferry"), ([B, 4010], ROAD)])
    assert streets.steps(10, 4010, **CART) == [40, 40]


def test_tags_that_look_like_rules_and_are_not_read_are_listed():
    street = f"{ROAD} | maxweight=heavy | hgv:backward=no | access:conditional=no @ wet | maxspeed=30 | lit=yes"
    listed = block(f"{street} | maxwidth=3", node="maxlength=8").noted("unread-tags")
    assert 'maxweight (1×, as "heavy" on w1)' in listed
    assert all(key in listed for key in ("hgv:backward", "access:conditional", "maxlength"))
    assert not any(key in listed for key in ("maxspeed", "lit ", "maxwidth"))
