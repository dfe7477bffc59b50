import json
import re
import subprocess
from html.parser import HTMLParser
from importlib.metadata import files

import pytest

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.results.web.passages import canal_stretches, street_stretches
from iwlt_gis.results.web.situations import read_situations
from tests.results.browser import Browser
from tests.results.conftest import NAME, SCRIPT

PHONES = [(390, 720), (740, 330)]


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture(scope="module")
def night_trucks(planned):
    overrides = {"system": "trucks", "start": "22:00", "demand.chance": 0.1, "crews.night_hours": "21:00-07:00"}
    study, output = (planned.output.with_name(name) for name in ("town.gpkg", "trucks.gpkg"))
    return iwlt_gis.plan(study, output, overrides=overrides, iterations=20, workers=1).output


@pytest.fixture(scope="module")
def web_map(planned, night_trucks):
    return iwlt_gis.export(planned.output, planned.output.with_suffix(".html"), include=[night_trucks]).output


@pytest.fixture
def page(chromium, web_map):
    """After each use, the page must have asked for nothing but itself, and logged no error."""
    chromium.resize(1400, 900)
    chromium.open(web_map)
    yield chromium
    chromium.value("0")
    asked = {event["request"]["url"] for event in chromium.seen("Network.requestWillBeSent")}
    assert asked - {"data:,"} == {web_map.as_uri()}
    assert chromium.seen("Runtime.exceptionThrown") + chromium.seen("Log.entryAdded") == []


def picture(page, canvas):
    return page.value(f"document.getElementById('{canvas}').toDataURL()")


def busiest(planned, layer):
    return read_layer(planned.output, layer).dropna(subset="name").sort_values("passages").iloc[-1]


def data_of(file):
    return json.loads(re.search(r'application/json">(.*?)</script>', file.read_text(encoding="utf-8"))[1])


def is_on_screen(page, selector, width, height):
    box = page.box(selector)
    return box["height"] > 40 and min(box["left"], box["top"], width - box["right"], height - box["bottom"]) > -1


def test_it_shows_the_plans_figures(page, planned):
    kpis = planned.figures["kpis"]
    assert f"{kpis['vessels']:.0f} vessels and 3 quays" in page.text("h1")
    assert f"Street km\n{kpis['street_km']:.0f}" in page.text(".figures")


def test_the_passages_that_it_tells_are_those_of_the_plan(planned, night_trucks):
    for file, stretches, layer in (
        (planned.output, canal_stretches, "canal_load"),
        (night_trucks, street_stretches, "street_load"),
    ):
        [situation] = read_situations(file).all
        assert [one.passages for one in stretches(situation)] == list(read_layer(file, layer)["passages"])


def test_a_click_on_a_quay_tells_its_very_name_and_when_vessels_moor(page):
    names = []
    for number in range(3):
        page.click("#moving", page.value(f"view.toScreen(state.situation.quays[{number}].at)"))
        names.append(page.text("#answer h2"))
        assert re.search(r"Quay where goods come ashore.*between \d\d:\d\d and", page.text("#answer"), re.DOTALL)
        page.click("#close")
        page.click("#home")
    assert {NAME, SCRIPT} < set(names)
    assert NAME in page.text("#places")
    assert page.value("[document.title === 'ran', document.querySelector('b')]") == [False, None]


def test_every_canal_answers_a_click_though_businesses_line_it(page):
    page.click("input[name=customers]")
    spots = "plan.canals.flatMap((one) => one.lines).map((line) => along(line, 0.4).at)"
    clear = "(at) => [...state.situation.quays, ...state.situation.depots].every((one) => distance(one.at, at) > 40)"
    kinds = page.value(f"{spots}.filter({clear}).map((at) => answerAt(at)().kind)")
    assert len(kinds) > 5 and set(kinds) == {"Canal"}


def test_a_click_on_a_street_tells_of_that_street_in_each_situation(page):
    name, at, told = page.value(
        "(({name, line, told}) => [name, view.toScreen(along(line, 0.5).at), told])(state.situation.streets"
        ".filter((one) => answerAt(along(one.line, 0.5).at)().kind === 'Street').at(-1))"
    )
    page.click("#moving", at)
    assert page.text("#answer h2") == name
    assert f"Sailing vessels\n{told}\nDiesel trucks" in page.text("#answer")


