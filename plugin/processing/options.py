"""The kinds of option that a command has: each is a Processing parameter, and turns its value into arguments."""

from __future__ import annotations

import re
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingUtils,
)

from ..catalogue.messages import tr
from ..catalogue.options import GEOPACKAGE, Kind, Option
from ..compat import ANY_FILE, ANY_VECTOR, ProcessingException
from ..layers import FileAsEdited, file_and_table, write_table


@dataclass
class Call:
    """One run of an algorithm."""

    algorithm: QgsProcessingAlgorithm
    parameters: dict[str, Any]
    context: QgsProcessingContext
    scratch: Path
    as_edited: dict[str, FileAsEdited] = field(default_factory=dict)

    def read(self, kind: str, name: str, *more: Any) -> Any:
        return getattr(self.algorithm, f"parameterAs{kind}")(self.parameters, name, self.context, *more)

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))


def names_a_file(value: Any) -> bool:
    try:
        return isinstance(value, str) and Path(value.partition("|")[0]).is_file()
    except OSError:  # the source of a database layer may be too long for a path
        return False


class Parameter:
    """An option of the catalogue in Processing. This one is a text."""

    def __init__(self, option: Option) -> None:
        self.option = option
        self.name = option.parameter_name
        self.label = tr(option.label)

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, self.label, optional=not self.option.required)

    def values(self, call: Call) -> list[Any]:
        return [call.read("String", self.name)]

    def is_given(self, call: Call) -> bool:
        value = call.parameters.get(self.name)
        return value is not None and value not in ("", [])

    def arguments(self, call: Call) -> list[str]:
        values = [str(value) for value in self.values(call) if value != ""] if self.is_given(call) else []
        return values if self.option.positional else [f"{self.option.long_flag}={value}" for value in values]


class Repeated(Parameter):
    """One value a line; or a list; or ``a=1; b=2``."""

    def definition(self) -> QgsProcessingParameterDefinition:
        label = tr("{label}, one a line", label=self.label)
        if "=" in self.option.metavar:
            label = tr("{label}, one {form} a line", label=self.label, form=self.option.metavar)
        return QgsProcessingParameterString(self.name, label, multiLine=True, optional=True)

    def values(self, call: Call) -> list[Any]:
        given = call.parameters[self.name]
        text = "\n".join(map(str, given)) if isinstance(given, list) else call.read("String", self.name)
        return [part.strip() for part in re.split(r"\n|;(?=\s*[\w.-]+\s*=)", text)]


class Flag(Parameter):
    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterBoolean(self.name, self.label, bool(self.option.default), optional=True)

    def arguments(self, call: Call) -> list[str]:
        if call.read("Boolean", self.name) == bool(self.option.default):
            return []
        return [self.option.long_flag.replace("--", "--no-") if self.option.default else self.option.long_flag]


class Number(Parameter):
    @property
    def whole(self) -> bool:
        return self.option.kind is Kind.WHOLE

    def definition(self) -> QgsProcessingParameterDefinition:
        kind = QgsProcessingParameterNumber.Type.Integer if self.whole else QgsProcessingParameterNumber.Type.Double
        parameter = QgsProcessingParameterNumber(self.name, self.label, kind, optional=not self.option.required)
        if self.option.least is not None:
            parameter.setMinimum(self.option.least)
        return parameter

    def values(self, call: Call) -> list[Any]:
        return [call.read("Int" if self.whole else "Double", self.name)]


class Choice(Parameter):
    @property
    def choices(self) -> list[str]:
        return list(self.option.choices)

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(self.name, self.label, self.choices, optional=True, usesStaticStrings=True)

    def values(self, call: Call) -> list[Any]:
        given = call.parameters[self.name]
        if str(given).isdigit() and int(given) < len(self.choices):  # the position, as other algorithms take it
            return [self.choices[int(given)]]
        return [call.read("String", self.name)]


