"""One structure from the parts that it is mapped with: a road and its pavements, a lock and its gates."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import shapely

from iwlt_gis.sources.osm.structures.parts import Opening
from iwlt_gis.sources.osm.structures.placing import Placed

_ONE_BRIDGE_M = 25
_SIDE_BY_SIDE_M = 3  # marks this far apart across the water are spans; less, and they are bridges in a row
_ONE_BARRIER_M = 10
_ONE_HEAD_M = 15  # the doors for ebb and flood at one end of a lock
_LONGEST_CHAMBER_M = 350
_MIDDLE_GATE_M = 100
_NO_OPENING = Opening()


@dataclass(frozen=True, slots=True)
class Structure:
    """The first part gives it its id and its place."""

    kind: str
    parts: list[Placed]
    opening: Opening = _NO_OPENING
    side_opening: Opening = _NO_OPENING


def merged(placed: list[Placed]) -> list[Structure]:
    by_role = defaultdict(list)
    for each in sorted(placed, key=lambda each: each.part.id):
        by_role[each.part.role].append(each)
    locks = _locks(by_role["chamber"], by_role["gate"])
    # A dam is often drawn across the whole river, its lock included.
    weirs = [each for each in by_role["barrier"] if each.part.node is not None or not _is_in_a_lock(each, locks)]
    return [
        *_bridges(by_role["mark"] + by_role["roof"] + by_role["deck"]),
        *(Structure("lock", parts) for parts in locks),
        *(Structure("barrier", parts) for parts in _groups(weirs, _ONE_BARRIER_M)),
        *(Structure("turning_point", [each]) for each in by_role["turning_point"]),
    ]


def _groups(
    placed: list[Placed], within_m: float, belongs: Callable[[Placed, Placed], bool] = lambda *_: True
) -> list[list[Placed]]:
    """Each part joins the nearest earlier one that leads a group on its water, or else leads a new one."""
    tree = shapely.STRtree([each.spot for each in placed])
    groups: dict[int, list[Placed]] = {}
    for number, each in enumerate(placed):
        near = [int(other) for other in tree.query(each.spot, "dwithin", within_m) if other in groups]
        leaders = [other for other in near if each.apart_m(placed[other]) <= within_m and belongs(placed[other], each)]
        if leaders:
            groups[min(leaders, key=lambda other: each.apart_m(placed[other]))].append(each)
        else:
            groups[number] = [each]
    return list(groups.values())


def _is_measured(placed: Placed) -> bool:
    return any(math.isfinite(opening.clearance_m) for opening in placed.part.openings)


def _are_side_by_side(first: Placed, second: Placed) -> bool:
    """Whether two marks are spans of one bridge."""
    if first.part.node is None or second.part.node is None:
        return False
    apart_m = first.part.shape.distance(second.part.shape)
    return apart_m >= _SIDE_BY_SIDE_M and first.apart_m(second) <= apart_m / math.sqrt(2)


def _bridges(placed: list[Placed]) -> Iterator[Structure]:
    """A measured part leads, a mark on the water before the road above, and the nearest to the fairway first."""

    def belongs(leader: Placed, other: Placed) -> bool:
        return not _is_measured(other) or _are_side_by_side(leader, other) or _is_same_reading(leader, other)

    placed.sort(key=lambda each: (not _is_measured(each), each.part.role == "deck", round(each.aside_m)))
    for parts in _groups(placed, _ONE_BRIDGE_M, belongs):
        leader, *others = parts
        spans = [leader, *(other for other in others if _are_side_by_side(leader, other))]
        openings = [opening for span in spans for opening in span.part.openings]
        main = _main_opening(openings)
        rest = [opening for other in others if other not in spans for opening in other.part.openings]
        opening = _with_the_deck_s(main, rest, is_measured=_is_measured(leader))
        kind = "movable_bridge" if opening.is_movable else "fixed_bridge"
        yield Structure(kind, parts, opening, _side_opening(openings, main))


def _is_same_reading(first: Placed, second: Placed) -> bool:
    """The same bridge may be tagged on the waterway and again on the road."""
    heights_m = [[opening.clearance_m for opening in each.part.openings] for each in (first, second)]
    return first.part.role != second.part.role and heights_m[0] == heights_m[1]


def _main_opening(openings: list[Opening]) -> Opening:
    """The span that opens, or else the highest."""
    return max(openings, key=lambda each: (bool(each.is_movable), _known(each.clearance_m), _known(each.width_m)))


def _side_opening(openings: list[Opening], main: Opening) -> Opening:
    """The widest of the spans that are wider than the main one, or else the highest of those that are higher."""
    measured = [each for each in openings if each is not main and each.clearance_m > 0]
    if wider := [each for each in measured if each.width_m > main.width_m]:
        return max(wider, key=lambda each: (each.width_m, each.clearance_m))
    higher = [each for each in measured if each.clearance_m > _known(main.clearance_m)]
    return max(higher, key=lambda each: each.clearance_m, default=_NO_OPENING)


def _with_the_deck_s(main: Opening, rest: list[Opening], *, is_measured: bool) -> Opening:
    """The road above may know that the bridge opens. Only a measured mark that says "fixed" overrules it."""
    if any(each.is_movable for each in rest) and (main.is_movable is None or not is_measured):
        main = replace(main, is_movable=True)
    widths_m = [each.width_m for each in (main, *rest) if each.width_m > 0]
    return replace(main, width_m=min(widths_m, default=math.nan))


def _known(size_m: float) -> float:
    return size_m if size_m > 0 else 0.0


def _locks(chambers: list[Placed], gates: list[Placed]) -> list[list[Placed]]:
    """A chamber with its gates is one lock. Where no chamber is mapped, two gates make one."""
    locks = _chambers(chambers, gates)
    loose = []
    for gate in gates:
        own = [lock for lock in locks if _is_at_chamber(gate, lock, _ONE_HEAD_M)]
        if own:
            own[0].append(gate)
        else:
            loose.append(gate)
    heads = _groups(loose, _ONE_HEAD_M)
    pairs = sorted((heads[a][0].apart_m(heads[b][0]), a, b) for a, b in combinations(range(len(heads)), 2))
    paired: set[int] = set()
    for apart_m, first, second in pairs:
        if apart_m <= _LONGEST_CHAMBER_M and not paired & {first, second}:
            paired |= {first, second}
            locks.append(heads[first] + heads[second])
    for head in (head for number, head in enumerate(heads) if number not in paired):
        near = [lock for lock in locks if min(head[0].apart_m(each) for each in lock) <= _MIDDLE_GATE_M]
        if near:
            near[0] += head
        else:
            locks.append(head)
    return locks


def _chambers(chambers: list[Placed], gates: list[Placed]) -> list[list[Placed]]:
    """A chamber may be cut in two by a bridge, or be both a line and an area. A gate between two makes two locks."""
    doors = shapely.GeometryCollection([gate.spot for gate in gates]).buffer(1)
    locks: list[list[Placed]] = []
    for chamber in sorted(chambers, key=lambda each: (each.part.shape.area > 0, each.stretch, each.along_m)):

        def continues(other: Placed, chamber: Placed = chamber) -> bool:
            shared = chamber.part.shape.intersection(other.part.shape)
            return math.isfinite(chamber.apart_m(other)) and not shared.difference(doors).is_empty

        if own := [lock for lock in locks if any(map(continues, lock))]:
            own[0].append(chamber)
        else:
            locks.append([chamber])
    return locks


def _is_at_chamber(placed: Placed, lock: list[Placed], within_m: float) -> bool:
    for chamber in (each for each in lock if each.part.role == "chamber"):
        away_m = chamber.part.shape.distance(placed.spot)
        if away_m <= 1 or (away_m <= within_m and chamber.stretch == placed.stretch):
            return True
    return False


def _is_in_a_lock(weir: Placed, locks: list[list[Placed]]) -> bool:
    for lock in locks:
        along_m = [each.along_m for each in lock if each.stretch == weir.stretch]
        is_between_gates = bool(along_m) and min(along_m) - _ONE_HEAD_M <= weir.along_m <= max(along_m) + _ONE_HEAD_M
        if is_between_gates or _is_at_chamber(weir, lock, _ONE_HEAD_M):
            return True
    return False
