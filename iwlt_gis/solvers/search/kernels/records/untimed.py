"""The tables for a problem in which only lengths and loads matter. Job and order numbers are the same."""

from typing import NamedTuple

from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.solvers.common.records import Indices, Record, Table
from iwlt_gis.solvers.search.kernels.records.plan import StopRow
from iwlt_gis.solvers.search.kernels.records.problem import (
    FacilityRow,
    JobRow,
    OrderRow,
    RulesRow,
    Streets,
    VehicleTypeRow,
    VesselClassRow,
)
from iwlt_gis.solvers.search.kernels.records.run import QueueRow, RunRow


class RouteRow(Record):
    load: float
    length_m: float
    satellite: int
    first_job: int
    stops: int


class SatelliteRow(Record):
    load: float
    opening_cost: float  # with its place on the vessels' tour
    room: float  # in the vessels of the group that it leads
    routes: int
    group: int  # the first satellite of its stretch of the tour; -1 if it is not on the tour
    visit: int  # this column lists the tour's satellites in order


class SumsRow(Record):
    cost: float
    water_cost: float
    overload: float
    routes: int
    last_route: int  # the highest row that has been used
    visits: int  # satellites on the tour


class CutRow(Record):
    """The cheapest way to cut a first part of the tour into groups."""

    cost: float
    start: int  # of the last group
    spare: int  # vessels above the fewest, before that group


class UntimedSearch(NamedTuple):
    """One thread's tables."""

    rules: RulesRow
    run: RunRow
    orders: Table[OrderRow]
    jobs: Table[JobRow]
    allowed: Flags
    near_orders: Indices
    near_satellites: Indices
    streets: Streets
    facilities: Table[FacilityRow]
    vehicle: VehicleTypeRow
    vessel: VesselClassRow
    water_costs: Floats  # by two facilities; the depot is facility 0
    # The working plan: views of the first row of ``memory``.
    sums: SumsRow
    satellites: Table[SatelliteRow]  # by facility
    stops: Table[StopRow]
    routes: Table[RouteRow]  # row 0 stands for no route
    memory: Indices
    # Scratch space.
    cuts: Table[CutRow]
    pool: Table[QueueRow]
    loose: Table[QueueRow]
    marks: Indices
