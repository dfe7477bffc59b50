"""A distance matrix as CSV, a workbook or a GeoPackage of routes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pandas.api.types import union_categoricals

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.network.matrix import MAX_CELLS, MAX_ROUTE_LINES, ClassMatrix
from iwlt_gis.results.files import write_result
from iwlt_gis.results.tables.workbook import MAX_ROWS, write_csv, write_workbook

MAX_CELLS_BY_SUFFIX = {".csv": MAX_CELLS, ".xlsx": MAX_ROWS, ".gpkg": MAX_ROUTE_LINES}
MAX_PRINTED_CELLS = 50_000


def whole_table(parts: Sequence[ClassMatrix]) -> pd.DataFrame:
    """The classes one below the other. Text stays categorical, which takes a tenth of the memory."""

    def column(name: str) -> pd.Categorical | np.ndarray:
        pieces = [part.table[name] for part in parts]
        return union_categoricals(pieces) if pieces[0].dtype == "category" else np.concatenate(pieces)

    return pd.DataFrame({name: column(name) for name in parts[0].table.columns}, copy=False)


def write_matrix(path: Path, parts: Sequence[ClassMatrix], meta: Mapping[str, object]) -> None:
    table = whole_table(parts)
    match path.suffix.lower():
        case ".csv":
            write_csv(path, table)
        case ".xlsx":
            names = ["matrix", *(f"{part.name} " if part.name == "matrix" else part.name for part in parts)]
            write_workbook(path, dict(zip(names, [table, *map(_square, parts)], strict=True)))
        case _:
            write_result(path, "matrix", _layers(table, parts), meta)


def _square(part: ClassMatrix) -> pd.DataFrame:
    pairs = part.pairs
    ids = pairs.places["id"].to_numpy()
    others = pairs.origins[:, None] != pairs.destinations
    distance_m = np.zeros(others.shape)
    distance_m[others] = part.table["distance_m"]
    return pd.DataFrame(distance_m, pd.Index(ids[pairs.origins], name="distance_m"), ids[pairs.destinations])


def _layers(table: pd.DataFrame, parts: Sequence[ClassMatrix]) -> dict[str, pd.DataFrame]:
    places = gpd.GeoDataFrame(pd.concat([part.pairs.places for part in parts]).drop_duplicates(["kind", "id"]))
    rows = []
    spots = []
    for part in parts:
        for blocker, pairs in Counter(part.blockers).items():
            if blocker.xy:
                sizes_m = blocker.needed_m, blocker.available_m
                rows.append((part.name, blocker.id, blocker.limit, *sizes_m, blocker.text, pairs))
                spots.append(shapely.Point(blocker.xy))
    types = {"vessel_class": object, "id": object, "limit": object, "needed_m": float, "available_m": float}
    types |= {"reason": object, "pairs": int}
    blockers = pd.DataFrame(rows, columns=list(types)).astype(types)
    lines = np.concatenate([part.lines for part in parts if part.lines is not None])
    return {
        "routes": map_layer(table, lines, places.crs, "LineString"),
        "blockers": map_layer(blockers, spots, places.crs, "Point"),
        "places": map_layer(places[["id", "name", "kind"]], points_of(places), places.crs, "Point"),
    }