class File(Parameter):
    @property
    def types(self) -> str:
        return ";;".join(self.option.file_types) or tr("All files (*)")

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFile(
            self.name, self.label, fileFilter=self.types, optional=not self.option.required
        )

    def values(self, call: Call) -> list[Any]:
        return [call.read("File", self.name)]


class OurFile(File):
    """A study or a plan, which may be open in QGIS with unsaved edits."""

    @property
    def types(self) -> str:
        return GEOPACKAGE

    def values(self, call: Call) -> list[Any]:
        return [call.as_edited[self.name].readable_in(call.new_folder())]


class Files(Parameter):
    def definition(self) -> QgsProcessingParameterDefinition:
        kind = ANY_FILE
        return QgsProcessingParameterMultipleLayers(self.name, self.label, kind, optional=not self.option.required)

    def values(self, call: Call) -> list[Any]:
        return list(call.read("FileList", self.name))


class Features(Parameter):
    """Any vector layer or table. A file goes to the engine as it is, since that reads more than QGIS does."""

    def definition(self) -> QgsProcessingParameterDefinition:
        types = [ANY_VECTOR]
        return QgsProcessingParameterFeatureSource(self.name, self.label, types, optional=not self.option.required)

    def values(self, call: Call) -> list[Any]:
        given = call.parameters[self.name]
        if names_a_file(given):
            layer = QgsProcessingUtils.mapLayerFromString(given, call.context, False)
            if "|subset=" not in given and not (layer is not None and layer.isModified()):
                return [given]
        source = call.read("Source", self.name)
        if source is None:
            raise ProcessingException(call.algorithm.invalidSourceError(call.parameters, self.name))
        file = call.new_folder() / f"{self.name.lower()}.gpkg"
        write_table(source, file, self.name.lower())
        return [file]


class Raster(Parameter):
    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterLayer(self.name, self.label, optional=True)

    def values(self, call: Call) -> list[Any]:
        if names_a_file(call.parameters[self.name]):
            return [call.parameters[self.name]]
        layer = call.read("RasterLayer", self.name)
        if layer is None:
            raise ProcessingException(call.algorithm.invalidRasterError(call.parameters, self.name))
        return [file_and_table(layer)[0] or layer.source()]


class Box(Parameter):
    """An extent as QGIS writes it: west, east, south, north and a CRS."""

    def definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterExtent(self.name, self.label, optional=True)

    def values(self, call: Call) -> list[Any]:
        box = call.read("Extent", self.name, QgsCoordinateReferenceSystem("EPSG:4326"))
        return [f"{box.xMinimum()},{box.yMinimum()},{box.xMaximum()},{box.yMaximum()}"]


class Output(File):
    """The file that a command writes, or its folder."""

    def definition(self) -> QgsProcessingParameterDefinition:
        if self.option.kind is Kind.OUTPUT_FOLDER:
            return QgsProcessingParameterFolderDestination(self.name, self.label)
        return QgsProcessingParameterFileDestination(
            self.name, self.label, self.types, optional=not self.option.required
        )

    def is_given(self, call: Call) -> bool:
        return self.option.required or super().is_given(call)

    def values(self, call: Call) -> list[Any]:
        given = {self.name: call.parameters.get(self.name) or QgsProcessing.TEMPORARY_OUTPUT}
        return [call.algorithm.parameterAsFileOutput(given, self.name, call.context)]


_BY_KIND: dict[Kind, type[Parameter]] = {
    Kind.TEXT: Parameter,
    Kind.TEXTS: Repeated,
    Kind.WHOLE: Number,
    Kind.NUMBER: Number,
    Kind.NUMBERS: Repeated,
    Kind.FLAG: Flag,
    Kind.CHOICE: Choice,
    Kind.FILE: File,
    Kind.FILES: Files,
    Kind.OUR_FILE: OurFile,
    Kind.LAYER: Features,
    Kind.RASTER: Raster,
    Kind.EXTENT: Box,
    Kind.OUTPUT: Output,
    Kind.OUTPUT_FOLDER: Output,
}


def parameter_for(option: Option) -> Parameter:
    return _BY_KIND[option.kind](option)
