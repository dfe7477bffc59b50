"""The depots and satellites as one table."""

from iwlt_gis.model.problem import Problem, Satellite
from iwlt_gis.solvers.common.records import Table, new_table
from iwlt_gis.solvers.search.encoding.hours import Hours
from iwlt_gis.solvers.search.encoding.weights import Weights
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, FacilityRow

_MOST_LANES = 32  # of a limited number of berths, cranes or bays, no more are used


def facility_table(problem: Problem, weights: Weights, hours: Hours, jobs: int) -> Table[FacilityRow]:
    facilities = new_table(FacilityRow, problem.first_order)
    for row, depot, depot_price in zip(facilities, problem.depots, weights.prices.depots, strict=False):
        row.opens, row.closes = hours.span(depot.opens_min, depot.closes_min)
        row.is_open = depot.is_open
        row.price = depot_price.fixed
        row.per_unit = depot_price.per_unit
    lane = 0
    rows = facilities[problem.first_satellite :]
    for row, satellite, price in zip(rows, problem.satellites, weights.prices.satellites, strict=True):
        row.opens, row.closes = hours.span(satellite.opens_min, satellite.closes_min)
        row.first_opening, row.end_opening = hours.add(satellite.openings)
        row.transfer_min = satellite.transfer_min
        row.max_staff = satellite.max_staff
        row.stay = satellite.max_laying_min + EPSILON
        row.storage = satellite.storage
        row.price = price
        row.is_open = satellite.is_open
        row.max_load = satellite.max_throughput if satellite.berths and satellite.parallel_transfers else -1
        row.berths, row.cranes, row.bays = _lanes(problem, satellite, jobs)
        row.first_berth = lane
        row.first_crane = row.first_berth + row.berths
        row.first_bay = row.first_crane + row.cranes
        lane = row.first_bay + row.bays
    return facilities


def _lanes(problem: Problem, satellite: Satellite, jobs: int) -> tuple[int, int, int]:
    """The berths, cranes and bays, if they could run short."""
    handovers = 2 * jobs if problem.rules.flow == "both" else jobs
    only_crews = satellite.storage == 0 and all(kind.base == "satellite" for kind in problem.vehicle_types)
    most_transfers = min(satellite.max_staff, handovers) if only_crews else 2 * handovers
    berths = satellite.berths if satellite.berths < handovers else 0
    cranes = satellite.parallel_transfers if satellite.parallel_transfers < most_transfers else 0
    bays = handovers if 0 < satellite.storage < problem.total_demand else 0
    return int(min(berths, _MOST_LANES)), int(min(cranes, _MOST_LANES)), min(bays, _MOST_LANES)
