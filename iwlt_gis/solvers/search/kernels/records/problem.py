"""The problem, as the kernels read it. It is always a delivery: a collection is its mirror in time.

A *job* is one visit by one vehicle type: a whole order, or one of the pieces that the type would split it in.
A *facility* is a depot or a satellite, numbered as in the Problem. A *lane* is one berth, crane or storage bay.
A *kind* is a vessel class or a vehicle type. For no job, lane, facility or kind there is -1.
Prices are in the objective's unit, with its tiers folded into one.
"""

from typing import NamedTuple

from iwlt_gis.model.distances import Floats
from iwlt_gis.solvers.common.records import Indices, Record

EPSILON = 4e-7  # on loads and times; within the checker's tolerance


class OrderRow(Record):
    demand: float  # what can be served of it, goods and waste together
    remoteness: float  # metres to its nearest satellite and back
    first_job: int
    end_job: int  # one past its last. The jobs of one vehicle type lie together


class JobRow(Record):
    quantity: float  # of goods
    waste: float
    earliest: float  # start of the visit, over all its openings
    latest: float
    first_opening: int
    end_opening: int
    service_min: float
    pieces: float  # in which this vehicle type serves the order
    order: int
    place: int  # on the street network
    kind: int


class OpeningRow(Record):
    opens: float
    closes: float  # for a job, the latest start


class HoursRow(Record):
    """A run of ``openings``."""

    first_opening: int
    end_opening: int


class SailingRow(Record):
    length_m: float
    minutes: float


class FacilityRow(Record):
    opens: float
    closes: float
    transfer_min: float  # for each transfer in which a vessel takes part
    max_load: float  # its throughput
    max_staff: float
    stay: float  # the laying limit
    last_call: float  # no vessel lies here later, so all waste must be in by then
    storage: float
    price: float  # of being open
    per_unit: float  # of what vessels load or leave at a depot
    first_opening: int  # for handovers and crews
    end_opening: int
    is_open: bool  # even if unused
    is_preselected: bool  # for the first plans
    # Each sort of lane is a run of ``lanes``. None of a sort means that it cannot run short.
    first_berth: int
    berths: int
    first_crane: int
    cranes: int
    first_bay: int
    bays: int
    # What the plan does here.
    load: float
    stock: float  # the room that its bays take
    staff: int
    vessels: int  # based at a depot
    sources: int  # the first of its calls and lots


class VehicleTypeRow(Record):
    capacity: float
    count: float
    range_m: float  # of a worker's day
    max_stops: float
    min_per_m: float
    transfer_min_per_unit: float
    price: float  # for each worker who uses the type
    per_m: float  # the time that it takes included
    wage: float  # for a minute of handling; that of travel is in the prices above
    network: int
    is_crew: bool  # based at a satellite, and not at a street depot
    multi_trip: bool
    used: int  # by so many workers in the plan


class VesselClassRow(Record):
    capacity: float
    count: float
    range_m: float  # of a trip
    loading_min: float
    loading_min_per_unit: float
    storage_min_per_unit: float
    price: float  # for each vessel
    per_m: float
    per_travel_min: float
    wage: float  # for a minute of handling; that of travel is in the prices above
    multi_trip: bool
    used: int  # vessels in the plan


class RulesRow(Record):
    target: float  # the volume that meets the service level
    demand: float  # all that can be served
    max_satellites: float
    max_depots: float  # on the water
    max_shift_min: float
    night_premium: float  # the share of the wage that comes on top
    crew_price: float  # for each worker based at a satellite
    unserved_price: float  # for each unit
    shortfall_price: float  # for each unit below the target; above any cost of serving it
    last_resort: float  # a price that keeps the search from an option while there is another
    dearest: float  # an option that costs more sends the search to farther satellites
    least_gain: float  # a smaller one is rounding
    least_quantity: float  # of any job
    far_m: float  # stands for a leg that cannot be travelled
    places: int
    first_satellite: int
    water_depots: int
    is_sparse: bool  # the street lengths are in compressed rows
    is_moored: bool
    one_vessel: bool  # for each satellite
    has_ranges: bool  # on the street
    has_empties: bool
    takes_waste: bool  # on the trips that bring goods
    unbroken_stays: bool
    pays_duty: bool
    has_duties: bool  # it matters when a day starts and ends


class Streets(NamedTuple):
    """The networks one after another: square, or in compressed rows for a large city."""

    lengths_m: Floats
    starts: Indices
    columns: Indices
