import tomllib
from itertools import combinations
from statistics import fmean

import pytest

import iwlt_gis
from iwlt_gis import InputError, listening
from iwlt_gis.catalogue.messages import speaking
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.model.kpis import kpis
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal.preparation import prepare
from iwlt_gis.policy.appraisal.proposal import read_proposal
from iwlt_gis.policy.design import search
from iwlt_gis.results.plans.stored_plan import read_plan
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import read_study
from tests.planning.one_street import line, points

pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")

QUICK = {"iterations": 60, "workers": 1}
THOROUGH = {"iterations": 1500, "workers": 1}
RULES = {"origin": "G", "turning.rule": "anywhere", "on_time_share": 0, "satellites.fixed_cost": 30}


def built(folder, demand=(9, 8, 9, 9, 8, 9), **satellites):
    """Shops at both ends of a canal, three quays, and a depot at either end."""
    layers = {
        "waterways": line(0, id=["canal"], width_m=[20], depth_m=[3]),
        "streets": line(15, id=["street"]),
        "depots": points([0, 2990, 100], 8, id=["W", "E", "G"], kind=["water", "water", "street"]),
        "satellites": points([500, 1500, 2600], 8, id=["A", "B", "C"], **satellites),
        "customers": points([400, 550, 700, 2400, 2500, 2700], 20, id=list("abcdef"), demand=demand),
    }
    for name, frame in layers.items():
        frame.to_file(folder / f"{name}.gpkg")
    return iwlt_gis.build(folder / "study.gpkg", **{name: folder / f"{name}.gpkg" for name in layers}).output


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return built(tmp_path_factory.mktemp("canal"))


@pytest.fixture(scope="module")
def designed(study):
    return iwlt_gis.design(study, study.with_name("design.gpkg"), overrides=RULES, days=1, **THOROUGH)


def cheapest(result, layer):
    return read_layer(result.output, layer).query("design == 'cheapest'").set_index("id")


def subsets(ids):
    return [list(chosen) for size in range(1, len(ids) + 1) for chosen in combinations(ids, size)]


def best_of_every_set(study):
    """The least cost, and the quays and depots that its plan uses."""
    networks = Networks(read_study(study))
    outcomes = []
    for satellites in subsets("ABC"):
        for depots in subsets("WE"):
            keys = RULES | {"satellites.use": satellites, "depots.use": depots}
            problem = make_day(networks, study_scenario(networks.study, preset="city", overrides=keys)).problem
            plan = solve_problem(problem, "search", Limits(**THOROUGH))
            figures = kpis(problem, plan)
            outcomes.append((figures["unserved"], figures["cost"], {leg.to_id for leg in plan.vessel_routes}))
    return min(outcomes, key=lambda outcome: outcome[:2])[1:]


def cheapest_designs(study, monkeypatch):
    """The cost and the places, first where every network is searched and then where the model must lead."""
    for few in (search.FEW_NETWORKS, 0):
        monkeypatch.setattr(search, "FEW_NETWORKS", few)
        result = iwlt_gis.design(study, study.with_name(f"few{few}.gpkg"), overrides=RULES, days=1, **THOROUGH)
        first = result.figures["designs"][0]
        assert first["name"] == "cheapest"
        chosen = [cheapest(result, layer).query("chosen").index for layer in ("satellites", "depots")]
        yield first["cost"], set().union(*chosen)


@pytest.mark.parametrize("demand", [(2, 1, 2, 2, 1, 2), (1, 1, 1, 2, 2, 2), (2, 2, 2, 1, 1, 1)])
def test_the_cheapest_matches_trying_every_set_to_the_cent(tmp_path, monkeypatch, demand):
    study = built(tmp_path, demand)
    least, places = best_of_every_set(study)
    assert list(cheapest_designs(study, monkeypatch)) == [(pytest.approx(least, abs=0.01), places)] * 2


def test_with_split_orders_the_cheapest_has_the_quays_and_depots_of_the_best_set(study, monkeypatch):
    """Two searches differ by some minutes of paid waiting over these 25 trips, so the cents prove nothing here."""
    least, places = best_of_every_set(study)
    assert list(cheapest_designs(study, monkeypatch)) == [(pytest.approx(least, rel=0.005), places)] * 2


