import shutil
from xml.dom.minidom import parseString

import openpyxl
import pyogrio
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import iwlt_gis
from iwlt_gis.core.geopackage import layer_names, read_layer
from iwlt_gis.results.pictures import palette
from tests.results.browser import Browser

NAME = "=SUM(1)<b>[% 1+1 %]'\""
SCRIPT = "</script><script>document.title = 'ran'</script> $style"


@pytest.fixture(scope="module")
def planned(sample_study, tmp_path_factory):
    """Three satellites, of which two have names that could be taken for code."""
    study = shutil.copy(sample_study, tmp_path_factory.mktemp("export") / "town.gpkg")
    satellites = pyogrio.read_dataframe(study, layer="satellites")
    satellites.loc[:1, "name"], satellites.loc[:1, "status"] = [NAME, SCRIPT], "open"
    pyogrio.write_dataframe(satellites, study, layer="satellites")
    return iwlt_gis.plan(study, study.with_name("plan.gpkg"), method="greedy", overrides={"satellites.count": 3})


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def web_map(planned):
    return iwlt_gis.export(planned.output, planned.output.with_suffix(".html")).output


@pytest.fixture
def page(chromium, web_map):
    """After each use, the page must have asked for nothing but itself, and logged no error."""
    chromium.open(web_map)
    yield chromium
    chromium.value("0")
    asked = {event["request"]["url"] for event in chromium.seen("Network.requestWillBeSent")}
    assert asked - {"data:,"} == {web_map.as_uri()}
    assert chromium.seen("Runtime.exceptionThrown") + chromium.seen("Log.entryAdded") == []


def picture(page, canvas):
    return page.value(f"document.getElementById('{canvas}').toDataURL()")


def test_every_layer_of_a_plan_has_a_well_formed_default_style(planned):
    styles = read_layer(planned.output, "layer_styles")
    assert set(styles["f_table_name"]) == set(layer_names(planned.output)) - {"layer_styles", "iwlt_meta"}
    for style in styles.itertuples():
        renderers = parseString(style.styleQML).getElementsByTagName("renderer-v2")
        assert len(renderers) == bool(style.f_geometry_column), style.f_table_name


def test_the_web_map_shows_the_plans_figures(page, planned):
    kpis = planned.figures["kpis"]
    assert f"{kpis['vessels']:.0f} vessels and 3 quays" in page.text("h1")
    assert f"Street km\n{kpis['street_km']:.0f}" in page.text("#figures")


def test_a_click_on_a_quay_opens_a_pop_up_with_its_very_name(page):
    names = []
    for number in range(3):
        page.click("#moving", page.value(f"view.toScreen(plan.satellites[{number}].at)"))
        names.append(page.text("#popup h3"))
        page.click("#close")
    assert {NAME, SCRIPT} < set(names)
    assert NAME in page.text("#quays")
    assert page.value("[document.title === 'ran', document.querySelector('b')]") == [False, None]


def test_a_switch_hides_its_layer_and_shows_it_again(page):
    before = picture(page, "still")
    page.click("input[name=street_routes]")
    assert picture(page, "still") != before
    page.click("input[name=street_routes]")
    assert picture(page, "still") == before


def test_the_day_plays_and_pauses(page):
    empty = picture(page, "moving")
    page.click("#time")
    paused_at, first = page.value("state.minute"), picture(page, "moving")
    page.click("#play")
    while page.value("state.minute") < paused_at + 2:
        pass
    page.click("#play")
    assert len({empty, first, picture(page, "moving")}) == 3
    assert page.value("state.minute") == page.value("state.minute")


def test_halfway_through_a_leg_a_vessel_is_halfway_along_it(page, planned):
    legs = read_layer(planned.output, "vessel_routes")
    leg, quay = legs.iloc[0], read_layer(planned.output, "satellites").query("open").geometry.iloc[0]
    vessels = page.value(f"whereabouts(plan.vessels, {(leg.start_min + leg.end_min) / 2})")
    [(x, y)] = [vessel["at"] for vessel in vessels if vessel["name"] == leg.vessel]
    quay_x, quay_y = page.value("plan.satellites[0].at")
    halfway = leg.geometry.interpolate(0.5, normalized=True)
    assert (x - quay_x, quay_y - y) == pytest.approx((halfway.x - quay.x, halfway.y - quay.y), abs=4)


def test_the_web_map_speaks_dutch_under_its_own_title(chromium, planned, tmp_path):
    chromium.open(iwlt_gis.export(planned.output, tmp_path / "nl.html", title=SCRIPT, language="nl").output)
    assert (chromium.text("h1"), chromium.text("#play")) == (SCRIPT, "Speel de dag af")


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
    for colour in (palette.VESSEL, palette.WARMS[1], palette.WATER):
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
        ("x.png", {"include": ["a"]}, "Only a workbook"),
    ],
)
def test_a_wrong_request_is_refused_and_writes_nothing(planned, tmp_path, name, options, message):
    with pytest.raises(iwlt_gis.InputError, match=message):
        iwlt_gis.export(planned.output, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
