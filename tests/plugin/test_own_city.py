"""A city of footways and narrow canals, from raw files to a plan, with only the dock to say what comes next."""

import pytest
from iwlt_planner.gui.tools.places import SATELLITE
from iwlt_planner.gui.widgets import Choices, Question
from iwlt_planner.layers import value_of
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsVectorLayer

from scripts.window.user import click_map, press, the_results, turn_to, wait_for_jobs, wait_until, zoom_to

DEGREES = QgsCoordinateReferenceSystem("EPSG:4326")
FILES = {
    "waterways": (
        "wkt,oneway,rule,max_beam_m",
        '"SRID=4326;LINESTRING(12.30 45.44, 12.31 45.44)",FT,,3.5',
        '"SRID=4326;LINESTRING(12.31 45.44, 12.31 45.45)",TF,oars,2',
    ),
    "streets": ("wkt,name", '"SRID=4326;LINESTRING(12.30 45.4401, 12.31 45.4401)",Quay'),
    "customers": (
        "lon,lat,amenity,tourism,demand",
        *("12.3052,45.4402,bar,,1", "12.308,45.4402,,hotel,1", "12.309,45.4402,cafe,,1"),
    ),
}


@pytest.fixture
def form(dock, project, tmp_path):
    """The form, with a layer for each role and nothing settled."""
    for role, lines in FILES.items():
        file = tmp_path / f"{role}.csv"
        file.write_text("\n".join(lines))
        project.addMapLayer(QgsVectorLayer(str(file), role))
    press(dock, "The project's layers…")
    wait_for_jobs()
    return dock.study.dialog


def column_of(dock, table, field):
    return [value_of(feature, field) for feature in dock.workspace.layers[table].getFeatures()]


def draw(dock, longitude):
    canals = dock.workspace.layers["waterways"]
    zoom_to(canals)
    click_map(
        QgsCoordinateTransform(DEGREES, canals.crs(), dock.workspace.project).transform(QgsPointXY(longitude, 45.4401))
    )


def plan(dock):
    dock.workspace.proposal.limits.update(iterations=30, workers=1)
    turn_to("Options")
    wait_for_jobs()
    dock.options.views[0].menu.menu().actions()[0].trigger()
    wait_for_jobs()
    return the_results().view


def test_from_raw_files_to_a_plan_that_serves_all(dock, form, project, iface):
    pages = {source.role: page for source, page in form.pages.items()}
    canals, streets = pages["waterways"], pages["streets"]
    assert "“If empty”" in streets.questions.text() and "“Driving”" in streets.questions.text()
    for field in ("cycle", "drive"):
        streets.table.rows[field].default_choice.choose(False)
    canals.table.rows["oneway"].column.choose(None)
    canals.table.rows["closed"].column.choose("rule")
    project.setCrs(DEGREES)
    canals.credit.setText("The harbour master")
    press(form, "Build the study")
    wait_for_jobs()
    assert form.isVisible() and "oars" in form.problem.text() and "“Codes…”" in form.problem.text()
    assert form.problem.text().startswith("waterways: ") and canals.isVisible()

    canals.table.rows["closed"].codes.click()
    codes = form.findChild(Question)
    codes.findChild(Choices).choose(True)
    press(codes, "OK")
    press(form, "Build the study")
    wait_for_jobs()
    assert column_of(dock, "customers", "kind") == ["bar", "hotel", "cafe"]
    assert column_of(dock, "waterways", "oneway") == [0, 0]
    assert column_of(dock, "streets", "drive") == [0]
    assert dock.workspace.layers.meta["credits"] == ["The harbour master"]
    assert not project.layerTreeRoot().findLayer(canals.source.layer_id).isVisible()

    assert project.crs() == dock.workspace.layers["waterways"].crs()

    assert "water depot" in dock.next_step.text()
    turn_to("Quays")
    wait_for_jobs(60)  # with no depot the reach fails, and must not be asked for again and again
    press(dock, "Draw on the map")
    draw(dock, 12.3005)
    wait_until(lambda: "draw some quays" in dock.next_step.text(), 60)
    dock.quays.kind.choose(SATELLITE)
    draw(dock, 12.305)
    wait_until(dock.next_step.isHidden, 60)
    assert column_of(dock, "depots", "kind") == ["water"]

    result = plan(dock)
    notes = [result.notes.item(at).text() for at in range(result.notes.count())]
    assert result.advice.isVisible()
    assert any(one.startswith("2 of 3 orders") and "Reach from the quay”" in one for one in notes)

    turn_to("Canals")
    turn_to("Measure and edit", dock.canals.tabs)
    press(dock, "Street vehicles")
    vehicles = dock.workspace.layers["street_vehicles"]
    for vehicle in vehicles.getFeatures():
        vehicles.changeAttributeValue(vehicle.id(), vehicles.fields().indexOf("reach_m"), -1)
    result = plan(dock)
    assert result.figures.item(0, 1).text() == "100%" and result.advice.isHidden()
    assert iface.mainWindow().width() <= 1366  # with the table of vehicles still open
    for table in iface.mainWindow().tabifiedDockWidgets(the_results()):
        table.close()
