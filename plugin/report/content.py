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
    """The letter takes all but small print."""

    text: str
    small: bool = False
    bullet: bool = False


@dataclass(frozen=True)
class Figures:
    """Large numbers, each with a caption."""

    entries: Sequence[tuple[str, str]]


class Strong(list[str]):
    """A table's row in bold."""


class Subhead(Strong):
    """A row that heads those below it."""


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
    letter_caption: str = ""  # without one, the letter leaves it out


@dataclass(frozen=True)
class Chart:
    """``draw`` gives SVG for a width and height in millimetres."""

    name: str
    draw: Callable[[float, float], str]
    height: float
    may_shrink: bool = False
    for_sheets: Sequence[Callable[[float, float], str]] = ()  # in an atlas, one for each sheet


@dataclass(frozen=True)
class Map:
    """In a column it takes the height that the other blocks leave."""

    layers: Sequence[QgsVectorLayer]  # from the top down; each is in the legend, under its name
    backdrop: Sequence[QgsVectorLayer]  # below them, and not in the legend
    extent: QgsRectangle
    caption: str
    ground: Sequence[QgsVectorLayer] = ()  # in the legend, but drawn among the backdrop
    follows_atlas: bool = False
    drawn_instead: Sequence[QgsVectorLayer] = ()  # of the layers, which then only fill the legend
    discs: Mapping[str, QgsPointXY] = field(default_factory=dict)  # of the quays, by id
    disc_mm: float = 0
    depots: Mapping[str, QgsPointXY] = field(default_factory=dict)  # by name; those out of view get a signpost
    overview: Map | None = None  # a small map beside the legend
    name: str = ""  # of a map in a column, when it is printed alone
    letter_caption: str = ""  # without one, the letter leaves it out


Block = Union[Heading, Text, Figures, Table, Chart, Map]


@dataclass(frozen=True)
class Page:
    """A map with one column beside it, or only columns."""

    name: str  # of its single map's file
    section: str
    title: str  # states the finding
    columns: Sequence[Sequence[Block]]
    map: Map | None = None
    widths: Sequence[float] = field(default_factory=tuple)
    side_mm: float = 86  # the column beside the map
    in_letter: bool = False

    @property
    def blocks(self) -> list[Block]:
        return [block for column in self.columns for block in column]

    def alone(self) -> list[Page]:
        """Each of its maps on a page of its own."""
        if self.map is not None:
            return [Page(self.name, self.section, self.title, [], self.map)]
        return [Page(one.name, self.section, one.name, [], one) for one in self.blocks if isinstance(one, Map)]
