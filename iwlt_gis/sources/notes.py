"""What happened to the data on its way in: every skipped row, changed id and assumption."""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from iwlt_gis.catalogue.messages import stored, tr
from iwlt_gis.core.events import warn
from iwlt_gis.sources.layer_titles import layer_title

Kind = Literal[
    "skipped",
    "filtered",
    "renamed",
    "join_miss",
    "unreadable",
    "unread",
    "invalid",
    "doubtful",
    "assumed",
    "far",
    "missing",
    "implausible_value",
]

NOTE_COLUMNS = ["layer", "id", "kind", "message", "code", "field", "feature", "stored_message"]

_SHOWN = 10


@dataclass(frozen=True, slots=True)
class Note:
    """One remark, on a whole layer or on some of its rows."""

    layer: str
    kind: Kind
    code: str  # the same in every language
    text: str
    field: str | None  # the note holds for as long as this field stays as it is
    ids: list[str]
    details: list[str]
    shapes: gpd.GeoSeries | None

    def message(self) -> str:
        layer = layer_title(self.layer)
        if not self.ids:
            return tr("{layer}: {text}", layer=layer, text=self.text)
        pairs = zip(self.ids[:_SHOWN], self.details, strict=False)
        rows = ", ".join(f'"{name}" ({detail})' if detail else f'"{name}"' for name, detail in pairs)
        if len(self.ids) > _SHOWN:
            rows = tr("{names} and {count} more", names=rows, count=len(self.ids) - _SHOWN)
        return tr("{layer}: {text} This concerns {rows}.", layer=layer, text=self.text, rows=rows)


@dataclass
class Notes:
    """Notes are held back until the work has succeeded, so that a refusal stands alone."""

    entries: list[Note] = dataclasses.field(default_factory=list)
    # By layer and "row 12", the id that the row was given in the study.
    made_ids: dict[tuple[str, str], str] = dataclasses.field(default_factory=dict)

    def remark(self, layer: str, kind: Kind, text: str, *, code: str = "", field: str | None = None) -> None:
        """Note something about a whole layer, once."""
        if not any(note.layer == layer and note.text == text for note in self.entries):
            self.entries.append(Note(layer, kind, code or kind, text, field, [], [], None))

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
        if names := [_text(name) for name in ids]:
            each = [""] * len(names) if details is None else [_text(detail) for detail in details]
            self.entries.append(Note(layer, kind, code or kind, text, field, names, each, shapes))

    def announce(self) -> None:
        for note in self.entries:
            warn(note.message(), code=note.code, layer=note.layer, kind=note.kind, features=note.ids)

    def frame(self, crs: CRS) -> gpd.GeoDataFrame:
        """A row for each feature, with a point where its place is known."""
        rows = []
        points: list[shapely.Geometry | None] = []
        for note in self.entries:
            names: Iterable[str | None] = note.ids or [None]
            for name, detail in zip(names, note.details or [""], strict=True):
                text = tr("{text} ({detail})", text=note.text, detail=detail) if detail else note.text
                feature = self.made_ids.get((note.layer, name or ""), name)
                rows.append((note.layer, name, note.kind, str(text), note.code, note.field, feature, stored(text)))
            points += _points(note, crs)
        table = pd.DataFrame(rows, columns=NOTE_COLUMNS, dtype=object)
        frame = gpd.GeoDataFrame(table, geometry=gpd.GeoSeries(np.array(points, dtype=object), crs=crs))
        frame.attrs["geometry_type"] = "Point"
        return frame


def _text(value: object) -> str:
    """A translated message stays one, which ``str`` would undo."""
    return value if isinstance(value, str) else str(value)


def _points(note: Note, crs: CRS) -> list[shapely.Geometry | None]:
    if note.shapes is None or note.shapes.crs is None:
        return [None] * max(len(note.ids), 1)
    with np.errstate(invalid="ignore"):
        shapes = shapely.force_2d(note.shapes.to_crs(crs).to_numpy())
        shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
    return list(shapely.point_on_surface(shapes))
