"""The rules of a workable day in real plans: each is made by the search, and has passed the checker."""

from itertools import pairwise

import pandas as pd
import pytest

from iwlt_gis import listening
from iwlt_gis.model.kpis import kpis
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import Delays, replay, replay_figures
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study
from tests.planning.one_street import day_in, points, town

NIGHT_BOATS = (
    *("start=20:00", "window_hours=16", "water_hours=20:00-10:00", "street_hours=07:00-12:00"),
    "satellites.storage=unlimited",
)
QUICK = Limits(iterations=1500, workers=1)


class Planned:
    def __init__(self, day):
        self.day = day
        with listening(lambda event: None):
            self.plan = solve_problem(day.problem, "search", QUICK)
        self.figures = kpis(day.problem, self.plan)

    def replayed(self, **delays):
        graph = Precedence(self.day.problem, self.plan)
        return replay_figures(replay(graph, self.day.scenario, Delays(**delays), 500, seed=3))


@pytest.fixture(scope="module")
def in_city(sample_study):
    networks = Networks(read_study(sample_study))

    def planned(*overrides):
        with listening(lambda event: None):
            return Planned(make_day(networks, study_scenario(networks.study, preset="city", overrides=overrides)))

    return planned


@pytest.mark.parametrize("system", ["sailing", "trucks", "light"])
def test_a_reserve_brings_a_tight_day_in_on_time(in_city, system):
    tight = (f"system={system}", "window_hours=5")
    plain, kept = in_city(*tight, "on_time_share=0"), in_city(*tight)
    assert plain.figures["served_share"] == kept.figures["served_share"] == 1
    assert plain.replayed()["on_time_share"] < 0.7
    assert kept.replayed()["on_time_share"] >= 0.93
    assert kept.replayed(day=0.5)["on_time_share"] < kept.replayed()["on_time_share"]


def test_boats_by_night_serve_the_street_by_day(in_city):
    night = in_city(*NIGHT_BOATS)
    assert night.figures["served_share"] == 1
    assert all(31 * 60 <= visit.start_min <= 36 * 60 for visit in night.plan.visits)
    assert all(call.end_min <= 34 * 60 for call in night.plan.calls)
    assert night.figures["longest_shift_min"] <= 9 * 60
    assert night.figures["street_waiting_share"] < 0.25
    assert night.replayed()["on_time_share"] >= 0.93
    for before, call in pairwise(night.plan.calls):
        assert (before.vessel, before.satellite) != (call.vessel, call.satellite) or call.start_min > before.end_min


def test_waste_is_in_before_the_last_boat_leaves(in_city):
    assert in_city(*NIGHT_BOATS, "flow=both").figures["served_share"] == 1


def test_no_cap_on_quays_is_no_worse_than_a_cap():
    quays = points(range(100, 2900, 100), 8, id=[f"Q{at}" for at in range(28)])
    shops = points(range(1000, 2000, 25), 20, id=[f"c{at}" for at in range(40)], demand=1)
    study = town(shops=shops, quays=quays)
    one, any_number = (
        Planned(day_in(study, "satellites.siting=routes", f"satellites.count={count}")).figures
        for count in (1, "unlimited")
    )
    assert any_number["vessels"] + any_number["staff"] <= one["vessels"] + one["staff"]


def test_storage_frees_a_vessel():
    """Each quay has three trips, and the two lie too far apart for one vessel to shuttle between them."""
    shops = points([1150, 1160, 1170, 2750, 2760, 2770], 20, id=list("abcdef"), demand=4, service_min=15)
    rules = ("window_hours=3.25", "empties=false", "satellites.max_staff=1", 'satellites.use=["A", "C"]')
    slow = "vessel_classes.medium.speed_kmh=4"
    direct, stored = (
        Planned(day_in(town(shops=shops), *rules, slow, f"satellites.storage={room}")).figures for room in (0, 20)
    )
    assert direct["served_share"] == stored["served_share"] == 1
    assert (direct["vessels"], stored["vessels"]) == (2, 1)


def test_goods_in_and_waste_out_cost_less_than_a_day_for_each(in_city):
    delivery, collection, both = (in_city(f"flow={flow}").figures for flow in ("delivery", "collection", "both"))
    assert (both["served_share"], both["waste"]) == (1, collection["waste"])
    assert both["cost"] < delivery["cost"] + collection["cost"]


def test_paid_waiting_is_planned_away():
    study = town({"hours": ["08:00-08:30", "08:00-14:00", "08:00-14:00"]})
    duty = Planned(day_in(study, "crews.paid=duty", "objective=[{cost=1}]", "empties=false"))
    assert duty.figures["served_share"] == 1
    assert duty.figures["street_waiting_min"] + duty.figures["water_waiting_min"] < 10


def test_a_longest_shift_splits_a_long_day_in_two():
    study = town({"hours": ["08:00-08:30", "08:00-14:00", "13:30-14:00"]})
    one_quay = ("satellites.count=1", "system=trucks")
    staff = [Planned(day_in(study, *one_quay, f"crews.max_shift_hours={most}")).figures["staff"] for most in (9, 4)]
    assert staff == [1, 2]


def test_trucks_take_the_rest_of_a_split_order():
    overrides = ("trucks.fallback=true", "vessel_classes.medium.count=1", "vessels.multi_trip=false")
    figures = Planned(day_in(town({"demand": [32, 0, 0]}), *overrides)).figures
    assert (figures["served"], figures["served_by_road"]) == (32, 7)


def test_calls_in_a_row_do_not_evade_the_longest_stay():
    planned = Planned(day_in(town({"demand": [20, 0, 0]}), "satellites.max_laying_min=30", "satellites.max_staff=1"))
    calls = pd.DataFrame(planned.plan.calls)
    assert planned.figures["served_share"] == 1
    for _, trip in calls.groupby(["vessel", "trip"]):
        for _, stay in trip.groupby((trip["satellite"] != trip["satellite"].shift()).cumsum()):
            assert stay["end_min"].max() - stay["arrival_min"].min() <= 30 + 1e-6


def test_an_order_above_the_vessels_capacity_is_served_by_a_van_that_is_larger_still():
    overrides = ("street_vehicles.light.capacity=15", "vessel_classes.medium.capacity=10")
    assert Planned(day_in(town({"demand": [0, 12, 0]}), *overrides)).figures["served"] == 12


def test_a_customer_is_served_in_the_opening_that_suits_its_quay():
    study = town({"hours": "07:00-10:00, 15:00-17:00"}, {"hours": "13:00-18:00"})
    visits = Planned(day_in(study, "start=06:00", "window_hours=12")).plan.visits
    assert len(visits) >= 3 and all(900 <= visit.start_min <= 1020 for visit in visits)


def test_waste_alone_is_collected_on_a_day_of_deliveries():
    plan = Planned(day_in(town({"demand": [1, 0, 0], "pickup": [0, 7, 0]}), "flow=both")).plan
    assert sum(visit.pickup for visit in plan.visits if visit.customer == "b") == 7
    assert sum(row.quantity for row in plan.loadings if row.cargo == "waste") == 7
