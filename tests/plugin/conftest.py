"""All these tests share one real QGIS window, in which the zip was installed into an empty profile."""

import faulthandler
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import qgis.utils
from iwlt_planner import settings
from iwlt_planner.engine.runner import run_command
from qgis.core import QgsProject, QgsSettings, QgsVectorLayer

from scripts.window.user import pause, the_dock, wait_until, zoom_to

SHARED = Path(__file__).resolve().parents[3] / "shared"


@pytest.fixture(autouse=True)
def no_error_in_a_slot(monkeypatch):
    """Qt cannot pass an exception on, so it would go unnoticed."""
    errors = []
    monkeypatch.setattr(sys, "excepthook", lambda kind, error, trace: errors.append(error.with_traceback(trace)))
    yield
    pause()
    if errors:
        raise errors[0]


@pytest.fixture(autouse=True)
def no_frozen_window():
    """A deadlock ends the run, with every thread's traceback."""
    faulthandler.dump_traceback_later(600, exit=True, file=sys.__stderr__)


@pytest.fixture
def iface():
    return qgis.utils.iface


@pytest.fixture
def project(iface):
    """The window's project, empty."""
    project = QgsProject.instance()
    yield project
    for layer in project.mapLayers().values():
        if isinstance(layer, QgsVectorLayer) and layer.isEditable():
            layer.rollBack()
    iface.mapCanvas().stopRendering()
    project.clear()
    iface.messageBar().clearWidgets()


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the real data in ../shared, which is absent")
    return SHARED


@pytest.fixture(scope="session")
def engine():
    """Runs a command of the bundled engine, and gives its result event."""
    return run_command


@pytest.fixture(scope="session")
def town(engine, tmp_path_factory):
    """The sample town's study, beside its source files. Change only `town_copy`."""
    folder = tmp_path_factory.mktemp("town")
    engine(["sample", folder])
    engine(["build", "-o", folder / "town.gpkg", "--recipe", folder / "recipe.toml"])
    return folder / "town.gpkg"


@pytest.fixture
def town_copy(town, tmp_path):
    return Path(shutil.copy(town, tmp_path / "town.gpkg"))


@pytest.fixture(scope="session")
def town_plan(engine, town):
    plan = town.with_name("plan.gpkg")
    engine(["plan", town, "-o", plan, "--method", "greedy"])
    return plan


@pytest.fixture(scope="session")
def qgis_process():
    """Runs an algorithm with no window, in this profile, and gives its results."""
    if fault := os.environ.get("IWLT_QGIS_PROCESS_FAULT"):
        pytest.skip(fault)
    QgsSettings().sync()
    program = Path(os.environ["IWLT_QGIS"]).with_name("qgis_process")

    def run(algorithm, **parameters):
        pairs = [f"{name}={value}" for name, value in parameters.items()]
        variables = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
        command = [program, "--json", "run", algorithm, "--", *pairs]
        done = subprocess.run(command, env=variables, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr + done.stdout)
        return json.loads(done.stdout)["results"]

    return run


@pytest.fixture
def dock(project, tmp_path):
    """The plugin's dock, with no study open."""
    settings.STUDY_FOLDER.set(tmp_path)
    yield the_dock()
    the_dock().workspace.jobs.cancel_all()
    wait_until(lambda: the_dock().workspace.jobs.idle)
    the_dock().status.dismiss.click()
    if (form := the_dock().study.dialog) is not None:  # it would keep its sources
        form.deleteLater()
        the_dock().study.dialog = None


@pytest.fixture
def town_dock(dock, town_copy):
    """The dock, with a copy of the sample town open."""
    dock.workspace.open_study(town_copy)
    dock.workspace.proposal.limits.update(iterations=30, workers=1)
    zoom_to(dock.workspace.layers["customers"])
    return dock