def test_a_name_that_a_street_shares_with_its_canal_tells_of_both(page):
    street, canal = page.value("[state.situation.streets.find((one) => one.name), state.situation.canals[0]]")
    renamed = "[plan, ...plan.situations].flatMap((holder) => holder.canals).forEach((one) => one.name = {})"
    page.value(renamed.format(json.dumps(street["name"])))
    page.press("Tab", *street["name"], "Enter")
    assert canal["name"] != street["name"]
    assert re.search("Street and canal.*(Light vehicle|Cart): .*freight vessel", page.text("#answer"), re.DOTALL)


@pytest.mark.parametrize(("width", "height"), PHONES)
def test_on_a_phone_a_search_and_the_list_of_quays_answer_on_the_screen(page, web_map, planned, width, height):
    page.resize(width, height, touch=True)
    page.open(web_map)
    canal = busiest(planned, "canal_load")
    page.tap("#search")
    page.press(*canal["name"].upper(), *" 12")
    page.tap("#matches button")
    assert f"{canal.passages} times a day" in page.text("#answer") and is_on_screen(page, "#answer", width, height)
    page.tap("#close")
    page.tap("#places button:last-child")
    assert "trips a day start here" in page.text("#answer") and is_on_screen(page, "#answer", width, height)
    x, y = page.value("view.toScreen(state.answer().at)")
    page.tap("#close")
    page.tap("#moving", (x, y))
    assert "trips a day start here" in page.text("#answer")
    assert page.value("document.documentElement.scrollWidth") <= width


def test_the_keyboard_alone_searches_pans_picks_closes_and_steps_through_the_hours(page, night_trucks):
    street = read_layer(night_trucks, "street_load")["name"].dropna().iloc[0]
    page.press("Tab", *street, "Enter")
    assert page.text("#answer h2") == street and "at night, between 21:00 and 07:00" in page.text("#answer")
    page.press("Escape")
    assert page.value("[byId('answer').hidden, document.activeElement.id]") == [True, "moving"]
    page.press("Home", "ArrowRight", "+")
    assert page.value("[view.x > 0, view.y, view.scale > view.home]") == [True, 0, True]
    page.press("Enter")
    assert not page.value("byId('answer').hidden")
    page.press("Escape", "Tab", "Tab", "Tab", "Enter")
    assert page.value("[view.x, view.scale === view.home]") == [0, True]
    page.press("Tab", "Tab", *["ArrowRight"] * 12)
    assert re.fullmatch(r"\d\d:00", page.value("byId('time').ariaValueText"))


@pytest.mark.parametrize("size", [(1400, 900), *PHONES])
def test_axe_finds_nothing_serious(page, size):
    page.resize(*size)
    [axe] = [file for file in files("axe-playwright-python") if file.name == "axe.min.js"]
    page.send("Runtime.evaluate", expression=axe.read_text())
    page.click("#places button")
    found = page.value("axe.run().then(({passes, violations}) => [passes.length, violations])")
    assert found[0] > 20
    assert [(one["id"], one["nodes"][0]["html"]) for one in found[1] if one["impact"] in ("serious", "critical")] == []


def test_a_switch_hides_its_layer_and_shows_it_again(page):
    before = picture(page, "still")
    page.click("input[name=streets]")
    assert picture(page, "still") != before
    page.click("input[name=streets]")
    assert picture(page, "still") == before


def test_with_every_layer_off_nothing_moves_and_nothing_is_told(page):
    empty = picture(page, "moving")
    page.click("#places button")
    page.click("#time")
    assert picture(page, "moving") != empty
    for name in page.value("[...document.querySelectorAll('#layers :checked')].map((box) => box.name)"):
        page.click(f"input[name={name}]")
    assert picture(page, "moving") == empty and page.value("byId('answer').hidden")


def test_the_legend_has_the_sizes_and_all_that_moves(page):
    legend = page.text("#layers")
    assert all(
        text in legend for text in ("m³ a day", "1 a day", "Light vehicle", "A vessel lies at this quay", "Water")
    )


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


