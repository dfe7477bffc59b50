"""The objects that a structure is mapped with: marks, decks, roofs, gates, chambers, weirs and turning points."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from iwlt_gis.sources.osm.data import OsmData, Way
from iwlt_gis.sources.osm.tags.reader import TagReader, Tags
from iwlt_gis.sources.osm.tags.street_rules import is_street
from iwlt_gis.sources.osm.tags.waterway_rules import (
    BOOMS,
    boats_use,
    has_bridge_mark,
    is_bridge,
    is_covered,
    is_lock,
    is_out_of_use,
    is_turning_point,
    is_waterway,
)
from iwlt_gis.sources.values.units import parse_quantity

# A mark lies on the water and a deck crosses it. A roof is a stretch of the waterway itself, as a chamber is.
Role = Literal["mark", "deck", "roof", "gate", "chamber", "barrier", "flood_gate", "turning_point"]

_MOVABLE = {
    *("opening", "lifting", "swing", "bascule", "drawbridge", "pontoon", "retractable", "transporter"),
    *("movable", "lift", "submersible", "tilt"),
}
_BARRIERS = (
    *("weir", "dam", "waterfall", "check_dam", "rapids", "sluice_gate", "flow_control", "pumping_station"),
    *("floating_barrier", "boom", "debris_screen"),
)
_FLOOD_GATES = ("floodgate", "flood_gate", "security_lock", "stop_lock")  # these stand open, except at high water
_OVERHEAD = ("cable_overhead", "pipeline_overhead", "conveyor")
_NOT_THERE = {"proposed", "razed", "dismantled", "demolished"}
_NUMBERED = re.compile(r"seamark:bridge:\d+:")


@dataclass(frozen=True, slots=True)
class Opening:
    """One span of a bridge."""

    is_movable: bool | None = None  # None if no tag says
    clearance_m: float = math.nan
    open_clearance_m: float = math.nan
    width_m: float = math.nan


@dataclass(frozen=True, slots=True)
class Part:
    reader: TagReader
    role: Role
    shape: BaseGeometry
    node: int | None = None
    openings: tuple[Opening, ...] = ()

    @property
    def id(self) -> str:
        return f"{self.reader.name}-roof" if self.role == "roof" else self.reader.name

    @property
    def name(self) -> str | None:
        return self.reader.text("bridge:name", "lock_name", "seamark:name", "name")

    def hours(self) -> str | None:
        """When a lock or a bridge is worked. On a deck, hours are the road's."""
        return None if self.role == "deck" else self.reader.hours("service_times", "opening_hours")

    def delay_min(self) -> float:
        return self.reader.amount("passage_time", unit="min")

    def max_length_m(self) -> float:
        """A waterway's own limits are on its line already."""
        is_apart = self.role == "turning_point" or (self.role == "chamber" and self.shape.area > 0)
        return self.reader.amount("maxlength") if is_apart else math.nan


def parts_in(data: OsmData) -> Iterator[Part]:
    with_boats = {node for way in data.ways.values() if _is_used_by_boats(way.tags) for node in way.nodes}
    afloat = {node for way in data.ways.values() if is_waterway(way.tags) for node in way.nodes}
    afloat -= {node for way in data.ways.values() if "highway" in way.tags for node in way.nodes}
    for node, tags in data.node_tags.items():
        role = _role_of_node(tags, is_on_used_water=node in with_boats)
        if role is None and node in afloat:
            role = "mark" if is_bridge(tags) else "barrier" if _stops_boats(data.node_reader(node)) else None
        if role:
            reader = data.node_reader(node)
            yield Part(reader, role, shapely.Point(data.places[node]), node, _openings(reader, role))
    for way in data.ways.values():
        roles = _roles_along(way.tags) if is_waterway(way.tags) else _roles_across(way.tags)
        # A chain that shares no node with the water may be the railing of a bridge.
        if way.tags.get("barrier") in BOOMS and afloat.intersection(way.nodes) and _stops_boats(data.way_reader(way)):
            roles = roles or ["barrier"]
        if roles and (runs := data.runs(way)):
            reader = data.way_reader(way)
            line = data.line(max(runs, key=len))
            is_area = line.is_ring and not is_waterway(way.tags) and "highway" not in way.tags
            shape = shapely.Polygon(line) if is_area else line
            yield from (Part(reader, role, shape, None, _openings(reader, role)) for role in roles)
    for relation in data.relations:
        for role in _roles_across(relation.tags):
            area = shapely.build_area(shapely.union_all(data.lines(relation.ways)))
            if not area.is_empty:
                reader = TagReader(f"r{relation.id}", relation.tags)
                yield Part(reader, role, area, None, _openings(reader, role))


