"""The best new trip for a string of jobs: its hub, its worker, and the call or lot that supplies it."""

import numpy as np

from iwlt_gis.solvers.common.jit import kernel
from iwlt_gis.solvers.search.kernels.chance import uniform
from iwlt_gis.solvers.search.kernels.edits import AFTER_CALL, BEFORE_CALL, OWN_VOYAGE, call_of
from iwlt_gis.solvers.search.kernels.extend import draw_more
from iwlt_gis.solvers.search.kernels.gaps import Errand, find_gaps
from iwlt_gis.solvers.search.kernels.machine import copy_row, int32
from iwlt_gis.solvers.search.kernels.streets import drive, handover_min, leg_m
from iwlt_gis.solvers.search.kernels.tables import CALL, CHOICE, DRAFT, FIRST_GAP, NONE, SLACK, Row, Search
from iwlt_gis.solvers.search.kernels.timing import leeway
from iwlt_gis.solvers.search.kernels.vessels import at_depot, loading_delay, loading_min, room
from iwlt_gis.solvers.search.kernels.windows import Window, between, fit, kept, meet, room_for, strain


@kernel
def _pair(
    search: Search, errand: Errand, supply: Window, cost: float, work: float, hold: float, needs_berth: bool
) -> None:
    """Try the drafted supply, whose window is for the start of the handover, with each gap."""
    run = search.run
    hub = search.hubs[errand.hub]
    choice = search.options[CHOICE]
    draft = search.options[DRAFT]
    for at in range(FIRST_GAP, FIRST_GAP + run.gaps):
        gap = search.options[at]
        if cost + gap.cost >= choice.cost:
            continue
        window = meet(supply, room_for(kept(gap), work))
        if cost + gap.cost + strain(window, run) >= choice.cost:
            continue
        if needs_berth:
            draft.berth, draft.after_berth, window = fit(
                search.events, search.lanes, run, hub.first_berth, hub.berths, window, hold, False
            )
        draft.crane, draft.after_crane, window = fit(
            search.events, search.lanes, run, hub.first_crane, hub.cranes, window, work, False
        )
        total = cost + gap.cost + strain(window, run)
        if total < choice.cost:
            draft.cost = total
            draft.earliest = window.earliest
            draft.worker = gap.worker
            draft.base = gap.base
            draft.after_trip = gap.after_trip
            copy_row(choice, draft)


@kernel
def _store(search: Search, errand: Errand, window: Window, work: float) -> Window:
    """Place a new lot within the vessel's window. Gives the window for fetching it."""
    events = search.events
    hub = search.hubs[errand.hub]
    draft = search.options[DRAFT]
    run = search.run
    none = int32(NONE)
    hours = between(events, none, none, hub.opens, min(errand.due, hub.closes) - work, np.inf)
    window = meet(room_for(window, work), hours)
    if draft.source == NONE:
        draft.berth, draft.after_berth, window = fit(
            events, search.lanes, run, hub.first_berth, hub.berths, window, work, False
        )
    draft.bay, draft.after_bay, window = fit(events, search.lanes, run, hub.first_bay, hub.bays, window, work, True)
    draft.lot_crane, draft.after_lot_crane, window = fit(
        events, search.lanes, run, hub.first_crane, hub.cranes, window, work, False
    )
    return window


@kernel
def _offer(search: Search, errand: Errand, window: Window, cost: float, vessel: Row, is_stock: bool) -> None:
    """Try a source that is there throughout the window: directly, and through a new lot."""
    events = search.events
    hub = search.hubs[errand.hub]
    kind = search.types[errand.kind]
    draft = search.options[DRAFT]
    run = search.run
    may_store = not is_stock and errand.load <= hub.bay_size + SLACK and not search.rules.has_empties
    if uniform(run) < run.blink:
        return
    for is_new_lot in range(1 + may_store):
        is_direct = not is_stock and not is_new_lot
        work = handover_min(hub, kind, errand.load, is_direct)
        hold = work if is_direct else 0.0
        extra = (kind.per_handling_min + vessel.per_handling_min) * hub.transfer_min if is_direct else 0.0
        draft.has_new_lot = is_new_lot
        supply = window
        if is_new_lot:
            lot_min = hub.transfer_min + vessel.storage_min_per_unit * errand.load
            if lot_min > hub.stay:
                return
            lot = _store(search, errand, window, lot_min)
            before = int32(NONE)
            if draft.bay >= 0:
                before = search.lanes[draft.bay] if draft.after_bay == NONE else events[draft.after_bay].next
            extra = strain(lot, run) + vessel.per_handling_min * (lot_min - kind.transfer_min_per_unit * errand.load)
            bay = between(events, int32(NONE), before, lot.earliest + lot_min, leeway(events, before), np.inf)
            supply = meet(bay, Window(-np.inf, np.inf, np.inf, lot.after_early, lot.after_late, np.inf, np.inf))
        elif search.rules.has_empties:
            back_min = leg_m(search.streets, search.rules, kind.network, errand.last_place, errand.hub) * kind.min_per_m
            hold += errand.busy + back_min
            extra += run.penalty * max(errand.floor + back_min - window.latest - SLACK, 0.0)
        if hold <= hub.stay and (is_direct or not search.rules.has_empties):
            supply = meet(room_for(supply, hold), between(events, NONE, NONE, hub.opens, hub.closes - work, np.inf))
            _pair(search, errand, supply, cost + extra, work, hold, is_direct and draft.source == NONE)


