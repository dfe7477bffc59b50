"""The best source for a handover: a call or lot that there is, or a new call by an old or a new vessel."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.insertion.extend import draw_more
from iwlt_gis.solvers.search.kernels.insertion.gaps import Request
from iwlt_gis.solvers.search.kernels.insertion.handovers import offer_call, offer_lot
from iwlt_gis.solvers.search.kernels.insertion.windows import Window, between, never_waits, retimed
from iwlt_gis.solvers.search.kernels.intrinsics import int32, int64
from iwlt_gis.solvers.search.kernels.plan.edits import AFTER_CALL, BEFORE_CALL, OWN_TRIP
from iwlt_gis.solvers.search.kernels.plan.links import call_of
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.plan.vessels import (
    at_depot,
    is_one_stay,
    loading_delay,
    loading_min,
    outward_min,
    room,
)
from iwlt_gis.solvers.search.kernels.records.plan import CALL, LOT, NONE, WASTE_LOT
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON
from iwlt_gis.solvers.search.kernels.records.run import CHOICE, DRAFT
from iwlt_gis.solvers.search.kernels.records.tables import Search


@kernel
def _try_sources(search: Search, request: Request, least: float) -> None:
    events = search.events
    draft = search.options[DRAFT]
    at = search.facilities[request.satellite].sources
    while at != NONE and least < search.options[CHOICE].cost:
        source = events[at]
        if source.role in (CALL, WASTE_LOT if request.is_waste else LOT):
            delay, cost = draw_more(search, at, request.load, request.is_waste)
            if cost < np.inf:
                draft.source = at
                is_awaited = source.role != LOT or source.bay >= 0
                undelayed = events[source.mate].planned if is_awaited else np.inf
                earliest = source.early + source.work + delay
                window = between(events, at, source.mate, earliest, latest_time(events, source.mate), undelayed)
                if source.role == CALL:
                    vessel = search.classes[search.vessels[source.owner].kind]
                    never_waits(draft)
                    if search.rules.pays_duty:
                        draft.wage = vessel.wage
                        draft.waits_until = source.planned
                    offer_call(search, request, window, cost, vessel)
                else:
                    offer_lot(search, request, window, cost)
        at = source.next_source


@inlined
def _draft_waiting(search: Search, after: int, before: int, earliest: float, undelayed: float) -> None:
    """A call before or after all others may leave the vessel waiting."""
    draft = search.options[DRAFT]
    never_waits(draft)
    if search.rules.pays_duty:
        draft.wage = search.classes[draft.vessel_kind].wage
        if before == NONE and after != NONE:
            last = search.events[after]
            draft.waits_from = earliest + search.run.sliding * max(last.late - last.planned, 0.0)
        elif before != NONE and after == NONE:
            draft.waits_until = undelayed


@kernel
def _try_call(search: Search, request: Request, least: float, after: int, before: int, joins: int, cost: float) -> None:
    """Try a new call of the drafted vessel, between an END and a CALL."""
    events = search.events
    draft = search.options[DRAFT]
    run = search.run
    number = draft.vessel_kind
    depot = draft.depot
    kind = search.classes[number]
    goes_home = before == NONE or (events[before].starts_trip and joins != BEFORE_CALL)
    here = events[after].satellite if joins == AFTER_CALL else depot
    there = depot if goes_home else events[before].satellite
    out = search.sailing[number, here, request.satellite]
    on = search.sailing[number, request.satellite, there]
    saved = search.sailing[number, here, there]
    length_m = out.length_m + on.length_m - saved.length_m
    longer_min = out.minutes + on.minutes - saved.minutes
    cost += run.discount * (kind.per_m * length_m + kind.per_travel_min * longer_min) + run.delay_price * longer_min
    if cost + least >= search.options[CHOICE].cost:
        return
    if is_one_stay(search, request.satellite, here) or is_one_stay(search, request.satellite, there):
        return
    load = 0.0 if request.is_waste else request.load
    waste = request.load - load
    earliest = out.minutes
    if joins == AFTER_CALL:
        delay, lateness = loading_delay(search, events[events[after].mate], load)
        cost += run.penalty * max(lateness - EPSILON, 0.0)
        earliest += events[after].early + delay
    if joins == OWN_TRIP:
        cost += run.discount * kind.wage * kind.loading_min
    else:
        trip = search.vessel_trips[events[events[after].mate if joins == AFTER_CALL else before].first_call]
        load += trip.load
        waste += trip.waste
        length_m += trip.length_m
    if joins != AFTER_CALL:
        earliest += at_depot(search, number, depot, after) + loading_min(kind, load)
    lead = on.minutes + (loading_min(kind, waste) if goes_home else 0.0)
    if before == NONE:
        deadline = search.facilities[depot].closes - lead
        undelayed = np.inf if search.rules.pays_duty else earliest
    else:
        lead += outward_min(search, number, depot, before) if goes_home else 0.0
        deadline = latest_time(events, before) - lead
        undelayed = events[before].planned - lead
    if length_m <= kind.range_m + EPSILON:
        draft.after_call = after
        draft.joins = joins
        _draft_waiting(search, after, before, earliest, undelayed)
        _try_openings(search, request, least, between(events, after, before, earliest, deadline, undelayed), cost)


@kernel
def _try_openings(search: Search, request: Request, least: float, window: Window, cost: float) -> None:
    """The drafted call could be at the satellite throughout the window, if that were open."""
    draft = search.options[DRAFT]
    penalty = search.run.penalty
    call_hours = search.call_hours[draft.vessel_kind, request.satellite]
    for opening in range(call_hours.first_opening, call_hours.end_opening):
        hours = search.openings[opening]
        earliest = max(window.earliest, hours.opens)
        latest = min(window.latest, hours.closes)
        total = cost
        if search.rules.is_moored:
            total += penalty * max(window.earliest - hours.opens - EPSILON, hours.closes - window.latest - EPSILON, 0.0)
        if total + least + penalty * (earliest - min(latest, request.due) - EPSILON) < search.options[CHOICE].cost:
            draft.call_opening = opening
            stay = retimed(window, earliest, latest, max(window.undelayed, hours.opens))
            offer_call(search, request, stay, total, search.classes[draft.vessel_kind])


@kernel
def _try_vessel(search: Search, request: Request, least: float, first: int, cost: float) -> None:
    events = search.events
    draft = search.options[DRAFT]
    kind = search.classes[draft.vessel_kind]
    call_hours = search.call_hours[draft.vessel_kind, request.satellite]
    if request.load > kind.capacity + EPSILON or call_hours.first_opening == call_hours.end_opening:
        return
    cost += search.facilities[draft.depot].per_unit * request.load
    after = int32(NONE)
    before = first
    while True:
        is_between_trips = before == NONE or events[before].starts_trip
        last = events[after].mate
        for joins in range(BEFORE_CALL + 1):
            if joins == OWN_TRIP:
                fits = is_between_trips and (kind.multi_trip or first == NONE)
            elif joins == AFTER_CALL:
                fits = after != NONE and request.load <= room(search, events[last], last, request.is_waste)
            else:
                fits = before != NONE and is_between_trips
                fits = fits and request.load <= room(search, events[before], NONE, request.is_waste)
            if fits:
                _try_call(search, request, least, after, before, int64(joins), cost)
        if before == NONE:
            return
        after = events[before].mate
        before = events[after].next


@inlined
def _depot_price(search: Search, at: int) -> float:
    """Of basing one more vessel there. Infinite if it may not open."""
    depot = search.facilities[at]
    run = search.run
    if at == run.banned_depot:
        return np.inf
    if depot.is_open or depot.vessels:
        return 0.0
    if search.totals.open_depots >= search.rules.max_depots or (run.keeps_selection and not depot.is_preselected):
        return np.inf
    return 0.0 if run.keeps_selection else depot.price * run.discount


@kernel
def _try_calls(search: Search, request: Request, least: float) -> None:
    draft = search.options[DRAFT]
    satellite = search.facilities[request.satellite]
    run = search.run
    sailing = 0
    only = -1  # the one vessel that may call here
    if search.rules.one_vessel and satellite.sources != NONE:
        only = search.events[call_of(search.events, satellite.sources)].owner
    draft.source = NONE
    for number in range(search.totals.vessels):
        vessel = search.vessels[number]
        sailing += vessel.first != NONE
        is_free = not (search.rules.is_moored or run.is_fresh or run.only_shuttles) and (only < 0 or only == number)
        if is_free and vessel.first != NONE:
            draft.vessel = number
            draft.vessel_kind = vessel.kind
            draft.depot = vessel.depot
            _try_vessel(search, request, least, vessel.first, 0.0)
    for number in range(len(search.classes) if only < 0 and sailing < run.max_vessels else 0):
        kind = search.classes[number]
        price = kind.price * run.discount
        if run.favoured_class >= 0 and number != run.favoured_class:
            price += np.inf if run.only_shuttles else search.rules.last_resort
        for at in range(search.rules.water_depots if kind.used < kind.count else 0):
            cost = price + _depot_price(search, search.depots[at])
            if cost + least < search.options[CHOICE].cost:
                draft.vessel = -1
                draft.vessel_kind = number
                draft.depot = search.depots[at]
                _try_vessel(search, request, least, int32(NONE), cost)


@kernel
def find_source(search: Search, request: Request, least: float) -> None:
    """Try each source with each of the gaps, of which the cheapest costs ``least``."""
    choice = search.options[CHOICE]
    draft = search.options[DRAFT]
    draft.satellite = request.satellite
    draft.opening = request.opening
    draft.is_waste = request.is_waste
    if not search.run.is_fresh or request.is_waste:
        _try_sources(search, request, least)
    # A new call is slow to search for, and seldom pays when the best so far is nearly as cheap as can be.
    margin = search.run.call_margin if choice.first_job >= 0 else 0.0
    if least + margin < choice.cost:
        _try_calls(search, request, least)
