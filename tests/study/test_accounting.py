"""A build reads a column, asks about it or lists it, and never passes it over in silence."""

import math

import pytest

import iwlt_gis
from iwlt_gis.study.study import read_study
from tests.sources.city import X, Y, line, point, values
from tests.study.test_edits import edit


def shops(city, **columns):
    return city.layer("shops.gpkg", [point(10), point(20)], id=["a", "b"], **columns)


def said(city, words):
    return any(words in warning for warning in city.warnings)


@pytest.mark.parametrize("column", ["Demand (m3)", "DEMAND m³/day", "demands"])
def test_a_column_that_can_only_be_ours_is_read(city, column):
    assert values(city.read(customers=shops(city, **{column: [4, 5]}))["customers"], "demand") == [4, 5]


def test_a_near_miss_is_asked_about_with_the_option_that_reads_it(city):
    columns = {"Demnad": [4, 5], "Unloading time": [5, 9], "When": ["07:00-11:00", "7am-3pm"], "House": ["7-11", "1-3"]}
    file = shops(city, **columns)
    assert city.read(customers=file)["customers"]["demand"].isna().all()
    for option in ("customers.demand=Demnad", "'customers.service_min=Unloading time'", "customers.hours=When"):
        assert said(city, f"--field {option}")
    assert not said(city, "House")


def test_hours_in_two_columns_are_asked_about_with_a_recipe_that_works(city):
    city.read(customers=shops(city, tw_start=["07:00", "8 am"], tw_end=["11:00", "2 pm"]))
    (rule,) = (warning.partition("recipe: ")[2] for warning in city.warnings if "tw_start" in warning)
    recipe = city.text("r.toml", f'waterways = "canal.gpkg"\n[customers]\nfile = "shops.gpkg"\n{rule}')
    assert values(city.read(recipe=recipe)["customers"], "hours") == ["07:00-11:00", "8 am-2 pm"]


def test_a_load_in_another_unit_or_for_a_week_is_pointed_at(city):
    city.read(customers=shops(city, **{"kg per week": [700, 70]}), fields=["customers.demand=kg per week"])
    assert said(city, "is in kg")
    assert said(city, "scale = 0.143")


def test_the_build_lists_what_fed_each_field_and_what_fed_none(city):
    canals = city.layer("c.gpkg", [line((0, 0), (9, 0))], Naam=["Oude"], verbod=["motor"], colour=["blue"])
    with pytest.warns(iwlt_gis.IwltWarning) as warned:
        result = iwlt_gis.build(city.output, waterways=canals)
    (use,) = result.figures["columns"]
    assert (use["read"], use["unread"]) == ({"name": "Naam"}, ["verbod", "colour"])
    assert 'name ← "Naam"' in result.summary
    assert any('rules or limits, and are not read: "verbod".' in str(each.message) for each in warned)


def test_f_and_t_are_asked_about_as_a_direction_and_read_as_a_flag(city):
    shapes = [line((0, 9), (9, 9)), line((9, 9), (20, 9))]
    streets = city.layer("s.gpkg", shapes, oneway=["F", "T"])
    assert "false and true, or from and to" in city.refusal(streets=streets)
    draft = iwlt_gis.recipe([f"streets={streets}"], city.folder / "draft.toml").output
    assert '"F", "T"' in city.refusal(recipe=draft)
    assert values(city.read(streets=city.layer("t.gpkg", shapes, closed=["F", "T"]))["streets"], "closed") == [0, 1]


def test_a_bridge_that_can_open_is_movable(city):
    bridges = city.layer("b.gpkg", [point(1), point(2)], can_open=["ja", "nee"])
    assert values(city.read(structures=bridges)["structures"], "kind") == ["movable_bridge", "fixed_bridge"]


def test_a_drawing_that_mixes_cad_layers_says_so_until_one_is_chosen(city):
    city.layer("plan.dxf", [line((0, 0), (400, 0)), line((0, 9), (100, 9))], Layer=["AXIS", "HATCH"])
    drawing = {"file": "plan.dxf", "crs": "EPSG:28992"}
    city.cook(waterways=drawing)
    assert said(city, 'mixes the CAD layers "AXIS", "HATCH"')
    assert city.cook(waterways={**drawing, "where": {"Layer": "AXIS"}})["waterways"].length.tolist() == [400]
    assert said(city, 'not read: "HATCH"')


def arc_in_gml(fields):
    corners = f"{X} {Y} {X + 2000} {Y + 2000} {X + 4000} {Y}"
    return f"""<?xml version="1.0"?><o:FeatureCollection xmlns:o="o" xmlns:gml="http://www.opengis.net/gml/3.2">
    <o:featureMember><o:canal gml:id="c1"><o:geometry><gml:Curve srsName="EPSG:28992"><gml:segments><gml:Arc>
    <gml:posList>{corners}</gml:posList></gml:Arc></gml:segments></gml:Curve></o:geometry>{fields}</o:canal>
    </o:featureMember></o:FeatureCollection>"""


def test_an_arc_keeps_its_length_and_nothing_is_left_beside_it_to_hide_a_new_field(city):
    file = city.text("canals.gml", arc_in_gml(""))
    before = set(city.folder.iterdir())
    assert city.read(waterways=file)["waterways"].length.sum() == pytest.approx(2000 * math.pi, abs=0.1)
    assert set(city.folder.iterdir()) == before
    again = city.read(waterways=city.text("canals.gml", arc_in_gml("<o:width_m>3</o:width_m>")))
    assert values(again["waterways"], "width_m") == [3]


def test_a_finding_is_gone_once_it_is_mended_and_the_others_stay(city):
    def findings():
        found = iwlt_gis.inspect(city.output).figures["findings"]
        return {(each["code"], each["id"]) for each in found if each["layer"] == "customers"}

    city.build(customers=shops(city, demand=["lots", "some"], hours=["9-5", None], afval=[1, 1]))
    assert findings() == {
        ("not-a-number", "a"),
        ("not-a-number", "b"),
        ("doubtful-hours", "a"),
        ("unread-column", None),
    }
    edit(city.output, "UPDATE customers SET demand = 2, hours = '09:00-17:00', pickup = 1 WHERE id = 'a'")
    assert findings() == {("not-a-number", "b")}


def test_the_study_takes_the_national_grid_and_keeps_true_metres_in_any_other(city):
    canal = city.layer("degrees.gpkg", [line((0, 0), (1000, 0))], crs=4326)
    study = city.build(waterways=canal, structures=city.layer("b.gpkg", [point(5)]))
    assert study.crs.to_epsg() == 28992
    for name in ("waterways", "structures"):
        study[name].to_crs(3857).to_file(city.output, layer=name)
    for only in (study.layers, ["waterways"]):
        again = read_study(city.output, strict=False, only=only)
        assert again["waterways"].length.sum() == pytest.approx(1000, abs=0.5)
        assert len(again["structures"]) == ("structures" in only)
