"""Runs inside QGIS, for ``scripts/screenshots.py``: ``pictures.py SERIES IMAGE_FOLDER STUDY_FOLDER``."""

import shutil
import subprocess
import sys
from pathlib import Path

import processing
from iwlt_planner import settings
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QLabel
from qgis.utils import iface

from scripts.package import ROOT
from scripts.window.amsterdam import FOLDER, build_parameters
from scripts.window.user import (
    beside,
    click_map,
    hover_map,
    press,
    the_dock,
    turn_to,
    wait_for_jobs,
    wait_for_map,
    wait_until,
    zoom_to,
)

images = Path(sys.argv[2])
studies = Path(sys.argv[3])
dock = the_dock()


def picture(name: str) -> None:
    iface.messageBar().clearWidgets()
    wait_for_map()
    wait_for_map()
    iface.mainWindow().grab().save(str(images / f"{name}.png"))


def plan(seconds: int) -> None:
    turn_to("Plan")
    wait_for_jobs()
    dock.plan.seconds.setValue(seconds)
    press(dock, "Plan the day")
    wait_for_jobs()


def tutorial() -> None:
    press(dock, "Open the sample town")
    wait_for_jobs()
    picture("tutorial-study")
    study = dock.workspace.layers

    def canal(name: str) -> object:
        lines = (one.geometry() for one in study["waterways"].getFeatures() if one["name"] == name)
        return max(lines, key=lambda line: line.length())

    turn_to("Canals")
    wait_for_jobs()
    dock.canals.vessel_class.choose("medium")
    dock.canals.water_level.setValue(0.3)
    wait_for_jobs()
    picture("tutorial-canals")
    dock.canals.water_level.setValue(0)

    turn_to("Satellites")
    press(dock, "Draw on the map")
    wait_for_jobs()
    for name in ("Brewers' Canal", "Weavers' Canal", "Market Canal"):
        click_map(beside(canal(name)))
    hover_map(beside(canal("Merchants' Canal")))
    picture("tutorial-satellites")

    turn_to("Plan")
    dock.plan.preset.choose("--preset=horeca-crews")
    wait_for_jobs()
    dock.plan.form.fields["satellites.count"].setValue(4)
    press(dock, "More settings")
    dock.plan.form.fields["staffing"].choose("fixed")
    plan(10)
    picture("tutorial-plan")
    dock.plan.result.timeline.view.choose("vessels")
    wait_for_jobs()
    dock.plan.result.timeline.go_to(9 * 60)
    picture("tutorial-timeline")

    turn_to("Compare")
    press(dock, "Compare with trucks")
    wait_for_jobs()
    picture("tutorial-compare")


def amsterdam() -> None:
    study = studies / "amsterdam.gpkg"
    processing.run("iwlt:build", {**build_parameters(), "OUTPUT": str(study), "LOAD": False})
    processing.run("iwlt:matrix", {"STUDY": str(study), "OUTPUT": str(studies / "matrix.gpkg")})
    dock.study.open_study(study)
    turn_to("Plan")
    dock.plan.preset.choose("--preset=horeca-crews")
    plan(60)
    zoom_to(dock.workspace.layers["customers"])
    dock.plan.result.timeline.view.choose("vessels")
    wait_for_jobs()
    credit = QLabel(" © OpenStreetMap contributors; Gemeente Amsterdam; Waternet ", iface.mapCanvas())
    credit.setStyleSheet("background: white; font-size: 8pt")
    credit.adjustSize()
    credit.move(iface.mapCanvas().rect().bottomRight() - credit.rect().bottomRight())
    credit.show()
    picture("qgis-amsterdam")


def report() -> None:
    for folder in (FOLDER, FOLDER.with_name("as-saved")):
        (studies / folder.name).symlink_to(folder)
    dock.study.build(Path(shutil.copy(ROOT / "docs/recipes/amsterdam.toml", studies)), studies / "amsterdam.gpkg")
    wait_for_jobs()
    plan(60)
    turn_to("Report")
    press(dock, "Make the report")
    wait_until(lambda: dock.report.pdf, 900)
    text = subprocess.run(["pdftotext", dock.report.pdf, "-"], capture_output=True, check=True).stdout.decode()
    first_quay = next(at for at, page in enumerate(text.split("\f"), 1) if "Annex: quay 1 of" in page)
    for name, page in (("report-1", 1), ("report-2", first_quay)):
        options = ["-png", "-r", "120", "-singlefile", "-f", str(page)]
        subprocess.run(["pdftoppm", *options, dock.report.pdf, images / name], check=True)


images.mkdir(exist_ok=True)
settings.STUDY_FOLDER.set(studies)
for panel in iface.mainWindow().findChildren(QDockWidget):
    if panel.objectName() not in ("Layers", dock.objectName()):
        panel.hide()
iface.mainWindow().resizeDocks([dock], [440], Qt.Orientation.Horizontal)
{"tutorial": tutorial, "amsterdam": amsterdam, "report": report}[sys.argv[1]]()
