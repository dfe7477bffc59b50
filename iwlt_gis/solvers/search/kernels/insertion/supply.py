"""The best new trip for a string of jobs: its satellite, its worker, and the call or lot that supplies it."""

import numpy as np

from iwlt_gis.solvers.common.jit import kernel
from iwlt_gis.solvers.search.kernels.insertion.extend import draw_more
from iwlt_gis.solvers.search.kernels.insertion.gaps import NewTrip, find_gaps
from iwlt_gis.solvers.search.kernels.insertion.windows import Window, between, fit, kept, meet, room_for, time_penalty
from iwlt_gis.solvers.search.kernels.intrinsics import copy_row, int32
from iwlt_gis.solvers.search.kernels.plan.edits import AFTER_CALL, BEFORE_CALL, OWN_TRIP, call_of
from iwlt_gis.solvers.search.kernels.plan.streets import drive, handover_min, leg_m
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.plan.vessels import at_depot, loading_delay, loading_min, room
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import CALL, NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, VesselClassRow
from iwlt_gis.solvers.search.kernels.records.run import CHOICE, DRAFT, FIRST_GAP
from iwlt_gis.solvers.search.kernels.records.tables import Search


@kernel
def _pair(
    search: Search, new_trip: NewTrip, supply: Window, cost: float, work: float, hold: float, needs_berth: bool
) -> None:
    """Try the drafted supply, whose window is for the start of the handover, with each gap."""
    run = search.run
    satellite = search.facilities[new_trip.satellite]
    choice = search.options[CHOICE]
    draft = search.options[DRAFT]
    for at in range(FIRST_GAP, FIRST_GAP + run.gaps):
        gap = search.options[at]
        if cost + gap.cost >= choice.cost:
            continue
        window = meet(supply, room_for(kept(gap), work))
        if cost + gap.cost + time_penalty(window, run) >= choice.cost:
            continue
        if needs_berth:
            draft.berth, draft.after_berth, window = fit(
                search.events, search.lanes, run, satellite.first_berth, satellite.berths, window, hold, False
            )
        draft.crane, draft.after_crane, window = fit(
            search.events, search.lanes, run, satellite.first_crane, satellite.cranes, window, work, False
        )
        total = cost + gap.cost + time_penalty(window, run)
        if total < choice.cost:
            draft.cost = total
            draft.earliest = window.earliest
            draft.worker = gap.worker
            draft.home = gap.home
            draft.after_trip = gap.after_trip
            copy_row(choice, draft)


@kernel
def _store(search: Search, new_trip: NewTrip, window: Window, work: float) -> Window:
    """Place a new lot within the vessel's window. Gives the window for fetching it."""
    events = search.events
    satellite = search.facilities[new_trip.satellite]
    draft = search.options[DRAFT]
    run = search.run
    none = int32(NONE)
    hours = between(events, none, none, satellite.opens, min(new_trip.due, satellite.closes) - work, np.inf)
    window = meet(room_for(window, work), hours)
    if draft.source == NONE:
        draft.berth, draft.after_berth, window = fit(
            events, search.lanes, run, satellite.first_berth, satellite.berths, window, work, False
        )
    draft.bay, draft.after_bay, window = fit(
        events, search.lanes, run, satellite.first_bay, satellite.bays, window, work, True
    )
    draft.lot_crane, draft.after_lot_crane, window = fit(
        events, search.lanes, run, satellite.first_crane, satellite.cranes, window, work, False
    )
    return window


@kernel
def _offer(
    search: Search, new_trip: NewTrip, window: Window, cost: float, vessel: VesselClassRow, is_stock: bool
) -> None:
    """Try a source that is there throughout the window: directly, and through a new lot."""
    events = search.events
    satellite = search.facilities[new_trip.satellite]
    kind = search.types[new_trip.kind]
    draft = search.options[DRAFT]
    run = search.run
    may_store = not is_stock and new_trip.load <= satellite.bay_size + EPSILON and not search.rules.has_empties
    if uniform(run) < run.blink:
        return
    for is_new_lot in range(1 + may_store):
        is_direct = not is_stock and not is_new_lot
        work = handover_min(satellite, kind, new_trip.load, is_direct)
        hold = work if is_direct else 0.0
        extra = (kind.per_handling_min + vessel.per_handling_min) * satellite.transfer_min if is_direct else 0.0
        draft.has_new_lot = is_new_lot > 0
        supply = window
        if is_new_lot:
            lot_min = satellite.transfer_min + vessel.storage_min_per_unit * new_trip.load
            if lot_min > satellite.stay:
                return
            lot = _store(search, new_trip, window, lot_min)
            before = int32(NONE)
            if draft.bay >= 0:
                before = search.lanes[draft.bay] if draft.after_bay == NONE else events[draft.after_bay].next
            extra = time_penalty(lot, run) + vessel.per_handling_min * (
                lot_min - kind.transfer_min_per_unit * new_trip.load
            )
            bay = between(events, int32(NONE), before, lot.earliest + lot_min, latest_time(events, before), np.inf)
            supply = meet(bay, Window(-np.inf, np.inf, np.inf, lot.after_early, lot.after_late, np.inf, np.inf))
        elif search.rules.has_empties:
            back_min = (
                leg_m(search.streets, search.rules, kind.network, new_trip.last_place, new_trip.satellite)
                * kind.min_per_m
            )
            hold += new_trip.busy + back_min
            extra += run.penalty * max(new_trip.floor + back_min - window.latest - EPSILON, 0.0)
        if hold <= satellite.stay and (is_direct or not search.rules.has_empties):
            supply = meet(
                room_for(supply, hold), between(events, NONE, NONE, satellite.opens, satellite.closes - work, np.inf)
            )
            _pair(search, new_trip, supply, cost + extra, work, hold, is_direct and draft.source == NONE)


