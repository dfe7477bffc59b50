import contextlib
import json

import pytest
import tomli_w
from hypothesis import example, given, settings
from hypothesis import strategies as st

import iwlt_gis
from iwlt_gis import InputError
from iwlt_gis.catalogue import remedies
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import assumptions, keys_of, setting_name, tagged_values
from iwlt_gis.model.scenario_loading import make_scenario, preset_names, scenario_settings

KEYS = list(keys_of(make_scenario(scenario_settings("horeca-windows"))))
FLEET = {"vessel_classes": {"own": make_scenario(scenario_settings("waste")).vessel_classes["waste_boat"].model_dump()}}


def crews(*overrides):
    return make_scenario(scenario_settings("horeca-crews"), overrides)


def test_defaults_are_the_rules_of_horeca_crews():
    fleet = {"name", "vessel_classes", "street_vehicles"}
    assert crews().model_dump(exclude=fleet) == Scenario().model_dump(exclude=fleet)


def test_every_key_is_described():
    assert [key.name for key in KEYS if not (key.meaning.endswith(".") and key.label != key.name)] == []


def test_a_remedy_names_the_key_on_the_command_line_and_the_label_in_qgis(monkeypatch):
    assert setting_name("crews.paid") == "crews.paid"
    monkeypatch.setenv(remedies.INTERFACE_VARIABLE, remedies.QGIS)
    assert [setting_name(key) for key in ("crews.paid", "vessel_classes.any.beam_m")] == ["“Paid time”", "“Beam”"]


def test_a_report_is_told_the_main_keys_and_all_that_were_changed():
    listed = {one["key"]: one for one in assumptions(crews("vessels.loading_min=7"))}
    assert {"district", "objective", "vessels.loading_min"} <= listed.keys()
    assert "demand.scale" not in listed
    assert listed["system"]["choice"] == "Sailing vessels"


def test_only_keys_of_the_water_change_the_key_of_a_cached_matrix():
    usual = tagged_values(crews(), "water")
    assert tagged_values(crews("satellites.count=3"), "water") == usual
    for override in ("margins.air_m=1", "closed.waterways=Rokin", "vessels.route_by=time", "date=2026-06-03"):
        assert tagged_values(crews(override), "water") != usual


@pytest.mark.parametrize(("typed", "names"), [("007", ["007"]), ("Oude Waal", ["Oude Waal"]), ('["a", 2]', ["a", "2"])])
def test_one_name_needs_no_brackets(typed, names):
    assert crews(f"closed.streets={typed}").closed.streets == names


def test_override_changes_one_value_of_the_studys_fleet():
    scenario = make_scenario({}, ["vessel_classes.own.capacity=7"], study_fleet=FLEET)
    assert (scenario.vessel_classes["own"].capacity, scenario.vessel_classes["own"].beam_m) == (7, 4.25)


def test_presets_fleet_replaces_the_studys():
    assert list(make_scenario(scenario_settings("horeca-crews"), study_fleet=FLEET).vessel_classes) == ["medium"]


@pytest.mark.parametrize(
    ("override", "key", "value"),
    [
        ("district=007", "district", "007"),
        ("start=7.30", "start", "07:30"),
        ("start=20:00", "start", "20:00"),
        (" window_hours = 7,5 ", "window_hours", 7.5),
        ("name=a=b", "name", "a=b"),
        ("water_level_m=-0.4", "water_level_m", -0.4),
        ("objective=[{cost=1}]", "objective", [{"cost": 1}]),
        ('objective=[{"cost": 1}]', "objective", [{"cost": 1}]),
    ],
)
def test_override_is_read_as_people_type_it(override, key, value):
    assert getattr(crews(override), key) == value


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("satellites.cont=3", 'Did you mean "count"'),
        ("satellites.count=0", "satellites.count is 0"),
        ("window_hours=nan", "window_hours"),
        ("demand.scale=1,500", "demand.scale"),
        ("window_hours", "KEY=VALUE"),
        ("start=25:00", "not a time of day"),
        ("water_hours=at night", "water_hours: The hours .* cannot be read"),
        ("on_time_share=95", "on_time_share is 95, but should be less than 1"),
        ("flow=collection", "Set empties=false"),
        ("street.base=depot", "Set empties=false"),
        ("vessel_classes.mediun.capacity=9", 'Did you mean "medium"'),
    ],
)
def test_bad_override_is_explained(override, message):
    with pytest.raises(InputError, match=message):
        crews(override)


def test_every_listed_value_can_be_set_again():
    preset = scenario_settings("horeca-windows")
    for key in KEYS:
        assert make_scenario(preset, [f"{key.name}={key.value}"]) == make_scenario(preset)


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=4), inner, max_size=3),
    max_leaves=4,
).map(json.dumps)
NAMES = sorted({name for key in KEYS for name in (key.name, key.name.rpartition(".")[0])})


@settings(max_examples=300)
@given(st.sampled_from(NAMES) | st.text(), VALUES | st.text())
@example("window_hours", "[" * 2000)
@example("name", "Caf\udce9")
def test_any_override_gives_a_scenario_that_reads_back_or_an_input_error(key, value):
    with contextlib.suppress(InputError):
        scenario = crews(f"{key}={value}")
        assert Scenario.model_validate_json(scenario.model_dump_json()) == scenario


@given(st.text(min_size=1))
def test_any_name_can_be_set_in_quotes(name):
    assert crews(tomli_w.dumps({"district": name})).district == name


def test_a_figure_of_ones_own_is_not_credited_to_our_source():
    def source(**effects):
        return Scenario(effects=effects).effects.grid_source

    assert "Netherlands" in source()
    assert source(grid_co2_kg_per_kwh=0.331) == ""
    assert source(grid_co2_kg_per_kwh=0.331, grid_source="ISPRA") == "ISPRA"


def test_an_empty_file_is_refused(tmp_path):
    (tmp_path / "day.toml").touch()
    with pytest.raises(InputError, match=r"day\.toml: The file is empty"):
        scenario_settings(file=tmp_path / "day.toml")


@pytest.mark.parametrize("suffix", ["toml", "json"])
@pytest.mark.parametrize("preset", preset_names())
def test_saved_scenario_reads_back(preset, suffix, tmp_path):
    file = iwlt_gis.scenario(tmp_path / f"saved.{suffix}", preset=preset).output
    assert make_scenario(scenario_settings(file=file)) == make_scenario(scenario_settings(preset))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_file_may_start_from_a_preset_in_any_encoding(encoding, tmp_path):
    file = tmp_path / "day.toml"
    file.write_text('preset = "waste"\nname = "Café"\n[satellites]\ncount = 3\n', encoding=encoding)
    scenario = make_scenario(scenario_settings(file=file))
    assert (scenario.name, scenario.satellites.count, scenario.satellites.parallel_transfers) == ("Café", 3, 1)


def test_newer_format_is_refused_by_name(tmp_path):
    (tmp_path / "day.toml").write_text("format_version = 2")
    with pytest.raises(InputError, match=r"day\.toml.*format version 2"):
        scenario_settings(file=tmp_path / "day.toml")
