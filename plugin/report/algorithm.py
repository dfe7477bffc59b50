"""``iwlt:report``"""

from __future__ import annotations

import shutil
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingMultiStepFeedback,
    QgsProcessingOutputFile,
    QgsProcessingOutputNumber,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterColor,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterString,
    QgsProject,
)

from ..cartography.result_file import ResultFile
from ..engine.child import Cancelled, EngineError
from ..processing.base import Algorithm, run_with_feedback
from ..translation import tr
from .house_style import LANGUAGES, HouseStyle
from .printing import FORMATS, PAPERS, print_pdf
from .report import Report
from .results import Results

_GEOPACKAGE = "GeoPackage (*.gpkg)"
_PROJECT_FILE = "layouts.qgz"


class ReportAlgorithm(Algorithm):
    command = "report"
    group_id = "report"
    title = tr("Make the council report")
    description = tr(
        "Turns a plan into print layouts and one PDF, with a sheet for each satellite. A baseline, other options, "
        "a reach analysis and a stress test each add pages. Title, author, logo, colours, language and template "
        "default to the house style on the dock's Report page."
    )

    def flags(self) -> QgsProcessingAlgorithm.Flags:
        # Layouts are graphics scenes, which belong to the main thread.
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in _inputs():
            self.addParameter(parameter)
        for parameter in _looks():
            parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
            self.addParameter(parameter)
        for parameter in _outputs():
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("PAGES", tr("Pages")))
        self.addOutput(QgsProcessingOutputFile("PROJECT", tr("Project with the layouts")))

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> dict[str, Any]:
        try:
            return _Run(self, parameters, context, feedback).outputs()
        except Cancelled:
            raise QgsProcessingException(tr("Cancelled.")) from None
        except EngineError as error:
            raise QgsProcessingException(str(error)) from None
        except OSError as error:
            message = tr("{file} cannot be written: {cause}. Free some space, or choose another folder.")
            raise QgsProcessingException(message.format(file=error.filename, cause=error.strerror)) from None


def _file(name: str, label: str, types: str = _GEOPACKAGE, optional: bool = True) -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile(name, label, optional=optional, fileFilter=types)


def _inputs() -> list[QgsProcessingParameterDefinition]:
    files = QgsProcessing.SourceType.TypeFile
    return [
        _file("PLAN", tr("Plan"), optional=False),
        _file("BASELINE", tr("Baseline: the same orders by truck")),
        QgsProcessingParameterMultipleLayers("OTHER_PLANS", tr("Other plans to compare"), files, optional=True),
        _file("REACH", tr("Reach analysis")),
        _file("STRESS", tr("Stress test")),
        QgsProcessingParameterString("TITLE", tr("Title"), optional=True),
        QgsProcessingParameterString("AUTHOR", tr("Author"), optional=True),
        _choice("LANGUAGE", tr("Language"), LANGUAGES),
        QgsProcessingParameterBoolean("LOAD", tr("Keep the layouts in this project"), True, True),
    ]


def _looks() -> list[QgsProcessingParameterDefinition]:
    return [
        _file("LOGO", tr("Logo"), tr("Pictures") + " (*.png *.jpg *.jpeg *.svg)"),
        QgsProcessingParameterColor("COLOUR", tr("Main colour"), None, False, True),
        QgsProcessingParameterColor("ACCENT", tr("Accent colour"), None, False, True),
        _file("TEMPLATE", tr("Page template"), tr("Layout templates") + " (*.qpt)"),
        _choice("PAPER_SIZES", tr("Paper of single maps (default A4)"), tuple(PAPERS), many=True),
        _choice("MAP_FORMATS", tr("Formats of single maps (default PNG)"), FORMATS, many=True),
    ]


def _choice(name: str, label: str, values: tuple[str, ...], many: bool = False) -> QgsProcessingParameterEnum:
    return QgsProcessingParameterEnum(name, label, list(values), many, None, True, True)


def _outputs() -> list[QgsProcessingParameterDefinition]:
    return [
        QgsProcessingParameterFileDestination("OUTPUT", tr("Report"), "PDF (*.pdf)"),
        QgsProcessingParameterFolderDestination("MAPS", tr("Single maps"), None, True, False),
        QgsProcessingParameterFileDestination("WORKBOOK", tr("Workbook"), "Excel (*.xlsx)", None, True, False),
        QgsProcessingParameterFileDestination("WEB_MAP", tr("Web map"), "HTML (*.html)", None, True, False),
    ]


