import tomllib

import pytest
import tomli_w

import iwlt_gis
from iwlt_gis.study.study import read_study
from tests.sources.city import line, point, values

CANALS = [line((0, y), (100, y)) for y in (0, 50, 100)]


def test_a_draft_marks_what_it_cannot_decide_and_the_build_waits_for_it(city):
    file = city.layer(
        "grachten.gpkg", CANALS, link_id=[1, 2, 3], naam=list("abc"), directionality=[0, 1, 2], breedte=[0, 4, 5]
    )
    table = city.text("table.csv", "canal,max_length_m,note\nA,20,\nb,14,\n")
    result = iwlt_gis.recipe([file, table], city.folder / "draft.toml")
    text = result.output.read_text()
    assert tomllib.loads(text) == result.figures["recipe"]
    assert 'UNDECIDED: What does "2" in "directionality" mean?' in text
    source = result.figures["sources"][0]
    assert (source["layer"], source["fields"]["id"], source["codes"]["directionality"]) == (
        "waterways",
        "link_id",
        ["0", "1", "2"],
    )
    assert '"2"' in city.refusal(recipe=result.output)
    waterways = city.build(recipe=city.text("draft.toml", text.replace("1 = 1\n", "1 = 1\n2 = -1\n")))["waterways"]
    assert (values(waterways, "oneway"), values(waterways, "width_m")) == ([0, 1, -1], [None, 4, 5])
    assert values(waterways, "max_length_m") == [20, 14, None]


def test_a_file_that_tells_nothing_is_left_out_until_its_layer_is_named(city):
    file = city.layer("export.gpkg", [point(1)], **{'odd "column"\n': ["x"]})
    result = iwlt_gis.recipe([file], city.folder / "draft.toml")
    assert "Which layer" in result.figures["undecided"][0]
    assert list(tomllib.loads(result.output.read_text())) == ["reference_level_m"]
    assert iwlt_gis.recipe(f"depots={file}", city.folder / "draft.json").figures["recipe"]["depots"] == {
        "file": "export.gpkg"
    }


def test_the_sample_s_files_are_all_recognised(sample_study, tmp_path):
    files = [
        file
        for file in sample_study.parent.iterdir()
        if file.suffix in (".csv", ".geojson") or file.stem in ("canals", "streets")
    ]
    drafted = iwlt_gis.recipe(files, tmp_path / "draft.toml").figures
    assert drafted["recipe"].keys() - {"reference_level_m"} == read_study(sample_study).about["recipe"].keys() - {
        "name",
        "credits",
    }
    assert any('"headroom"' in point for point in drafted["undecided"])


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(iwlt_gis.InputError, match="does not exist"):
        iwlt_gis.recipe([tmp_path / "none.shp"], tmp_path / "draft.toml")


def test_a_lost_decimal_point_is_shown_even_in_the_height_that_is_not_read(city):
    heights = {"Minimum Height (m)": [2.1, 2.2, 2.3, 2.4, 99], "Height Center (m)": [2.3, 2469, 2.5, 2.6, 99]}
    file = city.layer("bridges.gpkg", [point(100 * n) for n in range(1, 6)], id=list("abcde"), **heights)
    undecided = iwlt_gis.recipe([file], city.folder / "draft.toml").figures["undecided"]
    assert any('"Height Center (m)" has "99", "2469"' in doubt for doubt in undecided)
    city.build(structures=file, fields=["structures.clearance_m=Minimum Height (m)"])
    findings = iwlt_gis.inspect(city.output).figures["findings"]
    odd = {each["id"]: each["kind"] for each in findings if "clearance_m" in each["message"]}
    assert odd == {"b": "implausible_value", "e": "placeholder"}


def test_a_recipe_is_previewed_section_by_section_after_its_filter(city):
    city.layer("quays.gpkg", [point(1), point(2), point(3)], code=list("abc"), freight=["Ja", "Nee", "Ja"])
    quays = {"file": "quays.gpkg", "where": {"freight": "Ja"}, "fields": {"id": "code"}}
    recipe = city.text("r.toml", tomli_w.dumps({"satellites": quays, "depots": "none.gpkg"}))
    quays, depots = iwlt_gis.recipe(f"recipe={recipe}", city.folder / "preview.json").figures["sources"]
    assert (quays["rows"], quays["preview"]["kept"], quays["preview"]["rows"]) == (3, 2, [["a"], ["c"]])
    assert quays["codes"]["freight"] == ["Ja", "Nee"]
    assert "does not exist" in depots["preview"]["error"]
