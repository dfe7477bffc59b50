"""The Report page: the council's report, the letter and the web map."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qgis.core import QgsPrintLayout, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...catalogue.colours import HIGHLIGHT
from ...catalogue.messages import tr
from ...compat import ProcessingException, present
from ...drafts import Drafts
from ...engine.child import Cancelled, EngineError
from ...processing.report import ReportAlgorithm
from ...report.layout.printing import FORMATS, PAPERS, print_pdf
from ...report.progress import PrintProgress
from ...report.report import reports_in
from ..options.report_inputs import Inputs, ReportInputs
from ..state.runs import Run
from ..state.workspace import Workspace
from ..widgets import Box, Choices, Fold, banner, button, column, form, note, row, say, section, tick_box
from .base import Page
from .house_style_form import StyleForm


class ReportPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.pdf: Path | None = None
        self._newest: Run | None = None
        self.subject = Choices()
        self.advice = banner(HIGHLIGHT)
        self.with_reach = tick_box(tr("Also show which vessels fit where"), True)
        self.letter = tick_box(tr("A letter in Word"), True)
        self.workbook = tick_box(tr("All tables as a workbook"))
        self.web_map = tick_box(tr("A web map"))
        self.public = tick_box(tr("without businesses"), True)
        self.public.setToolTip(tr("For the public: it leaves out the names and orders of businesses."))
        self.public.setEnabled(False)
        self.formats = {name: tick_box(name.upper()) for name in FORMATS}
        self.paper = Choices([*((name, [name]) for name in PAPERS), (" + ".join(PAPERS), list(PAPERS))])
        self.house_style = StyleForm()
        self.make = button(tr("Make the report"), self._start, primary=True)
        self._afterwards = self._afterwards_section()
        maps = form((tr("Single maps"), row(*self.formats.values(), self.paper)))
        self.stack(
            form((tr("Report on"), self.subject)),
            self.advice,
            self.with_reach,
            section(tr("Besides the PDF"), self.letter, row(self.web_map, self.public), self.workbook, maps),
            Fold(tr("Title, language and house style"), self.house_style),
            self._afterwards,
            foot=self.make,
        )
        self.web_map.toggled.connect(self.public.setEnabled)
        self.subject.currentIndexChanged.connect(self._describe)
        workspace.runs_changed.connect(self._refresh)
        self._refresh()

    def enter(self) -> None:
        self._describe()
        self._list_reports()

    def _afterwards_section(self) -> Box:
        self.reports = Choices()
        self._written = note()
        self._file_buttons = column(
            self._written,
            row(
                button(tr("Open the PDF"), lambda: _open(self.pdf)),
                button(tr("Open its folder"), lambda: _open(self.pdf.parent if self.pdf else None)),
            ),
        )
        edit = button(tr("Edit the pages"), lambda: self.workspace.iface.openLayoutDesigner(self._layouts()[0]))
        again = button(tr("Print with my edits"), self._print_again)
        return section(tr("Reports in this project"), self._file_buttons, self.reports, row(edit, again))

    def _refresh(self) -> None:
        """It turns to the newest appraisal, or else to the newest plan."""
        runs = [run for run in reversed(self.workspace.runs) if run.kind in ("appraise", "plan")]
        subjects = sorted((run for run in runs if run.baseline_of is None), key=lambda run: run.kind != "appraise")
        self.subject.offer((run.label, run) for run in subjects)
        if subjects and subjects[0] is not self._newest:
            self._newest = subjects[0]
            self.subject.choose(self._newest)
        self._describe()
        self._list_reports()

    def _describe(self) -> None:
        subject = self.subject.value()
        self.make.setEnabled(subject is not None)
        self.letter.setEnabled(subject is None or subject.kind == "appraise")
        if subject is None:
            say(self.advice, tr("There is nothing to report on yet. Press Appraise on the Options page."))
        elif subject.proposal and subject.proposal != self.workspace.proposal.as_file():
            say(self.advice, tr("Today or the options have changed since. To include that, press Appraise again."))
        else:
            say(self.advice, tr("The study has changed since, so this is run again first.") if subject.stale else "")

    def _list_reports(self) -> None:
        names = list(reports_in(self.workspace.project))
        self.reports.offer((name, name) for name in names)
        self.reports.setCurrentIndex(len(names) - 1)
        self._afterwards.setVisible(bool(names))
        self._file_buttons.setVisible(self.pdf is not None)

    def _start(self) -> None:
        ReportInputs(self.workspace, self.with_reach.isChecked(), self._print).gather(self.subject.value())

    def _print(self, inputs: Inputs) -> None:
        pdf = self.workspace.new_path(tr("Report"), ".pdf")
        parameters: dict[str, object] = {name: str(run.path) for name, run in inputs.items()}
        parameters |= {"OUTPUT": str(pdf), "PUBLIC": self.public.isChecked()}
        others = {
            "LETTER": (self.letter, ".docx"),
            "WORKBOOK": (self.workbook, ".xlsx"),
            "WEB_MAP": (self.web_map, ".html"),
        }
        for name, (box, suffix) in others.items():
            if box.isChecked() and box.isEnabled():
                parameters[name] = str(pdf.with_suffix(suffix))
        if formats := [name for name, box in self.formats.items() if box.isChecked()]:
            parameters |= {
                "MAPS": str(pdf.with_name(f"{pdf.stem}_maps")),
                "MAP_FORMATS": formats,
                "PAPER_SIZES": self.paper.value(),
            }
        context = QgsProcessingContext()
        context.setProject(self.workspace.project)
        with self._progress(pdf) as feedback:
            present(ReportAlgorithm().create()).processAlgorithm(parameters, context, feedback)

    def _layouts(self) -> list[QgsPrintLayout]:
        layouts = reports_in(self.workspace.project).get(self.reports.value())
        if not layouts:
            self._list_reports()
            raise EngineError(tr("That report's layouts are no longer in the project."))
        return layouts

    def _print_again(self) -> None:
        layouts = self._layouts()
        pdf = self.workspace.new_path(tr("Report"), ".pdf")
        with self._progress(pdf) as feedback, Drafts() as drafts:
            print_pdf(layouts, drafts.of(pdf), feedback)

    @contextmanager
    def _progress(self, pdf: Path) -> Iterator[QgsProcessingFeedback]:
        dialog = PrintProgress(present(self.workspace.iface.mainWindow()))
        feedback = dialog.feedback
        dialog.show()
        try:
            yield feedback
        except (Cancelled, ProcessingException) as error:
            if not feedback.isCanceled():
                raise EngineError(str(error)) from None
        else:
            self.pdf = pdf
            self._written.setText(tr("Wrote {file}", file=pdf))
            self.workspace.tell(self._written.text())
        finally:
            dialog.hide()
            dialog.deleteLater()
            self._list_reports()


def _open(path: Path | None) -> None:
    if path is not None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
