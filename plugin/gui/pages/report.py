"""The dock's Report page."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
)
from qgis.gui import QgsCheckableComboBox
from qgis.PyQt.QtCore import Qt, QTimer, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from ...catalogue.messages import tr
from ...drafts import Drafts
from ...engine.child import Cancelled, EngineError
from ...processing.report import ReportAlgorithm
from ...report.layout.printing import FORMATS, PAPERS, print_pdf
from ...report.progress import PrintProgress
from ...report.report import reports_in
from ..widgets import Choices, Fold, RunChooser, button, column, form, guarded, note, row, section
from ..workspace import scenario_options
from .house_style_form import StyleForm

if TYPE_CHECKING:
    from ..runs import Run
    from ..workspace import Workspace


class ReportPage(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.pdf: Path | None = None
        self.plan = RunChooser(workspace, "plan")
        self.baseline, self.reach, self.stress = (
            RunChooser(workspace, kind, True) for kind in ("plan", "reach", "stress")
        )
        self.options = QgsCheckableComboBox()
        self.run_baseline = QCheckBox(tr("No baseline yet: plan the trucks first"), checked=True)
        self.run_reach = QCheckBox(tr("No reach analysis yet: run it first"), checked=True)
        self.workbook = QCheckBox(tr("All tables as a workbook"))
        self.web_map = QCheckBox(tr("A web map that works offline"))
        self.formats = {name: QCheckBox(name.upper()) for name in FORMATS}
        self.paper = Choices([*((name, [name]) for name in PAPERS), (" + ".join(PAPERS), list(PAPERS))])
        self.house_style = StyleForm()
        self.make = button(tr("Make the report"), self._start, primary=True)
        self._afterwards = self._afterwards_section()
        self._lay_out()
        self._optional: list[Run] = []
        self._paired: tuple[Run | None, Run | None] = (None, None)
        workspace.runs_changed.connect(self._refresh)
        self.plan.currentIndexChanged.connect(self._refresh)
        for chooser in (self.baseline, self.reach):
            chooser.currentIndexChanged.connect(self._offer_missing)
        self._refresh()

    def _lay_out(self) -> None:
        inputs = form(
            (tr("Plan"), self.plan),
            (tr("Baseline"), self.baseline),
            (tr("Other options"), self.options),
            (tr("Reach"), self.reach),
            (tr("Stress test"), self.stress),
        )
        maps = form((tr("Single maps"), row(*self.formats.values(), self.paper)))
        layout = QVBoxLayout(self)
        layout.addWidget(section(tr("What goes in"), inputs, self.run_baseline, self.run_reach))
        layout.addWidget(section(tr("Besides the PDF"), self.workbook, self.web_map, maps))
        layout.addWidget(Fold(tr("House style"), self.house_style))
        layout.addWidget(self.make)
        layout.addWidget(self._afterwards)
        layout.addStretch()

    def _afterwards_section(self) -> QWidget:
        self.reports = Choices()
        self._written = note()
        self.open_pdf = button(tr("Open the PDF"), lambda: _open(self.pdf))
        self.open_folder = button(tr("Open its folder"), lambda: _open(self.pdf and self.pdf.parent))
        self.edit = button(tr("Edit the pages"), lambda: self.workspace.iface.openLayoutDesigner(self._layouts()[0]))
        self.print_again = button(tr("Print with my edits"), self._print_again)
        self._file_buttons = column(self._written, row(self.open_pdf, self.open_folder))
        return section(
            tr("Reports in this project"), self._file_buttons, self.reports, row(self.edit, self.print_again)
        )

    def _refresh(self) -> None:
        plan = self.plan.run()
        self.make.setEnabled(plan is not None)
        own = self.workspace.baseline(plan) if plan is not None else None
        if (plan, own) != self._paired:  # else the planner's own choice stays
            self._paired = (plan, own)
            self.baseline.choose(own)
        ticked = self._ticked()
        self._optional = [run for run in self.workspace.runs if run.kind == "plan"]
        self.options.clear()
        for at, run in enumerate(self._optional):
            self.options.addItem(run.label)
            self.options.setItemCheckState(at, Qt.CheckState.Checked if run in ticked else Qt.CheckState.Unchecked)
        self._offer_missing()
        self._list_reports()

    def _ticked(self) -> list[Run]:
        return [
            run for at, run in enumerate(self._optional) if self.options.itemCheckState(at) == Qt.CheckState.Checked
        ]

    def _missing(self) -> tuple[bool, bool]:
        plan = self.plan.run()
        if plan is None or plan.system == "trucks":
            return False, False
        return self.baseline.run() is None, self.reach.run() is None and plan.system != "light"

    def _offer_missing(self) -> None:
        for offer, is_missing in zip((self.run_baseline, self.run_reach), self._missing()):
            offer.setVisible(is_missing)

    def _list_reports(self) -> None:
        names = list(reports_in(self.workspace.project))
        self.reports.offer((name, name) for name in names)
        self.reports.setCurrentIndex(len(names) - 1)
        self._afterwards.setVisible(bool(names))
        self._file_buttons.setVisible(self.pdf is not None)

    def _start(self) -> None:
        """Run what is missing, each in the background, and print when the last is done."""
        plan = self.plan.run()
        (no_baseline, no_reach) = self._missing()
        if plan is None:
            return
        inputs = {"PLAN": plan, "BASELINE": self.baseline.run(), "REACH": self.reach.run(), "STRESS": self.stress.run()}
        steps: list[tuple[str, Callable[[Any], object]]] = []
        if no_baseline and self.run_baseline.isChecked():
            steps.append(("BASELINE", lambda done: self.workspace.run_baseline(plan, done)))
        if no_reach and self.run_reach.isChecked():
            steps.append(("REACH", lambda done: self.workspace.run_reach(done, scenario_options(plan))))

        def go_on() -> None:
            if steps:
                name, begin = steps.pop(0)
                begin(partial(take, name))
            else:
                self._print(inputs)

        def take(name: str, run: Run) -> None:
            inputs[name] = run
            QTimer.singleShot(0, partial(guarded, go_on))  # once the job that called has ended

        go_on()

    def _print(self, inputs: dict[str, Run | None]) -> None:
        pdf = self.workspace.new_path("report", ".pdf")
        parameters: dict[str, Any] = {name: str(run.path) for name, run in inputs.items() if run is not None}
        parameters["OTHER_PLANS"] = [str(run.path) for run in self._ticked() if run not in inputs.values()]
        parameters["OUTPUT"] = str(pdf)
        for name, box, suffix in (("WORKBOOK", self.workbook, ".xlsx"), ("WEB_MAP", self.web_map, ".html")):
            if box.isChecked():
                parameters[name] = str(pdf.with_suffix(suffix))
        if formats := [name for name, box in self.formats.items() if box.isChecked()]:
            parameters |= {
                "MAPS": str(pdf.with_name(f"{pdf.stem}_maps")),
                "MAP_FORMATS": formats,
                "PAPER_SIZES": self.paper.value(),
            }
        if stale := [run.title for run in inputs.values() if run is not None and run.stale]:
            self.workspace.warn(tr("The study has changed since these were run: {runs}.").format(runs=", ".join(stale)))
        context = QgsProcessingContext()
        context.setProject(self.workspace.project)
        with self._progress(pdf) as feedback:
            ReportAlgorithm().create().processAlgorithm(parameters, context, feedback)

    def _layouts(self) -> list[Any]:
        layouts = reports_in(self.workspace.project).get(self.reports.value())
        if not layouts:
            self._list_reports()
            raise EngineError(tr("That report's layouts are no longer in the project."))
        return layouts

    def _print_again(self) -> None:
        layouts = self._layouts()
        pdf = self.workspace.new_path("report", ".pdf")
        with self._progress(pdf) as feedback, Drafts() as drafts:
            print_pdf(layouts, drafts.of(pdf), feedback)

    @contextmanager
    def _progress(self, pdf: Path) -> Iterator[QgsProcessingFeedback]:
        dialog = PrintProgress(self.workspace.iface.mainWindow())
        feedback = dialog.feedback
        dialog.show()
        try:
            yield feedback
        except (Cancelled, QgsProcessingException) as error:
            if not feedback.isCanceled():
                raise EngineError(str(error)) from None
        else:
            self.pdf = pdf
            self._written.setText(tr("Wrote {path}").format(path=pdf))
            self.workspace.tell(self._written.text())
        finally:
            dialog.hide()
            dialog.deleteLater()
            self._list_reports()


def _open(path: Path | None) -> None:
    if path is not None:
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))