@kernel
def _try_sources(search: Search, new_trip: NewTrip, least: float) -> None:
    events = search.events
    at = search.facilities[new_trip.satellite].sources
    while at != NONE and least < search.options[CHOICE].cost:
        source = events[at]
        call = events[call_of(events, at)]
        delay, lateness = draw_more(search, source, call, new_trip.load)
        if lateness < np.inf:
            search.options[DRAFT].source = at
            end = source.mate
            undelayed = events[end].early if source.role == CALL or source.bay >= 0 else np.inf
            window = between(events, at, end, source.early + source.work + delay, latest_time(events, end), undelayed)
            cost = search.run.penalty * max(lateness - EPSILON, 0.0)
            _offer(search, new_trip, window, cost, search.classes[search.vessels[call.owner].kind], source.role != CALL)
        at = source.next_source


@kernel
def _try_call(
    search: Search, new_trip: NewTrip, least: float, after: int, before: int, joins: int, cost: float
) -> None:
    """Try a new call of the drafted vessel, between an END and a CALL."""
    events = search.events
    draft = search.options[DRAFT]
    satellite = search.facilities[new_trip.satellite]
    run = search.run
    number = draft.vessel_kind
    depot = draft.depot
    kind = search.classes[draft.vessel_kind]
    goes_home = before == NONE or (events[before].starts_trip and joins != BEFORE_CALL)
    here = events[after].satellite if joins == AFTER_CALL else depot
    there = depot if goes_home else events[before].satellite
    out = search.sailing[number, here, new_trip.satellite]
    on = search.sailing[number, new_trip.satellite, there]
    saved = search.sailing[number, here, there]
    longer_m = out.length_m + on.length_m - saved.length_m
    longer_min = out.minutes + on.minutes - saved.minutes
    cost += run.discount * (kind.per_m * longer_m + kind.per_travel_min * longer_min) + run.delay_price * longer_min
    if cost + least >= search.options[CHOICE].cost:
        return
    load = new_trip.load
    length_m = longer_m
    earliest = out.minutes
    if joins != OWN_TRIP:
        call = events[events[after].mate if joins == AFTER_CALL else before]
        load += search.vessel_trips[call.first_call].load
        length_m += search.vessel_trips[call.first_call].length_m
    if joins == AFTER_CALL:
        delay, lateness = loading_delay(search, events[events[after].mate], new_trip.load)
        cost = cost + run.penalty * max(lateness - EPSILON, 0.0)
        earliest = earliest + events[after].early + delay
    else:
        earliest += at_depot(search, number, depot, after) + loading_min(kind, load)
    if before == NONE:
        deadline = search.facilities[depot].closes - on.minutes
        undelayed = earliest
    else:
        lead = on.minutes
        if goes_home:
            out_min = search.sailing[number, depot, events[before].satellite].minutes
            lead += loading_min(kind, search.vessel_trips[before].load) + out_min
        deadline = latest_time(events, before) - lead
        undelayed = events[before].early - lead
    if search.rules.is_moored:
        cost += run.penalty * max(earliest - satellite.opens - EPSILON, satellite.closes - deadline - EPSILON, 0.0)
    earliest = max(earliest, satellite.opens)
    deadline = min(deadline, satellite.closes)
    least_lateness = earliest - min(deadline, new_trip.due) - EPSILON
    is_hopeless = cost + least + run.penalty * least_lateness >= search.options[CHOICE].cost
    if not is_hopeless and length_m <= kind.range_m + EPSILON:
        draft.after_call = after
        draft.joins = joins
        window = between(events, after, before, earliest, deadline, max(undelayed, satellite.opens))
        _offer(search, new_trip, window, cost, kind, False)


