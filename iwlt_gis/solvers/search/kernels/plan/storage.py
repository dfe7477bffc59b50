"""Limited storage. A bay holds one lot at a time, and takes the room of its largest. All bays together must fit."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.plan.links import following
from iwlt_gis.solvers.search.kernels.records.plan import NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, FacilityRow
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def bay_size(search: Search, bay: int) -> float:
    size = 0.0
    lot = search.lanes[bay]
    while lot != NONE:
        size = max(size, search.events[lot].load)
        lot = following(search.events, lot)
    return size


@kernel
def refresh_stock(search: Search, satellite: FacilityRow) -> None:
    satellite.stock = 0.0
    for bay in range(satellite.first_bay, satellite.first_bay + satellite.bays):
        satellite.stock += bay_size(search, bay)


@inlined
def largest_lot(search: Search, satellite: FacilityRow, bay: int) -> float:
    """How large a lot in this bay may be."""
    return satellite.storage - satellite.stock + bay_size(search, bay) + EPSILON
