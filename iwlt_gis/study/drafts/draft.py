"""One file or layer, and its section of a draft recipe."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Required, TypedDict

import geopandas as gpd
import pandas as pd

from iwlt_gis.sources.recipes.recipe import Cell
from iwlt_gis.sources.values.cells import texts
from iwlt_gis.sources.values.crs import has_crs

MOST_CODES = 30

# These are the recipe's own keys, of which "from" is a word of Python's.
DraftRule = TypedDict(
    "DraftRule", {"from": Required[str | list[str]], "values": dict[str, Cell], "missing": list[int]}, total=False
)


class Section(TypedDict, total=False):
    file: str
    layer: str
    crs: str
    on: str
    key: str
    join: list["Section"]
    fields: dict[str, DraftRule | str | list[str]]


class Preview(TypedDict):
    """What a build would read."""

    kept: int  # rows, after the clip and the filter
    fields: list[str]
    rows: list[list[str | None]]  # the first few
    filled: dict[str, int]
    notes: list[str]
    error: str | None


class SourceFigures(TypedDict):
    source: str
    layer: str | None
    rows: int | None
    geometry: str | None
    crs: str | None
    columns: list[str]
    fields: dict[str, str | list[str]]
    codes: dict[str, list[str]]
    undecided: list[str]
    preview: Preview | None


@dataclass
class Draft:
    source: str
    layer: str | None
    section: Section
    frame: pd.DataFrame | None = None  # with the joined columns
    is_settled: bool = False  # the planner named its layer
    undecided: list[str] = field(default_factory=list)
    guessed: dict[str, str | list[str]] = field(default_factory=dict)
    preview: Preview | None = None

    @property
    def name(self) -> str:
        return Path(self.source).name

    def columns(self) -> list[str]:
        return [] if self.frame is None else [column for column in self.frame.columns if column != "geometry"]

    def codes(self) -> dict[str, list[str]]:
        """The distinct values of each column that has few."""
        if self.frame is None:
            return {}
        distinct = {column: texts(self.frame[column]).dropna().unique() for column in self.columns()}
        return {column: sorted(values) for column, values in distinct.items() if len(values) <= MOST_CODES}

    def figures(self) -> SourceFigures:
        placed = self.frame if isinstance(self.frame, gpd.GeoDataFrame) else None
        return {
            "source": self.source,
            "layer": self.layer,
            "rows": None if self.frame is None else len(self.frame),
            "geometry": None if placed is None else next(iter(placed.geom_type.mode()), None),
            "crs": placed.crs.to_string() if placed is not None and placed.crs and has_crs(placed) else None,
            "columns": self.columns(),
            "fields": self.guessed,
            "codes": self.codes(),
            "undecided": self.undecided,
            "preview": self.preview,
        }
