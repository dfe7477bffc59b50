"""Tell whether a study has changed. Saving an edit, or making one and undoing it, changes nothing."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Iterable
from typing import Any

from qgis.core import QgsVectorLayer

from ...compat import NULL
from ...layers import FrozenLayer


class LayerPrint:
    """Make it on the main thread; the first thread that asks for its value does the work."""

    def __init__(self, table: str, layer: QgsVectorLayer) -> None:
        self._table = table
        self._layer: FrozenLayer | None = FrozenLayer(layer)
        self._lock = threading.Lock()
        self._value = b""

    def value(self) -> bytes:
        with self._lock:
            if self._layer is not None:
                self._value = self._table.encode() + _digest(self._layer)
                self._layer = None
        return self._value


def fingerprint(prints: Iterable[LayerPrint]) -> str:
    return hashlib.sha256(b"".join(sorted(one.value() for one in prints))).hexdigest()[:16]


def _digest(layer: FrozenLayer) -> bytes:
    columns = [index for index, name in enumerate(layer.fields().names()) if name != "fid"]
    rows = []
    for feature in layer.getFeatures():
        values = feature.attributes()
        rows.append(repr([_plain(values[index]) for index in columns]).encode() + bytes(feature.geometry().asWkb()))
    return hashlib.sha256(b"".join(sorted(rows))).digest()


def _plain(value: Any) -> float | str:
    """A value reads the same in the edit buffer and in the file."""
    if isinstance(value, (int, float)):
        return float(value)
    return value if isinstance(value, str) else "" if value is None or value == NULL else str(value)
