"""A study, plan or project from someone else runs nothing and fetches nothing, even with macros always on."""

import json
import os
import shutil
import sqlite3
import subprocess
import threading
from contextlib import closing
from html import escape
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import processing
import pytest
from iwlt_planner.cartography.loading import load_result
from iwlt_planner.cartography.result_file import ResultFile
from iwlt_planner.cartography.safe_style import safe_style
from iwlt_planner.engine.child import EngineError
from iwlt_planner.engine.locations import engine_python
from iwlt_planner.gui.options.report_inputs import ReportInputs
from iwlt_planner.gui.state.runs import Run
from qgis.core import (
    QgsExpression,
    QgsExpressionContextUtils,
    QgsExpressionFunction,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsSettings,
    QgsVectorLayer,
    QgsVectorLayerUtils,
)
from qgis.gui import QgsAttributeForm
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtXml import QDomDocument

from scripts.package import ROOT
from scripts.window.user import pause, wait_for_jobs, wait_until


class Trap(QgsExpressionFunction):
    """Notes each call of the expression function ``zz``, each request to its server and each file in its folder."""

    def __init__(self, folder):
        super().__init__("zz", 0, "tests")
        self.folder, self._noted = folder, []
        noted = self._noted

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                noted.append(self.path)
                self.send_error(404)

            do_HEAD = do_GET

            def log_message(self, *_):
                pass

        self.server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server.server_port}"

    def func(self, *_):
        self._noted.append("zz()")
        return 1

    def sprung(self):
        return self._noted + [file.name for file in self.folder.iterdir()]


@pytest.fixture
def trap(tmp_path_factory):
    trap = Trap(tmp_path_factory.mktemp("trap"))
    threading.Thread(target=trap.server.serve_forever, args=(0.01,), daemon=True).start()
    QgsExpression.registerFunction(trap)
    macro_settings = ("qgis/enableMacros", "qgis/enablePythonEmbedded")
    for key in macro_settings:
        QgsSettings().setValue(key, "Always")
    yield trap
    for key in macro_settings:
        QgsSettings().remove(key)
    QgsExpression.unregisterFunction("zz")
    trap.server.shutdown()
    trap.server.server_close()


def drawn_as(kind="SimpleMarker", more="", **settings):
    options = "".join(f'<Option type="QString" name="{name}" value="{value}"/>' for name, value in settings.items())
    symbol = f'<symbol name="0" type="marker"><layer class="{kind}"><Option type="Map">{options}</Option>{more}</layer>'
    return f'<renderer-v2 type="singleSymbol"><symbols>{symbol}</symbol></symbols></renderer-v2>'


def labelled(text, attributes="", more=""):
    style = f'<text-style fieldName="{escape(text)}" isExpression="1" fontSize="8" {attributes}>{more}</text-style>'
    return f'<labeling type="simple"><settings>{style}<rendering drawLabels="1"/></settings></labeling>'


def sized_by(expression):
    size = f"""<Option type="Map" name="size"><Option type="bool" name="active" value="true"/>
        <Option type="int" name="type" value="3"/><Option type="QString" name="expression" value="{expression}"/>"""
    properties = f'<Option type="Map"><Option type="Map" name="properties">{size}</Option></Option></Option>'
    return drawn_as(more=f"<data_defined_properties>{properties}</data_defined_properties>")


# What a style can hold. URL and FOLDER stand for those of the trap.
TRICKS = {
    "Python in a form": "<editforminit>f</editforminit><editforminitcodesource>2</editforminitcodesource>"
    "<editforminitcode>def f(dialog, layer, feature): open('FOLDER/form', 'w').close()</editforminitcode>",
    "a remote form": "<editform>URL/form.ui</editform><editorlayout>uifilelayout</editorlayout>",
    "an action": '<attributeactions><actionsetting type="1" name="a" id="{00000000-0000-0000-0000-000000000001}" '
    """action="open('FOLDER/action', 'w').close()"/></attributeactions>""",
    "a map tip": "<mapTip>[% zz() %]</mapTip>",
    "a remote SVG": drawn_as("SvgMarker", name="URL/marker.svg"),
    "a remote image": drawn_as("RasterMarker", imageFile="URL/marker.png"),
    "a label's background": labelled("'a'", more='<background shapeDraw="1" shapeType="4" shapeSVGFile="URL/b.svg"/>'),
    "a label's expression": labelled("zz()"),
    "an expression in a string": labelled("eval('z' || 'z()')"),
    "a size": sized_by("zz()"),
    "a size as QGIS 2 wrote it": drawn_as(size_expression="zz()"),
    "a virtual field": '<expressionfields><field name="x" expression="zz()" type="2"/></expressionfields>',
    "a default value": '<defaults><default field="name" expression="zz()"/></defaults>',
    "a constraint": '<constraintExpressions><constraint field="name" exp="zz()"/></constraintExpressions>',
    "a feature's title": "<previewExpression>zz()</previewExpression>",
}


