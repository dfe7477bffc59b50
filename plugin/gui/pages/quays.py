"""The Quays page: draw quays and depots, have them suggested, and choose among them."""

from __future__ import annotations

from ...catalogue.choices import SITING_MODELS
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...compat import present
from ...layers import open_table, value_of
from ..canals.live_reach import LiveReach
from ..state import groups
from ..state.runs import Run
from ..state.workspace import Workspace
from ..tools.places import SATELLITE, STREET_DEPOT, WATER_DEPOT, PlaceTool, add_place
from ..widgets import Choices, Fold, button, form, guarded, note, row, section, small_button, whole_box
from .base import Page


class QuaysPage(Page):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__(workspace)
        self.reach = reach
        self.tool = PlaceTool(workspace, reach)
        self.kind = Choices(
            [(tr("Quays"), SATELLITE), (tr("Water depots"), WATER_DEPOT), (tr("Street depots"), STREET_DEPOT)]
        )
        self.walk = whole_box(100, 25, 500, "m")
        self.walk.setSingleStep(25)
        self.suggested_class = Choices()
        self.suggested_count = whole_box(20, 1, 1000)
        self.count = whole_box(6, 1, 1000)
        self.model = Choices((tr(label), model) for model, label in SITING_MODELS.items())
        self.adopt = button("", self._adopt, primary=True)
        self.adopt.setToolTip(tr("To take only some, first select those on the map."))
        self.stack(
            form((tr("Draw"), self.kind), (tr("Walking distance"), self.walk)),
            row(
                self.tool.switch(tr("Draw on the map"), "mActionCapturePoint"),
                small_button(tr("Edit…"), self.tool.edit_selected, "mActionFormView"),
                small_button(tr("Delete"), self.tool.delete_selected, "mActionDeleteSelected"),
                small_button(tr("Undo"), lambda: present(self.tool.places.undoStack()).undo(), "mActionUndo"),
                small_button(tr("Redo"), lambda: present(self.tool.places.undoStack()).redo(), "mActionRedo"),
            ),
            note(tr("Click to draw or select, drag to move, double-click to edit.")),
            section(
                tr("Have places suggested"),
                form((tr("Vessel class"), self.suggested_class), (tr("At most"), self.suggested_count)),
                row(
                    button(tr("Suggest quays"), self._suggest),
                    button(tr("Suggest depots"), lambda: self._suggest("--depots")),
                ),
            ),
            Fold(
                tr("Choose among the candidates"),
                form((tr("Number of quays"), self.count), (tr("Aim"), self.model)),
                button(tr("Choose"), self._site),
            ),
            foot=self.adopt,
        )
        self.kind.currentIndexChanged.connect(self._change_kind)
        self.suggested_class.activated.connect(lambda: reach.show_class(self.suggested_class.value()))
        self.walk.valueChanged.connect(lambda metres: setattr(self.tool, "walk_m", metres))
        workspace.shown_changed.connect(self._offer_to_adopt)
        workspace.study_edited.connect(self._note_edit)
        self._offer_to_adopt()

    def enter(self) -> None:
        super().enter()
        if table := self.workspace.layers.lacks():
            self.kind.choose(WATER_DEPOT if table == "depots" else SATELLITE)
        self._offer_classes()

    def _note_edit(self, table: str) -> None:
        if table == "vessel_classes":
            self._offer_classes()

    def _offer_classes(self) -> None:
        names = [value_of(feature, "name") for feature in self.workspace.layers["vessel_classes"].getFeatures()]
        self.suggested_class.offer((fleet_name(name), name) for name in names if name)
        self.suggested_class.choose(self.reach.vessel_class)

    def _change_kind(self) -> None:
        self.tool.kind = self.kind.value()
        self.tool.clear()
        if self.tool.map.mapTool() is self.tool:
            guarded(lambda: self.workspace.iface.setActiveLayer(self.workspace.layers.editable(self.tool.kind.table)))

    def _offer_to_adopt(self) -> None:
        """Only what is on the map can be adopted."""
        run = self.workspace.shown
        kind = run.kind if run is not None else ""
        self.adopt.setText(tr("Add them to the study") if kind == "suggest" else tr("Mark them as open"))
        self.adopt.setVisible(kind in ("suggest", "site"))

    def _suggest(self, *flags: str) -> None:
        chosen = [f"--class={self.suggested_class.value()}"] if self.suggested_class.value() else []
        options = [*flags, *chosen, f"--count={self.suggested_count.value()}", *self.reach.options]
        title = tr("Suggested depots") if flags else tr("Suggested quays")
        self.workspace.start_run("suggest", title, [self.workspace.layers.path], options, self._show)

    def _site(self) -> None:
        options = [f"--count={self.count.value()}", f"--model={self.model.value()}", *self.reach.options]
        if self.model.value() == "coverage":
            options.append(f"--radius-m={self.walk.value()}")
        self.workspace.start_run("site", tr("Chosen quays"), [self.workspace.layers.path], options, self._show)

    def _show(self, run: Run) -> None:
        self.tool.put_down()
        self.workspace.show(run)

    def _adopt(self) -> None:
        run = present(self.workspace.shown)
        kind = WATER_DEPOT if "--depots" in run.options else SATELLITE
        shown = groups.layer_in(run.path, kind.table, self.workspace.project)
        selected = shown.selectedFeatures() if shown is not None else []
        found = selected or list(open_table(run.path, kind.table).getFeatures())
        with self.workspace.layers.editing(kind.table, self.adopt.text()) as layer:
            if run.kind == "suggest":
                for place in found:
                    values = {field: value_of(place, field) for field in ("name", "waterway", "status")}
                    add_place(layer, kind, place.geometry(), values)
            else:
                chosen = {quay["id"] for quay in found}
                for key in [quay.id() for quay in layer.getFeatures() if value_of(quay, "id") in chosen]:
                    layer.changeAttributeValue(key, layer.fields().indexOf("status"), "open")
        self.workspace.show(None)
