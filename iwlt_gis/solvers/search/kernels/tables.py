"""The tables that the kernels work on. They always describe a delivery: a collection is its mirror in time.

A *job* is one visit by one vehicle type: a whole order, or one of the pieces that the type would split it in.
A *hub* is a depot or a satellite, numbered as in the Problem. A *lane* is one berth, crane or storage bay.
A *voyage* is a vessel's trip, and a *kind* is a vessel class or a vehicle type.

A plan is a graph of *events*. Each follows its ``prev`` in a day and its ``lane_prev`` on a lane:

    TRIP  a street trip, at the start of its handover. It draws on a ``source``: a CALL or a LOT.
    CALL  a vessel takes a berth. Its ``mate`` is the END at which it leaves.
    LOT   goods go from a CALL into storage. Its ``mate`` is the END at which the last of them leave again.
"""

from typing import Any, NamedTuple

import numpy as np

Row = Any  # one record of a table
Table = Any  # an array of records

NONE = 0  # the event that stands for no event; for no job, lane, hub or kind there is -1
FREE, TRIP, CALL, LOT, END = range(5)
SLACK = 4e-7  # on loads and times; within the checker's tolerance
WORKING, CURRENT, BEST = range(3)  # the copies of the plan in ``memory``
CHOICE, DRAFT, FIRST_GAP = range(3)  # rows of ``options``: the best so far, the supply being tried, and the gaps


def _record(floats: str = "", integers: str = "", **others: type) -> np.dtype:
    fields = [(name, np.float64) for name in floats.split()] + [(name, np.int32) for name in integers.split()]
    layout = np.dtype([*others.items(), *fields], align=True)
    # Whole words, so that a plan is copied as one run of them.
    return layout if layout.itemsize % 8 == 0 else np.dtype([*others.items(), *fields, ("_", np.int32)], align=True)


ORDER = _record("demand remoteness", "first_job end_job")
JOB = _record("quantity earliest latest service_min pieces", "order place kind")
SAIL = _record("length_m minutes")
STOP = _record("", "trip prev next")
EVENT = _record(
    # The next event of the day is at least ``lag`` later, and not before ``floor``. That of the lane is ``work`` later.
    # ``hold`` and ``hold_floor`` do the same for the END of the source. A CALL and its END are at most ``stay`` apart.
    "early late release due lag floor work hold hold_floor stay load cost length_m",
    "role prev next lane_prev lane_next lane source mate member sibling neighbour hub owner kind bay "
    "first_job last_place stops shift faults voyage starts_voyage",
)
VOYAGE = _record("load length_m")  # by the voyage's first call
WORKER = _record("", "base kind first trips")
SHIFT = _record("length_m", "trips")  # by worker and vehicle type
VESSEL = _record("cost", "kind depot first booked_kind faults")
HUB = _record(
    "opens closes transfer_min max_load max_staff stay bay_size price load",
    "is_open is_site first_berth berths first_crane cranes first_bay bays staff sources",  # 0 lanes is no limit
)
VEHICLE_TYPE = _record(
    "capacity count range_m max_stops min_per_m transfer_min transfer_min_per_unit price per_m per_handling_min",
    "network is_crew multi_trip used",
)
VESSEL_CLASS = _record(
    "capacity count range_m loading_min loading_min_per_unit storage_min_per_unit "
    "price per_m per_travel_min per_handling_min",
    "multi_trip used",
)
TOTALS = _record(
    "cost lateness shortfall served travel_cost", "events workers vessels free_event open_hubs faults trips stops"
)
RULES = _record(
    # ``last_resort`` keeps the search from an option while there is another. Above ``dearest`` it looks farther.
    "target demand max_hubs crew_price unserved_price shortfall_price last_resort dearest "
    "least_gain least_quantity far_m",
    "places first_satellite water_depots is_sparse is_moored one_vessel has_ranges has_empties",
)
RUN = _record(
    # Set by the caller. ``penalty`` prices a minute late, and ``haste`` a minute's delay, up to ``patience`` minutes.
    "penalty min_penalty max_penalty penalty_growth usual_haste patience usual_margin mean_removed "
    "enough credit max_vessels max_workers "
    # The mood of one step, and what the steps have found.
    "allowance call_margin haste discount worker_discount blink best_cost best_shortfall least_lateness",
    "sorting hub_tries banned_hub favoured_hub favoured_class favoured_type is_fresh fills_trips keeps_sites "
    # Counters.
    "pooled loose gaps stamp on_time",
    seed=np.uint64,
    steps=np.int64,
    on_time_step=np.int64,
    least_lateness_step=np.int64,
)
ENTRY = _record("key", "item mark")
OPTION = _record(
    "cost earliest latest calm after_early after_late before_early before_late",
    "first_job trip after_job hub worker base after_trip crane after_crane "
    "source has_new_lot vessel vessel_kind depot after_call joins berth after_berth "
    "lot_crane after_lot_crane bay after_bay",
)
SPAN = _record("", "start row_words")

# Without a clock.
ROUTE = _record("load length_m", "hub first_job stops")
QUAY = _record("load opening_cost room", "routes group visit")  # by hub; ``visit`` lists the tour's hubs in order
SUMS = _record("cost water_cost overload", "routes last_route visits")
CUT = _record("cost", "start spare")


class Streets(NamedTuple):
    """The networks one after another: square, or in compressed rows for a large city."""

    lengths_m: Table
    starts: Table
    columns: Table


class Search(NamedTuple):
    """One worker's tables."""

    rules: Row
    run: Row
    # The problem, shared by all workers.
    orders: Table
    jobs: Table
    allowed: Table  # by job and hub
    near_orders: Table
    near_hubs: Table
    streets: Streets
    sailing: Table  # by class and two hubs
    depots: Table  # water depots first
    # The working plan: views of the first row of ``memory``.
    totals: Row
    hubs: Table
    types: Table
    classes: Table
    lanes: Table
    stops: Table  # by job
    events: Table
    voyages: Table
    workers: Table
    shifts: Table
    vessels: Table
    memory: Table
    spans: Table  # where in ``memory`` the last five tables start
    # Scratch space.
    queues: Table  # events whose early, and whose late, time may have changed
    pool: Table  # orders to insert
    loose: Table  # strings of jobs to place as whole trips
    options: Table
    marks: Table


class Clockless(NamedTuple):
    """One worker's tables for a problem in which only lengths and loads matter. Job and order numbers are the same."""

    rules: Row
    run: Row
    orders: Table
    jobs: Table
    allowed: Table
    near_orders: Table
    near_hubs: Table
    streets: Streets
    hubs: Table
    vehicle: Row
    vessel: Row
    water_costs: Table  # by two hubs; the depot is hub 0
    # The working plan: views of the first row of ``memory``.
    sums: Row
    quays: Table
    stops: Table
    routes: Table  # row 0 stands for no route
    memory: Table
    # Scratch space.
    cuts: Table
    pool: Table
    loose: Table
    marks: Table
