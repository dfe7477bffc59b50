"""The rules of a street, a ferry and a barrier, in the fields of the study."""

import math
from dataclasses import dataclass, replace

from iwlt_gis.sources.osm.data import Row
from iwlt_gis.sources.osm.tags.conditions import ALWAYS, NEVER, When, clauses
from iwlt_gis.sources.osm.tags.reader import DIRECTIONS, FOR_SUPPLIERS, TagReader, Tags
from iwlt_gis.sources.osm.tags.street_access import ACCESS_KEYS, DRIVING_KEYS, MODES, Access, access_of

_ROADS = (
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "living_street",
    "service",
    "road",
    "track",
)
FERRY = "ferry"  # in the field highway
# The modes that a class of street takes when no tag says otherwise.
DEFAULT_MODES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_ROADS, MODES),
    **dict.fromkeys(("motorway", "trunk"), ("drive",)),
    **dict.fromkeys(("cycleway", "path", "pedestrian"), ("walk", "cycle")),
    **dict.fromkeys(("footway", "steps", "corridor", "bridleway", "elevator"), ("walk",)),
    "busway": (),
}

_GATES = ("gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "hampshire_gate", "bump_gate")
_OPENINGS = ("no", "entrance", "sally_port", "arch", "coupure", "kerb", "toll_booth", "border_control", "cattle_grid")
_POSTS = (
    *("bollard", "block", "jersey_barrier", "planter", "chain", "rope", "bar", "barrier_board", "delineator"),
    *("bus_trap", "sump_buster", "tank_trap", "wedge", "kent_carriage_gap", "wicket_gate"),
)
_WALLS = (
    *("stile", "horse_stile", "turnstile", "full-height_turnstile", "kissing_gate", "debris", "ditch", "hedge"),
    *("wall", "city_wall", "retaining_wall", "fence", "guard_rail", "cable_barrier", "handrail"),
)
# The modes that pass a barrier when no tag says otherwise.
_PASSING: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((*_GATES, *_OPENINGS, "height_restrictor", "spikes"), MODES),
    **dict.fromkeys(_POSTS, ("walk", "cycle")),
    **dict.fromkeys(("cycle_barrier", "motorcycle_barrier", "log"), ("walk",)),
    **dict.fromkeys(_WALLS, ()),
}
# A wall beside a street may share its nodes, but these are drawn as a line only across one.
BARRIERS_AS_LINES = (*_GATES, "bollard", "block", "jersey_barrier", "cycle_barrier")
_BOOMS = ("lift_gate", "swing_gate", "sliding_beam", "chain", "bollard")  # locked, these stop only motor vehicles


@dataclass(frozen=True, slots=True)
class StreetRules:
    access: Access
    max_width_m: float = math.nan
    max_height_m: float = math.nan
    oneway_cycle: int = 0
    oneway_drive: int = 0
    oneway_when: When = ALWAYS

    def fields(self) -> Row:
        open_to = self.access.open_to
        return {
            **{mode: when.ever for mode, when in open_to.items()},
            **{f"hours_{mode}": when.text() for mode, when in open_to.items()},
            "oneway_cycle": self.oneway_cycle,
            "oneway_drive": self.oneway_drive,
            "oneway_hours": self.oneway_when.text(),
            "max_weight_t": self.access.weight_limit.max_t,
            "weight_hours": self.access.weight_limit.when.text(),
            "max_width_m": self.max_width_m,
            "max_height_m": self.max_height_m,
        }

    def behind(self, barrier: "StreetRules") -> "StreetRules":
        """What holds for those who use this street and pass the barrier."""
        open_to = {mode: barrier.access.open_to[mode].and_also(when) for mode, when in self.access.open_to.items()}
        limit = self.access.weight_limit
        if barrier.access.weight_limit.max_t < (limit.max_t if limit.max_t > 0 else math.inf):
            limit = barrier.access.weight_limit
        width_m = _least(self.max_width_m, barrier.max_width_m)
        height_m = _least(self.max_height_m, barrier.max_height_m)
        return replace(self, access=Access(open_to, limit), max_width_m=width_m, max_height_m=height_m)


def _least(*limits: float) -> float:
    return min((limit for limit in limits if limit > 0), default=math.nan)


def _size_limit_m(reader: TagReader, key: str, *physical: str) -> float:
    """Deliveries may be exempt from a sign, but not from the room that there is."""
    signed_m = reader.amount(key)
    is_exempt = bool(set((reader.text(f"{key}:except") or "").split(";")) & FOR_SUPPLIERS)
    is_exempt |= any(each.is_for_suppliers and each.value == "none" for each in clauses(reader, key))
    if any(not each.is_for_suppliers for each in clauses(reader, key)):
        reader.understood.discard(f"{key}:conditional")
    return _least(math.nan if is_exempt else signed_m, reader.amount(f"{key}:physical", *physical))


def is_street(tags: Tags) -> bool:
    return tags.get("highway", "").removesuffix("_link") in DEFAULT_MODES


def street_rules(reader: TagReader) -> StreetRules:
    tags = reader.tags
    highway = tags["highway"].removesuffix("_link")
    usual = DEFAULT_MODES[highway]
    if tags.get("motorroad") == "yes":
        usual = ("drive",)
    elif tags.get("service") == "emergency_access":
        usual = ("walk", "cycle")
    access = access_of(reader, usual, suppliers_may=MODES if highway == "pedestrian" else ())
    if highway == "steps":
        access.open_to.update(cycle=NEVER, drive=NEVER)
    if reader.is_set("impassable") or tags.get("smoothness") == "impassable":
        access.open_to.update(cycle=NEVER, drive=NEVER)
    return _with_directions(reader, access)


