"""All that one thread of the search works on."""

from typing import NamedTuple

from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.solvers.common.records import Indices, Table
from iwlt_gis.solvers.search.kernels.records.plan import (
    EventRow,
    ShiftRow,
    StopRow,
    TotalsRow,
    VesselRow,
    VesselTripRow,
    WorkerRow,
)
from iwlt_gis.solvers.search.kernels.records.problem import (
    FacilityRow,
    HoursRow,
    JobRow,
    OpeningRow,
    OrderRow,
    RulesRow,
    SailingRow,
    Streets,
    VehicleTypeRow,
    VesselClassRow,
)
from iwlt_gis.solvers.search.kernels.records.run import OptionRow, QueueRow, RunRow, SpanRow

WORKING, CURRENT, BEST = range(3)  # the copies of the plan in ``memory``


class Search(NamedTuple):
    rules: RulesRow
    run: RunRow
    # The problem, shared by all threads.
    orders: Table[OrderRow]
    jobs: Table[JobRow]
    allowed: Flags  # by job and facility
    near_orders: Indices  # by order: itself, and then the nearest
    near_satellites: Indices
    streets: Streets
    sailing: Table[SailingRow]  # by class and two facilities
    openings: Table[OpeningRow]
    call_hours: Table[HoursRow]  # by class and facility
    nights: Table[OpeningRow]
    fixed_handover_min: Floats  # by facility and vehicle type, with the last metres
    depots: Indices  # water depots first
    # The working plan: views of the first row of ``memory``.
    totals: TotalsRow
    facilities: Table[FacilityRow]
    types: Table[VehicleTypeRow]
    classes: Table[VesselClassRow]
    lanes: Indices  # the first event on each
    stops: Table[StopRow]  # by job
    events: Table[EventRow]
    vessel_trips: Table[VesselTripRow]
    workers: Table[WorkerRow]
    shifts: Table[ShiftRow]  # by worker and vehicle type
    vessels: Table[VesselRow]
    memory: Indices
    spans: Table[SpanRow]
    # Scratch space.
    queues: Table[QueueRow]  # events whose early, late and planned time may have changed
    pool: Table[QueueRow]  # orders to insert
    loose: Table[QueueRow]  # strings of jobs to place as whole trips
    options: Table[OptionRow]
    marks: Indices  # by event
