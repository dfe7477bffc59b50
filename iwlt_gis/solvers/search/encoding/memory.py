"""A plan's tables in one run of words, so that saving a plan or undoing a step is one copy."""

from typing import TypeVar, cast

import numpy as np

from iwlt_gis.solvers.common.records import Indices, Record, Table, new_table
from iwlt_gis.solvers.search.kernels.records.run import ALL_ROWS, SpanRow
from iwlt_gis.solvers.search.kernels.records.tables import BEST, CURRENT, WORKING

_COPIES = len((WORKING, CURRENT, BEST))
_WORD_BYTES = 8

Part = TypeVar("Part", bound=Table[Record] | Indices)


class PlanMemory:
    def __init__(self, *parts: Table[Record] | Indices) -> None:
        self._places: dict[int, slice] = {}
        end = 0
        for part in parts:
            start = end
            end += np.asarray(part).nbytes // _WORD_BYTES
            self._places[id(part)] = slice(start, end)
        self.words = np.zeros((_COPIES, end), np.int64)
        self.spans = new_table(SpanRow, len(parts))
        self._spans = dict(zip(self._places, self.spans, strict=True))

    def working(self, part: Part, counted_by: int = ALL_ROWS, rows_each: int = 1) -> Part:
        """Move a table into the working copy. Of a counted one, only the rows in use are saved and restored."""
        place = self._places[id(part)]
        view = self.words[WORKING, place].view(part.dtype)
        view[:] = part
        span = self._spans[id(part)]
        span.start = place.start
        span.counted_by = counted_by
        span.words = view.nbytes // _WORD_BYTES if counted_by == ALL_ROWS else rows_each * view.itemsize // _WORD_BYTES
        return cast(Part, view)
