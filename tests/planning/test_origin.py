"""Who takes part, who carries for whom, and where the goods start."""

from dataclasses import replace

import pandas as pd
import pytest
from shapely import LineString

from iwlt_gis.core.errors import InputError
from iwlt_gis.model.checker import violations
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.storage import problem_from_bytes, problem_to_bytes
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from tests.planning.one_street import CRS, day_in, line, points, town

SHOPS = town().with_layer("customers", points(range(1100, 2100, 25), 20, id=list(map(str, range(40))), demand=0.5))


def solved(study, *overrides):
    problem = day_in(study, *overrides).problem
    return problem, solve_problem(problem, "greedy", Limits(iterations=20, workers=1))


def broken(problem, plan):
    return {violation.rule for violation in violations(problem, plan)}


def test_those_in_at_a_lower_share_are_still_in_at_a_higher():
    def taking_part(share):
        return {order.id for order in day_in(SHOPS, f"participation={share}").problem.orders if not order.by_road}

    assert (
        set() == taking_part(0) < taking_part(0.3) < taking_part(0.6) < taking_part(1) == set(SHOPS["customers"]["id"])
    )


def test_those_who_stay_out_are_served_by_truck():
    problem, plan = solved(SHOPS, "participation=0.5")
    figures = kpis(problem, plan)
    assert figures["served_share"] == 1
    assert figures["served_by_road"] == sum(order.demand for order in problem.orders if order.by_road) > 0
    nobody = replace(problem, orders=tuple(replace(order, by_road=True) for order in problem.orders))
    assert broken(nobody, plan) == {"participation"}


def test_each_carrier_has_its_own_trucks():
    one, shared = solved(SHOPS, "system=trucks")
    five, own = solved(SHOPS, "system=trucks", "carriers=5")
    assert (kpis(one, shared)["road_trips"], kpis(five, own)["road_trips"]) == (2, 5)
    assert broken(five, shared) == {"carrier"}


def test_trucks_drive_from_an_origin_beyond_the_map():
    depots = points([0, 200, -4800], 8, id=["D", "G", "Far"], kind=["water", "street", "street"])
    near, far = (kpis(*solved(town(depots=depots), "system=trucks", f"origin={name}")) for name in ("G", "Far"))
    assert far["street_km"] == pytest.approx(near["street_km"] + 2 * 1.3 * 5)
    assert far["cost"] > near["cost"] and far["co2_kg"] > near["co2_kg"]


def test_an_origin_beside_a_loose_end_of_street_counts_as_beyond_the_map():
    depots = points([0, 200, -4800], 8, id=["D", "G", "Far"], kind=["water", "street", "street"])
    loose_end = line(15, id=["end"]).set_geometry([LineString([(115_150, 487_015), (115_250, 487_015)])], crs=CRS)
    streets = pd.concat([line(15, id=["street"]), loose_end], ignore_index=True)
    without, beside = (
        kpis(*solved(study, "system=trucks", "origin=Far"))
        for study in (town(depots=depots), town(depots=depots, streets=streets))
    )
    assert (beside["served_share"], beside["street_km"]) == (1, pytest.approx(without["street_km"]))


def test_a_water_depot_is_the_hub_if_the_only_street_depot_is_an_origin_beyond_the_map():
    study = town(depots=points([0, -10_000], 8, id=["D", "Far"], kind=["water", "street"]))
    problem, plan = solved(study, "system=light", "origin=Far")
    assert kpis(problem, plan)["served_share"] == 1
    assert [(depot.id, depot.haul_km) for depot in problem.depots] == [("D (street)", 13)]
    with pytest.raises(InputError, match='"Far" lies'):
        solved(study, "system=light")


def test_a_water_depot_is_the_hub_too_if_that_origin_is_only_near_a_loose_end_of_street():
    depots = points([0, -5100], 8, id=["D", "Far"], kind=["water", "street"])
    loose_end = line(15, id=["end"]).set_geometry([LineString([(115_150, 487_015), (115_250, 487_015)])], crs=CRS)
    study = town(depots=depots, streets=pd.concat([line(15, id=["street"]), loose_end], ignore_index=True))
    assert kpis(*solved(study, "system=light", "origin=Far"))["served_share"] == 1


def test_the_haul_to_another_depot_is_counted_and_stored():
    depots = points([0, -10_000], 8, id=["D", "Far"], kind=["water", "street"])
    without = kpis(*solved(town(depots=depots)))
    problem, plan = solved(town(depots=depots), "origin=Far")
    figures = kpis(problem_from_bytes(problem_to_bytes(problem), "plan"), plan)
    km = 2 * 13 * 6 / 15  # 6 m³ in trucks of 15, there and back
    assert figures["heavy_km"] == pytest.approx(km)
    assert figures["co2_kg"] == pytest.approx(without["co2_kg"] + 0.614 * km)
