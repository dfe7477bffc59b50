import json

import pandas as pd
import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from iwlt_gis import InputError
from iwlt_gis.sources.recipes.fields import field_cells
from iwlt_gis.sources.recipes.recipe import FieldRule, Join, LayerRule, OsmRule, Recipe, parse_recipe
from iwlt_gis.sources.recipes.recipe_files import map_paths, read_recipe
from iwlt_gis.study.schema import LAYERS
from tests.sources.city import line, noted, point, values

NAMES = ["Oude Schans", "Entrepodok", "Singel"]


@pytest.fixture
def canals(city):
    shapes = [line((0, y), (100, y)) for y in (0, 50, 100)]
    city.layer(
        "theirs.gpkg", shapes, nr=[1.0, 2.0, 3.0], naam=NAMES, way=[0, 1, 2], wide=[0, 420, 99], bed=[-2.4, -3, 1]
    )
    return lambda **rule: {"file": "theirs.gpkg", **rule, "fields": {"id": "nr", **rule.get("fields", {})}}


def test_fields_are_renamed_decoded_scaled_and_filled(city, canals):
    fields = {
        "name": {"from": "NAAM", "pattern": r"^(\w+)"},
        "oneway": {"from": "way", "values": {"0": 0, "1": 1, "2": -1}},
        "width_m": {"from": "wide", "missing": [0, 99], "scale": 0.01, "offset": -0.2},
        "speed_limit_kmh": {"default": 6},
        "bed_level_m": "bed",
    }
    waterways = city.cook(reference_level_m=-0.4, waterways=canals(fields=fields))["waterways"]
    assert {
        name: values(waterways, name) for name in ("id", "name", "oneway", "width_m", "speed_limit_kmh", "depth_m")
    } == {
        "id": ["1", "2", "3"],
        "name": ["Oude", "Entrepodok", "Singel"],
        "oneway": [0, 1, -1],
        "width_m": [None, 4, None],
        "speed_limit_kmh": [6, 6, 6],
        "depth_m": [2, 2.6, 0],
    }


@pytest.mark.parametrize("rule", ["way", {"from": "way", "values": {"0": 0, "1": 1}}])
def test_a_code_with_no_meaning_is_refused_and_listed(city, canals, rule):
    assert '"2"' in city.refusal(city.cook, waterways=canals(fields={"oneway": rule}))


def test_a_width_of_zero_is_unknown_and_says_so(city, canals):
    study = city.cook(waterways=canals(fields={"max_beam_m": "wide"}))
    assert values(study["waterways"], "max_beam_m") == [None, 420, 99]
    assert "1" in noted(study, "waterways", "assumed")


def test_a_bed_level_given_as_a_depth_is_refused(city, canals):
    assert "bed_level_m" in city.refusal(city.cook, waterways=canals(fields={"depth_m": "bed"}))


def test_a_column_with_our_name_can_be_ignored(city):
    city.layer("c.gpkg", [line((0, 0), (9, 0))], ONEWAY=["FT"])
    assert values(city.cook(waterways={"file": "c.gpkg", "fields": {"oneway": []}})["waterways"], "oneway") == [0]


@pytest.mark.parametrize(
    ("where", "ids"),
    [({"naam": "singel"}, ["3"]), ({"way": [0, 2]}, ["1", "3"]), ({"way": {"not": 0}, "nr": 2}, ["2"])],
)
def test_where_keeps_the_matching_rows(city, canals, where, ids):
    assert values(city.cook(waterways=canals(where=where))["waterways"], "id") == ids


def test_a_filter_that_keeps_nothing_shows_the_values(city, canals):
    assert '"Singel"' in city.refusal(city.cook, waterways=canals(where={"naam": "Amstel"}))


def test_within_keeps_what_touches_an_area(city, canals):
    city.layer("areas.geojson", [point(0, 50).buffer(9), point(0, 0).buffer(9)], 4326, name=["a", "b"])
    study = city.cook(waterways=canals(within={"file": "areas.geojson", "where": {"name": "a"}}))
    assert values(study["waterways"], "id") == ["2"]


