"""An algorithm that is one command of the engine."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Optional

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProcessingOutputVectorLayer,
    QgsProcessingParameterBoolean,
    QgsProject,
)
from qgis.PyQt.QtCore import QThread

from ..cartography.loading import load_result
from ..catalogue.kpis import kpi_label
from ..catalogue.messages import tr
from ..catalogue.options import GEOPACKAGE, Command
from ..compat import ADVANCED, current_project, present
from ..engine.child import EngineError
from ..engine.runner import Event
from ..feedback import run_with_feedback
from ..layers import FileAsEdited, refuse_if_open
from .base import Algorithm, as_processing_error
from .options import Call, Features, Files, OurFile, Output, Raster, names_a_file, parameter_for

ListRun = Callable[[Event, list[str]], None]  # takes the result and the options
ExpectRun = Callable[[str, list[Path]], Optional[ListRun]]  # takes the command and its inputs


class CommandAlgorithm(Algorithm):
    def __init__(self, described: Command) -> None:
        super().__init__()
        self.described = described
        self.command = described.name
        self.group_id = described.group
        self.title = described.title
        self.description = described.description
        self.options = [parameter_for(option) for option in described.options]

    def createInstance(self) -> CommandAlgorithm:
        return CommandAlgorithm(self.described)

    def initAlgorithm(self, configuration: Any = None) -> None:
        for option in self.options:
            parameter = option.definition()
            parameter.setHelp(tr(option.option.help))
            if option.option.advanced:
                parameter.setFlags(parameter.flags() | ADVANCED)
            self.addParameter(parameter)
        if any(option.is_output and GEOPACKAGE in option.file_types for option in self.described.options):
            self.addParameter(QgsProcessingParameterBoolean("LOAD", tr("Put the result on the map"), True, True))
        self.addOutput(QgsProcessingOutputString("SUMMARY", tr("Summary")))
        for name in self.described.layers:
            self.addOutput(QgsProcessingOutputVectorLayer(f"{name.upper()}_LAYER", tr("Layer {name}", name=name)))
        for name in self.described.kpis:
            self.addOutput(QgsProcessingOutputNumber(f"KPI_{name.upper()}", kpi_label(name)))

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        """Leave files to the engine, which reads some that QGIS cannot, and explains those it refuses."""
        layers = {option.name for option in self.options if isinstance(option, (Features, Raster))}
        checked = {name: value for name, value in parameters.items() if not (name in layers and names_a_file(value))}
        is_valid, message = super().checkParameterValues(checked, context)
        return is_valid, message or ""

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> bool:
        """Everything that reads the project's layers, which only the main thread may do."""
        self._as_edited: dict[str, FileAsEdited] = {}
        self._output_arguments: list[str] = []
        self._to_load: Path | None = None
        self._list_in_dock: ListRun | None = None
        self._refusal: EngineError | None = None
        try:
            self._look_at_the_project(Call(self, parameters, context, Path()))
        except EngineError as error:
            self._refusal = error  # raised here, its message would not reach a script
        return True

    def _look_at_the_project(self, call: Call) -> None:
        project = call.context.project()
        inputs = []
        for option in self.options:
            if isinstance(option, OurFile) and option.is_given(call):
                file = Path(call.read("File", option.name).partition("|")[0])
                self._as_edited[option.name] = FileAsEdited(file, project)
                inputs.append(file.resolve())
            elif isinstance(option, Files) and option.is_given(call):
                inputs += [Path(name).resolve() for name in option.values(call)]
            elif isinstance(option, Output) and option.is_given(call):
                [output] = option.values(call)
                refuse_if_open(Path(output), project)
                self._output_arguments += [output] if option.option.positional else [f"--output={output}"]
        expect_run: ExpectRun | None = getattr(self.provider(), "expect_run", None)
        if expect_run is not None and _in_the_window(call.context):
            self._list_in_dock = expect_run(self.command, inputs)

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        feedback = feedback or QgsProcessingFeedback()
        with tempfile.TemporaryDirectory(prefix="iwlt-") as scratch, as_processing_error(feedback):
            if self._refusal is not None:
                raise self._refusal
            call = Call(self, parameters, context, Path(scratch), self._as_edited)
            inputs = [
                one for option in self.options if not isinstance(option, Output) for one in option.arguments(call)
            ]
            result = run_with_feedback([self.command, *inputs, *self._output_arguments], feedback)
        self._result = result
        self._options = [one for one in inputs if one.startswith("--")]
        outputs = {"SUMMARY": result["summary"]}
        if result["output"]:
            outputs["OUTPUT"] = file = str(Path(result["output"]).absolute())
            if file.lower().endswith(".gpkg"):
                outputs |= {f"{name.upper()}_LAYER": f"{file}|layername={name}" for name in self.described.layers}
                self._to_load = Path(file) if call.read("Boolean", "LOAD") else None
        self._outputs = outputs | {f"KPI_{name.upper()}": result["kpis"].get(name) for name in self.described.kpis}
        return self._outputs

    def postProcessAlgorithm(
        self, context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        if self._to_load is not None and _in_the_window(context):
            load_result(self._to_load, current_project())
            if self._list_in_dock is not None:
                self._list_in_dock(self._result, self._options)
        return self._outputs


def _in_the_window(context: QgsProcessingContext) -> bool:
    """The steps of a model may run on another thread."""
    on_main_thread = QThread.currentThread() == present(QgsApplication.instance()).thread()
    return on_main_thread and context.project() is QgsProject.instance()