class _Run:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._steps = QgsProcessingMultiStepFeedback(5, feedback)
        self._feedback = feedback

    def _read(self, kind: str, name: str) -> Any:
        """None for a parameter that is left empty."""
        if self._parameters.get(name) in (None, "", []):
            return None
        return getattr(self._algorithm, f"parameterAs{kind}")(self._parameters, name, self._context)

    def _chosen(self, name: str, values: tuple[str, ...]) -> list[str]:
        """By name, which QGIS 3.22 does not check when there may be several."""
        given = self._parameters.get(name) or []
        parts = [part for one in (given if isinstance(given, list) else [given]) for part in str(one).split(",")]
        known = {value.lower(): value for value in values}
        if wrong := [part for part in parts if part.strip().lower() not in known]:
            message = tr('{name} has no choice "{wrong}". Choose from {values}.')
            raise EngineError(message.format(name=name, wrong=wrong[0], values=", ".join(values)))
        return [known[part.strip().lower()] for part in parts]

    def _step(self, number: int, text: str) -> None:
        if self._feedback.isCanceled():
            raise Cancelled
        self._steps.setCurrentStep(number)
        self._steps.setProgressText(text)

    def outputs(self) -> dict[str, Any]:
        pdf = Path(self._algorithm.parameterAsFileOutput(self._parameters, "OUTPUT", self._context)).absolute()
        if pdf.suffix.lower() != ".pdf":
            raise EngineError(tr("{file} is not a PDF. End its name in .pdf.").format(file=pdf))
        results, style = self._results(), self._style()
        papers, formats = (
            self._chosen("PAPER_SIZES", tuple(PAPERS)) or ["A4"],
            self._chosen("MAP_FORMATS", FORMATS) or ["png"],
        )
        in_window = qgis.utils.iface is not None and self._context.project() is QgsProject.instance()
        is_kept = in_window and self._read("Boolean", "LOAD") is not False
        project, folder, report = QgsProject.instance() if is_kept else QgsProject(), _new_folder(pdf), None
        try:
            results = self._with_comparison(results, folder)
            self._step(1, tr("Laying out the pages"))
            report = Report(results, style, project, folder)
            self._step(2, tr("Printing"))
            print_pdf(report.layouts, pdf, self._steps)
        except BaseException:
            if report is not None:
                report.discard()
            shutil.rmtree(folder, ignore_errors=True)
            raise
        report.keep()
        outputs = {"OUTPUT": str(pdf), "PAGES": report.pages}
        if not is_kept:
            project.setCrs(report.crs)
            if not project.write(str(folder / _PROJECT_FILE)):
                raise EngineError(project.error())
            outputs["PROJECT"] = project.fileName()
        if maps := self._read("FileOutput", "MAPS"):
            self._step(3, tr("Printing the single maps"))
            for share in report.single_maps(Path(maps), papers, formats):
                self._steps.setProgress(100 * share)
                if self._feedback.isCanceled():
                    raise Cancelled
            outputs["MAPS"] = maps
        return outputs | self._exports(results, style)

    def _results(self) -> Results:
        def opened(name: str, kind: str) -> ResultFile | None:
            path = self._read("File", name)
            return ResultFile(path.partition("|")[0], kind) if path else None

        plan = ResultFile((self._read("File", "PLAN") or "").partition("|")[0], "plan")
        options = [ResultFile(path, "plan") for path in self._read("FileList", "OTHER_PLANS") or []]
        return Results(
            plan, opened("BASELINE", "plan"), options, None, opened("REACH", "reach"), opened("STRESS", "stress")
        )

    def _style(self) -> HouseStyle:
        given = {name.lower(): self._read("String", name) for name in ("TITLE", "AUTHOR")}
        given |= {name.lower(): self._read("File", name) for name in ("LOGO", "TEMPLATE")}
        given["language"] = next(iter(self._chosen("LANGUAGE", LANGUAGES)), None)
        for name in ("COLOUR", "ACCENT"):
            colour = self._read("Color", name)
            given[name.lower()] = colour.name() if colour is not None and colour.isValid() else None
        return replace(HouseStyle.saved(), **{key: value for key, value in given.items() if value})

    def _engine(self, *arguments: object) -> None:
        run_with_feedback(arguments, self._feedback)

    def _with_comparison(self, results: Results, folder: Path) -> Results:
        if len(results.compared) < 2:
            return results
        self._step(0, tr("Comparing the plans"))
        file = folder / "comparison.gpkg"
        self._engine("compare", *(one.path for one in results.compared), "-o", file)
        return replace(results, comparison=ResultFile(file))

    def _exports(self, results: Results, style: HouseStyle) -> dict[str, str]:
        analyses = [
            f"--include={one.path}"
            for one in (results.comparison, results.reach, results.stress, results.baseline)
            if one
        ]
        wording = [f"--title={style.title}", f"--language={style.language}"]
        outputs = {}
        for name, options in (("WORKBOOK", analyses), ("WEB_MAP", wording)):
            if file := self._read("FileOutput", name):
                self._step(4, tr("Writing {file}").format(file=Path(file).name))
                outputs[name] = str(Path(file).absolute())
                self._engine("export", results.plan.path, "-o", outputs[name], *options)
        return outputs


def _new_folder(pdf: Path) -> Path:
    """An earlier report's layouts may still link to its folder, so none is ever written twice."""
    names = (pdf.with_name(f"{pdf.stem}_files" + f"_{number}" * (number > 1)) for number in count(1))
    folder = next(name for name in names if not name.exists())
    folder.mkdir(parents=True)
    return folder
