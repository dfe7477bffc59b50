"""The Canals page: what fits where."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFeature
from qgis.PyQt.QtWidgets import QCheckBox, QDoubleSpinBox

from ...catalogue.messages import tr
from ...layers import title_of, value_of
from ..live_reach import LiveReach
from ..tools.base import go_to
from ..widgets import Choices, Sentences, button, form, note, row, section, steady
from ..workspace import Workspace
from .base import Page
from .canal_editor import CanalEditor
from .route_finder import RouteFinder


class CanalsPage(Page):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__(workspace)
        self.reach = reach
        self.vessel_class = Choices()
        self.water_level = steady(QDoubleSpinBox(minimum=-9999, maximum=9999, singleStep=0.1, suffix=" m"))
        self.water_level.setKeyboardTracking(False)
        self.water_level.setToolTip(tr("On the city's datum. Higher water takes headroom and adds depth."))
        self.only_verified = QCheckBox(tr("Keep off water with unknown limits"))
        self.summary = note(bold=True)
        self.unreached = Sentences(self._zoom_to)
        self.unreached.setMinimumHeight(110)
        self.editor = CanalEditor(workspace)
        self.route = RouteFinder(workspace, reach)
        self.stack(
            form((tr("Vessel class"), self.vessel_class), (tr("Water level"), self.water_level)),
            self.only_verified,
            self.summary,
            self.unreached,
            row(button(tr("Find the bottlenecks"), self._analyse), button(tr("Export the matrix…"), self._export)),
            section(tr("Change a canal or bridge"), self.editor),
            section(tr("A route"), self.route),
            section(
                tr("Tables"),
                row(
                    self.table_button(tr("Vessel classes"), "vessel_classes"),
                    self.table_button(tr("Passage profiles"), "profiles"),
                ),
            ),
        )
        self.vessel_class.currentIndexChanged.connect(lambda: reach.show_class(self.vessel_class.value()))
        self.water_level.valueChanged.connect(self._set_water)
        self.only_verified.toggled.connect(self._set_water)
        reach.changed.connect(self._describe)
        workspace.study_changed.connect(self._reset)
        self._reset()

    def enter(self) -> None:
        self.workspace.show(None)

    def _reset(self) -> None:
        if self.workspace.study is not None:
            self.water_level.setValue(self.workspace.layers.meta["reference_level_m"])
            self._set_water()
        self._describe()

    def _set_water(self) -> None:
        if self.workspace.study is not None:
            self.workspace.show(None)
        unknown = "block" if self.only_verified.isChecked() else "allow"
        self.reach.set_options(
            [f"--set=water_level_m={self.water_level.value():.2f}", f"--set=unknown_limits={unknown}"]
        )

    def _describe(self) -> None:
        reach, name = self.reach, self.reach.vessel_class or ""
        if not reach.is_fresh:
            self.summary.setText(reach.problem or tr("Working out the reach…"))
            if not reach.pieces:
                self.unreached.hide()
            return
        self.vessel_class.offer((one, one) for one in reach.pieces)
        self.vessel_class.choose(name)
        pieces = reach.pieces.get(name, [])
        satellites = reach.satellites.get(name, [])
        missed = [satellite for satellite in satellites if not value_of(satellite, "reachable")]
        text = tr("{name} reaches {reached} of {satellites} satellites, and {km:.1f} of {total:.1f} km of water.")
        self.summary.setText(
            text.format(
                name=name,
                reached=len(satellites) - len(missed),
                satellites=len(satellites),
                km=sum(piece.geometry().length() for piece in pieces if value_of(piece, "reachable")) / 1000,
                total=sum(piece.geometry().length() for piece in pieces) / 1000,
            )
        )
        self.unreached.fill([("mIconWarning", f"{title_of(one)}: {value_of(one, 'reason')}", one) for one in missed])
        self.unreached.setVisible(bool(missed))

    def _zoom_to(self, satellite: QgsFeature) -> None:
        crs = self.workspace.layers["waterways"].crs()
        go_to(self.workspace.iface.mapCanvas(), satellite.geometry(), crs, around_m=300)

    def _analyse(self) -> None:
        chosen = [f"--class={self.reach.vessel_class}"] if self.reach.vessel_class else []
        self.workspace.run_reach(self._show_analysis, [*chosen, *self.reach.options])

    def _show_analysis(self, run: Any) -> None:
        self.workspace.show(run)
        self.workspace.tell(run.result["summary"])

    def _export(self) -> None:
        types = "Excel (*.xlsx);;CSV (*.csv);;GeoPackage (*.gpkg)"
        if target := self.ask_target(tr("Export the matrix"), "matrix.xlsx", types):
            arguments = ["matrix", self.workspace.study, "-o", target, *self.reach.options]
            self.workspace.start(tr("Distance matrix"), arguments, self.tell_written)
