"""One thread's settings and scratch space."""

import numpy as np

from iwlt_gis.solvers.common.records import Long, Record

CHOICE, DRAFT, FIRST_GAP = range(3)  # rows of ``options``: the best so far, the supply being tried, and the gaps
ALL_ROWS, BY_EVENTS, BY_WORKERS, BY_VESSELS = range(4)  # which count of the totals tells how much of a table is in use


class RunRow(Record):
    seed: np.uint64
    # Set by the caller.
    penalty: float  # for a minute late; in the untimed search, for a unit of overload
    min_penalty: float
    max_penalty: float
    penalty_growth: float
    usual_delay_price: float
    longest_delay_min: float  # a longer delay is priced as this one
    usual_margin: float
    usual_wage: float  # for a minute, where waiting is paid
    mean_removed: float  # orders in a step
    enough: float  # to serve, for now
    credit: float  # the most that a step may gain by making the plan later
    max_vessels: float
    max_workers: float
    keeps_selection: bool  # of satellites and depots
    only_shuttles: bool  # each new call gets a vessel of its own, of the favoured class
    # Drawn for each step.
    allowance: float  # the street cost above which the step cannot be kept
    call_margin: float  # what a new call must promise to save before one is sought
    delay_price: float  # for a minute by which an option delays others, even within their slack
    discount: float  # the factor on the prices of new vessels, calls and satellites
    worker_discount: float
    idle_credit: float  # the share of the wage that is taken to be saved by working while one would wait
    sliding: float  # the share of its slack by which a day is taken to move later as a whole
    blink: float  # the probability that an option is passed over
    sorting: int  # of the pool
    satellite_tries: int
    banned_satellite: int
    banned_depot: int
    favoured_satellite: int
    favoured_class: int
    favoured_type: int
    is_fresh: bool  # the order must get a vessel of its own
    must_gain: bool  # a change that gains nothing is undone
    fills_trips: bool  # no new trip is sought for an order that fits an old one
    # Rows in use, of ``pool``, ``loose`` and the gaps.
    pooled: int
    loose: int
    gaps: int
    stamp: int  # in ``marks``, for what this pass has seen
    # What the steps have found.
    best_cost: float
    best_shortfall: float
    least_lateness: float  # since the plan was last on time
    on_time: int  # steps since the penalty was last adapted
    steps: Long
    on_time_step: Long
    least_lateness_step: Long


class QueueRow(Record):
    key: float
    number: int  # of an order, job or event
    mark: int


class OptionRow(Record):
    """A way to insert a job or a string of jobs. An ``after_`` field names the event that it would follow."""

    cost: float
    first_job: int
    job_opening: int
    # Into a trip that there is.
    trip: int
    after_job: int
    # Or as a new trip.
    satellite: int
    opening: int
    is_waste: bool  # the handover is of waste
    worker: int  # -1 for a new one
    home: int
    after_trip: int
    crane: int
    after_crane: int
    source: int  # NONE for a new call
    has_new_lot: bool
    # The new call.
    vessel: int  # -1 for a new one
    vessel_kind: int
    depot: int
    after_call: int
    call_opening: int
    joins: int  # how it joins the vessel's day
    berth: int
    after_berth: int
    # The new lot.
    lot_crane: int
    after_lot_crane: int
    bay: int
    after_bay: int
    # The waiting of a gap's worker, or of the draft's vessel.
    wage: float
    waits_from: float  # a handover that starts later adds waiting before it
    waits_until: float  # and one that ends earlier adds waiting after it
    spare_min: float  # of the worker's shift
    # Its Window.
    earliest: float
    latest: float
    undelayed: float
    after_early: float
    after_late: float
    before_early: float
    before_late: float


class SpanRow(Record):
    """Where one of a plan's tables lies in ``memory``."""

    start: int
    words: int  # for each one counted
    counted_by: int
