"""Waterways, with their limits."""

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Row, Way, frame_of
from iwlt_gis.sources.osm.pieces import Piece, arms_at, pieces_of, spot_id
from iwlt_gis.sources.osm.structures.parts import parts_in
from iwlt_gis.sources.osm.tags.reader import Tags, note_unread_tags
from iwlt_gis.sources.osm.tags.waterway_rules import (
    boats_use,
    is_bridge,
    is_turning_point,
    is_unfit,
    is_waterway,
    limits_of,
    waterway_fields,
)


def sailed_ways(data: OsmData) -> list[Way]:
    return [way for way in data.ways.values() if is_waterway(way.tags)]


def osm_waterways(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    ways = sailed_ways(data)
    fields = {way.id: waterway_fields(data.way_reader(way)) for way in ways}
    unfit = [way for way in _unfit(data, ways) if not fields[way.id]["closed"]]
    for way in unfit:
        fields[way.id]["closed"] = True
    limits = _limits_on_nodes(data, ways)
    pieces = list(pieces_of(data, ways, "waterways", notes, cut_at=limits))
    for piece in pieces:
        piece.fields = fields[piece.way.id]
    pieces += _spots(pieces, limits)

    text = tr(
        "It is taken as closed: it is buried, dry at times or not dug for boats, and no tag says that boats use it."
    )
    names = {f"w{way.id}": way.tags.get("name") or "" for way in unfit}
    notes.add("waterways", "assumed", text, names, names.values(), code="unfit-water", field="closed")
    doubtful = [f"w{way.id}" for way in ways if fields[way.id]["oneway"] and not _has_direction_for_boats(way.tags)]
    text = tr("Its tag oneway is taken as a rule for boats, though it may mean the flow.")
    notes.add("waterways", "assumed", text, doubtful, code="oneway-or-flow", field="oneway")
    _note_unread_tags(data, ways, notes)
    return frame_of([piece.row() for piece in pieces])


def _note_unread_tags(data: OsmData, ways: list[Way], notes: Notes) -> None:
    """Structures are made later, but share these ways and nodes, so what they will read is read here too."""
    for part in parts_in(data):
        part.hours()
        part.max_length_m()
        part.delay_min()
    nodes = sorted({node for way in ways for node in way.nodes if node in data.node_tags})
    note_unread_tags([*map(data.way_reader, ways), *map(data.node_reader, nodes)], "waterways", notes)


def _has_direction_for_boats(tags: Tags) -> bool:
    return "oneway" not in tags or "oneway:boat" in tags or "oneway:motorboat" in tags


def _unfit(data: OsmData, ways: list[Way]) -> list[Way]:
    """A tunnel between two stretches that boats use is theirs too, but a culvert is a pipe wherever it lies."""
    used = {way.id for way in ways if boats_use(data.way_reader(way))}
    allowed = [way for way in ways if way.id in used and data.way_reader(way).access("motorboat", "boat") is not False]
    on_used_water = {node for way in allowed for node in way.nodes}

    def links_used_water(way: Way) -> bool:
        ends = way.nodes[:1] + way.nodes[-1:]
        is_tunnel = way.tags.get("tunnel") != "culvert" and not is_unfit(_without_roof(way.tags))
        return is_tunnel and all(node in on_used_water for node in ends)

    return [way for way in ways if is_unfit(way.tags) and way.id not in used and not links_used_water(way)]


def _without_roof(tags: Tags) -> Tags:
    return {key: value for key, value in tags.items() if key not in ("tunnel", "covered")}


def _limits_on_nodes(data: OsmData, ways: list[Way]) -> dict[int, dict[str, float]]:
    """A turning point's length is no limit to passing, and a road's limits are not the canal's."""
    on_streets = {node for way in data.ways.values() if "highway" in way.tags for node in way.nodes}
    limits = {}
    for node in (node for way in ways for node in way.nodes if node in data.node_tags):
        tags = data.node_tags[node]
        is_the_road_s = "highway" in tags or (node in on_streets and not tags.keys() & {"waterway", "seamark:type"})
        if is_the_road_s or is_turning_point(tags):
            continue
        found = limits_of(data.node_reader(node))
        if is_bridge(tags):  # the height is its clearance, and it may open
            found.pop("max_air_draught_m", None)
        if found:
            limits[node] = found
    return limits


def _spots(pieces: list[Piece], limits: dict[int, dict[str, float]]) -> list[Piece]:
    """A limit on a node holds for a few metres of each way through it, so that the water up to it stays open."""
    added = []
    for node, arms in arms_at(pieces, limits).items():
        for number, arm in enumerate(arms[:-1] or arms, 1):
            changes: Row = {}
            for field, size_m in limits[node].items():
                own_m = arm.piece.fields[field]
                if not (isinstance(own_m, float) and own_m <= size_m):
                    changes[field] = size_m
            added += arm.changed(spot_id(node, number), changes) if changes else []
    return added
