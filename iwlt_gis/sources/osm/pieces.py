"""Ways cut at the nodes they share, so that lines meet only at their ends."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise

from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import OsmData, Way


@dataclass(frozen=True, slots=True)
class Piece:
    id: str
    way: Way
    nodes: list[int]


def pieces_of(
    data: OsmData, ways: list[Way], layer: str, notes: Notes, cut_at: Collection[int] = ()
) -> Iterator[Piece]:
    """Way 12 is ``w12`` if it stays whole, and otherwise ``w12-1``, ``w12-2`` and so on."""
    broken = {f"w{way.id}": [node for node in way.nodes if node not in data.places] for way in ways}
    broken = {name: nodes for name, nodes in broken.items() if nodes}
    details = [f"node {nodes[0]}" if len(nodes) == 1 else f"{len(nodes)} nodes" for nodes in broken.values()]
    notes.add(layer, "skipped", "part of the way is left out, as the file lacks its nodes", broken, details)
    runs = [(way, data.runs(way)) for way in ways]
    visits = Counter(node for _, parts in runs for run in parts for node in run)
    for way, parts in runs:
        stretches = []
        for run in parts:
            inner = [n for n, node in enumerate(run[1:-1], 1) if visits[node] > 1 or node in cut_at]
            stretches += [run[first : last + 1] for first, last in pairwise([0, *inner, len(run) - 1])]
        for number, nodes in enumerate(stretches, 1):
            yield Piece(f"w{way.id}-{number}" if len(stretches) > 1 else f"w{way.id}", way, nodes)
