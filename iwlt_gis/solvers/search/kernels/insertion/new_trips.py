"""The best new trip for a string of jobs: its satellite, its worker, and its source."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.insertion.gaps import NewTrip, Request, find_gaps, new_gap
from iwlt_gis.solvers.search.kernels.insertion.sources import find_source
from iwlt_gis.solvers.search.kernels.insertion.windows import between
from iwlt_gis.solvers.search.kernels.intrinsics import int32
from iwlt_gis.solvers.search.kernels.plan.streets import Drive, cargo_of, drive, handover_min, leg_m
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.records.plan import DROP, NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, VehicleTypeRow
from iwlt_gis.solvers.search.kernels.records.run import CHOICE, DRAFT
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def _with_return(search: Search, visits: Drive, kind: VehicleTypeRow, satellite: int, handover_min: float) -> Drive:
    back_m = leg_m(search, kind.network, visits.last_place, satellite)
    minutes = back_m * kind.min_per_m + handover_min
    is_possible = visits.is_possible and back_m < search.rules.far_m
    return Drive(
        visits.length_m + back_m, visits.busy + minutes, visits.floor + minutes, visits.due, satellite, is_possible
    )


@kernel
def _try_satellite(search: Search, at: int, first: int, price: float) -> bool:
    """False if the jobs cannot be served from the satellite."""
    satellite = search.facilities[at]
    choice = search.options[CHOICE]
    number = search.jobs[first].kind
    kind = search.types[number]
    job = first
    while job >= 0:
        if not search.allowed[job, at]:
            return False
        job = search.stops[job].next
    load, waste, service_min, _ = cargo_of(search, first)
    first_place = at if load > 0 or kind.is_crew else search.jobs[first].place
    visits = drive(search, first_place, kind, first, int32(-1), int32(-1))
    waste_min = handover_min(search, at, number, waste, False)
    if waste > 0:
        visits = _with_return(search, visits, kind, at, waste_min if load > 0 else 0.0)
    if not visits.is_possible or satellite.load + load > satellite.max_load + EPSILON:
        return False
    handling_min = service_min + handover_min(search, at, number, load, False) + waste_min
    cost = price + kind.per_m * visits.length_m + kind.wage * handling_min
    if kind.is_crew and cost >= choice.cost:
        return True
    draft = search.options[DRAFT]
    draft.trip = NONE
    draft.first_job = first
    draft.job_opening = search.stops[first].opening
    back_min = leg_m(search, kind.network, visits.last_place, at) * kind.min_per_m
    ends_by = satellite.last_call if waste > 0 else np.inf
    has_gap = False
    for opening in range(satellite.first_opening, satellite.end_opening):
        cargo = load if load > 0 else waste
        due = visits.due if load > 0 else np.inf
        request = Request(
            at, int32(opening), number, cargo, load == 0, visits.busy + back_min, visits.floor + back_min, due
        )
        least = find_gaps(search, NewTrip(request, first_place, visits, cost, ends_by))
        if least < np.inf:
            has_gap = True
            find_source(search, request, least)
    return has_gap or choice.cost < search.rules.dearest


@kernel
def find_new_trip(search: Search, first: int) -> None:
    """Try the nearest satellites, and farther ones until one will do."""
    run = search.run
    choice = search.options[CHOICE]
    order = search.jobs[first].order
    opened = 0
    unopened = 0
    for near in range(search.near_satellites.shape[1]):
        at = search.near_satellites[order, near]
        satellite = search.facilities[at]
        is_paid = satellite.is_open or satellite.sources != NONE
        is_open = is_paid or at == run.favoured_satellite or (run.keeps_selection and satellite.is_preselected)
        is_found = choice.cost < search.rules.dearest or (opened >= 2 * run.satellite_tries and choice.first_job >= 0)
        if (is_found and (opened if is_open else unopened) >= run.satellite_tries) or at == run.banned_satellite:
            continue
        is_barred = run.keeps_selection and not satellite.is_preselected
        if is_barred or (not is_paid and search.totals.open_satellites >= search.rules.max_satellites):
            continue
        if _try_satellite(search, at, first, 0.0 if is_open else satellite.price * run.discount):
            opened += is_open
            unopened += not is_open


@kernel
def find_missing_source(search: Search, at: int) -> bool:
    """Choose a source for a TRIP or DROP that is in the plan, and has a load but no source. False if there is none."""
    events = search.events
    event = events[at]
    is_waste = event.role == DROP
    trip = events[event.mate] if is_waste else event
    satellite = search.facilities[event.satellite]
    choice = search.options[CHOICE]
    choice.cost = np.inf
    choice.first_job = -1
    search.options[DRAFT].first_job = trip.first_job
    search.run.gaps = 0
    latest = min(latest_time(events, event.next) - event.lag, max(event.due, event.early)) + event.work
    window = between(events, event.prev, event.next, event.early, latest, event.planned + event.work)
    gap = new_gap(search, window, 0.0)
    if search.rules.pays_duty and is_waste:
        gap.wage = search.types[trip.kind].wage
        gap.waits_from = event.planned
    for opening in range(satellite.first_opening, satellite.end_opening):
        if opening == trip.opening or not search.types[trip.kind].is_crew:
            due = np.inf if is_waste else latest
            request = Request(event.satellite, int32(opening), trip.kind, event.load, is_waste, 0.0, -np.inf, due)
            find_source(search, request, gap.cost)
    return choice.first_job >= 0
