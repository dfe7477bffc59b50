"""Under the pseudo-language every translated text stands in brackets, so any other stands out."""

import re

import pytest
from iwlt_planner.catalogue.messages import LANGUAGE_VARIABLE, PSEUDO_LANGUAGE, speaking, tr
from iwlt_planner.gui.engine_dialog import EngineDialog
from iwlt_planner.gui.widgets import Question
from iwlt_planner.gui.workbench import Workbench
from iwlt_planner.layers import value_of
from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt.QtCore import QLocale
from qgis.PyQt.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QMenu,
    QTabBar,
    QWidget,
)
from qgis.utils import plugins

from scripts.window.user import open_every_fold, pause, press, turn_to, wait_for_jobs

# The same in every language, or supplied by Qt in the language of QGIS.
UNIVERSAL = {"IWLT", "Planner", "PNG", "SVG", "PDF", "English", "Nederlands", "span", "font", "color", "nbsp", "min"}
UNIVERSAL |= {QLocale("en").standaloneDayName(day) for day in range(1, 8)}


def test_a_dutch_qgis_gets_dutch_and_any_other_gets_english():
    with speaking("nl_BE"):
        assert EngineDialog(None).windowTitle() == "De rekenkern van IWLT Planner"
    with speaking("fy"):
        assert EngineDialog(None).windowTitle() == "The engine of IWLT Planner"


def bare_words(text):
    while (shorter := re.sub(r"⟦[^⟦⟧]*⟧", " ", text)) != text:
        text = shorter
    return set(re.findall(r"[^\W\d_]{3,}", re.sub(r"#[0-9a-f]{6}", "", text)))


def texts_of(widget):
    yield widget.toolTip()
    if isinstance(widget, (QLabel, QAbstractButton)):
        yield widget.text()
    elif isinstance(widget, QLineEdit):
        yield widget.placeholderText()
    elif isinstance(widget, QAbstractSpinBox):
        yield widget.specialValueText()
    elif isinstance(widget, QComboBox):
        yield from map(widget.itemText, range(widget.count()))
    elif isinstance(widget, QTabBar):
        yield from map(widget.tabText, range(widget.count()))
    elif isinstance(widget, QMenu):
        yield from (action.text() for action in widget.actions())
    elif isinstance(widget, QAbstractItemView) and type(widget).__module__.startswith("iwlt_planner"):
        yield from (str(widget.model().index(row, 0).data()) for row in range(widget.model().rowCount()))


def our_widgets(parent):
    """Not the insides of the widgets of QGIS, nor a calendar."""
    for child in parent.children():
        if isinstance(child, QWidget) and not type(child).__name__.startswith(("Qgs", "QDateEdit")):
            yield child
            yield from our_widgets(child)


@pytest.fixture
def pseudo(project, iface, monkeypatch):
    """A dock of its own, since a dock keeps the language that it was made in."""
    plugin = plugins["iwlt_planner"]
    plugin.workbench.unload()
    monkeypatch.setenv(LANGUAGE_VARIABLE, PSEUDO_LANGUAGE)
    plugin.workbench = Workbench(iface)
    yield plugin.workbench
    plugin.workbench.unload()
    monkeypatch.undo()
    plugin.initGui()


def test_the_dock_shows_no_untranslated_text(pseudo, town, town_copy, project):
    dock, workspace = pseudo.dock, pseudo.workspace
    texts = set()

    def look(window):
        open_every_fold(window)
        texts.update(text for widget in our_widgets(window) for text in texts_of(widget))

    project.addMapLayer(QgsVectorLayer(f"{town}|layername=waterways", "waterways"))
    press(dock, tr("The project's layers…"))
    wait_for_jobs()
    look(dock)
    dock.study.dialog.close()
    dock.study.open_study(town_copy)
    workspace.proposal.limits.update(method="greedy", iterations=10, workers=1)
    workspace.proposal.terms["days"] = 1
    workspace.proposal.common["district"] = ["Old Town"]
    for title in dock.pages.values():
        turn_to(title)
        wait_for_jobs()
        look(dock)
    turn_to(tr("Options"))
    for action in dock.options.views[0].menu.menu().actions()[1:3]:
        action.trigger()
        look(dock)
        dock.findChild(Question).reject()
        pause()
    press(dock, tr("Appraise"))
    wait_for_jobs()
    turn_to(tr("The day"), pseudo.results.view.tabs)
    wait_for_jobs()
    look(pseudo.results)

    features = [one for table in workspace.layers.tables for one in workspace.layers[table].getFeatures()]
    names = " ".join(str(value_of(one, field)) for one in features for field in ("name", "kind"))
    own = bare_words(
        f"{names} {town_copy.name} {' '.join(project.mapLayersByName('waterways')[0].fields().names())} waterways"
    )
    assert len(texts) > 400
    assert sorted(text for text in texts if bare_words(text) - own - UNIVERSAL) == []


def test_processing_shows_no_untranslated_text(monkeypatch):
    monkeypatch.setenv(LANGUAGE_VARIABLE, PSEUDO_LANGUAGE)
    texts = []
    for listed in QgsApplication.processingRegistry().providerById("iwlt").algorithms():
        algorithm = listed.create()
        texts += [algorithm.displayName(), algorithm.group(), algorithm.shortHelpString()]
        texts += [one.description() for one in (*algorithm.parameterDefinitions(), *algorithm.outputDefinitions())]
    assert [text for text in texts if bare_words(text)] == []
