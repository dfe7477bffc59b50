import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from iwlt_planner import settings
from iwlt_planner.gui.widgets import Choices, Question
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsField, QgsGeometry, QgsPointXY, QgsVectorLayer

from scripts.window.user import (
    RIGHT,
    answer_file_dialog,
    choose,
    click_map,
    click_row,
    press,
    turn_to,
    wait_for_jobs,
    wait_until,
    zoom_to,
)

STATES = {121000: "open", 121100: "open", 121200: "filled"}


@pytest.fixture
def their_canals(project):
    """A scratch layer with a waterway authority's own names and codes."""
    fields = "field=nr:string&field=richting:integer&field=b_cm:integer"
    layer = QgsVectorLayer(f"LineString?crs=EPSG:4326&{fields}", "Vaarwegen", "memory")
    for at, values in enumerate((["007", 0, 450], ["008", 2, 0], ["009", 1, 800])):
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(f"LineString(4.9{at} 52.37{at}, 4.9{at + 1} 52.37{at + 1})"))
        feature.setAttributes(values)
        layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    project.addMapLayer(layer)
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    zoom_to(layer)
    return layer


def only_page(form):
    [page] = form.pages.values()
    return page


def test_fields_and_codes_are_mapped_and_the_recipe_is_kept(dock, their_canals):
    press(dock, "The project's layers…")
    wait_for_jobs()
    form = dock.study.dialog
    page = only_page(form)
    assert page.role.value() == "waterways"  # by the layer's name
    press(form, "Show all fields")
    rows = page.table.rows
    for ours, theirs in {"id": "nr", "oneway": "richting", "max_beam_m": "b_cm"}.items():
        rows[ours].column.choose(theirs)
    rows["max_beam_m"].scale.setValue(0.01)
    rows["max_beam_m"].missing.setText("0")
    rows["oneway"].codes.click()
    codes = form.findChild(Question)
    for meaning in codes.findChildren(Choices):
        meaning.choose({"0": 0, "1": 1, "2": -1}[meaning.accessibleName()])
    press(codes, "OK")
    press(form, "Build the study")
    wait_for_jobs()

    canals = dock.workspace.layers["waterways"].getFeatures()
    found = {one["id"]: (one["oneway"], one["max_beam_m"] or None) for one in canals}
    assert found == {"007": (0, 4.5), "008": (-1, None), "009": (1, 8)}
    recipe = json.loads(dock.workspace.study.with_suffix(".recipe.json").read_text(encoding="utf-8"))
    assert recipe["waterways"][0]["file"] == "study-1-inputs/layer-1.gpkg"


def test_a_column_added_while_the_form_was_closed_is_offered_and_what_was_filled_in_stays(dock, their_canals):
    press(dock, "The project's layers…")
    wait_for_jobs()
    form = dock.study.dialog
    only_page(form).table.rows["id"].column.choose("b_cm")
    press(form, "Cancel")
    their_canals.addExpressionField("'Gracht ' || nr", QgsField("gracht", their_canals.fields()[0].type()))
    press(dock, "The project's layers…")
    wait_for_jobs()
    rows = only_page(form).table.rows
    assert rows["name"].column.findText("gracht") > 0
    assert rows["id"].column.value() == "b_cm"


def test_a_filter_a_join_a_crs_and_a_pattern_show_in_the_preview_and_reach_the_study(dock, tmp_path):
    canals, limits = tmp_path / "canals.csv", tmp_path / "extra.csv"
    lines = [f'"LINESTRING({x} 487000, {x + 100} 487000)",k{x},canal {x} (old),{state}' for x, state in STATES.items()]
    canals.write_text("\n".join(["wkt,code,name,state", *lines]))
    limits.write_text("ref,b\nk121000,4.5\nk121100,6\n")
    answer_file_dialog(canals, limits)
    press(dock, "My files…")
    wait_for_jobs()
    form = dock.study.dialog
    page, table = form.pages.values()
    click_row(form.titles, 1)
    table.role.choose("join")
    table.role.activated.emit(0)
    wait_for_jobs()
    choose(table.target_column, "code")
    choose(table.own_column, "ref")

    click_row(form.titles, 0)
    choose(page.filter_column, "state")
    choose(page.filter_keeps, "is not")
    page.filter_values.setEditText("filled")
    page.crs.code.setText("28992")
    page.table.rows["max_beam_m"].column.choose("b")
    page.table.rows["name"].pattern.setText(r"(.*) \(old\)")
    turn_to("Preview", page.tabs)
    wait_until(page.preview.table.rowCount, 60)
    shown = page.preview.table
    assert page.preview.verdict.text().startswith("Rows that are read: 2 of 3.")
    assert {"canal 121000", "4.5"} <= {shown.item(0, column).text() for column in range(shown.columnCount())}

    press(form, "Build the study")
    wait_for_jobs()
    built = dock.workspace.layers["waterways"]
    assert [(one["name"], one["max_beam_m"]) for one in built.getFeatures()] == [
        ("canal 121000", 4.5),
        ("canal 121100", 6),
    ]
    assert built.crs().authid() == "EPSG:28992"


class Overpass(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        spots = {1: (4.912, 52.3712), 2: (4.918, 52.3712), 3: (4.912, 52.3713), 4: (4.918, 52.3713)}
        elements = [{"type": "node", "id": key, "lon": lon, "lat": lat} for key, (lon, lat) in spots.items()]
        elements += [
            {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"waterway": "canal", "name": "Proefgracht"}},
            {"type": "way", "id": 2, "nodes": [3, 4], "tags": {"highway": "residential"}},
        ]
        self.answer(json.dumps({"elements": elements}))

    def do_GET(self):
        self.answer(
            "Connected as: 1\nCurrent time: now\nAnnounced endpoint: none\nRate limit: 2\n2 slots available now.\n"
        )

    def answer(self, text):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(text.encode())


@pytest.fixture
def overpass(monkeypatch, tmp_path):
    monkeypatch.setenv("IWLT_CACHE_DIR", str(tmp_path / "cache"))
    server = HTTPServer(("127.0.0.1", 0), Overpass)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    settings.OVERPASS.set("")
    server.shutdown()
    server.server_close()


def test_a_drawn_area_is_downloaded(dock, their_canals, overpass):
    press(dock, "OpenStreetMap…")
    form = dock.study.dialog
    choose(form.area.choice, "An area that I draw…")
    for corner in ((4.91, 52.370), (4.92, 52.370), (4.92, 52.373), (4.91, 52.373)):
        click_map(QgsPointXY(*corner))
    click_map(QgsPointXY(4.91, 52.373), RIGHT)
    form.area.server.setText(overpass)
    press(form, "Build the study")
    wait_for_jobs()
    assert [one["name"] for one in dock.workspace.layers["waterways"].getFeatures()] == ["Proefgracht"]
