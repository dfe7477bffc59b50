"""One thread's memory: an empty plan, its copies, and scratch space."""

from math import inf

import numpy as np

from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Depot, Order, Problem, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.solvers.common.records import Table, new_table
from iwlt_gis.solvers.search.encoding.encode import Encoded, encode
from iwlt_gis.solvers.search.encoding.memory import PlanMemory
from iwlt_gis.solvers.search.kernels.plan.timing import LATE, PLANNED
from iwlt_gis.solvers.search.kernels.records.plan import (
    NONE,
    EventRow,
    ShiftRow,
    StopRow,
    TotalsRow,
    VesselRow,
    VesselTripRow,
    WorkerRow,
)
from iwlt_gis.solvers.search.kernels.records.run import BY_EVENTS, BY_VESSELS, BY_WORKERS, OptionRow, QueueRow, RunRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

_MOST_GAPS = 512
_EVENTS_PER_HANDOVER = 5  # at worst itself, and a lot and a call of its own with their ends


def new_search(encoded: Encoded, seed: int) -> Search:
    jobs = len(encoded.jobs)
    facilities = encoded.facilities
    totals = new_table(TotalsRow, 1)
    totals[0].events = 1
    totals[0].open_satellites = facilities["is_open"][encoded.rules.first_satellite :].sum()
    totals[0].open_depots = facilities["is_open"][encoded.problem.depots_of("water")].sum()
    stops = new_table(StopRow, jobs)
    stops["prev"] = -1
    stops["next"] = -1
    stops["opening"] = encoded.jobs["first_opening"]
    handovers = 2 * jobs if encoded.rules.takes_waste else jobs
    events = _no_events(_EVENTS_PER_HANDOVER * handovers + 1)
    lane_count = sum(facility.berths + facility.cranes + facility.bays for facility in facilities)
    lanes = np.zeros(lane_count + lane_count % 2, np.int32)  # whole words
    vessel_trips = new_table(VesselTripRow, len(events))
    workers = new_table(WorkerRow, jobs)
    shifts = new_table(ShiftRow, jobs * len(encoded.types))
    vessels = new_table(VesselRow, handovers)
    memory = PlanMemory(
        totals, facilities, encoded.types, encoded.classes, lanes, stops, events, vessel_trips, workers, shifts, vessels
    )
    return Search(
        rules=encoded.rules,
        run=new_run(seed),
        orders=encoded.orders,
        jobs=encoded.jobs,
        allowed=encoded.allowed,
        near_orders=encoded.near_orders,
        near_satellites=encoded.near_satellites,
        streets=encoded.streets,
        sailing=encoded.sailing,
        openings=encoded.openings,
        call_hours=encoded.call_hours,
        nights=encoded.nights,
        fixed_handover_min=encoded.fixed_handover_min,
        depots=encoded.depots,
        totals=memory.working(totals)[0],
        facilities=memory.working(facilities),
        types=memory.working(encoded.types),
        classes=memory.working(encoded.classes),
        lanes=memory.working(lanes),
        stops=memory.working(stops),
        events=memory.working(events, BY_EVENTS),
        vessel_trips=memory.working(vessel_trips, BY_EVENTS),
        workers=memory.working(workers, BY_WORKERS),
        shifts=memory.working(shifts, BY_WORKERS, rows_each=len(encoded.types)),
        vessels=memory.working(vessels, BY_VESSELS),
        memory=memory.words,
        spans=memory.spans,
        queues=new_table(QueueRow, 1 + (PLANNED if encoded.rules.has_duties else LATE), len(events) + 1),
        pool=new_table(QueueRow, 2 * jobs + 16),
        loose=new_table(QueueRow, jobs),
        options=new_table(OptionRow, _MOST_GAPS),
        marks=np.zeros(len(events), np.int32),
    )


def new_run(seed: int) -> RunRow:
    run = new_table(RunRow, 1)[0]
    run.seed = np.uint64(seed)
    return run


def _no_events(rows: int) -> Table[EventRow]:
    """Each new event starts as a copy of NONE, whose times bind nothing."""
    events = new_table(EventRow, rows)
    none = events[NONE]
    none.early = -inf
    none.release = -inf
    none.floor = -inf
    none.hold_floor = -inf
    none.not_before = -inf
    none.late = inf
    none.planned = inf
    none.due = inf
    return events


def smallest_problem() -> Encoded:
    """Its tables have the same types as any other's."""
    legs = np.ones((3, 3)) - np.eye(3)
    problem = Problem(
        depots=(Depot("depot", "water"),),
        satellites=(Satellite("satellite"),),
        orders=(Order("order", 1),),
        vessel_classes=(VesselClass(name="vessel", capacity=1),),
        vehicle_types=(VehicleType(name="vehicle", capacity=1, speed_kmh=1),),
        sailing={"vessel": Sailing(legs[:2, :2], legs[:2, :2])},
        streets={"vehicle": Distances.from_dense(legs)},
    )
    encoded = encode(problem)
    if encoded is None:
        raise RuntimeError("The smallest problem has no order that can be served.")
    return encoded
