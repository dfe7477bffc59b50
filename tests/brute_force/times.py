"""Times that keep the least gaps between events."""

from itertools import product
from math import inf

from tests.brute_force.scores import SLACK

MIDNIGHT = "midnight"


def earliest_times(gaps):
    """Each (a, b, minutes) says that b is at least that much later than a. None if no times fit."""
    times = {event: 0.0 for a, b, _ in gaps for event in (a, b)}
    for _ in range(len(times) + 1):
        is_settled = True
        for a, b, minutes in gaps:
            if times[a] + minutes > times[b] + SLACK:
                if b == MIDNIGHT or minutes == inf:
                    return None
                times[b], is_settled = times[a] + minutes, False
        if is_settled:
            return times
    return None


def times_without_clashes(gaps, choices, resources):
    times = earliest_times(gaps)
    if times is None or (ways := ways_out(times, choices, resources)) is None:
        return times
    return next(filter(None, (times_without_clashes([*gaps, *way], choices, resources) for way in ways)), None)


def ways_out(times, choices, resources):
    """The gaps that could mend the first rule that these times break, or None if they break none.

    A choice is met by any one of its lists of gaps. A resource is its capacity and its users, each a pair of events.
    """
    for ways in choices:
        if not any(all(times[a] + minutes <= times[b] + SLACK for a, b, minutes in way) for way in ways):
            return ways
    for capacity, users in resources:
        for start, _ in users:
            busy = [(a, b) for a, b in users if times[a] - SLACK <= times[start] < times[b] - SLACK]
            if len(busy) > capacity:
                # Two of them must follow each other, or one must take no time.
                return [[(a[1], b[0], 0.0)] for a, b in product(busy[: int(capacity) + 1], repeat=2)]
    return None


def within_one(openings, first, last, before_min=0.0):
    """The choice of an opening for all from so many minutes before one event until another."""
    return [[(MIDNIGHT, first, opens + before_min), (last, MIDNIGHT, -closes)] for opens, closes in openings]


def lasting(name, minutes):
    return [(("start", name), ("end", name), minutes), (("end", name), ("start", name), -minutes)]
