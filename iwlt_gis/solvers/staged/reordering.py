"""Anneal the order of the trips until a given fleet ends its day in time."""

import numpy as np

from iwlt_gis.model.distances import Ints
from iwlt_gis.solvers.common.jit import entry, inlined
from iwlt_gis.solvers.staged.dispatch import Day, dispatch

IN_TIME_MIN = 1e-9
# A draw below the first changes the policy, one below the second moves a street trip, and any other a voyage.
POLICY_DRAWS, TRIP_DRAWS = 0.04, 0.4
LEAST_DETOUR_WEIGHT, DETOUR_WEIGHT_SPAN, MOST_STOCK_DELAY_MIN = 0.01, 4, 20


@entry
def anneal(day: Day, steps: int, first_heat: float, last_heat: float, stay_in_time: bool, seed: int) -> float:
    """Stop at the first day that is in time, or with ``stay_in_time`` go on among such. Returns the lateness."""
    np.random.seed(seed)
    policy, cost = day.policy[0], dispatch(day)
    for step in range(steps):
        if policy.late_min <= IN_TIME_MIN and not stay_in_time:
            return policy.late_min
        weight, delay_min, draw = policy.detour_weight, policy.stock_delay_min, np.random.random()
        order, here = day.launches, np.random.randint(len(day.launches))
        there, is_swap = np.random.randint(len(day.launches)), np.random.random() < 0.5
        if draw < POLICY_DRAWS:
            there = here
            policy.detour_weight = LEAST_DETOUR_WEIGHT + DETOUR_WEIGHT_SPAN * draw / POLICY_DRAWS
            policy.stock_delay_min = MOST_STOCK_DELAY_MIN * np.random.random()
        elif draw < TRIP_DRAWS:
            order, here = day.queue, np.random.randint(len(day.queue))
            there = np.random.randint(day.trips[order[here]].group_start, day.trips[order[here]].group_end)
        _move(order, here, there, is_swap)
        trial, heat = dispatch(day), first_heat * (last_heat / first_heat) ** (step / steps)
        is_in_time = policy.late_min <= IN_TIME_MIN
        is_kept = trial <= cost - heat * np.log(1 - np.random.random())
        if (is_kept and is_in_time) if stay_in_time else (is_kept or is_in_time):
            cost = trial
        else:
            _move(order, there, here, is_swap)
            policy.detour_weight, policy.stock_delay_min = weight, delay_min
    dispatch(day)
    return policy.late_min


@inlined
def _move(order: Ints, here: int, there: int, is_swap: bool) -> None:
    moved, step = order[here], 1 if there > here else -1
    if is_swap:
        order[here] = order[there]
    else:
        for at in range(here, there, step):
            order[at] = order[at + step]
    order[there] = moved
