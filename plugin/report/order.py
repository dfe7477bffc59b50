"""Make a report with all the files that go with it. If one fails, earlier files stay as they were."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain, count
from pathlib import Path

from qgis.core import QgsProcessingFeedback, QgsProcessingMultiStepFeedback, QgsProject

from ..cartography.result_file import ResultFile
from ..catalogue.messages import tr
from ..compat import present
from ..drafts import Drafts, unwritable, writing
from ..engine.child import Cancelled, EngineError
from ..feedback import run_with_feedback
from .appraisal import Appraisal
from .house_style import HouseStyle
from .layout.printing import print_pdf, print_single
from .report import Report
from .results import Results

_PROJECT_FILE = "layouts.qgz"


@dataclass(frozen=True)
class ReportOrder:
    """What the planner asks for. With an appraisal, ``results`` is the day that its annex shows, if any."""

    results: Results | None
    appraisal: Appraisal | None
    style: HouseStyle
    pdf: Path
    workbook: Path | None
    web_map: Path | None
    is_public: bool  # the web map
    letter: Path | None
    maps_folder: Path | None
    papers: Sequence[str]
    formats: Sequence[str]

    def __post_init__(self) -> None:
        for ending, file in self.files.items():
            if file.suffix.lower() != ending:
                raise EngineError(
                    tr("{file} has the wrong file type. End its name in {ending}.", file=file, ending=ending)
                )

    @property
    def files(self) -> dict[str, Path]:
        """Those that are asked for, by the ending that each must have."""
        files = {".pdf": self.pdf, ".xlsx": self.workbook, ".html": self.web_map, ".docx": self.letter}
        return {ending: file for ending, file in files.items() if file is not None}

    @property
    def subject(self) -> ResultFile:
        return self.appraisal.file if self.appraisal else present(self.results).plan

    @property
    def inputs(self) -> list[Path]:
        results = self.results
        files = [*results.compared, results.idle_baseline, results.reach, results.stress] if results else []
        looks = map(Path, (self.style.logo, self.style.template, self.style.letter_template))
        return [self.subject.path, *(one.path for one in files if one), *looks]


def make_report(order: ReportOrder, project: QgsProject | None, feedback: QgsProcessingFeedback) -> Report:
    """The layouts are kept in ``project``, or else in a new one that is saved with the report's files."""
    steps = _Steps(feedback)
    with ExitStack() as undo:
        with Drafts(order.inputs) as drafts:
            for file in order.files.values():
                drafts.of(file)
            folder = _new_folder(order.pdf)
            undo.callback(shutil.rmtree, folder, ignore_errors=True)
            order = replace(order, results=_with_comparison(order.results, folder, steps))
            steps.begin(1, tr("Laying out the pages"))
            with writing(folder):
                report = Report(
                    order.results,
                    order.appraisal,
                    order.style,
                    QgsProject() if project is None else project,
                    folder,
                    steps.advance,
                )
            undo.callback(report.discard)
            _write_letter(order, report, drafts, steps)
            steps.begin(3, tr("Printing"))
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
        super().__init__(6, feedback)
        self.whole = feedback

    def begin(self, number: int, text: str) -> None:
        self.setCurrentStep(number)
        self.setProgressText(text)
        self.advance(0)

    def advance(self, share: float) -> None:
        """The dock's feedback lets the window answer while it is asked."""
        self.setProgress(100 * share)
        if self.isCanceled():
            raise Cancelled

    def isCanceled(self) -> bool:
        return self.whole.isCanceled()


def _new_folder(pdf: Path) -> Path:
    """An earlier report's layouts may still link to its folder, so none is ever written twice."""
    endings = chain([""], (f"_{number}" for number in count(2)))
    names = (pdf.with_name(f"{pdf.stem}_files{ending}") for ending in endings)
    folder = next(name for name in names if not name.exists())
    with writing(folder):
        folder.mkdir()
    return folder


def _with_comparison(results: Results | None, folder: Path, steps: _Steps) -> Results | None:
    if results is None or len(results.compared) < 2:
        return results
    steps.begin(0, tr("Comparing the plans"))
    file = folder / "comparison.gpkg"
    run_with_feedback(["compare", *(one.path for one in results.compared), "-o", file], steps)
    return replace(results, comparison=ResultFile(file))


def _print_single_maps(order: ReportOrder, report: Report, drafts: Drafts, steps: _Steps) -> None:
    if order.maps_folder is None:
        return
    steps.begin(4, tr("Printing the single maps"))
    for stem, layout, share_done in report.single_maps(order.papers):
        for ending in order.formats:
            print_single(layout, drafts.of(order.maps_folder / f"{stem}.{ending}"))
        steps.advance(share_done)


def _write_letter(order: ReportOrder, report: Report, drafts: Drafts, steps: _Steps) -> None:
    """Before the long printing, so that a wrong template is refused soon."""
    if order.letter is None:
        return
    with writing(order.letter):
        draft = report.letter_draft()
    steps.begin(2, tr("Writing {file}", file=order.letter.name))
    template = [f"--template={order.style.letter_template}"] if order.style.letter_template else []
    run_with_feedback(["export", draft, "-o", drafts.of(order.letter), *template], steps)


def _export(order: ReportOrder, drafts: Drafts, steps: _Steps) -> None:
    results = order.results
    tables = [results.comparison, results.reach, results.stress, results.baseline] if results else []
    if results and order.appraisal:
        tables.append(results.plan)
    shown = [results.baseline, *results.options] if results else []
    for_the_map = [f"--title={order.style.title}", f"--language={order.style.language}"]
    if order.is_public:
        for_the_map.append("--public")
    for file, others, options in ((order.workbook, tables, []), (order.web_map, shown, for_the_map)):
        if file is not None:
            steps.begin(5, tr("Writing {file}", file=file.name))
            included = [f"--include={one.path}" for one in others if one]
            run_with_feedback(["export", order.subject.path, "-o", drafts.of(file), *included, *options], steps)


def _save_project(report: Report, file: Path) -> None:
    report.keep()
    report.list_layers()
    report.project.setCrs(report.crs)
    if not report.project.write(str(file)):
        raise unwritable(file, report.project.error())
