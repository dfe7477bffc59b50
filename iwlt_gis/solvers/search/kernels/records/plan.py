"""A plan is a graph of *events*. Each follows its ``prev`` in a day and its ``lane_prev`` on a lane.

TRIP  a street trip, at the start of its handover. It draws on a ``source``: a CALL or a LOT.
CALL  a vessel takes a berth. Its ``mate`` is the END at which it leaves.
LOT   goods go from a CALL into storage. Its ``mate`` is the END at which the last of them leave again.

Where waste goes back on the same trips there are three more:

DROP       the ``mate`` and ``next`` of each TRIP, at the start of its handover of waste, to a CALL or a WASTE_LOT.
WASTE_LOT  room in the storage is set aside for waste.
PICKUP     its mate, at which that waste goes into a CALL.

A TRIP without goods and a DROP without waste have no source, and take no time.
"""

from iwlt_gis.solvers.common.records import Record

NONE = 0  # the event that stands for no event. Its times bind nothing, so a link to it needs no test
FREE, TRIP, DROP, CALL, LOT, WASTE_LOT, END, PICKUP = range(8)


class EventRow(Record):
    role: int
    satellite: int
    owner: int  # a TRIP's worker, or a CALL's vessel
    mate: int  # its other end; a TRIP with no DROP is its own
    load: float  # at a call's END, the waste that it takes
    # Its times.
    early: float  # the earliest, given all that comes before it
    late: float  # the latest that makes nothing after it late
    planned: float  # the latest that makes no day end later; ``early`` if duties do not matter
    not_before: float  # the search's own choice, which gives way rather than be late
    opening: int  # of the satellite, in which it must lie
    release: float  # its own limits
    due: float
    stay: float  # the longest from a CALL to its END
    # The day of its worker, vessel or bay. The next event is at least ``lag`` later, and not before ``floor``.
    prev: int
    next: int
    lag: float
    floor: float
    # Its berth or crane, on which the next event is ``work`` later.
    lane: int
    lane_prev: int
    lane_next: int
    work: float
    # What it draws on. The source's END is at least ``hold`` later, and not before ``hold_floor``.
    source: int
    sibling: int  # the next that draws on the same source, or the next FREE event
    hold: float
    hold_floor: float
    # Of a call or a lot.
    member: int  # the first that draws on it
    next_source: int  # at the same satellite
    bay: int  # a lot's lane in storage
    first_call: int  # of the vessel's trip that a CALL is part of
    starts_trip: bool  # the vessel comes from its depot
    # Of a TRIP. Its cost and length include the leg to the worker's next trip or home.
    kind: int
    first_job: int
    first_place: int  # its satellite, unless it comes from elsewhere with no goods to fetch
    last_place: int
    stops: int
    shift: int
    cost: float
    length_m: float
    is_faulty: bool  # it breaks a rule that no change of times can mend


class StopRow(Record):
    """A job's place in the plan."""

    trip: int  # NONE while it is unserved
    prev: int  # jobs
    next: int
    opening: int  # of the customer, in which it is made


class VesselTripRow(Record):
    """Kept under the number of the trip's first call."""

    load: float
    waste: float
    length_m: float


class WorkerRow(Record):
    home: int  # a satellite or a street depot
    kind: int  # -1 in a crew, who may change vehicle
    first: int  # TRIP; NONE while the row is unused
    trips: int


class ShiftRow(Record):
    """What one worker does with one vehicle type."""

    length_m: float
    trips: int


class VesselRow(Record):
    cost: float  # without the class's price
    work_min: float
    kind: int
    depot: int
    first: int  # CALL; NONE while the row is unused
    booked_kind: int  # the class in whose ``used`` it is counted
    booked_depot: int
    faults: int


class TotalsRow(Record):
    # Brought up to date by ``evaluate``.
    cost: float
    lateness: float  # minutes past ``due``, over all events, and minutes past the longest shift
    duty_cost: float  # the part of the cost that pays for waiting and for the night
    shortfall: float
    faults: int
    trips: int
    stops: int
    # Kept up to date by each edit.
    served: float
    travel_cost: float  # of the street trips
    open_satellites: int
    open_depots: int  # on the water
    events: int  # rows that have ever been used, and so are copied
    workers: int
    vessels: int
    free_event: int  # the first of those that can be used again
