"""How much longer fixed routes take for the tide and the hours, at each minute of departure."""

import numpy as np

from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.network.canals.timetable import Timetable
from iwlt_gis.network.graphs.arrays import Floats, Indices
from iwlt_gis.network.graphs.router import fold_trees

_NO_DELAY_MIN = 1e-7


def delays_min(
    routes: Routes, timetable: Timetable, origins: Indices, destinations: Indices, minutes: Floats
) -> Floats:
    """By origin, destination and minute; infinite if the vessel never gets there. All the places must have joined.

    Routes from one origin form a tree, in which only the timed edges can add delay. So the delay is carried down from
    each timed edge to the next, for all minutes at once.
    """
    trees = routes.router.trees(routes.moves.start[origins])
    edge = trees.arc % routes.network.graph.edge_count
    undelayed_min = trees.along(timetable.least_min[edge])
    is_timed = (trees.predecessor >= 0) & timetable.is_timed[edge]
    tree, state = np.nonzero(is_timed)
    before = trees.predecessor[tree, state]

    # The timed steps are numbered from 1, and 0 stands for the origin.
    number = np.zeros(is_timed.shape, dtype=np.intp)
    number[tree, state] = 1 + np.arange(len(tree))
    (last,) = fold_trees(trees.predecessor, [number], lambda near, far: np.where(far > 0, far, near))
    above = np.r_[0, last[tree, before]]
    final = last[:, routes.moves.end[destinations]]
    needed = np.unique(np.r_[0, final.ravel()])
    while len(more := np.setdiff1d(above[needed], needed)):
        needed = np.union1d(needed, more)

    row = np.zeros(len(above), dtype=np.intp)
    row[needed] = np.arange(len(needed))
    delay_min = np.zeros((len(needed), len(minutes)))
    done = needed[:1]
    while len(done := needed[1:][np.isin(above[needed[1:]], done)]):
        step = done - 1
        ready_min = minutes + undelayed_min[tree[step], before[step], None] + delay_min[row[above[done]]]
        _, past_min = timetable.cross(edge[tree[step], state[step], None], ready_min)
        delay_min[row[done]] = past_min - minutes - undelayed_min[tree[step], state[step], None]
    delay_min[delay_min < _NO_DELAY_MIN] = 0
    return routes.among_all(delay_min[row[final]], origins, destinations)
