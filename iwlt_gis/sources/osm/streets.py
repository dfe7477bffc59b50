"""Streets and ferries, with the barriers on them."""

from collections import Counter
from itertools import pairwise

import geopandas as gpd
from scipy.cluster.hierarchy import DisjointSet

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Row, Way, frame_of
from iwlt_gis.sources.osm.pieces import Arm, Piece, arms_at, pieces_of, spot_id
from iwlt_gis.sources.osm.tags.reader import TagReader, note_unread_tags
from iwlt_gis.sources.osm.tags.street_access import DRIVING_KEYS, MODES
from iwlt_gis.sources.osm.tags.street_rules import (
    BARRIERS_AS_LINES,
    DEFAULT_MODES,
    FERRY,
    StreetRules,
    barrier_rules,
    ferry_rules,
    is_movable_bollard,
    is_street,
    limits_access,
    street_rules,
)

__all__ = ["DEFAULT_MODES", "FERRY", "MODES", "osm_streets"]

_LIMITS_ON_NODES = ("maxweight", "maxaxleload", "maxwidth", "maxheight", "maxlength", "ford")


def osm_streets(data: OsmData, notes: Notes) -> gpd.GeoDataFrame:
    ways = _without_lone_squares(_streets(data), notes)
    rules = {way.id: street_rules(data.way_reader(way)) for way in ways}
    ferries = [way for way in data.ways.values() if way.tags.get("route") == "ferry" and way.id not in rules]
    rules |= {way.id: ferry_rules(data.way_reader(way)) for way in ferries}
    piers = _piers_of(data, ferries, rules)
    ways += [*ferries, *piers]
    kinds = {way.id: FERRY for way in ferries} | {way.id: "pier" for way in piers}
    fields: dict[int, Row] = {
        way.id: {
            "name": way.tags.get("name"),
            "highway": kinds.get(way.id) or way.tags["highway"],
            **rules[way.id].fields(),
            "level": data.way_reader(way).level(),
        }
        for way in ways
    }
    barriers = _barriers(data)
    pieces = list(pieces_of(data, ways, "streets", notes, cut_at=barriers))
    for piece in pieces:
        piece.fields = fields[piece.way.id]
    arms = arms_at(pieces, barriers)
    pieces += _barrier_pieces(arms, barriers, rules, notes)

    text = tr("The ferry counts as a street of its own length: waiting for it takes no time.")
    notes.add("streets", "assumed", text, [f"w{way.id}" for way in ferries], code="ferry-as-street")
    note_unread_tags([*map(data.way_reader, ways), *(barriers[node] for node in arms)], "streets", notes)
    return frame_of([piece.row() for piece in pieces])


def _streets(data: OsmData) -> list[Way]:
    """A square is followed along its outline."""
    ways = {way.id: way for way in data.ways.values() if is_street(way.tags)}
    for square in data.relations:
        if is_street(square.tags):
            outline = [data.ways[way] for way in square.ways if way in data.ways and way not in ways]
            ways.update({way.id: Way(way.id, way.nodes, square.tags | {"area": "yes"}) for way in outline})
    return list(ways.values())


def _without_lone_squares(ways: list[Way], notes: Notes) -> list[Way]:
    """Some towns have every pavement drawn as an area. One that no street leads to is only a picture."""
    squares = [way for way in ways if way.tags.get("area") == "yes"]
    on_streets = {node for way in ways if way.tags.get("area") != "yes" for node in way.nodes}
    linked = DisjointSet({node for square in squares for node in square.nodes})
    for square in squares:
        for first, second in pairwise(square.nodes):
            linked.merge(first, second)
    reached = {linked[node] for node in on_streets if node in linked}
    lone = {square.id for square in squares if square.nodes and linked[square.nodes[0]] not in reached}
    if not (lone and on_streets):
        return ways
    text = tr(
        "Squares and pavements that are drawn as areas and touch no street are left out: {count:,}.", count=len(lone)
    )
    notes.remark("streets", "filtered", text, code="lone-squares")
    return [way for way in ways if way.id not in lone]


