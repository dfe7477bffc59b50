"""How a command and its options are described. Labels are English here, and translated where they are shown."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

GEOPACKAGE = "GeoPackage (*.gpkg)"
TOML = "TOML (*.toml)"
JSON = "JSON (*.json)"
CSV = "CSV (*.csv)"
EXCEL = "Excel (*.xlsx)"


class Kind(Enum):
    """What an option holds. It decides the type on the command line and the parameter in Processing."""

    TEXT = auto()
    TEXTS = auto()  # the flag may be repeated; in QGIS, one a line
    WHOLE = auto()
    NUMBER = auto()
    NUMBERS = auto()
    FLAG = auto()
    CHOICE = auto()
    FILE = auto()
    FILES = auto()
    OUR_FILE = auto()  # a study or a result, which may be open in QGIS with unsaved edits
    LAYER = auto()  # any vector layer or table
    RASTER = auto()
    EXTENT = auto()
    OUTPUT = auto()
    OUTPUT_FOLDER = auto()


@dataclass(frozen=True)
class Option:
    """One argument of a command's function: ``bed_level`` is ``--bed-level``, and ``BED_LEVEL`` in Processing."""

    name: str
    kind: Kind
    label: str
    help: str = ""  # whole sentences, shown after the label
    default: object = None  # the function's own; a test holds them together
    flag: str = ""  # only if it is not the name: "class" for --class
    metavar: str = ""
    required: bool = False
    positional: bool = False
    advanced: bool = False  # Processing folds it away
    least: float | None = 0  # the lowest number that Processing offers
    choices: Mapping[str, str] = field(default_factory=dict)  # value to label. Scripts may pick by position: append
    file_types: tuple[str, ...] = ()

    @property
    def long_flag(self) -> str:
        return "--" + (self.flag or self.name).replace("_", "-")

    @property
    def parameter_name(self) -> str:
        """Its name in Processing."""
        return "OUTPUT" if self.is_output else self.long_flag[2:].replace("-", "_").upper()

    @property
    def is_output(self) -> bool:
        return self.kind in (Kind.OUTPUT, Kind.OUTPUT_FOLDER)


@dataclass(frozen=True)
class Command:
    """``iwlt NAME``, the function ``iwlt_gis.NAME`` and the algorithm ``iwlt:NAME``."""

    name: str
    group: str  # a key of GROUPS
    title: str
    description: str
    options: tuple[Option, ...]
    layers: tuple[str, ...] = ()  # of its result, which a Processing model may take
    kpis: tuple[str, ...] = ()  # likewise

    def option(self, name: str) -> Option:
        return {option.name: option for option in self.options}[name]


def output(label: str, *file_types: str, required: bool = True) -> Option:
    """The file that a command writes: a GeoPackage, unless other types are given."""
    return Option("output", Kind.OUTPUT, label, required=required, file_types=file_types or (GEOPACKAGE,))
