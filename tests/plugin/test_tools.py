import pytest
from iwlt_planner.gui.tools.walks import Walks
from iwlt_planner.layers import FrozenLayer
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest

from scripts.window.user import (
    beside,
    click_map,
    click_row,
    drag_map,
    hover_map,
    press,
    turn_to,
    wait_for_jobs,
    wait_until,
)


def layer_of(kind, *shapes):
    layer = QgsVectorLayer(f"{kind}?crs=EPSG:28992", "", "memory")
    for shape in shapes:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(f"{kind}({shape})"))
        layer.dataProvider().addFeature(feature)
    return layer


def test_a_walk_follows_the_streets_so_the_other_bank_counts_only_by_the_bridge():
    banks_and_bridge = layer_of("LineString", "0 0,300 0", "0 20,300 20", "110 0.5,110 19.5")
    shops = layer_of("Point", "90 -2", "0 22")
    walks = Walks(FrozenLayer(banks_and_bridge), FrozenLayer(shops), 1)
    assert walks.catchment(QgsPointXY(0, 0), 100).streets.boundingBox().xMaximum() == pytest.approx(100, abs=0.1)
    assert walks.catchment(QgsPointXY(0, 0), 100).businesses == [QgsPointXY(90, -2)]
    assert len(walks.catchment(QgsPointXY(0, 0), 230).businesses) == 1
    assert len(walks.catchment(QgsPointXY(0, 0), 250).businesses) == 2


def quiet_canals(dock):
    """Canals in sight whose middle is far from any satellite."""
    study = dock.workspace.layers
    taken = QgsGeometry.collectGeometry([one.geometry() for one in study["satellites"].getFeatures()])
    lines = [one.geometry() for one in study["waterways"].getFeatures()]
    lines = [line for line in lines if study["customers"].extent().contains(line.boundingBox()) and line.length() > 80]
    return sorted(lines, key=lambda line: -taken.distance(line.interpolate(line.length() / 2)))


def test_a_satellite_snaps_to_the_quay_and_can_be_moved_deleted_undone_and_redone(town_dock, iface):
    satellites, (here, there, *_) = town_dock.workspace.layers["satellites"], quiet_canals(town_dock)
    count = satellites.featureCount()
    turn_to("Quays")
    press(town_dock, "Draw on the map")
    tool = town_dock.quays.tool
    wait_until(lambda: tool.walks and town_dock.reach.is_fresh)
    hover_map(beside(here))
    assert "Businesses within a 100 m walk" in tool.tip.text()
    assert "✓ small" in tool.tip.text()

    click_map(beside(here, 25))
    [key] = satellites.editBuffer().addedFeatures()
    drawn = satellites.getFeature(key)
    assert 2 < here.distance(drawn.geometry()) < 20
    assert drawn["status"] == "candidate"
    drag_map(drawn.geometry().asPoint(), beside(there))
    moved = satellites.getFeature(key).geometry()
    assert there.distance(moved) < 20

    click_map(moved.asPoint())
    QTest.keyClick(iface.mapCanvas(), Qt.Key.Key_Delete)
    assert satellites.featureCount() == count
    iface.mainWindow().findChild(type(iface.actionPan()), "mActionUndo").trigger()
    assert satellites.getFeature(key).geometry().equals(moved)
    press(town_dock, "Undo")
    assert satellites.getFeature(key).geometry().equals(drawn.geometry())
    press(town_dock, "Redo")
    press(town_dock, "Save edits")
    assert QgsVectorLayer(satellites.source()).featureCount() == count + 1


def test_drawing_works_on_a_map_in_another_crs(town_dock, project, iface):
    satellites, canal = town_dock.workspace.layers["satellites"], quiet_canals(town_dock)[0]
    project.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    turn_to("Quays")
    press(town_dock, "Draw on the map")
    click_map(iface.mapCanvas().mapSettings().layerToMapCoordinates(satellites, beside(canal)))
    [drawn] = satellites.editBuffer().addedFeatures().values()
    assert drawn.geometry().asPoint().distance(beside(canal)) < 15


