import time

import pytest
from iwlt_planner.cartography.loading import load_result
from iwlt_planner.engine.child import EngineError
from qgis.core import (
    QgsDateTimeRange,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsRectangle,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.PyQt.QtCore import QDateTime, QSize, Qt


def without_the_plugin(file, table):
    return QgsVectorLayer(f"{file}|layername={table}", table, "ogr")


def painted(layer, point, moment=None):
    """How many pixels are drawn on within 10 m of a point, at a moment on the temporal controller."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(20, 20))
    settings.setOutputDpi(96)
    settings.setExtent(QgsRectangle.fromCenterAndSize(point, 20, 20))
    if moment is not None:
        start = QDateTime(moment.date(), moment.time(), Qt.TimeSpec.UTC)  # as the controller marks it
        settings.setIsTemporal(True)
        settings.setTemporalRange(QgsDateTimeRange(start, start.addSecs(60)))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    return sum(image.pixelColor(x, y).lightness() < 200 for x in range(20) for y in range(20))


def only_the_longest(file, table):
    feature = max(without_the_plugin(file, table).getFeatures(), key=lambda one: one["end_min"] - one["start_min"])
    return without_the_plugin(file, f"{table}|subset=fid = {feature.id()}"), feature


def at_share(feature, share):
    return feature["start_time"].addSecs(round(60 * share * (feature["end_min"] - feature["start_min"])))


@pytest.fixture
def east_of_greenwich(monkeypatch):
    monkeypatch.setenv("TZ", "CET-1CEST")
    time.tzset()
    yield
    monkeypatch.undo()
    time.tzset()


@pytest.mark.parametrize("table", ["vessel_routes", "street_routes"])
def test_a_mover_is_drawn_where_the_clock_puts_it(town_plan, table, east_of_greenwich):
    layer, leg = only_the_longest(town_plan, table)
    line = leg.geometry()
    early, late = (line.interpolate(share * line.length()).asPoint() for share in (0.25, 0.75))
    for share, here, not_here in ((0.25, early, late), (0.75, late, early)):
        assert painted(layer, here, at_share(leg, share)) > painted(layer, not_here, at_share(leg, share)) + 25


def test_a_quay_shows_its_vessel_only_during_the_call(town_plan):
    calls, call = only_the_longest(town_plan, "calls")
    quay = call.geometry().asPoint()
    assert painted(calls, quay, at_share(call, 0.5)) > 50
    assert [painted(calls, quay, moment) for moment in (None, at_share(call, -0.5), at_share(call, 1.01))] == [0, 0, 0]


def test_a_new_satellite_gets_a_free_id_and_its_form_checks_values(town_copy, project):
    layer = project.addMapLayer(without_the_plugin(town_copy, "satellites"))
    layer.startEditing()
    for _ in range(2):
        feature = QgsVectorLayerUtils.createFeature(layer, context=layer.createExpressionContext())
        layer.addFeature(feature)
    ids = [one["id"] for one in layer.getFeatures()]
    assert len(set(ids)) == len(ids) and feature["id"].startswith("S") and feature["status"] == "candidate"

    def accepts(field, value):
        feature[field] = value
        return QgsVectorLayerUtils.validateAttribute(layer, feature, layer.fields().indexOf(field))[0]

    assert [accepts("berths", value) for value in (2, -1, None, -3)] == [True, True, True, False]
    assert [accepts("hours", text) for text in ("07:00-11:00, 20:00-02:00", None, "mornings")] == [True, True, False]
    assert layer.attributeAlias(layer.fields().indexOf("max_laying_min")) == "Longest stay (min)"
    assert layer.editorWidgetSetup(layer.fields().indexOf("status")).type() == "ValueMap"


def test_a_plan_is_one_read_only_group_that_sets_the_projects_clock(town_plan, project):
    group = load_result(town_plan, project, "Monday")
    layers = {node.layer().customProperty("iwlt/layer"): node.layer() for node in group.findLayers()}
    assert [node.name() for node in project.layerTreeRoot().children()] == ["Monday"]
    assert {"vessel_routes", "satellites", "waterways", "kpis"} < set(layers) and "layer_styles" not in layers
    assert all(layer.isValid() and layer.readOnly() for layer in layers.values())
    assert project.timeSettings().temporalRange().begin().date().toString("yyyy-MM-dd") == "2026-06-02"


def test_a_file_that_is_not_ours_is_refused_by_name(project, tmp_path):
    (tmp_path / "notes.gpkg").write_text("no map")
    with pytest.raises(EngineError, match=r"notes\.gpkg was not made by IWLT Planner"):
        load_result(tmp_path / "notes.gpkg", project)
    assert not project.mapLayers()
