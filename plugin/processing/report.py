"""``iwlt:report``: its parameters, and the order that they make."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import qgis.utils
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeedback,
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
from ..catalogue.messages import languages, mark, tr
from ..catalogue.options import GEOPACKAGE
from ..compat import ADVANCED, ANY_FILE
from ..engine.child import EngineError
from ..report.appraisal import Appraisal
from ..report.house_style import HouseStyle
from ..report.layout.old_names import NO_THREADING
from ..report.layout.printing import FORMATS, PAPERS
from ..report.order import ReportOrder, make_report
from ..report.results import Results
from .base import Algorithm, as_processing_error


class ReportAlgorithm(Algorithm):
    command = "report"
    group_id = "report"
    title = mark("Make the council report")
    description = mark(
        "Turns an appraisal, or else one plan, into print layouts and one PDF, and if you wish a letter in Word and "
        "a web map. A reach analysis and a stress test each add pages. Title, author, logo, colours, language and "
        "templates default to the house style on the dock's Report page."
    )

    def flags(self) -> Any:
        # Layouts are graphics scenes, which belong to the main thread.
        return super().flags() | NO_THREADING

    def initAlgorithm(self, configuration: Any = None) -> None:
        for parameter in _inputs():
            self.addParameter(parameter)
        for parameter in _looks():
            parameter.setFlags(parameter.flags() | ADVANCED)
            self.addParameter(parameter)
        for parameter in _outputs():
            self.addParameter(parameter)
        self.addOutput(QgsProcessingOutputNumber("PAGES", tr("Pages")))
        self.addOutput(QgsProcessingOutputFile("PROJECT", tr("Project with the layouts")))

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        with as_processing_error(feedback):
            given = _Given(self, parameters, context)
            order = given.order()
            project = given.project_to_keep_in()
            report = make_report(order, project, feedback)
        files = {
            "OUTPUT": order.pdf,
            "MAPS": order.maps_folder,
            "WORKBOOK": order.workbook,
            "WEB_MAP": order.web_map,
            "LETTER": order.letter,
        }
        saved = {"PROJECT": report.project.fileName()} if project is None else {}
        return {"PAGES": report.pages, **saved, **{name: str(file) for name, file in files.items() if file}}


def _file(name: str, label: str, types: str = GEOPACKAGE) -> QgsProcessingParameterFile:
    return QgsProcessingParameterFile(name, label, optional=True, fileFilter=types)


def _inputs() -> list[QgsProcessingParameterDefinition]:
    return [
        _file("PLAN", tr("Plan")),
        _file("APPRAISAL", tr("Appraisal")),
        _file("BASELINE", tr("Baseline: the same orders by truck")),
        QgsProcessingParameterMultipleLayers("OTHER_PLANS", tr("Other plans to compare"), ANY_FILE, optional=True),
        _file("REACH", tr("Reach analysis")),
        _file("STRESS", tr("Stress test")),
        QgsProcessingParameterString("TITLE", tr("Title"), optional=True),
        QgsProcessingParameterString("AUTHOR", tr("Author"), optional=True),
        _choice("LANGUAGE", tr("Language"), tuple(languages())),
        QgsProcessingParameterBoolean("LOAD", tr("Keep the layouts in this project"), True, True),
        QgsProcessingParameterBoolean(
            "PUBLIC", tr("Leave businesses and their orders out of the web map"), False, True
        ),
    ]


def _looks() -> list[QgsProcessingParameterDefinition]:
    return [
        _file("LOGO", tr("Logo"), tr("Pictures") + " (*.png *.jpg *.jpeg *.svg)"),
        QgsProcessingParameterColor("COLOUR", tr("Main colour"), None, False, True),
        QgsProcessingParameterColor("ACCENT", tr("Accent colour"), None, False, True),
        _file("TEMPLATE", tr("Page template"), tr("Layout templates") + " (*.qpt)"),
        _file("LETTER_TEMPLATE", tr("Word template"), "Word (*.docx *.dotx)"),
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
        QgsProcessingParameterFileDestination("LETTER", tr("Letter"), "Word (*.docx)", None, True, False),
    ]


class _Given:
    """The values of the parameters."""

    def __init__(self, algorithm: Algorithm, parameters: dict[str, Any], context: QgsProcessingContext) -> None:
        self._algorithm = algorithm
        self._parameters = parameters
        self._context = context

    def order(self) -> ReportOrder:
        pdf = Path(self._algorithm.parameterAsFileOutput(self._parameters, "OUTPUT", self._context)).absolute()
        file = self._opened("APPRAISAL", "appraisal")
        appraisal = Appraisal(file) if file else None
        return ReportOrder(
            results=self._results(appraisal),
            appraisal=appraisal,
            style=self._style(),
            pdf=pdf,
            workbook=self._output("WORKBOOK"),
            web_map=self._output("WEB_MAP"),
            is_public=bool(self._read("Boolean", "PUBLIC")),
            letter=self._output("LETTER"),
            maps_folder=self._output("MAPS"),
            papers=self._chosen("PAPER_SIZES", tuple(PAPERS)) or ["A4"],
            formats=self._chosen("MAP_FORMATS", FORMATS) or ["png"],
        )

    def project_to_keep_in(self) -> QgsProject | None:
        in_window = qgis.utils.iface is not None and self._context.project() is QgsProject.instance()
        return QgsProject.instance() if in_window and self._read("Boolean", "LOAD") is not False else None

    def _output(self, name: str) -> Path | None:
        file = self._read("FileOutput", name)
        return Path(file).absolute() if file else None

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
            raise EngineError(
                tr(
                    '{name} has no choice "{wrong}". Choose from {values}.',
                    name=name,
                    wrong=wrong[0],
                    values=", ".join(values),
                )
            )
        return [known[part.strip().lower()] for part in parts]

    def _opened(self, name: str, kind: str) -> ResultFile | None:
        path = self._read("File", name)
        return ResultFile(path.partition("|")[0], kind) if path else None

    def _results(self, appraisal: Appraisal | None) -> Results | None:
        plan = self._opened("PLAN", "plan")
        baseline = self._opened("BASELINE", "plan")
        options = [ResultFile(path, "plan") for path in self._read("FileList", "OTHER_PLANS") or []]
        reach = self._opened("REACH", "reach")
        stress = self._opened("STRESS", "stress")
        if appraisal is not None:
            if baseline or options:
                raise EngineError(
                    tr("An appraisal has its own today and options. Leave out the baseline and the other plans.")
                )
            return appraisal.day_to_detail(plan, reach, stress)
        if plan is None:
            raise EngineError(tr("There is nothing to report on. Choose an appraisal or a plan."))
        return Results.of(plan, baseline, options, reach, stress)

    def _style(self) -> HouseStyle:
        given = {name.lower(): self._read("String", name) for name in ("TITLE", "AUTHOR")}
        given |= {name.lower(): self._read("File", name) for name in ("LOGO", "TEMPLATE", "LETTER_TEMPLATE")}
        given["language"] = next(iter(self._chosen("LANGUAGE", tuple(languages()))), None)
        for name in ("COLOUR", "ACCENT"):
            colour = self._read("Color", name)
            given[name.lower()] = colour.name() if colour is not None and colour.isValid() else None
        return replace(HouseStyle.saved(), **{key: value for key, value in given.items() if value})
