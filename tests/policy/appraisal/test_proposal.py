"""A proposal is checked and settled before anything is planned."""

import pytest

from iwlt_gis import InputError
from iwlt_gis.catalogue.messages import speaking
from iwlt_gis.catalogue.quantities import rounded, spoken_unit
from iwlt_gis.model.kpis import kpis
from iwlt_gis.planning.carriers import participants
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal.preparation import prepare
from iwlt_gis.policy.appraisal.proposal import read_proposal
from iwlt_gis.solvers.limits import Limits, limits_for_each
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.assumed_figures import DEFAULT_SOURCES, figure_source, with_assumed_figures
from iwlt_gis.study.conversion import Conversion
from iwlt_gis.study.study import read_study

OPTION = '[options."Day boats"]\n'


@pytest.fixture(scope="module")
def networks(shops):
    return Networks(read_study(shops))


@pytest.fixture
def prepared(networks, tmp_path):
    def of(text, city=networks):
        (file := tmp_path / "proposal.toml").write_text(text)
        return prepare(city, read_proposal(file))

    return of


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("days = 5", ["no option"]),
        ("day = 5\n" + OPTION, ['"day"', 'mean "days"']),
        ("days = 0\n" + OPTION, ["days is 0"]),
        ("[options.Today]", ['cannot be called "Today"']),
        (OPTION + "window_hour = 3", ["Day boats", "window_hour", "window_hours"]),
        (OPTION + "participation = 30", ["Day boats", "participation is 30"]),
        (OPTION + "demand.chance = 0.1", ["Day boats", "demand.chance", "[common]"]),
        (OPTION + 'unit = "kg"', ["Day boats", "[common]"]),
        (OPTION + 'origin = "G"', ["Day boats", "origin"]),
        (OPTION + 'closed.waterways = ["canl"]', ["Day boats", "closed.waterways", 'mean "canal"']),
        (OPTION + 'satellites.use = ["Z"]', ["Day boats", "satellites.use"]),
        (OPTION + 'water_hours = "20:00-23:00"', ["Day boats", "water_hours", "outside the window"]),
        (OPTION + '"boats.*.count" = 1', ["Day boats", "boats.*.count"]),
        (OPTION + '[today]\nsystem = "sailing"', ["today", "by road"]),
        (OPTION + "[today]\ncarriers = 2\ntrucks_per_day = 9", ["both"]),
        (OPTION + '[common]\norigin = "Z"', ["origin", '"Z"']),
        (OPTION + '[common]\ncurrency = "kr"', ["effects.currency_per_euro"]),
        (OPTION + '[ranges]\n"satellites.fixed_cots" = [1, 2]', ['mean "satellites.fixed_cost"']),
        (OPTION + "[ranges]\nsatellites.fixed_cost = [2, 1]", ["satellites.fixed_cost", "low and a high"]),
        (OPTION + "[ranges]\nsatellites.fixed_cost = [-1, 1]", ["range of", "satellites.fixed_cost is -1"]),
        (OPTION + '[ranges]\n"*.fixed_cost" = [1, 2]\ndepots.fixed_cost = [1, 2]', ["same figure"]),
    ],
)
def test_a_bad_proposal_is_refused_by_option_and_key(prepared, text, said):
    with pytest.raises(InputError) as refusal:
        prepared(text)
    assert all(part in str(refusal.value) for part in said), refusal.value
    assert refusal.value.code and "proposal.toml" in str(refusal.value)


def test_one_option_is_enough(prepared):
    settled = prepared(OPTION)
    today, option, *references = (case.scenario for case in settled.cases)
    assert (today.system, option.system, option.crews.paid) == ("trucks", "sailing", "duty")
    assert [(one.system, one.trucks.power) for one in references] == [
        ("trucks", "diesel"),
        ("trucks", "electric"),
        ("light", "diesel"),
    ]
    assert (settled.origin, settled.is_origin_assumed, sorted(settled.days)) == ("D", True, [1, 2, 3, 4, 5])


@pytest.mark.parametrize(
    ("keys", "street_hours"),
    [
        ('start = "20:00"\nwindow_hours = 14', "07:00-10:00"),
        ('start = "20:00"\nwindow_hours = 14\nstreet_hours = "20:00-23:00"', "20:00-23:00"),
        ('start = "22:00"', None),  # it is over before today begins
        ('start = "10:00"', None),
    ],
)
def test_night_boats_leave_the_businesses_their_hours_and_today_its_own(prepared, keys, street_hours):
    today, option, *_ = (case.scenario for case in prepared(OPTION + keys).cases)
    assert (today.start, today.street_hours, option.street_hours) == ("07:00", None, street_hours)


def test_where_nothing_drives_today_goes_by_cart(prepared, networks):
    study = networks.study.with_layer("streets", networks.study["streets"].assign(drive=0))
    today, option, *_ = (case.scenario for case in prepared(OPTION, Networks(study)).cases)
    assert (today.system, option.trucks.fallback) == ("light", False)


def test_carriers_are_fitted_to_the_counted_trucks(prepared, networks):
    today = prepared(f"days = 1\n{OPTION}[common]\ndemand.chance = 1\n[today]\ntrucks_per_day = 6").cases[0].scenario
    problem = make_day(networks, today).problem
    trips = kpis(problem, solve_problem(problem, "search", Limits(iterations=20, workers=1)))["road_trips"]
    assert today.carriers > 1 and abs(trips - 6) <= 1


def test_those_who_are_in_at_a_small_share_are_in_at_a_larger_one(prepared):
    settled = prepared(OPTION)
    scenario = settled.cases[1].scenario
    few, many = (
        set(participants(settled.customers, scenario.model_copy(update={"participation": share}))["id"])
        for share in (0.3, 0.6)
    )
    assert few < many < set(settled.customers["id"])


def test_a_figure_names_its_own_source_and_not_that_of_its_neighbours():
    medium = next(source for source in DEFAULT_SOURCES if "beer boat" in source)
    assert "beer boat" in figure_source(medium, "kwh_per_km")
    assert figure_source(medium, "cost_per_hour") == "Our assumption."
    half_known = with_assumed_figures("vessel_classes", {"kwh_per_km": 2, "source": "The log."}, Conversion())["source"]
    assert [figure_source(half_known, field) for field in ("kwh_per_km", "fixed_cost")] == [
        "The log.",
        "Our assumption.",
    ]


@pytest.mark.parametrize(
    ("figures", "shown"),
    [
        ((1734.2, 1495.1, 2010.8), (1700, 1500, 2000)),
        ((1734.2, 1734.2, 1734.2), (1730, 1730, 1730)),
        ((43.2, 21.4, 68.9), (43, 21, 69)),
        ((463_000, 141_000, 588_000), (460_000, 140_000, 590_000)),
        ((4321, -372_000, 21_000), (0, -370_000, 20_000)),
        ((0, 0, 0), (0, 0, 0)),
    ],
)
def test_a_figure_is_rounded_to_what_its_range_supports(figures, shown):
    assert rounded(*figures) == shown


def test_a_stored_unit_is_read_in_the_readers_language():
    with speaking("nl"):
        assert [spoken_unit(unit) for unit in ("h", "€/h", "kg/kWh", "")] == ["uur", "€/uur", "kg/kWh", ""]


def test_whole_seconds_from_python_find_the_plans_of_the_command_line():
    assert repr(limits_for_each(2, None, 0, 1)) == repr(limits_for_each(2.0, None, 0, 1))
