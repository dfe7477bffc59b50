import sys
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QDockWidget

from scripts.window.user import hover_map, pause, press, the_dock, turn_to, wait_until


def drawn_on(canvas):
    return {sip.unwrapinstance(item) for item in canvas.scene().items()}


def test_unloading_in_the_middle_of_work_leaves_nothing_behind_and_loading_again_finds_the_study(town_dock, iface):
    window, canvas, workspace = iface.mainWindow(), iface.mapCanvas(), town_dock.workspace
    study, project, items = workspace.study, workspace.project, drawn_on(canvas)
    layers, scratch = set(project.mapLayers()), workspace.scratch_folder()
    turn_to("Quays")
    press(town_dock, "Draw on the map")
    wait_until(lambda: town_dock.reach.is_fresh)
    hover_map(workspace.layers["satellites"].getFeature(1).geometry().asPoint())
    assert drawn_on(canvas) - items
    workspace.start_run("plan", "Plan", [study], ["--seconds=600"])
    pid = wait_until(lambda: workspace.jobs.current.engine).child.pid
    modules = {name: module for name, module in sys.modules.items() if name.startswith("iwlt_planner")}

    assert qgis.utils.unloadPlugin("iwlt_planner")
    try:
        pause()
        assert not Path(f"/proc/{pid}").exists()
        assert window.findChild(QDockWidget, "IwltPlannerDock") is None
        assert window.findChild(QDockWidget, "IwltPlannerResults") is None
        assert QgsApplication.processingRegistry().providerById("iwlt") is None
        assert not any("IWLT" in one.text() for one in iface.pluginMenu().actions() + iface.pluginToolBar().actions())
        # By identity, not by number: what was drawn before this test may go too.
        assert (drawn_on(canvas) - items, set(project.mapLayers())) == (set(), layers)
        assert canvas.mapTool().action() is iface.actionPan()
        assert not scratch.exists()
    finally:
        sys.modules.update(modules)  # the other tests hold these
        qgis.utils.startPlugin("iwlt_planner")
    assert the_dock().workspace.study == study