def test_each_design_has_a_checked_plan_of_its_own_scenario_and_is_an_option_of_the_proposal(study, designed):
    proposal = read_proposal(designed.figures["proposal_file"])
    options = {case.name: case.scenario for case in prepare(Networks(read_study(study)), proposal).cases}
    for row in read_layer(designed.output, "designs").to_dict("records"):
        plan = designed.output.parent / row["plan"]
        assert iwlt_gis.check(plan).figures["valid"]
        stored = read_plan(plan)
        assert kpis(stored.problem, stored.plan)["cost"] == pytest.approx(row["cost"])
        assert tomllib.loads(row["scenario"])["satellites"]["use"] == stored.scenario.satellites.use
        for part in ("satellites", "depots", "objective", "origin", "turning"):
            assert getattr(options[row["name"]], part) == getattr(stored.scenario, part)


def test_every_place_has_a_reason_and_a_chosen_one_its_runner_up(designed):
    satellites, depots = cheapest(designed, "satellites"), cheapest(designed, "depots")
    assert (set(satellites.index), set(depots.index)) == (set("ABC"), set("WE"))
    assert satellites["reason"].str.endswith(".").all()
    assert fmean(satellites["throughput"]) * 3 == pytest.approx(52)
    first = depots.query("rank == 1").iloc[0]
    assert (first.name, first["chosen"], first["runner_up"]) == ("W", True, "E")
    assert first["cost_change"] > 0


def test_what_the_planner_fixed_or_kept_holds(tmp_path):
    study = built(tmp_path, status=["closed", "open", "candidate"])
    result = iwlt_gis.design(study, tmp_path / "d.gpkg", overrides=RULES, days=1, keep=["C"], **QUICK)
    rows = read_layer(result.output, "satellites")
    assert set(map(tuple, rows[["id", "chosen", "reason_code"]].to_numpy())) == {
        ("A", False, "closed"),
        ("B", True, "fixed"),
        ("C", True, "fixed"),
    }


def test_a_later_phase_keeps_the_quays_of_a_pilots_plan(study, tmp_path):
    keys = RULES | {"satellites.use": ["B"]}
    pilot = iwlt_gis.plan(study, tmp_path / "pilot.gpkg", preset="city", overrides=keys, **QUICK).output
    keys = RULES | {"satellites.count": 1}
    result = iwlt_gis.design(study, tmp_path / "d.gpkg", overrides=keys, days=1, keep=[pilot], **QUICK)
    assert list(cheapest(result, "satellites").query("chosen").index) == ["B"]


def test_with_trucks_at_hand_those_who_are_dear_by_water_stay_on_the_road(study, designed, tmp_path):
    keys = RULES | {"trucks.fallback": True, "satellites.use": ["A"], "depots.use": ["W"], "depots.cost_per_unit": 200}
    result = iwlt_gis.design(study, tmp_path / "d.gpkg", overrides=keys, days=1, **QUICK)
    assert result.figures["designs"][0]["served_share"] == 1
    assert set(cheapest(result, "by_road").index) == set("abcdef")


def test_a_stop_keeps_the_best_so_far_and_an_edited_proposal_is_not_lost(study, tmp_path):
    (tmp_path / "d_proposal.toml").write_text("title = 'mine'")
    with listening(lambda _: None, stop=lambda: True), speaking("pseudo"):
        result = iwlt_gis.design(study, tmp_path / "d.gpkg", overrides=RULES, days=2, **QUICK)
    assert [row["name"] for row in result.figures["designs"]] == ["cheapest"]
    assert all(line.startswith("⟦") for line in result.summary.splitlines())
    assert (tmp_path / "d_proposal_edited_1.toml").read_text() == "title = 'mine'"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"days": 10**9}, "from 1 to 100"),
        ({"keep": ["Z"]}, '"Z" cannot be kept'),
        ({"overrides": {"system": "trucks"}}, "by water"),
        ({"keep": ["A", "B"], "overrides": {"satellites.count": 1}}, "more than satellites.count"),
    ],
)
def test_a_bad_request_is_refused_before_any_plan(study, tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        iwlt_gis.design(study, tmp_path / "d.gpkg", **options)
    assert list(tmp_path.iterdir()) == []
