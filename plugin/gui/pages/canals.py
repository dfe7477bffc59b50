"""The Canals page: what fits where."""

from __future__ import annotations

from qgis.PyQt.QtCore import QDate, QSignalBlocker, Qt
from qgis.PyQt.QtWidgets import QDateEdit, QSlider, QTabWidget

from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.options import CSV, EXCEL, GEOPACKAGE
from ...catalogue.quantities import clock, figure
from ..canals.bottlenecks import Bottlenecks
from ..canals.editor import CanalEditor
from ..canals.live_reach import TIDE_STEP_MIN, LiveReach
from ..canals.quay_table import QuayTable
from ..canals.route_finder import RouteFinder
from ..files import ask_target, tell_written
from ..state.proposal import Settings, set_options
from ..state.workspace import Workspace
from ..widgets import Box, Choices, button, column, form, level_box, note, row, steady, tick_box
from .base import Page


class CanalsPage(Page):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__(workspace)
        self.reach = reach
        self._date: str | None = None  # the engine picks one until the planner does
        self.vessel_class = Choices()
        self.water_level = level_box()
        self.water_level.setToolTip(tr("On the city's datum. Higher water takes headroom and adds depth."))
        self.only_verified = tick_box(tr("Keep off water with unknown limits"))
        self.must_turn = tick_box(tr("Turn only where the vessel fits"), True)
        self.must_turn.setToolTip(
            tr("Green shows where the class can turn. It may also turn in water of unknown width.")
        )
        self.spare_room = level_box()
        self.spare_room.setRange(0, 100)
        self.spare_room.setSingleStep(1)
        self.spare_room.setDecimals(0)
        self.spare_room.setToolTip(
            tr(
                "To swing round, a vessel needs this much more width than its length. "
                "Count the boats moored on both banks."
            )
        )
        self._spare_room = form((tr("Spare room to turn"), self.spare_room))
        self.follows_tide = tick_box(tr("Follow the tide on"))
        self.tide_date = steady(QDateEdit())
        self.tide_date.setDisplayFormat("yyyy-MM-dd")
        self.tide_date.setCalendarPopup(True)
        self.tide_date.setKeyboardTracking(False)
        self.tide = QSlider(Qt.Orientation.Horizontal)
        self.tide.setRange(0, 24 * 60 // TIDE_STEP_MIN - 1)
        self.tide.setPageStep(2)
        self.tide.setAccessibleName(tr("Time of day"))
        self.moment = note()
        self.moment.setFixedWidth(self.fontMetrics().horizontalAdvance("00:00, −00.00 m "))
        self._slider = row(self.tide, self.moment)
        self._tide = column(row(self.follows_tide, self.tide_date), self._slider)
        self.summary = note(bold=True)
        self.quays = QuayTable(workspace, reach)
        self.bottlenecks = Bottlenecks(workspace, reach)
        self.editor = CanalEditor(workspace)
        self.route = RouteFinder(workspace, reach)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.quays, tr("Quays"))
        self.tabs.addTab(self.bottlenecks, tr("Bottlenecks"))
        self.tabs.addTab(self._tools(), tr("Measure and edit"))
        self.stack(
            form((tr("Vessel class"), self.vessel_class), (tr("Water level"), self.water_level)),
            self._tide,
            self.must_turn,
            self._spare_room,
            self.only_verified,
            self.summary,
            self.tabs,
            stretched=self.tabs,
        )
        self.vessel_class.currentIndexChanged.connect(lambda: reach.show_class(self.vessel_class.value()))
        for signal in (self.water_level.valueChanged, self.only_verified.toggled, self.must_turn.toggled):
            signal.connect(self._set_water)
        self.spare_room.valueChanged.connect(self._set_water)
        self.follows_tide.toggled.connect(self._set_water)
        self.tide.valueChanged.connect(self._set_water)
        self.tide_date.dateChanged.connect(self._set_date)
        reach.changed.connect(self._describe)
        workspace.study_changed.connect(self._reset)
        self._reset()

    def enter(self) -> None:
        super().enter()
        layers = self.workspace.layers
        self._tide.setVisible("water_levels" in layers.tables and layers["water_levels"].featureCount() > 0)

    def _tools(self) -> Box:
        tools = column(
            self.route,
            self.editor,
            row(
                self.table_button(tr("Vessel classes"), "vessel_classes"),
                self.table_button(tr("Passage profiles"), "profiles"),
            ),
            row(
                self.table_button(tr("Street vehicles"), "street_vehicles"), button(tr("Distance table…"), self._export)
            ),
        )
        tools.box.setContentsMargins(4, 4, 4, 4)
        tools.box.addStretch()
        return tools

    def _reset(self) -> None:
        if self.workspace.study is not None:
            layers = self.workspace.layers
            self._date = None
            with QSignalBlocker(self.follows_tide), QSignalBlocker(self.water_level):
                self.follows_tide.setChecked(False)
                self.water_level.setValue(layers.meta["reference_level_m"])
            self._tell_the_reach()
        self._describe()

    def _set_date(self, date: QDate) -> None:
        self._date = date.toString(Qt.DateFormat.ISODate)
        self._set_water()

    def _set_water(self) -> None:
        self.workspace.show(None)
        self._tell_the_reach()

    def _tell_the_reach(self) -> None:
        is_tidal = self.follows_tide.isChecked()
        self.water_level.setEnabled(not is_tidal)
        self.tide_date.setVisible(is_tidal)
        self._slider.setVisible(is_tidal)
        self._spare_room.setEnabled(self.must_turn.isChecked())
        settings: Settings = {
            "unknown_limits": "block" if self.only_verified.isChecked() else "allow",
            "turning.rule": "where-it-fits" if self.must_turn.isChecked() else "anywhere",
            "turning.spare_m": self.spare_room.value(),
        }
        if is_tidal:
            settings |= {"tide": True, "date": self._date} if self._date else {"tide": True}
        else:
            settings["water_level_m"] = round(self.water_level.value(), 2)
        self.reach.set_options(set_options(settings))
        self.reach.show_tide(self.tide.value() if is_tidal else None)

    def _describe(self) -> None:
        reach = self.reach
        name = reach.vessel_class or ""
        if not reach.is_fresh:
            self.summary.setText(reach.problem or tr("Working out the reach…"))
            return
        self.vessel_class.offer((fleet_name(one), one) for one in reach.pieces)
        self.vessel_class.choose(name)
        with QSignalBlocker(self.tide_date):
            if reach.tide:
                self.tide_date.setDateRange(_date(reach.tide["first"]), _date(reach.tide["last"]))
                self.tide_date.setDate(_date(reach.tide_date))
        step = self.tide.value()
        self.moment.setText(f"{clock(TIDE_STEP_MIN * step)}, {figure(reach.tide_levels_m.get(step), 2)} m")
        pieces = reach.pieces.get(name, [])
        self.summary.setText(
            tr(
                "Within reach, there and back: {km:.1f} of {total_km:.1f} km of water.",
                km=sum(piece.geometry().length() for piece in pieces if reach.is_reached(piece)) / 1000,
                total_km=sum(piece.geometry().length() for piece in pieces) / 1000,
            )
        )

    def _export(self) -> None:
        types = ";;".join((EXCEL, CSV, GEOPACKAGE))
        if target := ask_target(self.workspace, self, tr("Distance table"), "distances.xlsx", types):
            readable = ["--operators"] if target.suffix.lower() == ".xlsx" else []
            arguments = ["matrix", self.workspace.study, "-o", target, *readable, *self.reach.day_options]
            self.workspace.start(tr("Distance table"), arguments, lambda result: tell_written(self.workspace, result))


def _date(text: str) -> QDate:
    return QDate.fromString(text, Qt.DateFormat.ISODate)
