from xml.dom.minidom import parseString

import openpyxl
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import iwlt_gis
from iwlt_gis.catalogue.colours import VESSEL, WARMS, WATER
from iwlt_gis.core.geopackage import layer_names, read_layer
from tests.results.conftest import NAME


def test_every_layer_of_a_plan_has_a_well_formed_default_style(planned):
    styles = read_layer(planned.output, "layer_styles")
    assert set(styles["f_table_name"]) == set(layer_names(planned.output)) - {"layer_styles", "iwlt_meta"}
    for style in styles.itertuples():
        renderers = parseString(style.styleQML).getElementsByTagName("renderer-v2")
        assert len(renderers) == bool(style.f_geometry_column), style.f_table_name


def test_the_workbook_has_the_tables_the_matrices_and_names_as_text(planned, sample_study, tmp_path):
    reach = iwlt_gis.reach(sample_study, tmp_path / "reach.gpkg").output
    book = openpyxl.load_workbook(iwlt_gis.export(planned.output, tmp_path / "all.xlsx", include=[reach]).output)
    assert {"kpis", "calls", "reach bottlenecks", "reach waterways", "about"} < set(book.sheetnames)
    assert [cell.data_type for row in book["satellites"] for cell in row if cell.value == NAME] == ["s"]
    pair = read_layer(planned.output, "matrix").dropna().iloc[0]
    header, *rows = book[f"metres {pair.vessel_class}"].values
    [row] = [row for row in rows if row[0] == pair.from_id]
    assert row[header.index(pair.to_id)] == pytest.approx(pair.distance_m, abs=0.1)


def test_the_picture_shows_routes_and_quays(planned, tmp_path):
    pixels = imread(iwlt_gis.export(planned.output, tmp_path / "plan.png").output)[..., :3]
    on_the_map = pixels[: int(0.85 * len(pixels))]
    for colour in (VESSEL, WARMS[1], WATER):
        assert (abs(on_the_map - to_rgb(colour)).max(axis=2) < 0.01).sum() > 300


@pytest.mark.parametrize("ending", ["html", "xlsx", "png"])
def test_a_day_with_no_orders_is_exported_too(sample_study, tmp_path, ending):
    plan = iwlt_gis.plan(sample_study, tmp_path / "plan.gpkg", method="greedy", overrides={"demand.chance": 0})
    assert iwlt_gis.export(plan.output, tmp_path / f"plan.{ending}").output.stat().st_size > 5000


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("x.pdf", {}, "wrong file type"),
        ("x.html", {"language": "fr"}, "no language"),
        ("x.png", {"include": ["a"]}, "--include is only for .xlsx and .html"),
        ("x.xlsx", {"public": True}, "--public is only for .html"),
        ("x.docx", {}, "set from the draft"),
    ],
)
def test_a_wrong_request_is_refused_and_writes_nothing(planned, tmp_path, name, options, message):
    with pytest.raises(iwlt_gis.InputError, match=message):
        iwlt_gis.export(planned.output, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
