"""A file or project layer that the planner gave, and what the engine made of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from qgis.core import QgsFields, QgsProject, QgsVectorLayer

from ...catalogue.messages import mark
from ...layers import file_and_table, write_table

Section = dict[str, Any]  # of a recipe

JOIN = "join"
AREA = "area"
RASTERS = ("depth", "bed_level")
ROLES = {
    "osm": mark("OpenStreetMap data"),
    "waterways": mark("Waterways"),
    "structures": mark("Bridges and locks"),
    "streets": mark("Streets"),
    "customers": mark("Businesses"),
    "satellites": mark("Quays"),
    "depots": mark("Depots"),
    "districts": mark("Districts"),
    "zones": mark("Zones with hours or a weight limit"),
    "assets": mark("Weak quay walls, bridges and cellars"),
    "water_areas": mark("Water areas, to measure widths from"),
    "water_levels": mark("Water levels"),
    "depth": mark("Depth raster"),
    "bed_level": mark("Bed level raster"),
    "profiles": mark("Passage profiles"),
    "vessel_classes": mark("Vessel classes"),
    "street_vehicles": mark("Street vehicles"),
    "landings": mark("Landings"),
    "buildings": mark("Buildings"),
    "parks": mark("Parks"),
    JOIN: mark("More columns for another file"),
    AREA: mark("Only an outline to clip to"),
}


@dataclass(eq=False)
class Source:
    title: str
    file: Path
    table: str = ""
    layer_id: str = ""  # if it is a layer of the project
    role: str | None = None
    is_settled: bool = False  # the planner chose its role
    facts: dict[str, Any] = field(default_factory=dict)  # columns, codes, geometry and open points
    drafted: Section = field(default_factory=dict)
    joined_to: Source | None = None
    join: Section = field(default_factory=dict)  # the columns that match: theirs is `on`, and ours `key`

    @property
    def place(self) -> Section:
        return {"file": self.file, "layer": self.table} if self.table else {"file": self.file}

    @property
    def address(self) -> str:
        return f"{self.file}|layername={self.table}" if self.table else str(self.file)

    @property
    def request(self) -> str:
        """For ``iwlt recipe``."""
        role = f"{self.role}=" if self.is_settled and self.role not in (None, JOIN, AREA) else ""
        title = f"|title={self.title.replace('|', ' ')}" if self.layer_id else ""
        return f"{role}{self.address}{title}"

    @property
    def has_areas(self) -> bool:
        return "Polygon" in (self.facts.get("geometry") or "")

    def follow_its_layer(self, project: QgsProject, copy: Path) -> None:
        """A layer that its file alone does not hold, as QGIS shows it now, is saved as ``copy``."""
        layer = project.mapLayer(self.layer_id)
        if layer is None:
            return
        file, table = file_and_table(layer)
        if isinstance(layer, QgsVectorLayer) and not _is_plain_file(layer):
            copy.parent.mkdir(parents=True, exist_ok=True)
            write_table(layer, copy, "layer")
            file, table = copy, ""
        self.file = file or self.file
        self.table = table

    def assigned_crs(self, project: QgsProject) -> str:
        """The planner may have given a layer another CRS than its file has."""
        layer = project.mapLayer(self.layer_id)
        code = layer.crs().authid() if layer is not None else ""
        return code if code.startswith("EPSG:") else ""


def _is_plain_file(layer: QgsVectorLayer) -> bool:
    """Whether it has no filter, join, virtual field or unsaved edit."""
    fields = layer.fields()
    file = file_and_table(layer)[0]
    stored = getattr(QgsFields.FieldOrigin, "OriginProvider")  # noqa: B009 (the stubs lack it)
    all_stored = all(fields.fieldOrigin(at) == stored for at in range(fields.count()))
    is_file = layer.providerType() == "ogr" and file is not None and file.is_file()
    is_whole = "geometrytype=" not in layer.source() and not layer.subsetString()
    return is_file and is_whole and all_stored and not layer.isModified()