def unmarked_decks(data: OsmData) -> Iterator[Part]:
    """Streets that cross open water with no tag that says how. There must be a bridge or a culvert."""

    def is_on_the_ground(way: Way) -> bool:
        return not (is_bridge(way.tags) or is_covered(way.tags) or way.tags.keys() & {"ford", "area"})

    water = [way for way in data.ways.values() if is_waterway(way.tags) and is_on_the_ground(way)]
    explained = {node for way in water for node in way.nodes if node in data.node_tags}  # a ford, or a lock's gate
    streets = [way for way in data.ways.values() if is_street(way.tags) and explained.isdisjoint(way.nodes)]
    runs = [(way, data.line(run)) for way in streets if is_on_the_ground(way) for run in data.runs(way)]
    open_water = shapely.STRtree(data.lines(way.id for way in water))
    for run in np.unique(open_water.query(np.array([line for _, line in runs], dtype=object), "crosses")[0]):
        way, line = runs[run]
        yield Part(data.way_reader(way), "deck", line, None, (Opening(),))


def _is_used_by_boats(tags: Tags) -> bool:
    reader = TagReader("", tags)
    return is_waterway(tags) and boats_use(reader) and reader.access("motorboat", "boat") is not False


def _stops_boats(reader: TagReader) -> bool:
    """Of a node of the waterway itself: a boom, a chain or a grating, or a sign that lets no boat by."""
    if reader.tags.get("man_made") == "pumping_station":
        return True
    is_barrier = reader.is_set("barrier")
    lets_boats_pass = reader.access("motorboat", "boat")
    is_on_the_bank = bool(reader.tags.keys() & {"leisure", "amenity", "man_made", "mooring", "canoe"})
    return not is_on_the_bank and (is_barrier if lets_boats_pass is None else not lets_boats_pass)


def _role_of_node(tags: Tags, *, is_on_used_water: bool) -> Role | None:
    if has_bridge_mark(tags) or tags.get("seamark:type") in _OVERHEAD:
        return "mark"
    # Where boats are known to pass, a sluice gate is the gate of a lock: Dutch has one word for both.
    if is_lock(tags) or (tags.get("waterway") == "sluice_gate" and is_on_used_water):
        return "gate"
    return _obstacle(tags)


def _obstacle(tags: Tags) -> Role | None:
    """What a node, a line across the water or an area is, if it is no bridge."""
    kind = tags.get("waterway")
    gate = tags.get("seamark:gate:category", "lock") if tags.get("seamark:type") == "gate" else None
    if is_turning_point(tags):
        return "turning_point"
    if kind in _FLOOD_GATES or gate in ("flood_barrage", "caisson", "dyke"):
        return "flood_gate"
    if kind == "lock_gate" or (gate and kind not in _BARRIERS):
        return "barrier" if is_out_of_use(tags) else "gate"
    if kind in _BARRIERS or tags.get("seamark:type") == "dam":
        lets_boats_pass = TagReader("", tags).access("motorboat", "boat")
        return None if lets_boats_pass else "barrier"
    return None


