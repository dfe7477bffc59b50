"""Runs inside QGIS, for ``scripts/screenshots.py``: ``pictures.py SERIES IMAGE_FOLDER STUDY_FOLDER``."""

import subprocess
import sys
from pathlib import Path
from typing import Any

from iwlt_planner import settings
from qgis.PyQt.QtWidgets import QLabel

from scripts.window.amsterdam import OLD_CENTRE, worked_recipe_in
from scripts.window.user import (
    beside,
    choose,
    click,
    click_districts,
    click_map,
    close_canal,
    copy_the_first_option,
    enter,
    hide_other_panels,
    hover_map,
    iface,
    longest_named,
    press,
    the_dock,
    the_results,
    turn_to,
    wait_for_jobs,
    wait_for_map,
    wait_until,
    zoom_to,
)

NIGHT = {"start": "20:00", "window_hours": "16", "street_hours": "07:00-12:00", "satellites.storage": "100"}

images = Path(sys.argv[2])
studies = Path(sys.argv[3])
dock = the_dock()


def picture(name: str) -> None:
    wait_for_jobs()
    iface.messageBar().clearWidgets()
    wait_for_map()
    wait_for_map()
    iface.mainWindow().grab().save(str(images / f"{name}.png"))


def describe_today(districts: tuple[str, ...], origin: str) -> None:
    turn_to("Today")
    wait_for_jobs()
    click_districts(*districts)
    choose(dock.today.origin, origin)
    enter(dock.today.today.fields["carriers"], "6")


def add_night_boats() -> Any:
    turn_to("Options")
    night = copy_the_first_option("Night boats")
    for key, text in NIGHT.items():
        enter(night.sheet.fields[key], text)
    return night


def tutorial() -> None:
    press(dock, "Open the sample town")
    picture("tutorial-study")

    turn_to("Canals")
    wait_for_jobs()
    dock.canals.vessel_class.choose("medium")
    dock.canals.water_level.setValue(0.3)
    picture("tutorial-canals")
    dock.canals.water_level.setValue(0)

    turn_to("Quays")
    press(dock, "Draw on the map")
    wait_for_jobs()
    click_map(beside(longest_named("waterways", "Brewers' Canal")))
    hover_map(beside(longest_named("waterways", "Merchants' Canal")))
    picture("tutorial-quays")

    describe_today(("Old Town",), "River Terminal (D1)")
    picture("tutorial-today")

    add_night_boats()
    close_canal(copy_the_first_option("Works"), "Market Canal")
    zoom_to(dock.workspace.layers["customers"])
    picture("tutorial-options")

    press(dock, "Appraise")
    picture("tutorial-appraisal")

    view = the_results().view
    view.option.choose("By water")
    turn_to("The day", view.tabs)
    view.day.timeline.view.choose("vessels")
    wait_for_jobs()
    view.day.timeline.go_to(8 * 60)
    picture("tutorial-day")


def appraise_amsterdam() -> None:
    dock.study.build(worked_recipe_in(studies), studies / "amsterdam.gpkg")
    wait_for_jobs()
    describe_today(OLD_CENTRE, "Schinkel (D1)")
    add_night_boats()
    third = copy_the_first_option("30% take part")
    enter(third.sheet.fields["participation"], "30")
    click(third.opener)
    press(dock, "Appraise")
    wait_for_jobs(1800)


def amsterdam() -> None:
    iface.mainWindow().resize(1600, 1000)
    appraise_amsterdam()
    the_results().view.option.choose("Night boats")
    wait_for_jobs()
    credit = QLabel(" © OpenStreetMap contributors; Gemeente Amsterdam; Waternet ", iface.mapCanvas())
    credit.setStyleSheet("background: white; font-size: 8pt")
    credit.adjustSize()
    credit.move(iface.mapCanvas().rect().bottomRight() - credit.rect().bottomRight())
    credit.show()
    picture("qgis-amsterdam")

    turn_to("Report")
    press(dock, "Make the report")
    wait_until(lambda: dock.report.pdf, 900)
    for name, page in (("report-1", 1), ("report-2", 4)):
        options = ["-png", "-r", "120", "-singlefile", "-f", str(page)]
        subprocess.run(["pdftoppm", *options, dock.report.pdf, images / name], check=True)


images.mkdir(exist_ok=True)
settings.STUDY_FOLDER.set(studies)
hide_other_panels()
{"tutorial": tutorial, "amsterdam": amsterdam}[sys.argv[1]]()