def _piers_of(data: OsmData, ferries: list[Way], rules: dict[int, StreetRules]) -> list[Way]:
    """A ferry often ends on a pier that is not tagged as a street. The piers' rules are added to ``rules``."""
    access_at = {node: rules[ferry.id].access for ferry in ferries for node in ferry.nodes}
    unused = [way for way in data.ways.values() if way.tags.get("man_made") == "pier" and way.id not in rules]
    piers = []
    while reached := [way for way in unused if way.id not in rules and access_at.keys() & set(way.nodes)]:
        for pier in reached:
            access = next(access_at[node] for node in pier.nodes if node in access_at)
            rules[pier.id] = StreetRules(access)
            access_at |= dict.fromkeys(pier.nodes, access)
        piers += reached
    return piers


def _barriers(data: OsmData) -> dict[int, TagReader]:
    """The nodes that may stop a vehicle. A row of bollards drawn as a line stands at each of its nodes."""
    lines = [way for way in data.ways.values() if way.tags.get("barrier") in BARRIERS_AS_LINES]
    barriers = {node: data.way_reader(way) for way in lines if not is_street(way.tags) for node in way.nodes}
    for node, tags in data.node_tags.items():
        # The limits on a bridge's mark are for the vessels beneath.
        is_on_the_water = "waterway" in tags or "seamark:type" in tags
        has_limit = limits_access(tags) or any(key.startswith(_LIMITS_ON_NODES) for key in tags)
        if "barrier" in tags or (has_limit and not is_on_the_water):
            barriers[node] = data.node_reader(node)
    return barriers


def _barrier_pieces(
    arms_by_node: dict[int, list[Arm]], barriers: dict[int, TagReader], rules: dict[int, StreetRules], notes: Notes
) -> list[Piece]:
    """Give each barrier a short line of its own, cut from its street, so that both sides stay open up to it."""
    added = []
    at_junctions = []
    lowered = []
    for node, arms in arms_by_node.items():
        barrier = barrier_rules(barriers[node])
        changes = {arm.piece.way.id: _changes(rules[arm.piece.way.id], barrier) for arm in arms}
        affected = [arm for arm in arms if changes[arm.piece.way.id]]
        for number, arm in enumerate(_arms_to_bar(affected), 1):
            added += arm.changed(spot_id(node, number), changes[arm.piece.way.id])
        if len(affected) > 2:
            at_junctions.append(f"n{node}")
        is_driven = any(rules[arm.piece.way.id].behind(barrier).access.open_to["drive"].ever for arm in arms)
        if is_driven and is_movable_bollard(barriers[node].tags) and not barriers[node].access(*DRIVING_KEYS):
            lowered.append(f"n{node}")
    text = tr("The bollard can be lowered or removed, and no tag says for whom. It is taken to open for suppliers.")
    notes.add("streets", "assumed", text, lowered, code="movable-bollard")
    text = tr(
        "The barrier stands on a junction, so nothing tells which street it bars. It is taken to bar the side street "
        "of a T, and otherwise all of them."
    )
    notes.add("streets", "assumed", text, at_junctions, code="barrier-on-junction")
    return added


def _changes(street: StreetRules, barrier: StreetRules) -> Row:
    before = street.fields()
    after = street.behind(barrier).fields()
    # As text, since an unknown limit is NaN, which equals nothing.
    return {field: value for field, value in after.items() if str(value) != str(before[field])}


def _arms_to_bar(arms: list[Arm]) -> list[Arm]:
    """One arm may stay as it is, since every way through the node uses another too."""
    arms_of_way = Counter(arm.piece.way.id for arm in arms)
    if sorted(arms_of_way.values()) == [1, 2]:
        return [arm for arm in arms if arms_of_way[arm.piece.way.id] == 1]
    return arms[:-1]