def _roles_along(tags: Tags) -> list[Role]:
    roles: list[Role] = []
    if is_lock(tags) or tags.get("seamark:type") == "lock_basin":
        roles.append("chamber")
    if has_bridge_mark(tags) or is_covered(tags) or "maxheight:physical" in tags:
        roles.append("roof")
    if tags.get("bridge", "no") != "no":  # an aqueduct, to the water beneath
        roles.append("deck")
    return roles


def _roles_across(tags: Tags) -> list[Role]:
    is_pipe = tags.get("man_made") == "pipeline" and tags.get("location") in ("overground", "overhead")
    is_there = not {tags.get("highway"), tags.get("railway"), tags.get("bridge")} & _NOT_THERE
    roles: list[Role] = []
    if obstacle := _obstacle(tags):  # a weir or a gate may carry a footbridge
        roles.append(obstacle)
    elif tags.get("water") == "lock" or tags.get("seamark:type") == "lock_basin" or is_lock(tags):
        roles.append("chamber")
    elif is_bridge(tags) and is_there and _lies_on_the_water(tags):
        roles.append("barrier")
    elif (is_bridge(tags) and is_there) or is_pipe or has_bridge_mark(tags) or tags.get("seamark:type") in _OVERHEAD:
        roles.append("deck")
    return roles


def _lies_on_the_water(tags: Tags) -> bool:
    """Of a bridge that leaves no room beneath, and does not open."""
    floats = tags.get("floating") == "yes" or tags.get("bridge:structure") == "floating"
    opens = tags.get("bridge") in _MOVABLE or "bridge:movable" in tags or has_bridge_mark(tags)
    return (floats or tags.get("bridge") == "low_water_crossing") and not opens


def _openings(reader: TagReader, role: Role) -> tuple[Opening, ...]:
    """Several spans are numbered (``seamark:bridge:2:…``), or listed in each value with semicolons."""
    if role not in ("mark", "deck", "roof"):
        return ()
    # On the road above, a height is the road's.
    height_keys = ["maxheight:marine"] if role == "deck" else ["maxheight:marine", "maxheight:physical", "maxheight"]
    overhead = [f"seamark:{kind}:vertical_clearance{end}" for kind in _OVERHEAD for end in ("", "_safe")]
    height_m = reader.amount(*height_keys, *overhead, "seamark:bridge:clearance_height_safe")
    kinds = {reader.tags.get("bridge"), reader.tags.get("bridge:movable")}
    is_movable = True if kinds & _MOVABLE else None
    prefixes = sorted({match[0] for key in reader.tags if (match := _NUMBERED.match(key))}) or ["seamark:bridge:"]
    return tuple(opening for prefix in prefixes for opening in _spans(reader, prefix, is_movable, height_m))


def _spans(reader: TagReader, prefix: str, is_movable: bool | None, height_m: float) -> Iterator[Opening]:
    names = ("category", "clearance_height", "clearance_height_closed", "clearance_height_open", "clearance_width")
    lists = {name: reader.tags.get(prefix + name, "").split(";") for name in names}
    reader.amount(*(prefix + name for name in names[1:]))  # marks those that can be read
    for span in range(max(map(len, lists.values()))):
        values = {name: texts[min(span, len(texts) - 1)].strip() for name, texts in lists.items()}
        fixed_m, closed_m, open_m, width_m = (_size_m(values[name]) for name in names[1:])
        if values["category"]:
            span_moves: bool | None = values["category"] in _MOVABLE
        else:
            span_moves = True if values["clearance_height_closed"] or values["clearance_height_open"] else is_movable
        clearance_m = min((each for each in (fixed_m, closed_m, height_m) if each > 0), default=math.nan)
        yield Opening(span_moves, clearance_m, open_m, width_m)


def _size_m(text: str) -> float:
    size_m = parse_quantity(text, "m")
    return size_m if size_m > 0 else math.nan
