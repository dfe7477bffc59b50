"""A layer's rows made fit for use: one usable geometry and one id of its own for each."""

import re
from collections.abc import Iterator
from itertools import count

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.values import shapes
from iwlt_gis.sources.values.crs import WGS84
from iwlt_gis.study.building.values import Report
from iwlt_gis.study.schema import ANY_GEOMETRY

_PREFIXES = {"satellites": "Q", "structures": "B", "districts": "N", "water_areas": "A", "assets": "K"}
_NEEDS = {"Point": "points", "LineString": "lines", "MultiPolygon": "areas", ANY_GEOMETRY: "shapes"}


def drawn(frame: gpd.GeoDataFrame, report: Report, waterways: gpd.GeoDataFrame | None = None) -> gpd.GeoDataFrame:
    """The rows that have a geometry, in the layer's type. Lines and bridges may still have several parts."""
    given = shapely.force_2d(frame.geometry.to_numpy())
    placed = np.isfinite(shapely.bounds(given)).all(axis=1)
    report.note("skipped", "left out for want of usable coordinates", frame[~placed].set_crs(None, allow_override=True))
    frame = frame[placed]
    given = given[placed]
    name = report.layer.name
    wanted = str(report.layer.geometry_type)
    if wanted == "LineString":
        made = shapes.as_lines(given)
    elif wanted == "MultiPolygon":
        made = shapes.as_areas(given, or_lines=name == "zones")
    elif wanted == ANY_GEOMETRY:
        made = shapes.as_drawn(given)
    elif name == "structures" and waterways is not None:
        made = shapes.as_crossings(given, waterways.geometry.to_numpy())
    else:
        made = shapes.as_points(given)
        several = (shapely.get_dimensions(given) == 0) & (shapely.get_num_geometries(given) > 1)
        report.note("assumed", "of several points, the most central is taken", frame[several])
    fits = ~shapely.is_missing(made)
    if report.manner == "import" and not fits.any():
        found = f"its rows are {listed(frame.geom_type.unique())}" if len(frame) else "no row has usable coordinates"
        remedy = "Give centre lines here, and outlines as water_areas." if name == "waterways" else "Check the file."
        raise InputError(f"The {name} layer is empty: it needs {_NEEDS[wanted]}, and {found}.", remedy, report.source)
    details = [f"{shape.geom_type} of length 0" if not shape.length else shape.geom_type for shape in given[~fits]]
    report.note("skipped", f"left out, as the layer needs {_NEEDS[wanted]}", frame[~fits], details)
    return frame[fits].set_geometry(gpd.GeoSeries(made[fits], index=frame.index[fits], crs=frame.crs))


def in_map_order(frame: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """From west to east, so that the ids we make do not depend on the order of a file's rows or on its CRS."""
    if "id" in frame and frame["id"].notna().all() and frame["id"].is_unique:
        return frame
    bounds = frame.geometry.to_crs(WGS84).bounds.round(6).to_numpy()
    values = pd.util.hash_pandas_object(frame.drop(columns="geometry").assign(_=0), index=False)
    return frame.iloc[np.lexsort((values, *bounds.T[::-1]))]


def in_id_order(frame: pd.DataFrame) -> pd.DataFrame:
    """Q2 comes before Q10."""
    keys = [(re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name) for name in frame["id"]]
    return frame.iloc[sorted(range(len(keys)), key=keys.__getitem__)]


def identified(frame: gpd.GeoDataFrame, report: Report) -> gpd.GeoDataFrame:
    """Each row with an id of its own. The first to have an id keeps it."""
    given = frame["id"].tolist() if "id" in frame else [None] * len(frame)
    given = [name if isinstance(name, str) else None for name in given]
    taken = set(given)
    seen = set()
    prefix = _PREFIXES.get(report.layer.name, report.layer.name[0].upper())
    stems: dict[str, Iterator[str]] = {}
    ids = []
    for name in given:
        if name is None or name in seen:
            stem = f"{name}~" if name else f"{prefix}-new" if len(taken) > 1 else prefix
            name = next(stems.setdefault(stem, _free_ids(stem, 2 if name else 1, taken)))
        seen.add(name)
        ids.append(name)
    result = frame.assign(id=pd.Series(ids, index=frame.index, dtype=object))
    empty = np.array([old is None for old in given], dtype=bool)
    twice = np.array([old not in (None, new) for old, new in zip(given, ids, strict=True)], dtype=bool)
    if "id" in frame:
        details = [f"row {row}" for row in frame.index[empty]]
        report.note("renamed", "the id was empty, so one was made", result[empty], details)
    details = [f'row {row} had "{old}"' for row, old in zip(frame.index[twice], np.array(given)[twice], strict=True)]
    report.note("renamed", "the id was a duplicate, so a new one was made", result[twice], details)
    return result


def _free_ids(stem: str, first: int, taken: set[str | None]) -> Iterator[str]:
    return (name for number in count(first) if (name := f"{stem}{number}") not in taken)


def single_parts(frame: gpd.GeoDataFrame, report: Report) -> gpd.GeoDataFrame:
    """A row for each part. The first keeps the id, and ``part_of`` tells whose the others are."""
    if report.layer.geometry_type in ("MultiPolygon", ANY_GEOMETRY):
        return frame
    several = shapely.get_num_geometries(frame.geometry.to_numpy()) > 1
    parts, rows = shapely.get_parts(frame.geometry.to_numpy(), return_index=True)
    result = frame.iloc[rows].reset_index(drop=True).set_geometry(parts, crs=frame.crs)
    if not several.any():
        return result
    report.note("renamed", "it has separate parts, which get ids that end in ~2, ~3 and so on", frame[several])
    taken = set(frame["id"])
    ids = result["id"].tolist()
    for row in np.flatnonzero(result["id"].duplicated()):
        ids[row] = next(_free_ids(f"{ids[row]}~", 2, taken))
        taken.add(ids[row])
    return result.assign(id=ids, part_of=result["id"])


def require_names(table: pd.DataFrame, report: Report) -> pd.DataFrame:
    """Rows of a table are known by name alone, so none may lack or share one."""
    table = table.dropna(how="all").drop_duplicates()
    names = table["name"] if "name" in table else pd.Series(None, index=table.index, dtype=object)
    wrong = names.isna() | names.duplicated()
    if wrong.any() and report.manner != "inspect":
        labels = report.labels(table[wrong])
        cause = f"In {report.layer.name}, the name is empty or a duplicate at {listed(labels)}."
        raise InputError(cause, "Give each row a name of its own, in the column name.", report.source, labels)
    report.note("invalid", "left out, as the name is empty or a duplicate", table[wrong])
    return table[~wrong]
