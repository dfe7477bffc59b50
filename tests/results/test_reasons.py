import pytest

from iwlt_gis.model.plan import Plan
from iwlt_gis.results.unserved.reasons import unserved_reasons
from tests.planning.one_street import day_in, points, town

LOW_BRIDGE = points([1500], 0, id=["Br"], kind=["fixed_bridge"], clearance_m=[1.2])
SHORT_REACH = "street_vehicles.light.reach_m=450"


def reason(study, *overrides, preset="horeca-crews"):
    day = day_in(study, *overrides, preset=preset)
    return str(unserved_reasons(day.problem, Plan(), "m³", day)["c"])


@pytest.mark.parametrize(
    ("study", "preset", "overrides", "expected"),
    [
        (town({"demand": 16}), "horeca-roaming", [], "16 m³ is more than any vehicle carries (van: 15)"),
        (
            town({"hours": "07:00-07:10"}),
            "horeca-crews",
            [],
            "closes at 07:10, before the earliest possible arrival at",
        ),
        (town({"hours": "04:00-06:00"}), "horeca-crews", [], "04:00-06:00, lie outside the day's window, 07:00-15:00"),
        (town(structures=LOW_BRIDGE), "horeca-crews", [SHORT_REACH], '"B", 400 m away. No vessel class can sail'),
        (town(), "horeca-crews", ["street_vehicles.light.reach_m=250"], '250 m. The nearest, "B", is 400 m away'),
        (town(), "horeca-crews", ["vessel_classes.medium.range_km=1.5"], "4.0 km, and its range is 1.5 km"),
        (town(), "horeca-crews", ["vessel_classes.medium.capacity=1.5", "split_orders=false"], "more than a vessel"),
        (town(), "horeca-crews", ["satellites.max_laying_min=5"], "where the limit is 5 min"),
        (town(), "horeca-crews", ["window_hours=0.25"], "must end by 07:15"),
        (town(), "waste", ["street_vehicles.light.range_km=2"], "4.4 km, and a light vehicle's range is 2 km"),
        (town(), "horeca-windows", ["system=barges"], "all day, but the longest stay there is"),
        (town(), "waste", ["system=trucks", "trucks.diesel.count=0"], "their count is 0"),
    ],
)
def test_impossible_order_has_its_own_reason_with_numbers(study, preset, overrides, expected):
    text = reason(study, *overrides, preset=preset)
    assert text.startswith("Impossible") and expected in text


@pytest.mark.parametrize("preset", ["horeca-crews", "horeca-roaming", "horeca-windows", "waste"])
def test_order_that_could_be_served_did_not_fit(preset):
    assert reason(town(), preset=preset).startswith("Did not fit")


def test_satellite_that_siting_passed_over_is_named():
    assert reason(town(), SHORT_REACH, "satellites.count=1").startswith('Did not fit: Quay "B", 400 m away')


def test_order_beyond_the_service_level_is_not_needed():
    assert reason(town(), "service_level=0").startswith("Not needed")
