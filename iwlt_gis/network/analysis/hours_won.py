"""The hours a year that each change would win.

To work out a whole reach for each change in each of a year's situations would take minutes. But a situation's open
water falls into a few parts, within which a vessel gets anywhere and back, and a change only adds links between them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from iwlt_gis.network.analysis.changes import Change
from iwlt_gis.network.analysis.year import DAYS_A_YEAR, Year
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, components, matches

Link = tuple[int, int]  # from one part to another


def hours_won(year: Year, changes: Sequence[Change]) -> tuple[Floats, Floats]:
    """For each change: the hours a year in which it opens some satellite, and those summed over the satellites."""
    gained = np.zeros((len(year.reaches), len(changes)))
    if changes:
        graph = year.reach.network.graph
        arcs = [change.arcs(graph) for change in changes]
        owner = np.repeat(np.arange(len(changes)), [len(own) for own in arcs])
        lifted = np.array([change.lifted for change in changes])[owner]
        all_arcs = np.concatenate(arcs)
        for situation, reach in enumerate(year.reaches):
            if reach.satellites.all():
                continue
            broken = reach.passage.broken[all_arcs]
            opens = (broken != 0) & (broken & ~lifted == 0)
            anywhere = reach.turning_anywhere
            for index, count in _satellites_gained(anywhere, all_arcs[opens], owner[opens]).items():
                gained[situation, index] = count
            if not reach.turning:
                continue
            # Room to turn changes the parts themselves, so each change that may gain anything is tried in full.
            may_gain = gained[situation] > 0
            if (anywhere.satellites & ~reach.satellites).any():
                may_gain[owner[(opens | (lifted == 0)) & _near_home(reach)[graph.tail[all_arcs]]]] = True
            for index in np.flatnonzero(may_gain).tolist():
                gained[situation, index] = (changes[index].made_to(reach).satellites & ~reach.satellites).sum()
    hours = 24 * DAYS_A_YEAR * year.share
    return hours @ (gained > 0), hours @ gained


def _near_home(reach: Reach) -> Flags:
    """The nodes that open water links to a depot, whatever the direction."""
    graph = reach.network.graph
    part = components(graph.node_count, graph.tail[reach.open_arcs], graph.head[reach.open_arcs])
    return np.isin(part, part[graph.place_node[reach.network.depots]])


def _satellites_gained(reach: Reach, arcs: Indices, owner: Indices) -> dict[int, int]:
    """By change, were its arcs open."""
    network = reach.network
    moves = reach.moves
    crossing = np.flatnonzero(reach.part[moves.tail] != reach.part[moves.head])
    links = np.column_stack([reach.part[moves.tail[crossing]], reach.part[moves.head[crossing]]])
    one_way: list[Link] = [(tail, head) for tail, head in links[reach.open_arcs[moves.arc[crossing]]].tolist()]
    new_links: dict[int, list[Link]] = defaultdict(list)
    which, link = matches(arcs, moves.arc[crossing])
    for index, (tail, head) in zip(owner[which].tolist(), links[link].tolist(), strict=True):
        new_links[index].append((tail, head))

    lost, state = matches(network.graph.place_node[network.satellites[~reach.satellites]], moves.node)
    lost_in = list(zip(lost.tolist(), reach.part[state].tolist(), strict=True))
    gained: dict[int, set[int]] = defaultdict(set)
    for home in set(reach.part[moves.start[network.depots]].tolist()):
        outward = _Spread(home, one_way)
        homeward = _Spread(home, _reversed(one_way))
        for index, added in new_links.items():
            if any(tail in outward.parts for tail, _ in added):
                there = outward.with_links(added)
                if in_sight := [(satellite, part) for satellite, part in lost_in if part in there]:
                    back = homeward.with_links(_reversed(added))
                    gained[index] |= {satellite for satellite, part in in_sight if part in back}
    return {index: len(satellites) for index, satellites in gained.items()}


def _reversed(links: Iterable[Link]) -> list[Link]:
    return [(head, tail) for tail, head in links]


def _by_tail(links: Iterable[Link]) -> dict[int, list[int]]:
    heads = defaultdict(list)
    for tail, head in links:
        heads[tail].append(head)
    return heads


class _Spread:
    """The parts that can be reached from one, along links."""

    def __init__(self, first: int, links: Iterable[Link]) -> None:
        self._next = _by_tail(links)
        self.parts = self._grown(set(), [first], {})

    def with_links(self, added: list[Link]) -> set[int]:
        return self._grown(set(self.parts), [head for tail, head in added if tail in self.parts], _by_tail(added))

    def _grown(self, parts: set[int], todo: list[int], added: Mapping[int, list[int]]) -> set[int]:
        while todo:
            if (part := todo.pop()) not in parts:
                parts.add(part)
                todo += self._next.get(part, ())
                todo += added.get(part, ())
        return parts
