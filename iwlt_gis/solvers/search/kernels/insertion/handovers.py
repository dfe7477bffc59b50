"""Fitting a handover between a source and a worker's gap: its crane, and the berth and lot that it may need."""

import numpy as np

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.insertion.gaps import Request
from iwlt_gis.solvers.search.kernels.insertion.windows import (
    Window,
    between,
    fit,
    kept,
    meet,
    room_for,
    time_penalty,
    waiting_min,
    within,
)
from iwlt_gis.solvers.search.kernels.intrinsics import boolean, copy_row, int32
from iwlt_gis.solvers.search.kernels.plan.storage import largest_lot
from iwlt_gis.solvers.search.kernels.plan.streets import handover_min
from iwlt_gis.solvers.search.kernels.plan.timing import latest_time
from iwlt_gis.solvers.search.kernels.random_numbers import uniform
from iwlt_gis.solvers.search.kernels.records.plan import NONE
from iwlt_gis.solvers.search.kernels.records.problem import EPSILON, FacilityRow, VesselClassRow
from iwlt_gis.solvers.search.kernels.records.run import CHOICE, DRAFT, FIRST_GAP
from iwlt_gis.solvers.search.kernels.records.tables import Search


@inlined
def _fit_berth(search: Search, satellite: FacilityRow, window: Window, minutes: float) -> Window:
    draft = search.options[DRAFT]
    draft.berth, draft.after_berth, window = fit(
        search, satellite.first_berth, satellite.berths, window, minutes, boolean(False)
    )
    return window


@kernel
def _pair(
    search: Search, request: Request, supply: Window, cost: float, work: float, hold: float, is_direct: bool
) -> None:
    """Try the drafted supply, whose window is for the start of the handover, with each gap."""
    run = search.run
    satellite = search.facilities[request.satellite]
    choice = search.options[CHOICE]
    draft = search.options[DRAFT]
    for at in range(FIRST_GAP, FIRST_GAP + run.gaps):
        gap = search.options[at]
        if cost + gap.cost >= choice.cost:
            continue
        window = meet(supply, room_for(kept(gap), work))
        if cost + gap.cost + time_penalty(window, run) >= choice.cost:
            continue
        if is_direct and draft.source == NONE:
            window = _fit_berth(search, satellite, window, hold)
        draft.crane, draft.after_crane, window = fit(
            search, satellite.first_crane, satellite.cranes, window, work, boolean(False)
        )
        total = cost + gap.cost + time_penalty(window, run)
        if search.rules.has_duties:
            waits_min = waiting_min(gap, window, work)
            total += gap.wage * waits_min + run.penalty * max(waits_min + work - gap.spare_min - EPSILON, 0.0)
            total += draft.wage * waiting_min(draft, window, hold) if is_direct else 0.0
        if total < choice.cost:
            draft.cost = total
            draft.earliest = window.earliest
            draft.worker = gap.worker
            draft.home = gap.home
            draft.after_trip = gap.after_trip
            copy_row(choice, draft)


@kernel
def _fit_bay(search: Search, request: Request, window: Window, minutes: float) -> tuple[bool, Window]:
    """Find a new lot an empty bay, or else a gap between the lots of another. False if the storage is full."""
    satellite = search.facilities[request.satellite]
    draft = search.options[DRAFT]
    draft.bay = -1
    draft.after_bay = NONE
    least = np.inf
    best = window
    for bay in range(satellite.first_bay, satellite.first_bay + satellite.bays):
        if request.load > largest_lot(search, satellite, bay):
            continue
        if search.lanes[bay] == NONE:
            if draft.bay < 0 or uniform(search.run) > search.run.blink:
                draft.bay = bay
                draft.after_bay = NONE
                best = window
            return True, best
        _, after, gap = fit(search, int32(bay), int32(1), window, minutes, boolean(True))
        penalty = time_penalty(gap, search.run)
        if penalty < least:
            least = penalty
            draft.bay = bay
            draft.after_bay = after
            best = gap
    return draft.bay >= 0 or satellite.bays == 0, best


@inlined
def _fit_transfer(search: Search, satellite: FacilityRow, window: Window, minutes: float) -> Window:
    """Between the vessel and the storage."""
    draft = search.options[DRAFT]
    if draft.source == NONE:
        window = _fit_berth(search, satellite, window, minutes)
    draft.lot_crane, draft.after_lot_crane, window = fit(
        search, satellite.first_crane, satellite.cranes, window, minutes, boolean(False)
    )
    return window


