"""A whole report: its layers and layouts in a project."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsLayerTreeGroup, QgsPrintLayout, QgsProject

from ..catalogue.messages import speaking, tr
from ..compat import present
from .appraisal import Appraisal
from .content import Map, Page
from .contents import Contents, contents_of_appraisal, contents_of_plan
from .house_style import HouseStyle
from .layout.layouts import Compositor, page_count
from .layout.map_layers import MapLayers
from .layout.printing import PAPERS, print_single
from .layout.template import Template
from .letter import MAP_DPI, MAP_MM, write_draft
from .results import Results

# On each layout and layer: the name of the report that it is part of.
REPORT_PROPERTY = "iwlt/report"


class Report:
    """``folder`` takes the charts and other files that the layouts link to. ``advance`` is told the share laid out."""

    def __init__(
        self,
        results: Results | None,
        appraisal: Appraisal | None,
        style: HouseStyle,
        project: QgsProject,
        folder: Path,
        advance: Callable[[float], None],
    ) -> None:
        self.project = project
        self.name = folder.name.replace("_files", "")
        self._style = style
        self._folder = folder
        self._advance = advance
        self._pages_done = 0
        template = Template(style, project)
        names = [
            tr("{name}: 1 main part", name=self.name),
            tr("{name}: 2 annex", name=self.name),
            tr("{name}: 3 quay sheets", name=self.name),
        ]
        opened = MapLayers()
        with speaking(style.language):
            if appraisal is None:
                self._contents = contents_of_plan(present(results), style, opened, folder, template.body.width)
            else:
                self._contents = contents_of_appraisal(appraisal, results, style, opened, folder, template.body.width)
        self._compositor = Compositor(self._contents.title, style, template, project, folder, self._count_page)
        self._layers = opened.all()
        self.crs = self._layers[0].crs()
        project.addMapLayers(self._layers, False)
        try:
            with speaking(style.language):
                self._lay_out(self._contents, names)
        except BaseException:
            self.discard()
            raise

    def _count_page(self) -> None:
        self._pages_done += 1
        self._advance(min(self._pages_done / (len(self._contents.main) + len(self._contents.annex) + 1), 1))

    def _lay_out(self, contents: Contents, names: Sequence[str]) -> None:
        main, left_over = self._compositor.main_part(names[0], contents.main)
        self.pages = page_count(main)
        pages = [
            replace(one, section=tr("Annex: {section}", section=one.section)) for one in (*left_over, *contents.annex)
        ]
        annex = self._compositor.document(names[1], pages, self.pages)
        self.pages += page_count(annex)
        self.layouts = [main, annex]
        if contents.sheets is not None:
            sheet, quays = contents.sheets
            atlas = self._compositor.atlas(names[2], sheet, quays, self.pages)
            self.pages += page_count(atlas) * quays.featureCount()
            self.layouts.append(atlas)

    def keep(self) -> None:
        """Hand the layouts to the project. Their layers stay out of its layer tree, and go when the layouts have."""
        manager = present(self.project.layoutManager())
        _drop_unused_layers(self.project)
        while self.name in reports_in(self.project):
            self.name += "+"
        for layer in self._layers:
            layer.setCustomProperty(REPORT_PROPERTY, self.name)
        for layout in self.layouts:
            while manager.layoutByName(layout.name()) is not None:
                layout.setName(layout.name() + "+")
            layout.setCustomProperty(REPORT_PROPERTY, self.name)
            present(present(layout.undoStack()).stack()).clear()
            manager.addLayout(layout)

    def list_layers(self) -> None:
        """In a project of the report's own, so that its maps can be restyled."""
        group = QgsLayerTreeGroup(tr("Layers of {name}", name=self.name), False)
        for layer in self._layers:
            present(group.addLayer(layer)).setExpanded(False)
        present(self.project.layerTreeRoot()).addChildNode(group)

    def discard(self) -> None:
        self.layouts = []
        self.project.removeMapLayers([layer.id() for layer in self._layers])

    def single_maps(self, papers: Sequence[str]) -> Iterator[tuple[str, QgsPrintLayout, float]]:
        """Each map on each paper, framed and bare: the stem of its file, its layout, and the share then done."""
        pages = [one for page in (*self._contents.main, *self._contents.annex) for one in page.alone()]
        jobs = [(number, page, paper) for number, page in enumerate(pages, start=1) for paper in papers]
        for done, (number, page, paper) in enumerate(jobs, start=1):
            stem = re.sub(r"\W+", "_", f"{number:02d} {page.name[:40]} {paper}")
            framed, bare = self._single_map(page, PAPERS[paper])
            yield stem, framed, (done - 0.5) / len(jobs)
            yield f"{stem}_bare", bare, done / len(jobs)

    def _single_map(self, page: Page, longer_side_mm: float) -> tuple[QgsPrintLayout, QgsPrintLayout]:
        """The bare map is as wide as the text of an upright page of that paper."""
        with speaking(self._style.language):
            framed = self._compositor.framed_map(page, longer_side_mm / max(self._compositor.template.paper))
            width = MAP_MM[0] * longer_side_mm / PAPERS["A4"]
            return framed, self._compositor.bare_map(present(page.map), width, 0.8 * width)

    def letter_draft(self) -> Path:
        def print_map(content: Map, file: Path) -> None:
            print_single(self._compositor.bare_map(content, *MAP_MM), file, MAP_DPI)
            self._advance(1)

        with speaking(self._style.language):
            return write_draft(self._contents.title, self._style, self._contents.main, self._folder, print_map)


def reports_in(project: QgsProject) -> dict[str, list[QgsPrintLayout]]:
    """The layouts of each report that the project keeps, in the order of printing."""
    reports: dict[str, list[QgsPrintLayout]] = {}
    for layout in present(project.layoutManager()).printLayouts():
        if name := layout.customProperty(REPORT_PROPERTY):
            reports.setdefault(str(name), []).append(layout)
    return {name: sorted(layouts, key=QgsPrintLayout.name) for name, layouts in reports.items()}


def _drop_unused_layers(project: QgsProject) -> None:
    """Those of reports whose layouts the planner has deleted."""
    kept = {None, *reports_in(project)}
    project.removeMapLayers(
        [key for key, one in project.mapLayers().items() if one.customProperty(REPORT_PROPERTY) not in kept]
    )
