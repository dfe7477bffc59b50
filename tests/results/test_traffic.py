import pytest
from pytest import approx

from iwlt_gis.model.plan import Plan, VesselLeg
from iwlt_gis.results.plans.route_layers import water_layers
from tests.planning.one_street import day_in, line, town
from tests.planning.test_timed_water import CARTS, FLEET


def sailed(**canal):
    """Between the depot and quay A, 1,000 m and 10 minutes apart. V1 and V2 meet 700 m out, at 08:07."""
    out = ("depot", "D", "satellite", "A")
    back = ("satellite", "A", "depot", "D")
    legs = [("V1", out, 480), ("V2", back, 484), ("V3", back, 491), ("V4", out, 600)]
    plan = Plan(tuple(VesselLeg(name, "boat", 1, *way, start, start + 10, 1.0, 1000.0) for name, way, start in legs))
    study = town(
        waterways=line(0, id=["canal"], **{name: [value] for name, value in canal.items()}),
        vessel_classes=FLEET,
        street_vehicles=CARTS,
    )
    return water_layers(day_in(study, preset=None), plan)


def test_two_vessels_meet_where_the_canal_is_too_narrow_for_both():
    layers = sailed(width_m=8)
    (meeting,) = layers["meetings"].itertuples()
    assert (meeting.vessel, meeting.other_vessel, meeting.width_m, meeting.needed_m) == ("V1", "V2", 8, 8.4)
    assert (meeting.start_min, meeting.geometry.x) == approx((487, 120_700), abs=0.01)
    assert layers["canal_load"][["passages", "busiest_hour", "busiest_passages"]].to_numpy().tolist() == [[4, 8, 3]]


@pytest.mark.parametrize(("canal", "unchecked"), [({"width_m": 8.4}, 0), ({}, 1)])
def test_a_meeting_with_room_is_none_and_one_of_unknown_width_is_counted(canal, unchecked):
    layers = sailed(**canal)
    assert (len(layers["meetings"]), layers["canal_load"]["unchecked_meetings"].sum()) == (0, unchecked)