@kernel
def _store_goods(search: Search, request: Request, window: Window, minutes: float) -> tuple[bool, Window, Window]:
    """Place a new lot in the vessel's window. Gives the windows for that transfer, and for the handover after it."""
    events = search.events
    draft = search.options[DRAFT]
    latest = min(request.due, search.openings[request.opening].closes) - minutes
    has_room, lot = _fit_bay(search, request, meet(room_for(window, minutes), within(-np.inf, latest)), minutes)
    lot = _fit_transfer(search, search.facilities[request.satellite], lot, minutes)
    next_lot = int32(NONE)
    if draft.bay >= 0:
        next_lot = search.lanes[draft.bay] if draft.after_bay == NONE else events[draft.after_bay].next
    bay = between(events, int32(NONE), next_lot, lot.earliest + minutes, latest_time(events, next_lot), np.inf)
    return has_room, lot, meet(bay, Window(-np.inf, np.inf, np.inf, lot.after_early, lot.after_late, np.inf, np.inf))


@kernel
def _store_waste(
    search: Search, request: Request, window: Window, minutes: float, work: float
) -> tuple[bool, Window, Window]:
    """The same for waste, whose handover comes before the transfer."""
    dropped = np.inf
    for at in range(FIRST_GAP, FIRST_GAP + search.run.gaps):
        dropped = min(dropped, search.options[at].earliest)
    window = meet(room_for(window, minutes), within(dropped + work, np.inf))
    pickup = _fit_transfer(search, search.facilities[request.satellite], window, minutes)
    has_room, bay = _fit_bay(search, request, within(dropped, pickup.latest), pickup.earliest - dropped)
    undelayed = max(pickup.earliest, pickup.undelayed)
    taken = Window(-np.inf, pickup.latest, undelayed, -np.inf, -np.inf, pickup.before_early, pickup.before_late)
    return has_room, pickup, meet(room_for(bay, -work), taken)


@kernel
def _offer_handover(search: Search, request: Request, supply: Window, cost: float, is_direct: bool) -> None:
    satellite = search.facilities[request.satellite]
    hours = search.openings[request.opening]
    work = handover_min(search, request.satellite, request.kind, request.load, is_direct)
    hold = work if is_direct or request.is_waste else 0.0  # goods leave the storage when their handover starts
    if search.rules.has_empties:
        hold += request.back_min
        cost += search.run.penalty * max(request.back_floor - supply.latest - EPSILON, 0.0)
    if hold <= satellite.stay or not is_direct:
        supply = meet(room_for(supply, hold), within(hours.opens, hours.closes - work))
        _pair(search, request, supply, cost, work, hold, is_direct)


@kernel
def offer_lot(search: Search, request: Request, window: Window, cost: float) -> None:
    """Try a lot that is in the storage throughout the window."""
    if uniform(search.run) > search.run.blink:
        search.options[DRAFT].has_new_lot = False
        _offer_handover(search, request, window, cost, boolean(False))


@kernel
def offer_call(search: Search, request: Request, window: Window, cost: float, vessel: VesselClassRow) -> None:
    """Try a vessel that can be at the berth throughout the window: directly, and through a new lot."""
    satellite = search.facilities[request.satellite]
    kind = search.types[request.kind]
    draft = search.options[DRAFT]
    run = search.run
    may_store = request.load <= satellite.storage + EPSILON and not search.rules.has_empties
    if uniform(run) > run.blink:
        draft.has_new_lot = False
        _offer_handover(
            search, request, window, cost + (kind.wage + vessel.wage) * satellite.transfer_min, boolean(True)
        )
    minutes = satellite.transfer_min + vessel.storage_min_per_unit * request.load
    if not may_store or minutes > satellite.stay or uniform(run) < run.blink:
        return
    # Against a direct handover, the vessel no longer waits while the vehicle is handled.
    work = handover_min(search, request.satellite, request.kind, request.load, boolean(False))
    cost += vessel.wage * (minutes - work)
    if request.is_waste:
        has_room, transfer, supply = _store_waste(search, request, window, minutes, work)
    else:
        has_room, transfer, supply = _store_goods(search, request, window, minutes)
    if has_room:
        draft.has_new_lot = True
        cost += time_penalty(transfer, run) + draft.wage * waiting_min(draft, transfer, minutes)
        _offer_handover(search, request, supply, cost, boolean(False))
