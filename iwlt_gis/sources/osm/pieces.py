"""Ways cut at the nodes they share, so that lines meet only at their ends."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import shapely
from pyproj import Geod
from shapely.ops import substring

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Row, Way

_SPOT_M = 3  # longer than the distance across which lines are joined
_EARTH = Geod(ellps="WGS84")


@dataclass(slots=True)
class Piece:
    id: str
    way: Way
    nodes: list[int]
    line: shapely.LineString
    fields: Row

    def row(self) -> Row:
        return {"id": self.id, **self.fields, "geometry": self.line}


@dataclass(frozen=True, slots=True)
class Arm:
    """A piece as seen from the node at one of its ends."""

    piece: Piece
    at_start: bool

    def changed(self, name: str, changes: Row) -> list[Piece]:
        """Give the first metres these fields. They become a piece of their own, unless the whole is hardly longer."""
        piece = self.piece
        share = _SPOT_M / max(_EARTH.geometry_length(piece.line), _SPOT_M)
        if share > 0.5:
            piece.fields = piece.fields | changes
            return []
        cut = share if self.at_start else 1 - share
        first, last = (_part(piece.line, *between) for between in ((0, cut), (cut, 1)))
        spot, piece.line = (first, last) if self.at_start else (last, first)
        return [replace(piece, id=name, line=spot, fields=piece.fields | changes)]


def _part(line: shapely.LineString, first: float, last: float) -> shapely.LineString:
    return shapely.LineString(substring(line, first, last, normalized=True).coords)


def pieces_of(
    data: OsmData, ways: list[Way], layer: str, notes: Notes, cut_at: Collection[int] = ()
) -> Iterator[Piece]:
    """Way 12 is ``w12`` if it stays whole, and otherwise ``w12-1``, ``w12-2`` and so on."""
    _note_missing_nodes(data, ways, layer, notes)
    runs = [(way, data.runs(way)) for way in ways]
    visits = Counter(node for _, parts in runs for run in parts for node in run)
    for way, parts in runs:
        stretches = []
        for run in parts:
            inner = [n for n, node in enumerate(run[1:-1], 1) if visits[node] > 1 or node in cut_at]
            stretches += [run[first : last + 1] for first, last in pairwise([0, *inner, len(run) - 1])]
        for number, nodes in enumerate(stretches, 1):
            name = f"w{way.id}-{number}" if len(stretches) > 1 else f"w{way.id}"
            yield Piece(name, way, nodes, data.line(nodes), {})


def _note_missing_nodes(data: OsmData, ways: list[Way], layer: str, notes: Notes) -> None:
    details = {}
    for way in ways:
        if missing := [node for node in way.nodes if node not in data.places]:
            details[f"w{way.id}"] = tr_plural("node {first}", "{count} nodes", len(missing), first=str(missing[0]))
    text = tr("Part of the way is left out, as the file lacks its nodes.")
    notes.add(layer, "skipped", text, details, details.values(), code="missing-nodes")


def arms_at(pieces: list[Piece], nodes: Collection[int]) -> dict[int, list[Arm]]:
    """What meets at each of these nodes, the longest piece first."""
    arms = defaultdict(list)
    for piece in pieces:
        for node, at_start in ((piece.nodes[0], True), (piece.nodes[-1], False)):
            if node in nodes:
                arms[node].append(Arm(piece, at_start))
    return {node: sorted(found, key=lambda arm: -arm.piece.line.length) for node, found in arms.items()}


def spot_id(node: int, number: int) -> str:
    return f"n{node}-{number}" if number > 1 else f"n{node}"
