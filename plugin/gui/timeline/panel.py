"""The timeline, tied to the map's selection and to the temporal controller of QGIS."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any, cast

from qgis.core import QgsDateTimeRange, QgsInterval, QgsTemporalNavigationObject
from qgis.PyQt.QtCore import QDateTime
from qgis.PyQt.QtWidgets import QLabel

from ...catalogue.messages import tr
from ...catalogue.quantities import clock
from ...compat import MINUTES
from ...layers import open_table
from ..state import groups
from ..state.groups import View
from ..state.jobs import Job
from ..state.workspace import Workspace
from ..widgets import Box, Choices, button, guarded, note, row, timer
from .chart import TimelineChart, described
from .lanes import VIEWS, Bar, activities, read_lanes

_MODE: Any = QgsTemporalNavigationObject.NavigationMode
_FRAMES_A_SECOND = 5


class TimelinePanel(Box):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.canvas = workspace.canvas
        self.controller = cast("QgsTemporalNavigationObject", self.canvas.temporalController())
        self._plan: View | None = None
        self._day: tuple[QDateTime, float, float] | None = None  # midnight, and the first and last minute
        # The controller's own play does not wait for the map, so a large city would never be drawn.
        self._ticks = timer(self, 1000 // _FRAMES_A_SECOND, self._step, repeats=True)
        self.view = Choices([(tr("Quays"), "berths"), (tr("Vessels"), "vessels"), (tr("Street staff"), "crews")])
        self.player = button(tr("Play"), self._play_or_pause, picture="temporal_navigation/forward")
        self.whole_day = button(tr("Whole day"), self.stop)
        self.chart = TimelineChart()
        self.legend = QLabel()
        self.caption = note()
        self.box.setContentsMargins(4, 4, 4, 4)
        self.add(row(self.view, self.player, self.whole_day, self.legend))
        self.add(self.chart, stretch=1)
        self.add(self.caption)
        self.view.currentIndexChanged.connect(self._read)
        self.chart.bar_chosen.connect(lambda bar: guarded(lambda: self._select(bar)))
        self.chart.time_chosen.connect(lambda minutes: guarded(lambda: self.go_to(minutes)))
        self.controller.updateTemporalRange.connect(self._follow)

    def show_plan(self, plan: View | None, *, by_water: bool = True) -> None:
        self.stop()
        self._plan = plan
        self._day = None
        if not by_water:
            self.view.choose("crews")
        self._read()

    def go_to(self, minutes: float) -> None:
        if (day := self._animate()) is not None:
            self.controller.setCurrentFrameNumber(round(minutes - day[1]))

    def stop(self) -> None:
        if self._day is not None:
            self._ticks.stop()
            self.controller.pause()
            self.controller.setNavigationMode(_MODE.NavigationOff)
            self._follow()

    def _read(self) -> None:
        plan = self._plan
        view = self.view.value()
        self.chart.show_lanes([])
        self.caption.setText(tr("Click a bar to see it on the map."))
        keys = (activities()[table] for table in VIEWS[view])
        self.legend.setText(" &nbsp; ".join(f'<font color="{colour}">■</font> {escape(name)}' for name, colour in keys))
        self.workspace.jobs.drop("timeline")
        if plan is not None:
            self.workspace.jobs.beside(
                "timeline", Job("", lambda _: read_lanes(plan.file, view), self.chart.show_lanes)
            )

    def _animate(self) -> tuple[QDateTime, float, float] | None:
        """Set the temporal controller to this plan's day, a minute a frame."""
        if self._plan is None:
            return None
        self.workspace.map.show(self._plan)
        self._day = self._day or _day_of(self._plan.file)
        if self._day is not None:
            midnight, first, last = self._day
            span = QgsDateTimeRange(midnight.addSecs(int(60 * first)), midnight.addSecs(int(60 * last)))
            if self.controller.navigationMode() != _MODE.Animated or self.controller.temporalExtents() != span:
                self.controller.setNavigationMode(_MODE.Animated)
                self.controller.setTemporalExtents(span)
                self.controller.setFrameDuration(QgsInterval(1, MINUTES))
                self.controller.setFramesPerSecond(_FRAMES_A_SECOND)
        return self._day

    def _play_or_pause(self) -> None:
        if self._ticks.isActive():
            self._ticks.stop()
        elif self._animate() is not None:
            if self._is_at_the_end():
                self.controller.rewindToStart()
            self._ticks.start()
        self._follow()

    def _is_at_the_end(self) -> bool:
        return bool(self.controller.currentFrameNumber() >= self.controller.totalFrameCount() - 1)

    def _step(self) -> None:
        if self._is_at_the_end() or self.controller.navigationMode() != _MODE.Animated:
            self._play_or_pause()
        elif not self.canvas.isDrawing():
            self.controller.next()

    def _follow(self, *_: object) -> None:
        self.player.setText(tr("Pause") if self._ticks.isActive() else tr("Play"))
        if self._day is None or self.controller.navigationMode() != _MODE.Animated:
            self.chart.show_time(None)
            return
        now = self.controller.dateTimeRangeForFrameNumber(self.controller.currentFrameNumber()).begin()
        minutes = self._day[0].secsTo(now) / 60
        self.chart.show_time(minutes)
        self.caption.setText(clock(minutes))

    def _select(self, bar: Bar) -> None:
        if self._plan is None:
            return
        self.workspace.map.show(self._plan)
        layers = {table: groups.layer_in(self._plan.file, table, self.workspace.project) for table in activities()}
        for table, layer in layers.items():
            if layer is not None:
                layer.selectByIds([bar.feature_id] if table == bar.table else [])
        if self.controller.navigationMode() == _MODE.Animated:
            self.go_to((bar.start_min + bar.end_min) / 2)
        if (layer := layers[bar.table]) is not None:
            if not self.canvas.extent().contains(
                self.canvas.mapSettings().layerExtentToOutputExtent(layer, layer.boundingBoxOfSelected())
            ):
                self.canvas.panToSelected(layer)
            self.canvas.flashFeatureIds(layer, [bar.feature_id])
        self.caption.setText(described(bar))


def _day_of(plan: Path) -> tuple[QDateTime, float, float] | None:
    layers = [open_table(plan, table) for table in ("street_routes", "vessel_routes", "loadings")]
    layers = [layer for layer in layers if layer.featureCount() > 0]
    if not layers:
        return None
    one = next(layers[0].getFeatures())
    midnight = one["start_time"].addSecs(-round(60 * one["start_min"]))
    first = min(layer.minimumValue(layer.fields().indexOf("start_min")) for layer in layers)
    last = max(layer.maximumValue(layer.fields().indexOf("end_min")) for layer in layers)
    return midnight, first // 1, last // 1 + 2