def test_a_join_ignores_case_and_spaces_and_reports_misses_on_both_sides(city, canals):
    city.text("by_canal.csv", "canal,profile\nOUDESCHANS,cemt i\nEntrepotdok,CEMT II\n")
    join = {"file": "by_canal.csv", "on": "naam", "key": "canal"}
    study = city.cook(waterways=canals(join=[join]))
    assert values(study["waterways"], "profile") == ["CEMT I", None, None]
    misses = noted(study, "waterways", "join_miss")
    assert set(misses) == {"Entrepodok", "Singel", "Entrepotdok"}
    assert 'nearly "Entrepotdok"' in misses["Entrepodok"]
    assert 'nearly "Entrepodok"' in misses["Entrepotdok"]
    mended = city.cook(waterways=canals(join=[{**join, "aliases": {"Entrepodok": "Entrepotdok"}}]))
    assert values(mended["waterways"], "profile") == ["CEMT I", "CEMT II", None]


def test_a_join_with_conflicting_rows_is_refused(city, canals):
    city.text("by_canal.csv", "naam,profile\nSingel,A\nsingel,B\n")
    assert '"Singel"' in city.refusal(city.cook, waterways=canals(join={"file": "by_canal.csv", "on": "naam"}))


def test_a_layer_may_have_several_sources(city):
    city.layer("a.gpkg", [point(1)], id=["1"])
    city.layer("b.geojson", [point(2)], 4326, id=["1"])
    study = city.cook(customers=["a.gpkg", {"file": "b.geojson", "fields": {"kind": {"default": "hotel"}}}])
    assert study["customers"][["id", "kind"]].to_numpy().tolist() == [["1", None], ["1~2", "hotel"]]


def test_a_json_recipe_takes_options_on_top_and_the_study_keeps_it(city, canals):
    recipe = city.text("r.json", json.dumps({"waterways": canals(credit="The city"), "data_date": "2020"}))
    study = city.build(recipe=recipe, fields=["waterways.name=naam"])
    assert values(study["waterways"], "name") == NAMES
    assert (study.about["credits"], study.about["data_date"]) == (["The city"], "2020")
    again = city.build(recipe=city.text("kept.json", json.dumps(study.about["recipe"])))
    assert again.fingerprint() == study.fingerprint()


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ({"waterway": "canal.gpkg"}, 'Did you mean "waterways"'),
        ({"waterways": {"file": "canal.gpkg", "feilds": {}}}, 'Did you mean "fields"'),
        ({"waterways": {"file": "canal.gpkg", "fields": {"widht_m": "id"}}}, 'Did you mean "width_m"'),
        ({"waterways": {"file": "canal.gpkg", "fields": {"name": "idd"}}}, 'Did you mean "id"'),
        ({"waterways": {"file": "canal.gpkg", "fields": {"name": {"from": "id", "pattern": "("}}}}, "pattern"),
        ({"waterways": {"file": "canal.gpkg", "fields": {"name": {"from": "id", "scale": "x"}}}}, "fields.name.scale"),
        (
            {"waterways": {"file": "canal.gpkg", "fields": {"name": {"from": "id", "pattern": "a{9999999999}"}}}},
            "pattern",
        ),
        ({"waterways": {"file": "canal.gpkg", "encoding": "western"}}, 'no encoding "western"'),
        ({"waterways": "data\tcanal.gpkg"}, "Write / between folders"),
        ({"waterways": "a" * 300}, "a" * 300),
        ({"depots": {"where": {"a": 1}}}, "no file"),
        ({"format_version": 2}, "format version 2"),
        ({"crs": "EPSG:3857"}, "true metres"),
        ({"depth": "a.tif", "bed_level": "b.tif"}, "not both"),
    ],
)
def test_a_faulty_recipe_is_refused_with_its_key(city, recipe, words):
    assert words in city.refusal(city.cook, **recipe)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fields": ["name"]}, "cannot be read"),
        ({"fields": ["canals.name=x"]}, 'no layer "canals"'),
        ({"crs": ["streets=EPSG:4326"]}, "--streets"),
        ({"crs": ["waterways=EPSG:1"]}, "not a known CRS"),
        ({"bbox": "1,2,3"}, "four numbers"),
        ({"bbox": "5,52,4,53"}, "west, south, east, north"),
    ],
)
def test_a_faulty_option_is_refused(city, options, words):
    assert words in city.refusal(**options)


