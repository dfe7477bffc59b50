"""The findings of ``inspect`` as a table and as map layers."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.findings.inspection import Inspection
from iwlt_gis.network.graphs.arrays import Objects
from iwlt_gis.results.files import write_result
from iwlt_gis.results.tables.workbook import write_csv, write_workbook
from iwlt_gis.study.study import Study

_FIELDS = ["severity", "kind", "layer", "id", "message", "code", "changes_answer"]


def _geometries(inspection: Inspection) -> Objects:
    geometries = np.array([finding.geometry for finding in inspection.findings], dtype=object)
    geometries[~np.isfinite(shapely.bounds(geometries)).all(axis=1)] = None
    return geometries


def _spots(geometries: Objects) -> Objects:
    spots = shapely.point_on_surface(geometries)
    is_line = shapely.get_dimensions(geometries) == 1
    spots[is_line] = shapely.line_interpolate_point(geometries[is_line], 0.5, normalized=True)
    return spots


def finding_table(inspection: Inspection) -> pd.DataFrame:
    """A row for each finding, with a point on it in the study's CRS, if it has a place."""
    rows = [[getattr(finding, name) for name in _FIELDS] for finding in inspection.findings]
    xy = shapely.bounds(_spots(_geometries(inspection))).round(2)
    table = pd.DataFrame(rows, columns=_FIELDS, dtype=object).astype({"changes_answer": bool})
    return table.assign(x=xy[:, 0], y=xy[:, 1])


def write_findings(path: Path, study: Study, inspection: Inspection, table: pd.DataFrame) -> None:
    match path.suffix.lower():
        case ".csv":
            write_csv(path, table)
        case ".xlsx":
            write_workbook(path, {"findings": table})
        case _:
            meta = {"unverified_share": inspection.unverified_share}
            write_result(path, "findings", _layers(study, inspection, table), meta)


def _layers(study: Study, inspection: Inspection, table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each finding with a place is a point, so that a gap of a metre shows at any scale; some are a line too."""
    geometries = _geometries(inspection)
    is_line = shapely.get_dimensions(geometries) == 1
    lines = [shapely.multilinestrings(shapely.get_parts(line)) for line in geometries[is_line]]
    # One finding on many places shows each of them.
    is_scattered = shapely.get_type_id(geometries) == shapely.GeometryType.MULTIPOINT
    spots, rows = shapely.get_parts(np.where(is_scattered, geometries, _spots(geometries)), return_index=True)
    layers = {
        "findings": table,
        "finding_points": map_layer(table[_FIELDS].iloc[rows], spots, study.crs, "Point"),
        "finding_lines": map_layer(table.loc[is_line, _FIELDS], lines, study.crs, "MultiLineString"),
    }
    if inspection.connectors:
        layers["connectors"] = pd.concat(inspection.connectors, ignore_index=True)
    if inspection.unverified is not None:
        layers["unverified"] = inspection.unverified
    return layers
