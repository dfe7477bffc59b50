"""Write a recipe as TOML, with the layers that are not plain files saved beside it."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Any

from qgis.core import QgsFields, QgsMapLayer, QgsVectorLayer

from ...drafts import write_whole
from ...layers import file_and_table, write_table


def is_plain_file(layer: QgsVectorLayer) -> bool:
    """Whether its file alone holds what QGIS shows: no filter, join, virtual field or unsaved edit."""
    fields = layer.fields()
    file = file_and_table(layer)[0]
    all_stored = all(fields.fieldOrigin(at) == QgsFields.FieldOrigin.OriginProvider for at in range(fields.count()))
    is_file = (
        layer.providerType() == "ogr" and file is not None and file.is_file() and "geometrytype=" not in layer.source()
    )
    return is_file and all_stored and not layer.isModified() and not layer.subsetString()


def source_of(layer: QgsMapLayer, role: str, folder: Path) -> dict[str, Any]:
    """The keys that name a layer's file. One that is not a plain file is saved in ``folder``."""
    file, table = file_and_table(layer)
    if isinstance(layer, QgsVectorLayer) and not is_plain_file(layer):
        folder.mkdir(parents=True, exist_ok=True)
        file = folder / f"{role}.gpkg"
        table = ""
        write_table(layer, file, role)
    crs = layer.crs().authid() if layer.crs().authid().startswith("EPSG:") else ""  # the planner may have assigned it
    return {key: value for key, value in (("file", file), ("layer", table), ("crs", crs)) if value}


def write_recipe(settings: dict[str, Any], file: Path) -> None:
    """Paths become relative to the file, so that a folder can be moved whole."""

    def inline(value: Any) -> str:
        if isinstance(value, dict):
            return "{ " + ", ".join(f"{_key(key)} = {inline(item)}" for key, item in value.items()) + " }"
        if isinstance(value, list):
            return "[" + ", ".join(map(inline, value)) + "]"
        return _literal(_relative(value, file.parent) if isinstance(value, Path) else value)

    sections = {name: value for name, value in settings.items() if isinstance(value, dict)}
    lines = [f"{key} = {inline(value)}" for key, value in settings.items() if key not in sections]
    for name, section in sections.items():
        lines += ["", f"[{name}]", *(f"{key} = {inline(value)}" for key, value in section.items() if key != "fields")]
        lines += [f"fields.{field} = {inline(rule)}" for field, rule in section.get("fields", {}).items()]
    write_whole(file, "\n".join(lines) + "\n")


def _literal(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else _literal(key)


def _relative(path: Path, folder: Path) -> str:
    on_one_drive = path.resolve().anchor == folder.resolve().anchor
    return Path(os.path.relpath(path.resolve(), folder.resolve()) if on_one_drive else path).as_posix()
