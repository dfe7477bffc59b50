"""The Satellites page: draw candidates, have them suggested, and choose among them."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QSpinBox

from ...catalogue.messages import tr
from ...layers import open_table, value_of
from ..live_reach import LiveReach
from ..runs import Run
from ..tools.places import SATELLITE, STREET_DEPOT, WATER_DEPOT, PlaceTool, add_place
from ..widgets import Choices, button, form, guarded, note, row, section, steady
from ..workspace import Workspace
from .base import Page
from .outcome import Outcome


class SatellitesPage(Page):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__(workspace)
        self.reach = reach
        self.tool = PlaceTool(workspace, reach)
        self.kind = Choices(
            [(tr("Satellites"), SATELLITE), (tr("Water depots"), WATER_DEPOT), (tr("Street depots"), STREET_DEPOT)]
        )
        self.walk = steady(QSpinBox(minimum=25, maximum=500, singleStep=25, value=100, suffix=" m"))
        self.suggested_class = Choices()
        self.suggested_count = steady(QSpinBox(minimum=1, maximum=1000, value=20))
        self.count = steady(QSpinBox(minimum=1, maximum=1000, value=6))
        self.model = Choices(
            [
                (tr("Shortest distance (p-median)"), "p-median"),
                (tr("Even numbers of customers"), "balanced"),
                (tr("Even throughput"), "balanced-throughput"),
                (tr("Most within walking distance"), "coverage"),
                (tr("Cluster centres (k-means)"), "k-means"),
            ]
        )
        self.outcome = Outcome()
        self._run: Run | None = None
        self.adopt = button("", self._adopt)
        self.stack(
            form((tr("Draw"), self.kind), (tr("Walking distance"), self.walk)),
            self.tool.switch(tr("Draw on the map"), primary=True),
            note(tr("Click to draw or select, drag to move, double-click to edit.")),
            row(
                button(tr("Edit…"), self.tool.edit_selected),
                button(tr("Delete"), self.tool.delete_selected),
                button(tr("Undo"), lambda: self.tool.layer.undoStack().undo(), picture="mActionUndo"),
                button(tr("Redo"), lambda: self.tool.layer.undoStack().redo(), picture="mActionRedo"),
            ),
            section(
                tr("Suggest quays"),
                form((tr("Vessel class"), self.suggested_class), (tr("At most"), self.suggested_count)),
                button(tr("Suggest"), self._suggest),
            ),
            section(
                tr("Choose among the candidates"),
                form((tr("Number"), self.count), (tr("Aim"), self.model)),
                button(tr("Choose"), self._site),
            ),
            self.adopt,
            self.outcome,
        )
        self.kind.currentIndexChanged.connect(self._change_kind)
        self.suggested_class.activated.connect(lambda: reach.show_class(self.suggested_class.value()))
        self.walk.valueChanged.connect(lambda metres: setattr(self.tool, "walk_m", metres))
        workspace.study_changed.connect(self._forget)
        workspace.study_edited.connect(self._note_edit)
        self._forget()

    def enter(self) -> None:
        self.workspace.show(None)
        if table := self.workspace.layers.lacks():
            self.kind.choose(WATER_DEPOT if table == "depots" else SATELLITE)
        self._offer_classes()

    def _note_edit(self, table: str) -> None:
        if table == "vessel_classes":
            self._offer_classes()

    def _offer_classes(self) -> None:
        names = [value_of(feature, "name") for feature in self.workspace.layers["vessel_classes"].getFeatures()]
        self.suggested_class.offer((name, name) for name in names if name)
        self.suggested_class.choose(self.reach.vessel_class)

    def _change_kind(self) -> None:
        self.tool.kind = self.kind.value()
        self.tool.clear()
        if self.tool.canvas().mapTool() is self.tool:
            guarded(lambda: self.workspace.iface.setActiveLayer(self.workspace.layers.editable(self.tool.kind.table)))

    def _forget(self) -> None:
        self._run = None
        self.adopt.hide()
        self.outcome.hide()

    def _suggest(self) -> None:
        chosen = [f"--class={self.suggested_class.value()}"] if self.suggested_class.value() else []
        options = [*chosen, f"--count={self.suggested_count.value()}", *self.reach.options]
        self.workspace.start_run(
            "suggest", tr("Suggestions {number}"), [self.workspace.layers.path], options, self._show
        )

    def _site(self) -> None:
        options = [f"--count={self.count.value()}", f"--model={self.model.value()}", *self.reach.options]
        if self.model.value() == "coverage":
            options.append(f"--radius-m={self.walk.value()}")
        self.workspace.start_run("site", tr("Sites {number}"), [self.workspace.layers.path], options, self._show)

    def _show(self, run: Run) -> None:
        self._run = run
        self.tool.put_down()
        self.workspace.show(run)
        self.outcome.tell_of(run)
        self.adopt.setText(tr("Add them to the study") if run.kind == "suggest" else tr("Mark them as open"))
        self.adopt.show()

    def _adopt(self) -> None:
        if self._run is None:
            return
        found = list(open_table(self._run.path, "satellites").getFeatures())
        with self.workspace.layers.editing("satellites", self.adopt.text()) as layer:
            if self._run.kind == "suggest":
                for quay in found:
                    add_place(
                        layer, SATELLITE, quay.geometry(), {one: value_of(quay, one) for one in ("name", "waterway")}
                    )
            else:
                chosen = {quay["id"] for quay in found}
                for key in [quay.id() for quay in layer.getFeatures() if value_of(quay, "id") in chosen]:
                    layer.changeAttributeValue(key, layer.fields().indexOf("status"), "open")
        self.workspace.show(None)
        self.adopt.hide()
