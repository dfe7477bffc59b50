"""What a page says, apart from how it is laid out."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Union

from qgis.core import QgsPointXY, QgsRectangle, QgsVectorLayer


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Text:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Figures:
    """Large numbers, each with a caption."""

    entries: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """The first ``text_columns`` hold text, and the others numbers.

    Rows that do not fit run on in the next column or page, or with ``may_cut`` are only counted.
    """

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    may_cut: bool = False
    size: float = 7.5


@dataclass(frozen=True)
class Chart:
    """``draw`` gives SVG for a width and height in millimetres."""

    name: str
    draw: Callable[[float, float], str]
    height: float
    may_shrink: bool = False
    for_sheets: Sequence[Callable[[float, float], str]] = ()  # in an atlas, one for each sheet


Block = Union[Heading, Text, Figures, Table, Chart]


@dataclass(frozen=True)
class Map:
    layers: Sequence[QgsVectorLayer]  # from the top down; each is in the legend, under its name
    backdrop: Sequence[QgsVectorLayer]
    extent: QgsRectangle
    caption: str
    follows_atlas: bool = False
    drawn_instead: Sequence[QgsVectorLayer] = ()  # of the layers, which then only fill the legend
    discs: Mapping[str, QgsPointXY] = field(default_factory=dict)  # of the quays, by id
    disc_mm: float = 0


@dataclass(frozen=True)
class Page:
    """A map with one column beside it, or only columns."""

    name: str  # of its single map's file
    section: str
    title: str  # states the finding
    columns: Sequence[Sequence[Block]]
    map: Map | None = None
    widths: Sequence[float] = field(default_factory=tuple)
