"""The one way that a command writes a GeoPackage, and the charts that belong to it."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import Blobs, Layers, read_meta, write_geopackage
from iwlt_gis.core.outputs import checked_output, spare_user_files, staged
from iwlt_gis.results.pictures.charts import is_our_picture
from iwlt_gis.results.styles import STYLE_TABLE, style_table

Charts = Mapping[str, Callable[[Path], None]]  # by name, what draws each into a file


def chart_path(output: Path, name: str) -> Path:
    return output.with_name(output.stem + "_" + re.sub(r"\W+", "_", name) + ".png")


def write_result(
    path: PathLike,
    kind: str,
    layers: Layers,
    meta: Mapping[str, Any],
    blobs: Blobs = dict,
    *,
    charts: Charts | None = None,
) -> list[str]:
    """Write layers with their styles, and charts beside them: all or nothing. Returns the charts' paths."""
    target = Path(path)
    charts = charts or {}
    files = {name: _checked_chart(chart_path(target, name)) for name in charts}
    if files:  # names alone, so that the folder may move
        meta = {**meta, "charts": {name: file.name for name, file in files.items()}}
    with staged(target, beside=list(files.values()), outdated=_charts_of(target)) as draft:
        write_geopackage(draft, kind, {**layers, STYLE_TABLE: style_table(kind, layers, meta)}, meta, blobs)
        for name, draw in charts.items():
            draw(draft.with_name(files[name].name))
        spare_user_files(target, is_study=kind == "study")  # another run may have taken the name since this one began
    return [str(file) for file in files.values()]


def _checked_chart(file: Path) -> Path:
    """The planner did not name this file, so it must not replace one of their own."""
    if checked_output(file).exists() and not is_our_picture(file):
        remedy = tr("Move it, or give the output another name.")
        raise InputError(tr("A chart would overwrite this picture."), remedy, file, code="chart-over-picture")
    return file


def _charts_of(result: Path) -> Iterator[Path]:
    """The file may be someone else's, so no path is taken from it, and only what we drew counts."""
    with suppress(InputError):
        names = read_meta(result).get("charts")
        files = [chart_path(result, name) for name in names] if isinstance(names, dict) else []
        yield from (file for file in result.parent.iterdir() if file in files and is_our_picture(file))
