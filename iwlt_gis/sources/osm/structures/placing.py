"""Each part on the water that it belongs to: a stretch between two junctions, and a distance along that."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from iwlt_gis.sources.osm.data import OsmData
from iwlt_gis.sources.osm.structures.parts import Part, parts_in, unmarked_decks
from iwlt_gis.sources.osm.tags.waterway_rules import is_waterway
from iwlt_gis.sources.osm.waterways import sailed_ways
from iwlt_gis.sources.values.crs import WGS84

_ON_THE_WATER_M = 15
_TURNING_WITHIN_M = 50  # a turning basin lies beside the fairway
_ALONG_THE_DECK_M = 100


@dataclass(frozen=True, slots=True)
class Placed:
    part: Part  # its shape is in metres
    spot: shapely.Point  # on the centre line
    stretch: int
    along_m: float
    aside_m: float  # from the centre line to where it is mapped

    def apart_m(self, other: "Placed") -> float:
        """Along the water; infinite if a junction or land lies between them."""
        if self.stretch == other.stretch:
            return abs(self.along_m - other.along_m)
        straight_m = self.spot.distance(other.spot)
        return straight_m if straight_m < 3 else np.inf  # on either side of the same junction


class _Water:
    def __init__(self, waterways: gpd.GeoDataFrame) -> None:
        lines = waterways.geometry.to_numpy()
        is_low = waterways["level"].fillna(0).to_numpy() <= 0
        self.low = shapely.STRtree(lines[is_low])
        # The union leaves one of each pair of doubled lines. An aqueduct makes no junction with the water beneath.
        merged = [shapely.line_merge(shapely.union_all(lines[rows])) for rows in (is_low, ~is_low) if rows.any()]
        self.stretches = shapely.STRtree(shapely.get_parts(merged))

    def near(self, part: Part, point: BaseGeometry, within_m: float) -> Iterator[Placed]:
        for stretch in self.stretches.query_nearest(point, within_m, all_matches=False):
            line = self.stretches.geometries[stretch]
            along_m = line.project(point)
            yield Placed(part, line.interpolate(along_m), int(stretch), along_m, line.distance(point))

    def crossings(self, shape: BaseGeometry) -> list[shapely.Point]:
        """A line or an area stands in the middle of each stretch of water that it covers."""
        crossed = self.low.geometries[self.low.query(shape, "intersects")]
        pieces = shapely.get_parts(shapely.union_all(shapely.intersection(crossed, shape)))
        is_point = shapely.get_dimensions(pieces) == 0
        stretches = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(pieces[~is_point]))))
        return [*pieces[is_point], *shapely.line_interpolate_point(stretches, 0.5, normalized=True)]


def placed_parts(data: OsmData, waterways: gpd.GeoDataFrame) -> list[Placed]:
    """``waterways`` is in metres. They may be the city's own, which lie a little beside those of OpenStreetMap."""
    parts = [*parts_in(data), *unmarked_decks(data)]
    shapes = _in_metres([part.shape for part in parts], waterways)
    parts = [replace(part, shape=shapely.make_valid(shape)) for part, shape in zip(parts, shapes, strict=True)]
    water = _Water(waterways)
    sailed = sailed_ways(data)
    sailed_lines = shapely.STRtree(_in_metres([*data.lines(way.id for way in sailed)], waterways))
    elsewhere = {node for way in data.ways.values() if _is_ditch(way.tags) for node in way.nodes}
    elsewhere -= {node for way in sailed for node in way.nodes}
    decks = shapely.STRtree([part.shape for part in parts if part.role == "deck"])

    placed = []
    for part in parts:
        # A weir in a ditch is not on the canal beside it. With no such canal, the ditch is the city's line.
        if part.node in elsewhere and len(sailed_lines.query(part.shape, "dwithin", 2 * _ON_THE_WATER_M)):
            continue
        found = list(_places_of(part, water))
        placed += found if found or part.role != "mark" else _under_its_deck(part, decks, water)
    return placed


def _is_ditch(tags: dict[str, str]) -> bool:
    is_water = tags.get("waterway") in ("drain", "ditch", "stream", "pressurised", "fish_pass", "canoe_pass")
    return is_water and not is_waterway(tags)


def _in_metres(shapes: list[BaseGeometry], like: gpd.GeoDataFrame) -> list[BaseGeometry]:
    return list(gpd.GeoSeries(shapes, crs=WGS84).to_crs(like.crs or WGS84))


def _places_of(part: Part, water: _Water) -> Iterator[Placed]:
    shape = part.shape
    is_waterway_itself = is_waterway(part.reader.tags)
    if part.role == "turning_point":
        yield from water.near(part, shape.centroid, _TURNING_WITHIN_M)
    elif part.node is not None:
        yield from water.near(part, shape, _ON_THE_WATER_M)
    elif is_waterway_itself and part.role != "deck":
        yield from water.near(part, shape.interpolate(0.5, normalized=True), _ON_THE_WATER_M)
    else:
        for crossing in water.crossings(shape):
            # An aqueduct meets the canal that it carries at its ends, and may be that canal in the city's own layer.
            is_own_water = is_waterway_itself and not _crosses_at(shape, crossing, water)
            if not is_own_water:
                yield from water.near(part, crossing, 1)


def _crosses_at(aqueduct: BaseGeometry, spot: shapely.Point, water: _Water) -> bool:
    beneath = water.low.geometries[water.low.query(spot, "dwithin", 0.01)]
    ends = shapely.get_parts(aqueduct.boundary)
    follows = [max(shapely.distance(line, ends), default=0) < 3 for line in beneath]
    return spot.distance(aqueduct.boundary) > 1 and not all(follows)


def _under_its_deck(mark: Part, decks: shapely.STRtree, water: _Water) -> list[Placed]:
    """On a wide river, the mark of a span may lie far from the centre line. Its deck tells which water it is on."""
    own_decks = decks.geometries[decks.query(mark.shape, "dwithin", 3)]
    crossings = [spot for deck in own_decks for spot in water.crossings(deck)]
    nearest = min(crossings, key=mark.shape.distance, default=None)
    if nearest is None or (aside_m := mark.shape.distance(nearest)) > _ALONG_THE_DECK_M:
        return []
    return [replace(placed, aside_m=aside_m) for placed in water.near(mark, nearest, 1)]