@kernel
def _try_sources(search: Search, errand: Errand, least: float) -> None:
    events = search.events
    at = search.hubs[errand.hub].sources
    while at != NONE and least < search.options[CHOICE].cost:
        source = events[at]
        call = events[call_of(events, at)]
        delay, lateness = draw_more(search, source, call, errand.load)
        if lateness < np.inf:
            search.options[DRAFT].source = at
            end = source.mate
            calm = events[end].early if source.role == CALL or source.bay >= 0 else np.inf
            window = between(events, at, end, source.early + source.work + delay, leeway(events, end), calm)
            cost = search.run.penalty * max(lateness - SLACK, 0.0)
            _offer(search, errand, window, cost, search.classes[search.vessels[call.owner].kind], source.role != CALL)
        at = source.neighbour


@kernel
def _try_call(search: Search, errand: Errand, least: float, after: int, before: int, joins: int, cost: float) -> None:
    """Try a new call of the drafted vessel, between an END and a CALL."""
    events = search.events
    draft = search.options[DRAFT]
    hub = search.hubs[errand.hub]
    run = search.run
    number = draft.vessel_kind
    depot = draft.depot
    kind = search.classes[draft.vessel_kind]
    goes_home = before == NONE or (events[before].starts_voyage and joins != BEFORE_CALL)
    here = events[after].hub if joins == AFTER_CALL else depot
    there = depot if goes_home else events[before].hub
    out = search.sailing[number, here, errand.hub]
    on = search.sailing[number, errand.hub, there]
    saved = search.sailing[number, here, there]
    longer_m = out.length_m + on.length_m - saved.length_m
    longer_min = out.minutes + on.minutes - saved.minutes
    cost += run.discount * (kind.per_m * longer_m + kind.per_travel_min * longer_min) + run.haste * longer_min
    if cost + least >= search.options[CHOICE].cost:
        return
    load = errand.load
    length_m = longer_m
    earliest = out.minutes
    if joins != OWN_VOYAGE:
        call = events[events[after].mate if joins == AFTER_CALL else before]
        load = load + search.voyages[call.voyage].load
        length_m = length_m + search.voyages[call.voyage].length_m
    if joins == AFTER_CALL:
        delay, lateness = loading_delay(search, events[events[after].mate], errand.load)
        cost = cost + run.penalty * max(lateness - SLACK, 0.0)
        earliest = earliest + events[after].early + delay
    else:
        earliest += at_depot(search, number, depot, after) + loading_min(kind, load)
    if before == NONE:
        deadline = search.hubs[depot].closes - on.minutes
        calm = earliest
    else:
        lead = on.minutes
        if goes_home:
            out_min = search.sailing[number, depot, events[before].hub].minutes
            lead += loading_min(kind, search.voyages[before].load) + out_min
        deadline = leeway(events, before) - lead
        calm = events[before].early - lead
    if search.rules.is_moored:
        cost += run.penalty * max(earliest - hub.opens - SLACK, hub.closes - deadline - SLACK, 0.0)
    earliest = max(earliest, hub.opens)
    deadline = min(deadline, hub.closes)
    least_lateness = earliest - min(deadline, errand.due) - SLACK
    is_hopeless = cost + least + run.penalty * least_lateness >= search.options[CHOICE].cost
    if not is_hopeless and length_m <= kind.range_m + SLACK:
        draft.after_call = after
        draft.joins = joins
        window = between(events, after, before, earliest, deadline, max(calm, hub.opens))
        _offer(search, errand, window, cost, kind, False)


