"""Today, the cards, and what can be asked of them, in the sample town."""

import pytest
from iwlt_planner.cartography.result_file import ResultFile
from iwlt_planner.gui.options.trials import SweepForm
from iwlt_planner.gui.widgets import Question
from iwlt_planner.layers import open_table
from qgis.core import QgsGeometry, QgsPointXY
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLineEdit, QSpinBox

from scripts.window.user import (
    RIGHT,
    choose,
    click,
    click_map,
    click_row,
    enter,
    open_every_fold,
    press,
    the_dock,
    the_results,
    turn_to,
    wait_for_jobs,
    wait_until,
    zoom_in_on,
)


@pytest.fixture
def page(town_dock):
    turn_to("Options")
    wait_until(lambda: town_dock.options.views)
    return town_dock.options


def ask(card, text):
    [action] = [action for action in card.menu.menu().actions() if action.text() == text]
    action.trigger()
    return card.findChild(Question)


def test_every_key_has_a_field_that_asks_for_no_json_and_only_changes_are_kept(town_dock, page):
    workspace, [card] = town_dock.workspace, page.views
    open_every_fold(card)
    fields = card.sheet.fields
    enter(fields["participation"], "12,5")
    enter(fields["start"], "7.30")
    enter(fields["satellites.berths"], "0")
    enter(fields["window_hours"], "9")
    enter(fields["window_hours"], "8")
    choose(fields["objective"], "Least CO2e")
    fields["vessel_classes"].setItemCheckState(2, Qt.CheckState.Unchecked)
    assert card.card.settings == {
        "participation": 0.125,
        "start": "07:30",
        "satellites.berths": "unlimited",
        "objective": [{"co2_kg": 1}, {"cost": 1}],
        "vessel_classes.large.count": 0,
    }

    turn_to("Today")
    open_every_fold(town_dock.today)
    common = town_dock.today.common.fields
    enter(common["demand.sizes"], "0,5 2")
    assert workspace.proposal.common == {"demand.sizes": [0.5, 2]}
    on_the_map = {key for field in card.places.values() for key in field.keys.values()} | {"district", "origin"}
    assert set(workspace.defaults.dotted(workspace.defaults.values)) - {*fields, *common} == on_the_map
    lines = card.findChildren(QLineEdit) + town_dock.today.findChildren(QLineEdit)
    assert not [line.text() for line in lines if line.text().startswith(("[", "{"))]


def test_a_preset_adds_a_card_and_wipes_nothing(page):
    enter(page.views[0].sheet.fields["satellites.count"], "3")
    [waste] = [action for action in page.adding.menu().actions() if action.text().startswith("Waste")]
    waste.trigger()
    wait_for_jobs()
    first, second = page.workspace.proposal.cards
    assert (first.settings, second.settings["flow"]) == ({"satellites.count": 3}, "collection")


def test_a_drawn_area_and_a_clicked_origin_join_the_study(town_dock):
    workspace, page = town_dock.workspace, town_dock.today
    turn_to("Today")
    wait_for_jobs()
    box = workspace.layers["customers"].extent().scaled(0.4)
    press(page, "Draw an area")
    for corner in QgsGeometry.fromRect(box).asPolygon()[0][:4]:
        click_map(corner)
    click_map(box.center(), RIGHT)
    [drawn] = workspace.layers["districts"].editBuffer().addedFeatures().values()
    inside = sum(drawn.geometry().intersects(one.geometry()) for one in workspace.layers["customers"].getFeatures())
    assert page.businesses.text() == f"{inside} businesses"
    press(page, "Click it")
    click_map(QgsPointXY(box.xMinimum(), box.yMinimum()))
    [depot] = workspace.layers["depots"].editBuffer().addedFeatures().values()
    assert workspace.proposal.common == {"district": [drawn["id"]], "origin": depot["id"]}

    def street_at(place):
        named = [one for one in workspace.layers["streets"].getFeatures() if one["name"]]
        return min(named, key=lambda street: street.geometry().distance(place.geometry().centroid()))["name"]

    assert (drawn["name"], depot["name"]) == (f"{street_at(drawn)} and surroundings", street_at(depot))


def test_one_click_closes_a_whole_canal_in_one_option_and_leaves_the_study_alone(page, project):
    workspace = page.workspace
    workspace.proposal.terms["days"] = 1
    workspace.proposal.common["district"] = ["Old Town"]
    press(page, "Appraise")
    wait_for_jobs()
    first = workspace.shown

    click(page.views[0].copy)
    works = page.views[1]
    enter(works.name, "Works | 'one' <b>")
    pieces = [one.geometry() for one in workspace.layers["waterways"].getFeatures() if one["name"] == "Market Canal"]
    longest = max(pieces, key=QgsGeometry.length)
    click(works.places["closed"].pick)
    zoom_in_on(longest)
    click_map(longest.interpolate(longest.length() / 2).asPoint())
    assert works.card.settings == {"closed.waterways": ["Market Canal"]} and len(pieces) > 1
    press(page, "Appraise")
    wait_for_jobs()
    assert not first.stale and not workspace.layers.unsaved()
    assert workspace.shown.result["reused"] >= first.result["planned"]

    view = the_results().view
    click_row(view.figures, 0, 3)
    wait_for_jobs()
    sailed = [leg.geometry() for leg in open_table(workspace.map.view.file, "vessel_routes").getFeatures()]
    assert sailed and all(leg.distance(longest.interpolate(longest.length() / 2)) > 1 for leg in sailed)
    choose(view.map_kind, "Change in traffic")
    wait_for_jobs()
    streets = next(
        node.layer() for node in project.layerTreeRoot().findLayers() if "street_traffic" in node.layer().source()
    )
    assert {one["option"] for one in streets.getFeatures()} == {works.card.name}
    assert len(project.layerTreeRoot().findGroups()) == 2

    workspace.proposal.cards[0].settings["start"] = "05:00"
    turn_to("Report")
    assert "options have changed since" in the_dock().report.advice.text()
    workspace.show(first)
    press(the_results(), "Use its settings again")
    assert {card.name: card.settings for card in workspace.proposal.cards} == {
        "By water": {},
        works.card.name: {"closed.waterways": ["Market Canal"]},
    }


def test_a_sweep_makes_the_plans_that_it_promises_and_a_stress_test_knows_its_plan(page):
    workspace, [card] = page.workspace, page.views
    workspace.proposal.common["district"] = ["Old Town"]
    enter(card.sheet.fields["satellites.count"], "4")  # which must not pin the axis
    question = ask(card, "How little is enough?…")
    grid = question.findChild(SweepForm)
    grid.axes["satellites.count"].setText("1, 3")
    grid.axes["satellites.max_staff"].clear()
    grid.days.setValue(1)
    assert grid.size_note.text() == "This makes 2 plans."
    press(question, "Sweep")
    wait_for_jobs()
    assert len(ResultFile(workspace.shown.path).rows("runs")) == 2

    question = ask(card, "What if things go wrong?…")
    question.findChild(QSpinBox).setValue(0)
    press(question, "Stress the plan")
    wait_for_jobs()
    _, plan, stress = workspace.runs
    assert (stress.stress_of, stress.result["on_time_share"]) == (plan.path, 1)


def test_the_best_designs_become_cards(page):
    page.workspace.proposal.common["district"] = ["Old Town"]
    press(page, "Find the best designs")
    wait_for_jobs()
    own, *designs = page.workspace.proposal.cards
    assert own.name == "By water" and designs and len(page.views) == 1 + len(designs)
    assert all("district" not in card.settings for card in designs)
    assert any(card.settings.get("satellites.use") for card in designs)