def test_higher_water_shrinks_the_reach_and_two_clicks_give_a_route_or_the_reason(town_dock, project):
    page, reach, (here, there, *_) = town_dock.canals, town_dock.reach, quiet_canals(town_dock)
    turn_to("Canals")
    wait_until(lambda: reach.is_fresh)
    page.vessel_class.choose("small")

    def in_reach():
        [layer] = project.mapLayersByName("Reach of small")
        return sum(one.geometry().length() for one in layer.getFeatures() if one["state"] != "out")

    def route():
        click_map(beside(here, 0))
        click_map(beside(there, 0))
        wait_for_jobs()
        return page.route.answer.text()

    before = in_reach()
    turn_to("Measure and edit", page.tabs)
    press(town_dock, "Click two points")
    metres = float(route().removeprefix("small: ").partition(" m")[0])
    assert metres >= beside(here, 0).distance(beside(there, 0)) - 10
    page.water_level.setValue(3)
    wait_until(lambda: reach.is_fresh)
    assert in_reach() < before
    assert route().startswith("No route for small.")

    turn_to("Quays", page.tabs)
    table = page.quays.table
    assert (table.rowCount(), table.columnCount()) == (town_dock.workspace.layers["satellites"].featureCount(), 4)
    assert table.item(0, 1).text() == "✗"
    click_row(table, 0, 1)
    assert page.quays.reason.text() == reach_of(reach, "small", table.item(0, 0).text())["reason"]


def reach_of(reach, vessel_class, name):
    return next(quay for quay in reach.satellites[vessel_class] if quay["name"] == name)


def test_bottlenecks_are_ranked_and_go_when_the_study_changes(town_dock, iface):
    page, workspace = town_dock.canals, town_dock.workspace
    turn_to("Canals")
    wait_until(lambda: town_dock.reach.is_fresh)
    page.vessel_class.choose("large")
    turn_to("Bottlenecks", page.tabs)
    press(page, "Find the bottlenecks")
    wait_for_jobs()
    lines = page.bottlenecks.lines
    assert [lines.item(at).text()[:2] for at in range(2)] == ["1.", "2."]
    before = iface.mapCanvas().extent()
    click_row(lines, 0)
    assert iface.mapCanvas().extent() != before
    with workspace.layers.editing("structures", "Raise") as bridges:
        bridges.changeAttributeValue(1, bridges.fields().indexOf("clearance_m"), 9)
    wait_until(lambda: not lines.count(), 60)
    assert page.bottlenecks.find_them.isVisible()
    turn_to("Quays", page.tabs)


def test_the_slider_follows_a_days_tide(town_dock):
    page, reach, workspace = town_dock.canals, town_dock.reach, town_dock.workspace
    with workspace.layers.editing("water_levels", "Gauge") as gauge:
        for hour in range(25):
            reading = QgsFeature(gauge.fields())
            reading["time"] = f"2026-06-{2 + hour // 24:02d} {hour % 24:02d}:00"
            reading["level_m"] = 3.0 if 11 <= hour <= 13 else 0.0
            gauge.addFeature(reading)
    turn_to("Canals")
    press(page, "Follow the tide on")
    wait_until(lambda: reach.is_fresh and reach.tide_date, 120)

    def quays_reached(step):
        page.tide.setValue(step)
        return sum(map(reach.is_reached, reach.satellites["small"]))

    assert quays_reached(24) < quays_reached(6)
    assert page.moment.text() == "03:00, 0.00 m"
    assert reach.is_fresh  # the slider asks the engine nothing


def test_a_click_on_a_finding_zooms_to_it(town_dock, iface):
    study, page = town_dock.workspace.layers, town_dock.study
    far = study["customers"].extent().center().project(9000, 0)
    with study.editing("satellites", "Move") as satellites:
        satellites.changeGeometry(1, QgsGeometry.fromPointXY(far))
    name = study["satellites"].getFeature(1)["id"]
    press(town_dock, "Check the data")
    wait_for_jobs()
    lines = page.findings.lines
    kinds = lines.count()
    for kind in range(kinds):
        click_row(lines, kind)
        if found := lines.findItems(f'"{name}"', Qt.MatchFlag.MatchContains):
            break
        click_row(lines, kind)
    click_row(lines, lines.row(found[0]))
    assert iface.mapCanvas().center().distance(far) == pytest.approx(0, abs=1)


def test_the_other_layers_can_still_be_read_while_one_is_edited(town_dock):
    study = town_dock.workspace.layers

    def counts():
        return {table: len(list(study[table].getFeatures())) for table in study.tables}

    before = counts()
    study.editable("structures")
    assert counts() == before
    with study.editing("structures", "Lower") as bridges:
        bridges.changeAttributeValue(1, bridges.fields().indexOf("clearance_m"), 1)
    assert counts() == before
    press(town_dock, "Save edits")
    assert counts() == before
    bridges.rollBack()
    study.editable("waterways")
    assert counts() == before
