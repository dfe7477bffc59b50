"""The orders that wait to be put back, in the order in which that is done."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.common.records import Table
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.run import QueueRow
from iwlt_gis.solvers.search.kernels.records.tables import Search
from iwlt_gis.solvers.search.kernels.records.untimed import UntimedSearch

# A step's ``sorting`` is drawn below SORTINGS. These are the first draws for each order; lower ones keep it random.
LARGEST_FIRST = 4
FARTHEST_FIRST = 8
NEAREST_FIRST = 10
URGENT_FIRST = 11
SORTINGS = 13
_TIE_BREAK = 1e-3


@inlined
def enqueue(pool: Table[QueueRow], size: int, item: int, key: float) -> None:
    """Add an item to the first ``size`` rows, which are sorted by key."""
    at = size
    while at > 0 and pool[at - 1].key > key:
        pool[at].key = pool[at - 1].key
        pool[at].number = pool[at - 1].number
        at -= 1
    pool[at].key = key
    pool[at].number = item


@kernel
def pool_order(search: Search | UntimedSearch, number: int) -> None:
    order = search.orders[number]
    run = search.run
    key = uniform(run)
    if run.sorting >= URGENT_FIRST:
        key = search.jobs[order.first_job].latest + _TIE_BREAK * key
    elif run.sorting >= NEAREST_FIRST:
        key = order.remoteness
    elif run.sorting >= FARTHEST_FIRST:
        key = -order.remoteness
    elif run.sorting >= LARGEST_FIRST:
        key = _TIE_BREAK * key - order.demand
    enqueue(search.pool, run.pooled, number, key)
    run.pooled += 1