KEYS = st.sampled_from(
    sorted({f.alias or k for m in (Recipe, LayerRule, FieldRule, Join, OsmRule) for k, f in m.model_fields.items()})
)
ANYTHING = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3),
    max_leaves=8,
)


WORDS = st.text(max_size=5)
CELLS = st.booleans() | st.integers(-99, 99) | st.floats(-99, 99) | WORDS
FILES = st.text("abé .", min_size=1).map("{}.csv".format)
ROWS = {
    "layer": WORDS,
    "where": st.dictionaries(WORDS, CELLS | st.lists(CELLS) | st.fixed_dictionaries({"not": CELLS})),
}
STEPS = {
    "from": WORDS | st.lists(WORDS),
    "missing": CELLS,
    "values": st.dictionaries(WORDS, CELLS),
    "scale": st.floats(-99, 99),
    "default": CELLS,
}
SOURCES = FILES | st.fixed_dictionaries(
    {"file": FILES},
    optional={
        **ROWS,
        "within": FILES,
        "join": st.fixed_dictionaries({"file": FILES, "on": WORDS}, optional=ROWS),
        "fields": st.dictionaries(WORDS, WORDS | st.fixed_dictionaries({}, optional=STEPS), max_size=2),
    },
)


@given(st.dictionaries(st.sampled_from(list(LAYERS)), SOURCES | st.lists(SOURCES, max_size=2), min_size=1, max_size=2))
def test_a_recipe_reads_back_from_toml_and_json(tmp_path, layers):
    recipe = parse_recipe(layers)
    expected = map_paths(recipe.settings(), lambda file: str(tmp_path / file))
    for name, dumps in (("r.toml", tomli_w.dumps), ("r.json", json.dumps)):
        (tmp_path / name).write_text(dumps(recipe.settings()), "utf-8")
        assert read_recipe(tmp_path / name) == parse_recipe(expected)
    assert parse_recipe(recipe.settings()) == recipe


@settings(max_examples=200)
@given(st.dictionaries(st.sampled_from(list(Recipe.model_fields)), ANYTHING, max_size=2).map(json.dumps) | st.text())
def test_any_text_is_a_recipe_or_is_refused_by_its_file(tmp_path, text):
    file = tmp_path / ("r.json" if text.startswith("{") else "r.toml")
    file.write_text(text, "utf-8")
    try:
        recipe = read_recipe(file)
    except InputError as error:
        assert error.source == str(file)
    else:
        assert parse_recipe(recipe.settings()) == recipe


@given(
    st.lists(st.integers(-99, 99), min_size=1),
    st.integers(-99, 99),
    st.integers(-9, 9),
    st.sampled_from(["{}", " {}.0", "{},00"]),
)
def test_missing_goes_before_the_scale_and_the_default_after(numbers, missing, scale, style):
    frame = pd.DataFrame({"a": [style.format(number) for number in numbers]})
    rule = FieldRule.model_validate({"from": "a", "missing": missing, "scale": scale, "offset": 1, "default": 7})
    cells = field_cells(frame, "depth_m", rule, "m", "")
    assert [float(cell) for cell in cells] == [7 if number == missing else number * scale + 1 for number in numbers]


def test_an_empty_file_name_is_refused_as_such(city):
    assert "recipe.toml: A file name is empty" in city.refusal(city.cook, satellites={"file": ""})