@kernel
def _try_vessel(search: Search, errand: Errand, least: float, first: int, cost: float) -> None:
    events = search.events
    kind = search.classes[search.options[DRAFT].vessel_kind]
    after = int32(NONE)
    before = first
    while True:
        is_between_voyages = before == NONE or events[before].starts_voyage != 0
        for joins in range(BEFORE_CALL + 1):
            if joins == OWN_VOYAGE:
                fits = is_between_voyages and (kind.multi_trip != 0 or first == NONE)
            elif joins == AFTER_CALL:
                fits = after != NONE and errand.load <= room(search, events[events[after].mate])
            else:
                fits = before != NONE and is_between_voyages and errand.load <= room(search, events[before])
            if fits:
                _try_call(search, errand, least, after, before, joins, cost)
        if before == NONE:
            return
        after = events[before].mate
        before = events[after].next


@kernel
def _try_calls(search: Search, errand: Errand, least: float) -> None:
    draft = search.options[DRAFT]
    hub = search.hubs[errand.hub]
    run = search.run
    sailing = 0
    only = -1  # the one vessel that may call here
    if search.rules.one_vessel and hub.sources != NONE:
        only = search.events[call_of(search.events, hub.sources)].owner
    draft.source = NONE
    for number in range(search.totals.vessels):
        vessel = search.vessels[number]
        sailing += vessel.first != NONE
        is_free = not search.rules.is_moored and not run.is_fresh and (only < 0 or only == number)
        if is_free and vessel.first != NONE and errand.load <= search.classes[vessel.kind].capacity + SLACK:
            draft.vessel = number
            draft.vessel_kind = vessel.kind
            draft.depot = vessel.depot
            _try_vessel(search, errand, least, vessel.first, 0.0)
    for number in range(len(search.classes) if only < 0 and sailing < run.max_vessels else 0):
        kind = search.classes[number]
        price = kind.price * run.discount
        if run.favoured_class >= 0 and number != run.favoured_class:
            price += search.rules.last_resort
        is_able = kind.used < kind.count and errand.load <= kind.capacity + SLACK
        if is_able and price + least < search.options[CHOICE].cost:
            for at in range(search.rules.water_depots):
                draft.vessel = -1
                draft.vessel_kind = number
                draft.depot = search.depots[at]
                _try_vessel(search, errand, least, int32(NONE), price)


@kernel
def _try_hub(search: Search, at: int, first: int, price: float) -> bool:
    """False if the jobs cannot be served from the hub."""
    hub = search.hubs[at]
    number = search.jobs[first].kind
    load = 0.0
    service_min = 0.0
    job = first
    while job >= 0:
        if not search.allowed[job, at]:
            return False
        load = load + search.jobs[job].quantity
        service_min = service_min + search.jobs[job].service_min
        job = search.stops[job].next
    kind = search.types[number]
    length_m, busy, floor, due, place, is_possible = drive(
        search.streets, search.rules, search.jobs, search.stops, at, kind, first, int32(-1), int32(-1)
    )
    if not is_possible or hub.load + load > hub.max_load + SLACK:
        return False
    cost = price + kind.per_m * length_m + kind.per_handling_min * (service_min + handover_min(hub, kind, load, False))
    errand = Errand(at, number, first, place, load, length_m, busy, floor, due, cost)
    if kind.is_crew and cost >= search.options[CHOICE].cost:
        return True
    least = find_gaps(search, errand)
    draft = search.options[DRAFT]
    draft.trip = NONE
    draft.hub = at
    draft.first_job = first
    if not search.run.is_fresh:
        _try_sources(search, errand, least)
    # A new call is slow to search for, and seldom pays when the best so far is nearly as cheap as can be.
    margin = search.run.call_margin if search.options[CHOICE].first_job >= 0 else 0.0
    if least + margin < search.options[CHOICE].cost:
        _try_calls(search, errand, least)
    return least < np.inf or search.options[CHOICE].cost < search.rules.dearest


@kernel
def find_new_trip(search: Search, first: int) -> None:
    """Try the nearest hubs, and farther ones until one will do."""
    run = search.run
    order = search.jobs[first].order
    opened = 0
    unopened = 0
    for near in range(search.near_hubs.shape[1]):
        at = search.near_hubs[order, near]
        hub = search.hubs[at]
        is_open = hub.is_open != 0 or hub.sources != NONE or at == run.favoured_hub
        is_found = search.options[CHOICE].cost < search.rules.dearest
        is_found |= opened >= 2 * run.hub_tries and search.options[CHOICE].first_job >= 0
        if (is_found and (opened if is_open else unopened) >= run.hub_tries) or at == run.banned_hub:
            continue
        is_paid = hub.is_open != 0 or hub.sources != NONE
        if not is_paid and (search.totals.open_hubs >= search.rules.max_hubs or (run.keeps_sites and not hub.is_site)):
            continue
        if _try_hub(search, at, first, 0.0 if is_open or run.keeps_sites else hub.price * run.discount):
            opened = opened + is_open
            unopened = unopened + (not is_open)
