"""Anneal the order of the trips until a given fleet ends its day in time."""

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.solvers.common.jit import entry, inlined
from iwlt_gis.solvers.staged.dispatch import DispatchTables, dispatch

IN_TIME_MIN = 1e-9
# A draw below the first changes the policy, one below the second moves a street trip, and any other a vessel trip.
POLICY_DRAWS = 0.04
TRIP_DRAWS = 0.4
LEAST_DETOUR_WEIGHT = 0.01
DETOUR_WEIGHT_SPAN = 4
MOST_STOCK_DELAY_MIN = 20


@entry
def anneal(
    day: DispatchTables, steps: int, first_heat: float, last_heat: float, stay_in_time: bool, seed: int
) -> float:
    """Stop at the first day that is in time, or with ``stay_in_time`` go on among such. Returns the lateness."""
    np.random.seed(seed)
    policy = day.policy[0]
    cost = dispatch(day)
    for step in range(steps):
        if policy.late_min <= IN_TIME_MIN and not stay_in_time:
            return policy.late_min
        weight = policy.detour_weight
        delay_min = policy.stock_delay_min
        draw = np.random.random()
        order = day.launches
        here = np.random.randint(len(day.launches))
        there = np.random.randint(len(day.launches))
        is_swap = np.random.random() < 0.5
        if draw < POLICY_DRAWS:
            there = here
            policy.detour_weight = LEAST_DETOUR_WEIGHT + DETOUR_WEIGHT_SPAN * draw / POLICY_DRAWS
            policy.stock_delay_min = MOST_STOCK_DELAY_MIN * np.random.random()
        elif draw < TRIP_DRAWS:
            order = day.queue
            here = np.random.randint(len(day.queue))
            there = np.random.randint(day.trips[order[here]].group_start, day.trips[order[here]].group_end)
        _move(order, here, there, is_swap)
        trial = dispatch(day)
        heat = first_heat * (last_heat / first_heat) ** (step / steps)
        is_in_time = policy.late_min <= IN_TIME_MIN
        is_kept = trial <= cost - heat * np.log(1 - np.random.random())
        if (is_kept and is_in_time) if stay_in_time else (is_kept or is_in_time):
            cost = trial
        else:
            _move(order, there, here, is_swap)
            policy.detour_weight = weight
            policy.stock_delay_min = delay_min
    dispatch(day)
    return policy.late_min


@inlined
def _move(order: Ints, here: int, there: int, is_swap: bool) -> None:
    moved = order[here]
    step = 1 if there > here else -1
    if is_swap:
        order[here] = order[there]
    else:
        for at in range(here, there, step):
            order[at] = order[at + step]
    order[there] = moved
