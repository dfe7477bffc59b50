"""What happened to the data on its way in: every skipped row, changed id and assumption."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.events import warn

Kind = Literal[
    "skipped",
    "filtered",
    "renamed",
    "join_miss",
    "unreadable",
    "invalid",
    "assumed",
    "far",
    "missing",
    "implausible_value",
]

_SHOWN = 10


@dataclass(frozen=True, slots=True)
class Note:
    """One remark, on a whole layer or on some of its rows."""

    layer: str
    kind: Kind
    text: str
    ids: list[str]
    details: list[str]
    shapes: gpd.GeoSeries | None

    def message(self) -> str:
        pairs = zip(self.ids[:_SHOWN], self.details, strict=False)
        rows = ", ".join(f'"{name}" ({detail})' if detail else f'"{name}"' for name, detail in pairs)
        rest = f" and {len(self.ids) - _SHOWN:,} more" if len(self.ids) > _SHOWN else ""
        return f"{self.layer}: {self.text}" + (f": {rows}{rest}." if rows else ".")


@dataclass
class Notes:
    """Notes are held back until the work has succeeded, so that a refusal stands alone."""

    entries: list[Note] = field(default_factory=list)

    def remark(self, layer: str, kind: Kind, text: str, *, code: str = "", field: str | None = None) -> None:
        """Note something about a whole layer."""
        self.entries.append(Note(layer, kind, text, [], [], None))

    def add(
        self,
        layer: str,
        kind: Kind,
        text: str,
        ids: Iterable[object],
        details: Iterable[object] | None = None,
        shapes: gpd.GeoSeries | None = None,
        *,
        code: str = "",
        field: str | None = None,
    ) -> None:
        """Note the same thing about each of these rows, if there are any."""
        if names := [str(name) for name in ids]:
            each = [""] * len(names) if details is None else [str(detail) for detail in details]
            self.entries.append(Note(layer, kind, text, names, each, shapes))

    def announce(self) -> None:
        for note in self.entries:
            warn(note.message(), layer=note.layer, kind=note.kind, features=note.ids)

    def frame(self, crs: Any) -> gpd.GeoDataFrame:
        """A row for each feature, with a point where its place is known."""
        rows: list[tuple[Any, ...]] = []
        for note in self.entries:
            is_word = note.text.split()[0].rstrip(",").isalpha()  # a field or a file keeps its spelling
            text = note.text[0].upper() + note.text[1:] if is_word else note.text
            if not note.ids:
                rows.append((note.layer, None, note.kind, f"{text}.", None))
            for name, detail, point in zip(note.ids, note.details, _points(note, crs), strict=True):
                rows.append((note.layer, name, note.kind, f"{text}: {detail}." if detail else f"{text}.", point))
        table = pd.DataFrame([row[:4] for row in rows], columns=["layer", "id", "kind", "message"], dtype=object)
        frame = gpd.GeoDataFrame(table, geometry=gpd.GeoSeries([row[4] for row in rows], crs=crs))
        frame.attrs["geometry_type"] = "Point"
        return frame


def _points(note: Note, crs: Any) -> list[Any]:
    if note.shapes is None or note.shapes.crs is None:
        return [None] * len(note.ids)
    with np.errstate(invalid="ignore"):
        shapes = shapely.force_2d(note.shapes.to_crs(crs).to_numpy())
        usable = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    return list(shapely.point_on_surface(np.where(usable, shapes, None)))