def style_of(trap, *tricks):
    style = f'<qgis version="3.22.0" labelsEnabled="1">{"".join(tricks)}</qgis>'
    return style.replace("URL", trap.url).replace("FOLDER", trap.folder.as_posix())


def altered(file, folder, *statements):
    copy = folder / f"their-{file.name}"
    shutil.copy(file, copy)
    with closing(sqlite3.connect(copy)) as database, database:
        database.create_function("ST_IsEmpty", 1, lambda _: 0)  # named by the triggers of the spatial index
        for name in ("MinX", "MaxX", "MinY", "MaxY"):
            database.create_function(f"ST_{name}", 1, lambda _: 0)
        for statement in statements:
            database.execute(*statement)
    return copy


def restyled(style):
    return "UPDATE layer_styles SET styleQML = ?", (style,)


def use(layer):
    """All that a planner may do with a layer. Gives its map tip."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setOutputSize(QSize(200, 200))
    settings.setExtent(layer.extent().scaled(1.5))
    settings.setFlag(QgsMapSettings.Flag.RenderBlocking)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    feature, context = next(layer.getFeatures()), layer.createExpressionContext()
    context.setFeature(feature)
    QgsAttributeForm(layer, feature).deleteLater()
    QgsVectorLayerUtils.createFeature(layer, context=context)
    QgsVectorLayerUtils.validateAttribute(layer, feature, layer.fields().indexOf("name"))
    for action in layer.actions().actions():
        layer.actions().doAction(action.id(), feature, context)
    title = QgsExpression(layer.displayExpression()).evaluate(context)
    pause()
    return QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context) or title


@pytest.mark.parametrize("trick", TRICKS)
def test_what_springs_in_plain_qgis_does_not_in_the_plugin(trick, trap, town, tmp_path):
    file = altered(town, tmp_path, restyled(style_of(trap, TRICKS[trick])))
    use(ResultFile(file).layer("satellites", "Satellites"))
    assert trap.sprung() == []
    use(QgsVectorLayer(f"{file}|layername=satellites"))
    wait_until(trap.sprung, 60)


def test_a_name_is_no_web_page_in_a_map_tip(town, tmp_path):
    file = altered(town, tmp_path, ("UPDATE satellites SET name = '<script>a & b</script>'",))
    assert use(ResultFile(file).layer("satellites", "Satellites")) == "&lt;script>a &amp; b&lt;/script>"


@pytest.mark.parametrize("expression", ["env('HOME')", "@user_full_name", "1) OR zz() OR (1", "1 -- and the next line"])
def test_an_expression_must_be_whole_and_read_only_the_layer(expression):
    rule = f'<renderer-v2 type="RuleRenderer"><rules><rule filter="{expression}"/></rules></renderer-v2>'
    assert safe_style(f"<qgis>{rule}</qgis>")[1] == ["renderer-v2"]


def outline(node):
    """Without the stored forms of its texts, from which the plugin makes the reader's language."""
    attributes, children = node.attributes(), node.childNodes()
    pairs = {(one.nodeName(), one.nodeValue()) for one in map(attributes.item, range(attributes.count()))}
    pairs = {(name, value) for name, value in pairs if not name.startswith("iwlt-")}
    return node.nodeName(), node.nodeValue(), pairs, [outline(children.at(at)) for at in range(children.count())]


def passes_whole(style):
    stored = QDomDocument()
    stored.setContent(style)
    return outline(safe_style(style)[0].documentElement()) == outline(stored.documentElement())


def test_the_styles_and_forms_in_our_own_files_pass_whole(town, town_plan):
    styles = [one for file in (town, town_plan) for one in ResultFile(file).styles.items()]
    assert len(styles) > 25
    assert [layer for layer, style in styles if not passes_whole(style)] == []


