"""The town's layers, drawn from its plan."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import shapely.affinity
from shapely import LineString, Point, Polygon
from shapely.geometry.base import BaseGeometry

from iwlt_gis.sources.town import layout
from iwlt_gis.sources.town.layout import CANALS, at

CRS = "EPSG:28992"
BUSINESSES = 200
_KINDS = {"restaurant": 0.36, "cafe": 0.24, "bar": 0.15, "hotel": 0.1, "shop": 0.15}
_SIGNS = ("Golden", "Old", "Little", "Blue", "Three", "Silver", "Merry", "Green", "White", "Royal", "Quiet", "Red")
_EMBLEMS = "Anchor Heron Barge Lantern Eel Swan Barrel Mill Oar Tulip Bell Pike Kettle Crane Willow Key Otter Sail"

Feature = dict[str, Any]


def town_layers() -> dict[str, gpd.GeoDataFrame]:
    """The same town every time, in the study's field names."""
    rng = np.random.default_rng(7)
    waterways = _waterways()
    streets = _streets()
    water = shapely.union_all([canal.line.buffer(canal.water_m / 2, cap_style="flat") for canal in CANALS])
    rows = {
        "waterways": waterways,
        "structures": _structures(streets, rng),
        "streets": streets,
        "customers": _businesses(streets, water, rng),
        "satellites": [{"id": f"Q{n}", "name": name, "geometry": p} for n, (name, p) in enumerate(layout.QUAYS, 1)],
        "depots": [dict(zip(("id", "name", "kind", "geometry"), depot, strict=True)) for depot in layout.DEPOTS],
        "districts": [_district(number, *district) for number, district in enumerate(layout.DISTRICTS, 1)],
        "water_areas": [{"id": "A1", "name": "River and canals", "geometry": water}],
    }
    frames = {name: gpd.GeoDataFrame(layer, crs=CRS) for name, layer in rows.items()}
    for frame in frames.values():
        frame["geometry"] = gpd.GeoSeries(layout.bent(frame.geometry.to_numpy()), crs=CRS)
    return frames


def _cut_at_junctions(lines: Sequence[BaseGeometry]) -> list[tuple[int, LineString]]:
    """Each piece between two junctions, with the number of its line."""
    pieces = shapely.get_parts(shapely.union_all(lines, grid_size=0.01))
    middles = shapely.line_interpolate_point(pieces, 0.5, normalized=True)
    owners = shapely.STRtree(lines).nearest(middles)
    along = shapely.line_locate_point(np.array(lines)[owners], middles)
    return [(int(owners[n]), pieces[n]) for n in np.lexsort((along, owners))]


def _waterways() -> list[Feature]:
    # A canal's end overshoots a little, so that it surely cuts the one it meets.
    ends = [shapely.affinity.scale(canal.line, 1.0002, 1.0002) for canal in CANALS]
    pieces = [(CANALS[owner], piece) for owner, piece in _cut_at_junctions(ends) if piece.length > 1]
    return [
        {
            "id": f"W{number}",
            "name": canal.name,
            "profile": canal.profile,
            "oneway": int(canal.oneway),
            "speed_limit_kmh": 12 if canal.profile == "River" else 6,
            "geometry": piece,
        }
        for number, (canal, piece) in enumerate(pieces, 1)
    ]


def _streets() -> list[Feature]:
    plan: list[tuple[str, BaseGeometry, str, int]] = [
        (name, line, highway, 0) for name, line, highway in layout.STREETS
    ]
    for canal in CANALS[1:]:
        is_ring = len(canal.line.coords) > 3
        for side in (1, -1):
            bank = canal.line.offset_curve(side * (canal.water_m / 2 + 6), join_style="mitre")
            plan.append((f"{canal.name.rsplit(' ', 1)[0]} Quay", bank, "residential", side if is_ring else 0))
    pieces = _without_stubs(_cut_at_junctions([line for _, line, _, _ in plan]))
    rows = []
    for number, (owner, piece) in enumerate(pieces, 1):
        name, _, highway, oneway = plan[owner]
        rows.append(
            {
                "id": f"S{number}",
                "name": name,
                "highway": highway,
                "walk": True,
                "cycle": highway != "footway",
                "drive": highway not in ("footway", "pedestrian"),
                "oneway_cycle": oneway if name == "Abbey Quay" else 0,
                "oneway_drive": oneway,
                "geometry": piece,
            }
        )
    return rows


