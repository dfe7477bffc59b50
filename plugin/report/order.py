"""Make a report with all the files that go with it. If one fails, earlier files stay as they were."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from qgis.core import QgsProcessingFeedback, QgsProcessingMultiStepFeedback, QgsProject

from ..cartography.result_file import ResultFile
from ..catalogue.messages import tr
from ..drafts import Drafts, unwritable, writing
from ..engine.child import Cancelled, EngineError
from ..processing.base import run_with_feedback
from .house_style import HouseStyle
from .layout.printing import print_pdf, print_single
from .report import Report
from .results import Results

_PROJECT_FILE = "layouts.qgz"


@dataclass(frozen=True)
class Order:
    """What the planner asks for."""

    results: Results
    style: HouseStyle
    pdf: Path
    workbook: Path | None
    web_map: Path | None
    maps_folder: Path | None
    papers: Sequence[str]
    formats: Sequence[str]

    def __post_init__(self) -> None:
        for file, ending in ((self.pdf, ".pdf"), (self.workbook, ".xlsx"), (self.web_map, ".html")):
            if file is not None and file.suffix.lower() != ending:
                message = tr("{file} has the wrong file type. End its name in {ending}.")
                raise EngineError(message.format(file=file, ending=ending))

    @property
    def inputs(self) -> list[Path]:
        files = (*self.results.compared, self.results.idle_baseline, self.results.reach, self.results.stress)
        return [*(one.path for one in files if one), Path(self.style.logo), Path(self.style.template)]


def make_report(order: Order, project: QgsProject | None, feedback: QgsProcessingFeedback) -> Report:
    """The layouts are kept in ``project``, or else in a new one that is saved with the report's files."""
    steps = _Steps(feedback)
    with ExitStack() as undo:
        with Drafts(order.inputs) as drafts:
            for file in filter(None, (order.pdf, order.workbook, order.web_map)):
                drafts.of(file)
            folder = _new_folder(order.pdf)
            undo.callback(shutil.rmtree, folder, ignore_errors=True)
            order = replace(order, results=_with_comparison(order.results, folder, steps))
            steps.begin(1, tr("Laying out the pages"))
            with writing(folder):
                report = Report(order.results, order.style, QgsProject() if project is None else project, folder)
            undo.callback(report.discard)
            steps.begin(2, tr("Printing"))
            print_pdf(report.layouts, drafts.of(order.pdf), steps)
            _print_single_maps(order, report, drafts, steps)
            _export(order, drafts, steps)
            if project is None:
                _save_project(report, folder / _PROJECT_FILE)
            steps.advance(1)
        undo.pop_all()
    if project is not None:
        report.keep()
    return report


class _Steps(QgsProcessingMultiStepFeedback):
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        super().__init__(5, feedback)
        self.whole = feedback

    def begin(self, number: int, text: str) -> None:
        self.setCurrentStep(number)
        self.setProgressText(text)
        self.advance(0)

    def advance(self, share: float) -> None:
        self.setProgress(100 * share)
        if self.whole.isCanceled():
            raise Cancelled


def _new_folder(pdf: Path) -> Path:
    """An earlier report's layouts may still link to its folder, so none is ever written twice."""
    names = (pdf.with_name(f"{pdf.stem}_files" + f"_{number}" * (number > 1)) for number in count(1))
    folder = next(name for name in names if not name.exists())
    with writing(folder):
        folder.mkdir()
    return folder


def _with_comparison(results: Results, folder: Path, steps: _Steps) -> Results:
    if len(results.compared) < 2:
        return results
    steps.begin(0, tr("Comparing the plans"))
    file = folder / "comparison.gpkg"
    run_with_feedback(["compare", *(one.path for one in results.compared), "-o", file], steps.whole)
    return replace(results, comparison=ResultFile(file))


def _print_single_maps(order: Order, report: Report, drafts: Drafts, steps: _Steps) -> None:
    if order.maps_folder is None:
        return
    steps.begin(3, tr("Printing the single maps"))
    for stem, layout, share_done in report.single_maps(order.papers):
        for ending in order.formats:
            print_single(layout, drafts.of(order.maps_folder / f"{stem}.{ending}"))
        steps.advance(share_done)


def _export(order: Order, drafts: Drafts, steps: _Steps) -> None:
    results = order.results
    analyses = (results.comparison, results.reach, results.stress, results.baseline)
    for file, options in (
        (order.workbook, [f"--include={one.path}" for one in analyses if one]),
        (order.web_map, [f"--title={order.style.title}", f"--language={order.style.language}"]),
    ):
        if file is not None:
            steps.begin(4, tr("Writing {file}").format(file=file.name))
            run_with_feedback(["export", results.plan.path, "-o", drafts.of(file), *options], steps.whole)


def _save_project(report: Report, file: Path) -> None:
    report.keep()
    report.project.setCrs(report.crs)
    if not report.project.write(str(file)):
        raise unwritable(file, report.project.error())