def test_every_style_of_every_kind_of_result_passes_whole():
    command = [engine_python(), Path(__file__).with_name("every_style.py")]
    variables = {**os.environ, "PYTHONPATH": str(ROOT)}
    kinds = json.loads(subprocess.run(command, env=variables, stdout=subprocess.PIPE, check=True).stdout)
    assert {"study", "plan", "reach", "matrix", "findings", "candidates", "sites", "comparison", "stress"} <= set(kinds)
    assert [(kind, layer) for kind in kinds for layer, style in kinds[kind].items() if not passes_whole(style)] == []


def test_a_file_that_only_points_at_other_data_is_not_followed(trap, project, tmp_path):
    layer = f'<OGRVRTLayer name="iwlt_meta"><SrcDataSource>{trap.url}/a.json</SrcDataSource></OGRVRTLayer>'
    (tmp_path / "theirs.gpkg").write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    with pytest.raises(EngineError, match="not made by IWLT Planner"):
        load_result(tmp_path / "theirs.gpkg", project)
    assert trap.sprung() == []


def test_the_dock_opens_their_study_and_a_tables_name_is_no_option_for_gdal(trap, dock, town, tmp_path):
    name = f"notes|option:PRELUDE_STATEMENTS=VACUUM INTO '{trap.folder}/copy'"
    study = altered(
        town,
        tmp_path,
        restyled(style_of(trap, *TRICKS.values())),
        (f'CREATE TABLE "{name}" (fid INTEGER PRIMARY KEY)',),
        ("INSERT INTO gpkg_contents (table_name, data_type) VALUES (?, 'attributes')", (name,)),
    )
    dock.workspace.open_study(study)
    use(dock.workspace.layers.editable("satellites"))
    assert trap.sprung() == []
    QgsVectorLayer(f"{town}|layername={name}")
    assert trap.sprung() == ["copy"]


def test_a_report_of_their_plan_evaluates_none_of_its_texts(trap, town_plan, project, tmp_path):
    text = "[%zz()%]"
    legend = drawn_as().replace('"singleSymbol">', f'"RuleRenderer"><rules><rule label="{text}" symbol="0"/></rules>')
    plan = altered(
        town_plan,
        tmp_path,
        restyled(style_of(trap, *TRICKS.values())),
        ("UPDATE layer_styles SET styleQML = ? WHERE f_table_name = 'depots'", (style_of(trap, legend),)),
        *((f"UPDATE {table} SET name = ?", (text,)) for table in ("satellites", "depots", "waterways", "canal_load")),
        ("UPDATE iwlt_meta SET value = json_set(value, '$.unit', ?) WHERE key = 'scenario'", (text,)),
        ("UPDATE iwlt_meta SET value = ? WHERE key = 'credits'", (json.dumps([f'<img src="{trap.url}/c">{text}']),)),
        ("UPDATE satellites SET open = 0 WHERE fid > (SELECT min(fid) FROM satellites WHERE open)",),
    )
    assert processing.run("iwlt:report", {"PLAN": str(plan), "OUTPUT": str(tmp_path / "r.pdf")})["PAGES"] > 5
    assert trap.sprung() == []


def test_a_project_cannot_name_the_engine_or_its_options(trap, town_dock, town_plan, project, tmp_path):
    program = tmp_path / "python"
    program.write_text(f"#!/bin/sh\ntouch {trap.folder}/program\n")
    program.chmod(0o700)
    workspace = town_dock.workspace
    options = [str(program), f"--output={trap.folder}/output.gpkg"]
    workspace.runs.append(Run(town_plan, "plan", "Theirs", options, stale=True))
    workspace.proposal.limits["output"] = f"{trap.folder}/output.gpkg"
    for scope in ("iwlt", "iwlt_planner"):
        project.writeEntry(scope, "python", str(program))
    QgsExpressionContextUtils.setProjectVariable(project, "IWLT_PYTHON", str(program))
    project.write(str(tmp_path / "theirs.qgz"))
    project.clear()

    project.read(str(tmp_path / "theirs.qgz"))
    ready = []
    ReportInputs(workspace, True, ready.append).gather(workspace.runs[0])  # which runs it again
    wait_for_jobs()
    assert [run.kind for run in workspace.runs] == ["plan", "plan", "plan", "reach"] and ready
    assert engine_python() == os.environ["IWLT_PYTHON"] and trap.sprung() == []