def test_a_vessel_is_halfway_along_its_leg_at_half_time_and_its_answer_follows_it(page, planned):
    legs = read_layer(planned.output, "vessel_routes")
    leg = legs.sort_values(["vessel", "start_min"]).iloc[0]
    quay = read_layer(planned.output, "satellites").sort_values("throughput").geometry.iloc[-1]
    page.value(f"setMinute({(leg.start_min + leg.end_min) / 2}, false)")
    x, y = page.value("whereabouts(state.situation.vessels[0], state.minute).at")
    quay_x, quay_y = page.value("state.situation.quays[0].at")
    halfway = leg.geometry.interpolate(0.5, normalized=True)
    assert (x - quay_x, quay_y - y) == pytest.approx((halfway.x - quay.x, halfway.y - quay.y), abs=4)
    page.value("state.answer = moverAnswer('vessels', state.situation.vessels[0]), showMoment()")
    assert "It carries" in page.text("#answer")
    page.value(f"setMinute({leg.end_min + 0.1}, false)")
    assert "stands still" in page.text("#answer") and "It carries" not in page.text("#answer")


def test_on_paper_the_map_is_as_wide_as_the_page(page, tmp_path):
    (tmp_path / "map.pdf").write_bytes(page.pdf())
    listed = subprocess.run(["pdfimages", "-list", tmp_path / "map.pdf"], capture_output=True, check=True, text=True)
    widths_in = [int(row.split()[3]) / int(row.split()[12]) for row in listed.stdout.splitlines()[2:]]
    assert max(widths_in) > 6.5


def test_with_scripts_off_it_has_a_map_and_tells_what_passes(chromium, web_map, planned):
    chromium.send("Emulation.setScriptExecutionDisabled", value=True)
    try:
        chromium.open(web_map)
        seen = "[document.body.innerText, document.querySelector('svg').getBoundingClientRect().height]"
        text, height = chromium.send("Runtime.evaluate", expression=seen, returnByValue=True)["result"]["value"]
    finally:
        chromium.send("Emulation.setScriptExecutionDisabled", value=False)
    assert height > 200 and f"{busiest(planned, 'canal_load').passages} times a day" in text and "Zoom" not in text


def test_a_public_map_holds_no_business_and_no_order(planned, web_map, tmp_path):
    public = iwlt_gis.export(planned.output, tmp_path / "public.html", public=True).output
    names = read_layer(planned.output, "customers")["name"]
    assert all(name in web_map.read_text(encoding="utf-8") for name in names)
    assert not any(name in public.read_text(encoding="utf-8") for name in names)
    [situation] = data_of(public)["situations"]
    assert {leg["load"] for vehicle in situation["vehicles"] for leg in vehicle["legs"]} == {None}
    assert situation["customers"] + situation["unserved"] + situation["assignments"] == []


def test_it_speaks_dutch_under_its_own_title(chromium, planned, tmp_path):
    chromium.open(iwlt_gis.export(planned.output, tmp_path / "nl.html", title=SCRIPT, language="nl").output)
    assert (chromium.text("h1"), chromium.text("#play")) == (SCRIPT, "Speel de dag af")


class Texts(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.found = []
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.found += [value for name, value in attrs if name in ("title", "aria-label")]

    def handle_data(self, data):
        self.found += [] if self.lasttag in ("script", "style") else [data]


def test_under_the_pseudo_language_only_the_towns_own_names_are_untranslated(chromium, planned, tmp_path):
    chromium.open(iwlt_gis.export(planned.output, tmp_path / "pseudo.html", language="pseudo").output)
    chromium.click("#time")
    chromium.click("#places button")
    data = json.dumps(data_of(tmp_path / "pseudo.html"), ensure_ascii=False)
    texts = Texts(chromium.value("document.documentElement.outerHTML")).found
    texts += [json.loads(text) for text in re.findall(r'"(?:told|kind|name)": ("(?:[^"\\]|\\.)*")', data)]
    layers = ("streets", "waterways", "satellites", "depots", "customers")
    own = {name for layer in layers for name in read_layer(planned.output, layer)["name"]}
    untranslated = [
        text for text in texts if text.strip() not in own and re.search("[a-z]{2}", re.sub("⟦.*⟧", "", text))
    ]
    assert len(texts) > 300 and untranslated == []
