"""The layer of structures, placed on the study's waterways, which may be the city's own."""

import math
from collections import Counter

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Row
from iwlt_gis.sources.osm.structures.merging import Structure, merged
from iwlt_gis.sources.osm.structures.placing import placed_parts
from iwlt_gis.sources.osm.tags.reader import LOOKS_LIKE_A_CLEARANCE, note_unread_tags

DELAY_MIN = {"lock": 15, "movable_bridge": 5}


def osm_structures(data: OsmData, waterways: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """``waterways`` is in metres, and so is the result."""
    placed = placed_parts(data, waterways) if len(waterways) else []
    structures = merged(placed)
    _note_delays(Counter(each.kind for each in structures if not _mapped_delay_min(each)), notes)
    flood_gates = sorted({each.part.id for each in placed if each.part.role == "flood_gate"})
    text = tr("The flood gate is taken to stand open.")
    notes.add("structures", "assumed", text, flood_gates, code="flood-gate-open")
    note_unread_tags([each.part.reader for each in placed], "structures", notes, LOOKS_LIKE_A_CLEARANCE)

    crossings: Counter[str] = Counter()  # one road may cross several canals
    rows = []
    for structure in structures:
        name = structure.parts[0].part.id
        crossings[name] += 1
        rows.append({"id": name if crossings[name] == 1 else f"{name}-{crossings[name]}", **_fields(structure)})
    return gpd.GeoDataFrame(rows, crs=waterways.crs) if rows else gpd.GeoDataFrame(geometry=[], crs=waterways.crs)


def _fields(structure: Structure) -> Row:
    parts = [each.part for each in structure.parts]
    is_worked = structure.kind in DELAY_MIN
    lengths_m = [part.max_length_m() for part in parts]
    return {
        "name": next(filter(None, (part.name for part in parts)), None),
        "kind": structure.kind,
        "clearance_m": structure.opening.clearance_m,
        "open_clearance_m": structure.opening.open_clearance_m,
        "width_m": structure.opening.width_m,
        "side_clearance_m": structure.side_opening.clearance_m,
        "side_width_m": structure.side_opening.width_m,
        "max_length_m": min(filter(math.isfinite, lengths_m), default=math.nan),
        "delay_min": _mapped_delay_min(structure) or DELAY_MIN.get(structure.kind, math.nan),
        "hours": next(filter(None, [part.hours() for part in parts]), None) if is_worked else None,
        "geometry": structure.parts[0].spot,
    }


def _mapped_delay_min(structure: Structure) -> float | None:
    delays_min = [each.part.delay_min() for each in structure.parts if structure.kind in DELAY_MIN]
    return max(filter(math.isfinite, delays_min), default=None)


def _note_delays(counts: Counter[str], notes: Notes) -> None:
    if counts["lock"]:
        text = tr_plural(
            "OpenStreetMap tells no delay for one lock, so it is given {delay_min} min.",
            "OpenStreetMap tells no delay for {count} locks, so each is given {delay_min} min.",
            counts["lock"],
            delay_min=DELAY_MIN["lock"],
        )
        notes.remark("structures", "assumed", text, code="assumed-lock-delay")
    if counts["movable_bridge"]:
        text = tr_plural(
            "OpenStreetMap tells no delay for one movable bridge, so it is given {delay_min} min.",
            "OpenStreetMap tells no delay for {count} movable bridges, so each is given {delay_min} min.",
            counts["movable_bridge"],
            delay_min=DELAY_MIN["movable_bridge"],
        )
        notes.remark("structures", "assumed", text, code="assumed-bridge-delay")
