"""A whole report: its layers and layouts in a project."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsPrintLayout, QgsProject, QgsVectorLayer

from ..catalogue.messages import tr
from .content import Page
from .house_style import HouseStyle
from .layout.layouts import Compositor
from .layout.printing import PAPERS
from .pages import closing_pages, opening_pages
from .pages.assumptions import SCENARIO_FILE
from .pages.quay_sheets import quay_sheets
from .pages.story import Story
from .results import Results
from .words import Words

# On each layout: the name of the report that it is part of.
REPORT_PROPERTY = "iwlt/report"


class Report:
    """``folder`` takes the charts and other files that the layouts link to."""

    def __init__(self, results: Results, style: HouseStyle, project: QgsProject, folder: Path) -> None:
        self.project = project
        self.name = folder.name.replace("_files", "")
        story = Story(results, style, Words(style.language))
        self._compositor = Compositor(story, project, folder)
        scenario = json.dumps(results.scenario, indent=2, ensure_ascii=False)
        (folder / SCENARIO_FILE).write_text(scenario, encoding="utf-8")
        self._opening, closing = opening_pages(story), closing_pages(story, self._compositor.template.body.width)
        sheets = quay_sheets(story, folder) if results.quays else None
        self._layers = story.layers.all()
        self.crs = self._layers[0].crs()
        project.addMapLayers(self._layers, False)
        try:
            self._lay_out(sheets, closing)
        except BaseException:
            self.discard()
            raise

    def _lay_out(self, sheets: tuple[Page, QgsVectorLayer] | None, closing: list[Page]) -> None:
        compositor = self._compositor
        self.layouts = [compositor.document(tr("{name}: 1 pages").format(name=self.name), self._opening, 0)]
        self.pages = self.layouts[0].pageCollection().pageCount()
        if sheets is not None:
            atlas = compositor.atlas(tr("{name}: 2 quay sheets").format(name=self.name), *sheets, self.pages)
            self.layouts.append(atlas)
            self.pages += atlas.pageCollection().pageCount() * len(compositor.story.results.quays)
        self.layouts.append(compositor.document(tr("{name}: 3 annex").format(name=self.name), closing, self.pages))
        self.pages += self.layouts[-1].pageCollection().pageCount()

    def keep(self) -> None:
        """Hand the layouts to the project, with their layers in a group that is switched off."""
        group = QgsLayerTreeGroup(tr("Layers of {name}").format(name=self.name), False)
        group.setExpanded(False)
        for layer in self._layers:
            group.addLayer(layer).setExpanded(False)
        self.project.layerTreeRoot().addChildNode(group)
        manager = self.project.layoutManager()
        for layout in self.layouts:
            while manager.layoutByName(layout.name()) is not None:
                layout.setName(layout.name() + "+")
            layout.setCustomProperty(REPORT_PROPERTY, self.name)
            layout.undoStack().stack().clear()
            manager.addLayout(layout)

    def discard(self) -> None:
        self.layouts = []
        self.project.removeMapLayers([layer.id() for layer in self._layers])

    def single_maps(self, papers: Sequence[str]) -> Iterator[tuple[str, QgsPrintLayout, float]]:
        """Each map alone on each paper: the stem of its file, its layout, and the share that is then done."""
        pages = [page for page in self._opening if page.map is not None]
        jobs = [(number, page, paper) for number, page in enumerate(pages, start=1) for paper in papers]
        for done, (number, page, paper) in enumerate(jobs, start=1):
            layout = self._compositor.single_map(page, PAPERS[paper] / max(self._compositor.template.paper))
            stem = re.sub(r"\W+", "_", f"{number:02d} {page.name[:40]} {paper}")
            yield stem, layout, done / len(jobs)


def reports_in(project: QgsProject) -> dict[str, list[QgsPrintLayout]]:
    """The layouts of each report that the project keeps, in the order of printing."""
    reports: dict[str, list[QgsPrintLayout]] = {}
    for layout in project.layoutManager().printLayouts():
        if name := layout.customProperty(REPORT_PROPERTY):
            reports.setdefault(str(name), []).append(layout)
    return {name: sorted(layouts, key=QgsPrintLayout.name) for name, layouts in reports.items()}
