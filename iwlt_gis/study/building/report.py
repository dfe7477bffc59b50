"""Where the faults in one layer go: into a refusal, or into the notes."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import asked_from_qgis, quoted
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.formats.tables import row_label
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.notes import Kind, Notes
from iwlt_gis.sources.values.cells import texts
from iwlt_gis.study.schema import Field, Layer

# import: other people's data, in which a stray word is unknown but a wrong code misleads.
# edit: the planner's own cells, where every fault is a slip to mend. inspect: every fault is only noted.
Manner = Literal["import", "edit", "inspect"]


def field_title(spec: Field) -> str:
    """Its label in QGIS; on the command line, its name in the file and in a recipe."""
    return quoted(tr(spec.label)) if asked_from_qgis() else spec.name


@dataclass(frozen=True)
class Fault:
    """What may be wrong with a cell."""

    code: str
    cause: str
    remedy: str
    misleads: bool = True  # reading the cell as empty could give a wrong answer


@dataclass(frozen=True)
class LayerReport:
    layer: Layer
    source: str
    manner: Manner
    notes: Notes

    @property
    def title(self) -> str:
        return layer_title(self.layer.name)

    def labels(self, frame: pd.DataFrame) -> list[str]:
        """Rows by their own ids, or else by their numbers."""
        ids = texts(frame[self.layer.key]).tolist() if self.layer.key in frame else [None] * len(frame)
        return [name or row_label(row) for name, row in zip(ids, frame.index, strict=True)]

    def remark(self, kind: Kind, code: str, text: str, *, field: str | None = None) -> None:
        self.notes.remark(self.layer.name, kind, text, code=code, field=field)

    def note(
        self,
        kind: Kind,
        code: str,
        text: str,
        rows: pd.DataFrame,
        details: Iterable[object] | None = None,
        *,
        field: str | None = None,
    ) -> None:
        if len(rows):
            shapes = rows.geometry if isinstance(rows, gpd.GeoDataFrame) else None
            self.notes.add(self.layer.name, kind, text, self.labels(rows), details, shapes, code=code, field=field)

    def fault(self, fault: Fault, field: str, rows: pd.DataFrame) -> None:
        """Refuse these rows' cells, or note that they are read as empty."""
        if not len(rows):
            return
        cells = texts(rows[field])
        if self.manner == "edit" or (self.manner == "import" and fault.misleads):
            labels = self.labels(rows)
            cause = tr(
                "{cause} The layer {layer} has {cells} at {rows}.",
                cause=fault.cause,
                layer=self.title,
                cells=listed(cells.unique(), most=30),
                rows=listed(labels, 5),
            )
            raise InputError(cause, fault.remedy, self.source, labels, code=fault.code)
        text = tr("{cause} The cell is read as empty. {remedy}", cause=fault.cause, remedy=fault.remedy)
        self.note("invalid" if fault.misleads else "unreadable", fault.code, text, rows, cells, field=field)