@kernel
def _try_vessel(search: Search, new_trip: NewTrip, least: float, first: int, cost: float) -> None:
    events = search.events
    kind = search.classes[search.options[DRAFT].vessel_kind]
    after = int32(NONE)
    before = first
    while True:
        is_between_trips = before == NONE or events[before].starts_trip
        for joins in range(BEFORE_CALL + 1):
            if joins == OWN_TRIP:
                fits = is_between_trips and (kind.multi_trip or first == NONE)
            elif joins == AFTER_CALL:
                fits = after != NONE and new_trip.load <= room(search, events[events[after].mate])
            else:
                fits = before != NONE and is_between_trips and new_trip.load <= room(search, events[before])
            if fits:
                _try_call(search, new_trip, least, after, before, joins, cost)
        if before == NONE:
            return
        after = events[before].mate
        before = events[after].next


@kernel
def _try_calls(search: Search, new_trip: NewTrip, least: float) -> None:
    draft = search.options[DRAFT]
    satellite = search.facilities[new_trip.satellite]
    run = search.run
    sailing = 0
    only = -1  # the one vessel that may call here
    if search.rules.one_vessel and satellite.sources != NONE:
        only = search.events[call_of(search.events, satellite.sources)].owner
    draft.source = NONE
    for number in range(search.totals.vessels):
        vessel = search.vessels[number]
        sailing += vessel.first != NONE
        is_free = not search.rules.is_moored and not run.is_fresh and (only < 0 or only == number)
        if is_free and vessel.first != NONE and new_trip.load <= search.classes[vessel.kind].capacity + EPSILON:
            draft.vessel = number
            draft.vessel_kind = vessel.kind
            draft.depot = vessel.depot
            _try_vessel(search, new_trip, least, vessel.first, 0.0)
    for number in range(len(search.classes) if only < 0 and sailing < run.max_vessels else 0):
        kind = search.classes[number]
        price = kind.price * run.discount
        if run.favoured_class >= 0 and number != run.favoured_class:
            price += search.rules.last_resort
        is_able = kind.used < kind.count and new_trip.load <= kind.capacity + EPSILON
        if is_able and price + least < search.options[CHOICE].cost:
            for at in range(search.rules.water_depots):
                draft.vessel = -1
                draft.vessel_kind = number
                draft.depot = search.depots[at]
                _try_vessel(search, new_trip, least, int32(NONE), price)


@kernel
def _try_satellite(search: Search, at: int, first: int, price: float) -> bool:
    """False if the jobs cannot be served from the satellite."""
    satellite = search.facilities[at]
    number = search.jobs[first].kind
    load = 0.0
    service_min = 0.0
    job = first
    while job >= 0:
        if not search.allowed[job, at]:
            return False
        load += search.jobs[job].quantity
        service_min += search.jobs[job].service_min
        job = search.stops[job].next
    kind = search.types[number]
    length_m, busy, floor, due, place, is_possible = drive(
        search.streets, search.rules, search.jobs, search.stops, at, kind, first, int32(-1), int32(-1)
    )
    if not is_possible or satellite.load + load > satellite.max_load + EPSILON:
        return False
    cost = (
        price
        + kind.per_m * length_m
        + kind.per_handling_min * (service_min + handover_min(satellite, kind, load, False))
    )
    new_trip = NewTrip(at, number, first, place, load, length_m, busy, floor, due, cost)
    if kind.is_crew and cost >= search.options[CHOICE].cost:
        return True
    least = find_gaps(search, new_trip)
    draft = search.options[DRAFT]
    draft.trip = NONE
    draft.satellite = at
    draft.first_job = first
    if not search.run.is_fresh:
        _try_sources(search, new_trip, least)
    # A new call is slow to search for, and seldom pays when the best so far is nearly as cheap as can be.
    margin = search.run.call_margin if search.options[CHOICE].first_job >= 0 else 0.0
    if least + margin < search.options[CHOICE].cost:
        _try_calls(search, new_trip, least)
    return least < np.inf or search.options[CHOICE].cost < search.rules.dearest


@kernel
def find_new_trip(search: Search, first: int) -> None:
    """Try the nearest facilities, and farther ones until one will do."""
    run = search.run
    order = search.jobs[first].order
    opened = 0
    unopened = 0
    for near in range(search.near_satellites.shape[1]):
        at = search.near_satellites[order, near]
        satellite = search.facilities[at]
        is_open = satellite.is_open or satellite.sources != NONE or at == run.favoured_satellite
        is_found = search.options[CHOICE].cost < search.rules.dearest
        is_found |= opened >= 2 * run.satellite_tries and search.options[CHOICE].first_job >= 0
        if (is_found and (opened if is_open else unopened) >= run.satellite_tries) or at == run.banned_satellite:
            continue
        is_paid = satellite.is_open or satellite.sources != NONE
        if not is_paid and (
            search.totals.open_satellites >= search.rules.max_satellites
            or (run.keeps_selection and not satellite.is_preselected)
        ):
            continue
        if _try_satellite(search, at, first, 0.0 if is_open or run.keeps_selection else satellite.price * run.discount):
            opened += is_open
            unopened += not is_open