def ferry_rules(reader: TagReader) -> StreetRules:
    """A ferry takes those on foot, and vehicles only if a tag says so."""
    kind = reader.tags.get("ferry", "footway")  # the class of the street that it continues
    usual = ("walk", *DEFAULT_MODES.get(kind, ()))
    return _with_directions(reader, access_of(reader, usual))


def is_movable_bollard(tags: Tags) -> bool:
    return tags.get("bollard") in ("rising", "removable", "foldable")


def limits_access(tags: Tags) -> bool:
    """Of a node. On a crossing, ``bicycle=no`` is about the way across, and on a car park, ``access`` about parking."""
    is_something_else = tags.keys() & {"highway", "crossing", "railway", "amenity", "tourism", "leisure", "shop"}
    return "barrier" in tags or (not is_something_else and any(key.startswith(DRIVING_KEYS) for key in tags))


def barrier_rules(reader: TagReader) -> StreetRules:
    """Of a node on a street. One that is no barrier may still carry a limit."""
    kind = reader.tags.get("barrier", "no")
    if kind in _PASSING:
        reader.understood.add("barrier")
    passing = _PASSING.get(kind, ("walk", "cycle"))  # a barrier of unknown kind is there to stop cars
    if is_movable_bollard(reader.tags):
        passing = MODES
    if reader.is_set("locked"):
        passing = ("walk", "cycle") if kind in _BOOMS else ()
    access = access_of(reader, passing, suppliers_may=() if kind in _WALLS else MODES)
    if not limits_access(reader.tags):
        access = Access(dict.fromkeys(MODES, ALWAYS), access.weight_limit)
    elif hours := reader.hours("opening_hours"):
        access.open_to.update({mode: when.within(hours) for mode, when in access.open_to.items()})
    return StreetRules(access, _size_limit_m(reader, "maxwidth"), _size_limit_m(reader, "maxheight"))


def _with_directions(reader: TagReader, access: Access) -> StreetRules:
    tags = reader.tags
    if hours := reader.hours("opening_hours"):
        access.open_to.update({mode: when.within(hours) for mode, when in access.open_to.items()})
    usual = int(tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular"))
    contraflow = any(_is_contraflow(key, value) for key, value in tags.items() if key.startswith("cycleway"))
    directions = {}
    for mode in ("cycle", "drive"):
        keys = ["oneway", *(f"oneway:{key}" for key in ACCESS_KEYS[mode])]
        direction = Direction(usual, ALWAYS, access.open_to[mode])
        for key in keys[1:] if mode == "cycle" and contraflow else keys:
            direction = _after_oneway_tag(reader, key, direction)
        if mode == "cycle" and contraflow and reader.direction(*keys[1:]) is None:
            direction = replace(direction, oneway=0)
        directions[mode] = _after_access_by_direction(reader, mode, direction)
        access.open_to[mode] = directions[mode].open_when
    drive = directions["drive"]
    width_m = _size_limit_m(reader, "maxwidth", "width")
    height_m = _size_limit_m(reader, "maxheight")
    return StreetRules(access, width_m, height_m, directions["cycle"].oneway, drive.oneway, drive.oneway_when)


def _is_contraflow(key: str, value: str) -> bool:
    return value.startswith("opposite") or (key.endswith(":oneway") and value in ("-1", "no"))


@dataclass(frozen=True, slots=True)
class Direction:
    oneway: int
    oneway_when: When
    open_when: When


def _after_oneway_tag(reader: TagReader, key: str, direction: Direction) -> Direction:
    if (oneway := reader.direction(key)) is not None:
        direction = replace(direction, oneway=oneway, oneway_when=ALWAYS)
    elif reader.tags.get(key) == "reversible":  # nothing tells which way it runs today
        reader.understood.add(key)
        direction = replace(direction, open_when=NEVER)
    for clause in clauses(reader, key):
        oneway = DIRECTIONS.get(clause.value)
        if oneway is None:
            reader.understood.discard(f"{key}:conditional")
        elif clause.hours is None:
            direction = replace(direction, oneway=oneway, oneway_when=ALWAYS)
        elif not direction.oneway:
            direction = replace(direction, oneway=oneway, oneway_when=ALWAYS.within(clause.hours if oneway else None))
        elif oneway == -direction.oneway:  # a street has one direction, so it is not used while that is turned
            direction = replace(direction, open_when=direction.open_when.changed(False, clause.hours))
        else:
            direction = replace(direction, oneway_when=direction.oneway_when.changed(bool(oneway), clause.hours))
    return direction


def _after_access_by_direction(reader: TagReader, mode: str, direction: Direction) -> Direction:
    """``motor_vehicle:backward=no`` is another way to write a one-way street."""
    keys = (*reversed(ACCESS_KEYS[mode]), "access")
    said = [reader.access(*(f"{key}:{side}" for key in keys)) for side in ("forward", "backward")]
    if said == [None, None]:
        return direction
    usual = [direction.open_when.ever and direction.oneway != against for against in (-1, 1)]
    forward, backward = (usually if own is None else own for own, usually in zip(said, usual, strict=True))
    if not (forward or backward):
        return replace(direction, open_when=NEVER)
    return Direction(int(forward) - int(backward), ALWAYS, direction.open_when if direction.open_when.ever else ALWAYS)
