"""The times at which paid duties cost least: a linear program, branched on each clash and on each night."""

from math import inf

import numpy as np
from scipy.optimize import linprog

from tests.brute_force.scores import SLACK
from tests.brute_force.times import MIDNIGHT, earliest_times, ways_out


def cheapest_times(rules, gaps, choices, resources, duties, most):
    """The wages above those for the work, and the times. None if they cannot be below ``most``."""
    nights = [(duty, night) for duty in duties for night in rules.nights]
    best = None
    branches = [(gaps, {})]
    while branches:
        gaps, priced = branches.pop()
        if not earliest_times(gaps):
            continue
        wages, times = _solve(gaps, duties, priced, rules.night_factor - 1)
        if wages >= most - SLACK:
            continue
        if (ways := ways_out(times, choices, resources)) is not None:
            branches += [([*gaps, *way], priced) for way in ways]
        elif unpriced := [one for one in nights if one not in priced and _overlap_min(times, *one) > SLACK]:
            branches += [(gaps, priced | {unpriced[0]: overlap}) for overlap in _overlaps(*unpriced[0])]
        else:
            most, best = wages, (wages, times)
    return best


def _overlaps(duty, night):
    """A duty's minutes in a night are the least of these four, each an event less another, plus minutes."""
    ends = (duty.last, duty.after_min), (MIDNIGHT, night[1])
    starts = (duty.first, -duty.before_min), (MIDNIGHT, night[0])
    return [(end, start, end_min - start_min) for end, end_min in ends for start, start_min in starts]


def _overlap_min(times, duty, night):
    return min(times[end] - times[start] + minutes for end, start, minutes in _overlaps(duty, night))


def _solve(gaps, duties, priced, premium):
    events = list(dict.fromkeys(event for a, b, _ in gaps for event in (a, b)))
    unit = dict(zip([*events, *priced], np.eye(len(events) + len(priced)), strict=True))
    rows = [(unit[a] - unit[b], -minutes) for a, b, minutes in gaps if minutes > -inf]
    rows += [(unit[end] - unit[start] - unit[one], -minutes) for one, (end, start, minutes) in priced.items()]
    costs = sum(duty.wage * (unit[duty.last] - unit[duty.first]) for duty in duties)
    costs = costs + sum(premium * one[0].wage * unit[one] for one in priced)
    bounds = [(0, 0 if name == MIDNIGHT else None) for name in unit]
    result = linprog(costs, [row for row, _ in rows], [most for _, most in rows], bounds=bounds)
    fixed = sum(duty.wage * (duty.before_min + duty.after_min) - duty.work_pay for duty in duties)
    return result.fun + fixed, dict(zip(events, result.x.tolist(), strict=False))
