"""Bridges, locks and weirs, placed on the study's waterways, which may be the city's own."""

import math
from collections.abc import Iterator

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Tags
from iwlt_gis.sources.osm.tags import Row, access, amount, frame_of, is_set
from iwlt_gis.sources.osm.waterways import CLEARANCE_KEYS, is_waterway
from iwlt_gis.sources.values.shapes import as_crossings

DELAY_MIN = {"lock": 15, "movable_bridge": 5}

_ON_THE_WATER_M = 15
_CHAMBER_M = 100
# Objects of one family, this near along one canal, are one structure: a road and its pavements, a lock and its gates.
_SAME_WITHIN_M = {"bridge": 25, "lock": 200, "barrier": 10}
_MOVABLE = ("opening", "lifting", "swing", "bascule", "drawbridge", "pontoon", "retractable", "transporter")
_BARRIERS = ("weir", "dam", "waterfall")


def osm_structures(data: OsmData, waterways: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """``waterways`` is in metres, and so is the result."""
    found = frame_of([*_nodes(data), *_ways(data)]).to_crs(waterways.crs)
    if found.empty or waterways.empty:
        return found.iloc[:0]
    rows = _merged(_on_waterways(found, waterways))
    for kind, delay_min in DELAY_MIN.items():
        if count := sum(row["kind"] == kind for row in rows):
            text = f"OpenStreetMap tells no delays; each {kind.replace('_', ' ')} ({count}) is given {delay_min} min"
            notes.remark("structures", "assumed", text)
    structures = gpd.GeoDataFrame(rows, crs=waterways.crs) if rows else found.iloc[:0]
    return structures.assign(delay_min=structures["kind"].map(DELAY_MIN))


def _has_bridge_mark(tags: Tags) -> bool:
    return tags.get("seamark:type") == "bridge" or any(key.startswith("seamark:bridge:") for key in tags)


def _row(name: str, tags: Tags, family: str, shape: shapely.Geometry, *, crosses: bool = False) -> Row:
    movable = tags.get("bridge") == "movable" or tags.get("seamark:bridge:category") in _MOVABLE
    # On the road above, physical limits are the road's.
    clearance_keys = (*CLEARANCE_KEYS[: 2 if crosses else None], "maxheight:marine")
    return {
        "id": name,
        "name": next((tags[key] for key in ("bridge:name", "lock_name", "seamark:name", "name") if key in tags), None),
        "family": family,
        "kind": family if family != "bridge" else "movable_bridge" if movable else "fixed_bridge",
        "clearance_m": amount(tags, *clearance_keys),
        "open_clearance_m": amount(tags, "seamark:bridge:clearance_height_open"),
        "width_m": amount(tags, "seamark:bridge:clearance_width"),
        "crosses": crosses,
        "geometry": shape,
    }


def _nodes(data: OsmData) -> Iterator[Row]:
    for node, tags in data.node_tags.items():
        if _has_bridge_mark(tags):
            yield _row(f"n{node}", tags, "bridge", shapely.Point(data.places[node]))
        elif tags.get("waterway") == "lock_gate" or is_set(tags, "lock"):
            yield _row(f"n{node}", tags, "lock", shapely.Point(data.places[node]))
        elif tags.get("waterway") in _BARRIERS and not access(tags, "motorboat", "boat"):
            yield _row(f"n{node}", tags, "barrier", shapely.Point(data.places[node]))


def _ways(data: OsmData) -> Iterator[Row]:
    for way in data.ways.values():
        tags = way.tags
        name = f"w{way.id}"
        is_bridge = is_set(tags, "bridge") or tags.get("man_made") == "bridge" or _has_bridge_mark(tags)
        if not (is_bridge or "waterway" in tags) or not (runs := data.runs(way)):
            continue
        line = data.line(max(runs, key=len))
        if not is_waterway(tags):
            if is_bridge or tags["waterway"] in _BARRIERS:
                yield _row(name, tags, "bridge" if is_bridge else "barrier", line, crosses=True)
            continue
        middle = line.interpolate(0.5, normalized=True)
        if is_set(tags, "lock"):
            yield _row(name, tags, "lock", middle)
        if _has_bridge_mark(tags) or is_set(tags, "tunnel") or is_set(tags, "covered") or "maxheight:physical" in tags:
            height = {"maxheight:physical": tags["maxheight"]} if "maxheight" in tags else {}
            yield _row(f"{name}-roof", {**height, **tags}, "bridge", middle)


def _on_waterways(found: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A point for each crossing and each mark, with the canal that it lies on."""
    lines = waterways.geometry.to_numpy()
    # A bridge on the ground passes under an aqueduct, and an aqueduct does not cross itself.
    low = lines[waterways["level"].fillna(0).to_numpy() <= 0]
    crossing = np.isin(np.arange(len(found)), shapely.STRtree(low).query(found.geometry, "intersects")[0])
    found = found[crossing | ~found["crosses"]]
    found = found.set_geometry(as_crossings(found.geometry.to_numpy(), low), crs=found.crs).explode(ignore_index=True)
    rows, nearest = shapely.STRtree(lines).query_nearest(found.geometry, _ON_THE_WATER_M, all_matches=False)
    found = found.iloc[rows].assign(line=nearest, canal=waterways["name"].to_numpy()[nearest])
    again = found.groupby("id").cumcount()
    return found.assign(id=found["id"].where(again == 0, found["id"] + "-" + (again + 1).astype(str)))


def _is_measured(row: Row) -> bool:
    return math.isfinite(row["clearance_m"])


def _merged(found: gpd.GeoDataFrame) -> list[Row]:
    """The best described object stands for its neighbours, and takes from them what it lacks."""
    rows = found.to_dict("records")
    tree = shapely.STRtree(found.geometry.to_numpy())
    kept: dict[int, Row] = {}
    # A lock's chamber ("w") goes before its gates ("n"), and a mark on the water before the road above.
    ranks = [(not _is_measured(r), r["crosses"], r["family"] == "lock" and r["id"][0] == "n", r["id"]) for r in rows]
    for number in sorted(range(len(rows)), key=ranks.__getitem__):
        row = rows[number]
        near = tree.query(row["geometry"], "dwithin", _SAME_WITHIN_M[row["family"]])
        twins = [kept[n] for n in near if n in kept and _is_same(kept[n], row)]
        if not twins:
            kept[number] = row
            continue
        twin = min(twins, key=lambda other: other["geometry"].distance(row["geometry"]))
        twin["width_m"] = np.fmin(twin["width_m"], row["width_m"])
        if not isinstance(twin["name"], str):
            twin["name"] = row["name"]
        if row["kind"] == "movable_bridge" and not _is_measured(twin):
            twin["kind"] = row["kind"]
    return list(kept.values())


def _is_same(kept: Row, row: Row) -> bool:
    if kept["family"] != row["family"] or _is_measured(row):
        return False
    same_canal = kept["line"] == row["line"] or (isinstance(row["canal"], str) and kept["canal"] == row["canal"])
    if row["family"] != "lock":
        return same_canal
    # Two chambers side by side are two locks; a gate belongs to the chamber or the gate beside it.
    is_gate = row["id"][0] == "n"
    return is_gate and (same_canal or kept["geometry"].distance(row["geometry"]) < _CHAMBER_M)
