"""A layer's rows made fit for use: one usable geometry and one id of its own for each."""

import re
from collections.abc import Iterator
from itertools import count

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.formats.tables import row_label
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.values import shapes
from iwlt_gis.sources.values.coordinates import PlaceCells
from iwlt_gis.sources.values.crs import WGS84
from iwlt_gis.study.building.report import LayerReport
from iwlt_gis.study.schema import ANY_GEOMETRY, as_map

_PREFIXES = {"satellites": "Q", "structures": "B", "districts": "N", "water_areas": "A", "assets": "K"}
_NEEDS = {
    "Point": mark("This layer needs points."),
    "LineString": mark("This layer needs lines."),
    "MultiPolygon": mark("This layer needs areas."),
    ANY_GEOMETRY: mark("This layer needs points, lines or areas."),
}


def drawn(
    frame: gpd.GeoDataFrame, report: LayerReport, place: PlaceCells, waterways: pd.DataFrame | None = None
) -> gpd.GeoDataFrame:
    """The rows that have a geometry, in the layer's type. Lines and bridges may still have several parts."""
    frame = _with_coordinates(frame, report, place)
    given = shapely.force_2d(frame.geometry.to_numpy())
    name = report.layer.name
    wanted = str(report.layer.geometry_type)
    if wanted == "LineString":
        made = shapes.as_lines(given)
    elif wanted == "MultiPolygon":
        made = shapes.as_areas(given, or_lines=name == "zones")
    elif wanted == ANY_GEOMETRY:
        made = shapes.as_drawn(given)
    elif name == "structures" and waterways is not None:
        made = shapes.as_crossings(given, waterways["geometry"].to_numpy())
    else:
        made = shapes.as_points(given)
        several = (shapely.get_dimensions(given) == 0) & (shapely.get_num_geometries(given) > 1)
        report.note("assumed", "several-points", tr("Of several points, the most central is taken."), frame[several])
    fits = ~shapely.is_missing(made)
    if report.manner == "import" and not fits.any():
        raise _nothing_fits(frame, report)
    details = [shape.geom_type if shape.length else tr("of length 0") for shape in given[~fits]]
    text = tr("{need} A row of another shape is left out.", need=tr(_NEEDS[wanted]))
    report.note("skipped", "wrong-geometry", text, frame[~fits], details)
    return as_map(frame.loc[fits].set_geometry(gpd.GeoSeries(made[fits], index=frame.index[fits], crs=frame.crs)))


def _with_coordinates(frame: gpd.GeoDataFrame, report: LayerReport, place: PlaceCells) -> gpd.GeoDataFrame:
    placed = np.asarray(np.isfinite(shapely.bounds(frame.geometry.to_numpy())).all(axis=1))
    lost = pd.DataFrame(frame[~placed])
    cells = [place.unread.get(row, "") for row in lost.index]
    text = tr("A row without usable coordinates is left out.")
    if any(cells):
        text = tr("A row without usable coordinates is left out. Write them as 4.8952, 4°53'43\"E or POINT (4.9 52.4).")
    report.note("skipped", "no-geometry", text, lost, cells)
    return as_map(frame.loc[placed])


def _nothing_fits(frame: gpd.GeoDataFrame, report: LayerReport) -> InputError:
    if frame.empty:
        cause = tr("The {layer} layer is empty: no row has usable coordinates.", layer=report.title)
        return InputError(cause, tr("Check the file."), report.source, code="empty-layer")
    cause = tr(
        "The {layer} layer is empty, as its rows are {shapes}. {need}",
        layer=report.title,
        shapes=listed(frame.geom_type.unique()),
        need=tr(_NEEDS[str(report.layer.geometry_type)]),
    )
    remedy = tr("Check the file.")
    if report.layer.name == "waterways":
        remedy = tr("Give centre lines here, and outlines as {layer}.", layer=layer_title("water_areas"))
    return InputError(cause, remedy, report.source, code="wrong-geometry")