def _without_stubs(pieces: list[tuple[int, LineString]]) -> list[tuple[int, LineString]]:
    """Drop the short dead ends by which a street overshoots its last junction."""
    degree = Counter(piece.coords[end] for _, piece in pieces for end in (0, -1))
    return [
        (owner, piece)
        for owner, piece in pieces
        if piece.length > 30 or min(degree[piece.coords[0]], degree[piece.coords[-1]]) > 1
    ]


def _structures(streets: list[Feature], rng: np.random.Generator) -> list[Feature]:
    rows: list[Feature] = []
    tree = shapely.STRtree([street["geometry"] for street in streets])
    for canal in CANALS:
        for street in (streets[n] for n in sorted(tree.query(canal.line, "crosses"))):
            movable = canal.movable or (canal.name, street["name"]) == ("Town Moat", "Waterfront")
            rows.append(
                {
                    "id": f"B{len(rows) + 1}",
                    "name": f"{street['name']} over {canal.name}",
                    "kind": "movable_bridge" if movable else "fixed_bridge",
                    "clearance_m": 1.3 if movable else round(rng.uniform(*canal.clearance_m), 2),
                    "width_m": round(min(0.45 * canal.water_m, 9), 1),
                    "delay_min": 5 if movable else None,
                    "geometry": canal.line.intersection(street["geometry"]).centroid,
                }
            )
    name, place = layout.LOCK
    return [*rows, {"id": "L1", "name": name, "kind": "lock", "width_m": 7, "delay_min": 12, "geometry": place}]


def _businesses(streets: list[Feature], water: BaseGeometry, rng: np.random.Generator) -> list[Feature]:
    """Doors beside the streets, most of them near the old harbour."""
    lines = np.array([street["geometry"] for street in streets])
    from_centre_m = shapely.distance(shapely.centroid(lines), Point(0, -120))
    weight = shapely.length(lines) * np.exp(-from_centre_m / 330) * (from_centre_m < 720)
    names = [f"The {sign} {emblem}" for sign in _SIGNS if sign != "Three" for emblem in _EMBLEMS.split()]
    names = list(rng.permutation(names + [f"The Three {emblem}s" for emblem in _EMBLEMS.split()]))
    shore = water.buffer(8)
    rows: list[Feature] = []
    while len(rows) < BUSINESSES:
        line = lines[rng.choice(len(lines), p=weight / weight.sum())]
        door = line.offset_curve(rng.choice([-7, 7])).interpolate(rng.uniform(0.1, 0.9), normalized=True)
        if not door.is_empty and not shore.contains(door):
            kind = str(rng.choice(list(_KINDS), p=list(_KINDS.values())))
            rows.append({"id": f"C{len(rows) + 1}", "name": str(names.pop()), "kind": kind, "geometry": door})
    return rows


def _district(number: int, name: str, first: float, last: float, inner_m: float, outer_m: float) -> Feature:
    def arc(radius_m: float) -> list[Point]:
        points = [at(radius_m, degrees) for degrees in range(int(first), int(last) + 1)]
        shore_y = layout.WATERFRONT_Y + 12
        west = [Point(-radius_m, shore_y)] if first == 0 else []
        east = [Point(radius_m, shore_y)] if last == 180 else []
        return [*west, *points, *east]

    outline = Polygon(arc(outer_m) + (arc(inner_m)[::-1] if inner_m else []))
    return {"id": f"N{number}", "name": name, "geometry": outline}
