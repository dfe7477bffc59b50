"""The single changes that would open most, ranked for the class that is shown."""

from __future__ import annotations

from qgis.core import QgsFeature, QgsGeometry

from ...catalogue.messages import restored, tr, tr_plural
from ...layers import open_table, value_of
from ..state.runs import Run
from ..state.workspace import Workspace
from ..tools.base import go_to
from ..widgets import Box, Sentences, button
from .live_reach import LiveReach

_MOST_LISTED = 25


class Bottlenecks(Box):
    def __init__(self, workspace: Workspace, reach: LiveReach) -> None:
        super().__init__()
        self.workspace = workspace
        self.reach = reach
        self._listed: tuple[Run | None, str | None] = (None, None)
        self.lines = Sentences(self._go_to)
        self.lines.setMinimumHeight(110)
        self.find_them = button(tr("Find the bottlenecks"), self._analyse)
        self.add(self.find_them, self.lines)
        reach.changed.connect(self._fill)
        workspace.runs_changed.connect(self._fill)

    def _analyse(self) -> None:
        self.workspace.start_run(
            "reach", tr("Bottlenecks"), [self.workspace.layers.path], self.reach.options, lambda _: None
        )

    def _fill(self) -> None:
        """Only from a run of the study as it is now, under the settings that are shown."""
        run = self.workspace.latest(lambda run: run.kind == "reach" and run.options == self.reach.options)
        name = self.reach.vessel_class
        if (run, name) == self._listed:
            return
        self._listed = (run, name)
        self.find_them.setVisible(run is None)
        if run is None:
            self.lines.fill([])
            return
        found = [one for one in open_table(run.path, "bottlenecks").getFeatures() if one["vessel_class"] == name]
        found = sorted(found, key=lambda one: one["rank"])[:_MOST_LISTED]
        stretches = open_table(run.path, "bottleneck_lines").getFeatures()
        water = {one["rank"]: one.geometry() for one in stretches if one["vessel_class"] == name}
        lines: list[tuple[str, str, object]] = [
            ("", _told(one), water.get(one["rank"], one.geometry())) for one in found
        ]
        self.lines.fill(lines or [("mIconInfo", tr("No single change opens more water to this class."), None)])

    def _go_to(self, place: QgsGeometry | None) -> None:
        if place is not None:
            self.workspace.show(None)
            go_to(self.workspace.canvas, place, self.workspace.layers["waterways"].crs(), around_m=200)


def _told(bottleneck: QgsFeature) -> str:
    def text(field: str) -> str:
        return restored(value_of(bottleneck, f"{field}_message") or value_of(bottleneck, field) or "")

    quays = value_of(bottleneck, "satellites_gained")
    km = value_of(bottleneck, "waterway_km_gained") or 0
    gains: list[str] = []
    if quays:
        gains.append(
            tr_plural(
                "It opens {count} quay and {km:.1f} km of water.",
                "It opens {count} quays and {km:.1f} km of water.",
                quays,
                km=km,
            )
        )
    elif km:
        gains.append(tr("It opens {length_m:,.0f} m of water.", length_m=1000 * km))
    if hours := value_of(bottleneck, "hours_gained"):
        gains.append(
            tr("Over all the water levels, it opens at least one more quay for {hours:,.0f} hours a year.", hours=hours)
        )
    gain = " ".join(gains) or tr("By itself it opens nothing, since another limit lies behind it.")
    return f"{bottleneck['rank']}. {text('name') or text('id')}\n{text('remedy')} {gain}"