def in_map_order(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """From west to east, so that the ids we make do not depend on the order of a file's rows or on its CRS."""
    if "id" in frame and frame["id"].notna().all() and frame["id"].is_unique:
        return frame
    bounds = frame.geometry.to_crs(WGS84).bounds.round(6).to_numpy()
    values = pd.util.hash_pandas_object(frame.drop(columns="geometry").assign(_=0), index=False)
    return as_map(frame.iloc[np.lexsort((values, *bounds.T[::-1]))])


def in_id_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Q2 comes before Q10."""
    keys = [(re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name) for name in frame["id"]]
    return frame.iloc[sorted(range(len(keys)), key=keys.__getitem__)]


def identified(frame: gpd.GeoDataFrame, report: LayerReport) -> gpd.GeoDataFrame:
    """Each row with an id of its own. The first to have an id keeps it."""
    given = frame["id"].tolist() if "id" in frame else [None] * len(frame)
    given = [name if isinstance(name, str) else None for name in given]
    taken = set(given)
    if given and len(taken - {None}) == len(given):
        return frame
    seen: set[str] = set()
    prefix = _PREFIXES.get(report.layer.name, report.layer.name[0].upper())
    if len(taken) > 1:  # ours must not pass for one of theirs
        prefix += "-new"
    stems: dict[str, Iterator[str]] = {}
    ids = []
    for name in given:
        if name is None or name in seen:
            stem = f"{name}~" if name else prefix
            name = next(stems.setdefault(stem, _free_ids(stem, 2 if name else 1, taken)))
        seen.add(name)
        ids.append(name)
    result = frame.assign(id=pd.Series(ids, index=frame.index, dtype=object))
    empty = np.array([old is None for old in given], dtype=bool)
    twice = np.array([old not in (None, new) for old, new in zip(given, ids, strict=True)], dtype=bool)
    for row, name in zip(frame.index[empty], result["id"][empty], strict=True):
        report.notes.made_ids[report.layer.name, row_label(row)] = name
    if "id" in frame:
        rows = [row_label(row) for row in frame.index[empty]]
        report.note("renamed", "empty-id", tr("The id was empty, so one was made."), result[empty], rows)
    olds = zip(frame.index[twice], np.array(given)[twice], strict=True)
    details = [tr('row {number} had "{id}"', number=str(row), id=old) for row, old in olds]
    report.note("renamed", "duplicate-id", tr("The id was a duplicate, so a new one was made."), result[twice], details)
    return result


def _free_ids(stem: str, first: int, taken: set[str | None]) -> Iterator[str]:
    return (name for number in count(first) if (name := f"{stem}{number}") not in taken)


def single_parts(frame: gpd.GeoDataFrame, report: LayerReport) -> gpd.GeoDataFrame:
    """A row for each part. The first keeps the id, and ``part_of`` tells whose the others are."""
    if report.layer.geometry_type in ("MultiPolygon", ANY_GEOMETRY):
        return frame
    several = shapely.get_num_geometries(frame.geometry.to_numpy()) > 1
    parts, rows = shapes.parts_and_rows(frame.geometry.to_numpy())
    result = as_map(frame.iloc[rows].reset_index(drop=True)).set_geometry(parts, crs=frame.crs)
    if not several.any():
        return result
    text = tr("It has separate parts, which get ids that end in ~2, ~3 and so on.")
    report.note("renamed", "several-parts", text, frame[several])
    taken = set(frame["id"])
    ids = result["id"].tolist()
    for row in np.flatnonzero(result["id"].duplicated()):
        ids[row] = next(_free_ids(f"{ids[row]}~", 2, taken))
        taken.add(ids[row])
    return result.assign(id=ids, part_of=result["id"])


def require_names(table: pd.DataFrame, report: LayerReport) -> pd.DataFrame:
    """Rows of a table are known by name alone, so none may lack or share one."""
    table = table.dropna(how="all").drop_duplicates()
    names = table["name"] if "name" in table else pd.Series(None, index=table.index, dtype=object)
    wrong = names.isna() | names.duplicated()
    if wrong.any() and report.manner != "inspect":
        labels = report.labels(table[wrong])
        cause = tr("In {layer}, the name is empty or a duplicate at {rows}.", layer=report.title, rows=listed(labels))
        remedy = tr("Give each row a name of its own, in the column name.")
        raise InputError(cause, remedy, report.source, labels, code="unusable-name")
    report.note("invalid", "unusable-name", tr("A row whose name is empty or a duplicate is left out."), table[wrong])
    return table[~wrong]
