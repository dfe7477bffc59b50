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


def times_without_clashes(gaps, resources):
    """A resource is its capacity and its users, each a pair of events."""
    times = earliest_times(gaps)
    for capacity, users in resources if times is not None else ():
        for start, _ in users:
            busy = [(a, b) for a, b in users if times[a] - SLACK <= times[start] < times[b] - SLACK]
            if len(busy) > capacity:
                # Two of them must follow each other, or one must take no time.
                ways = [(a[1], b[0], 0.0) for a, b in product(busy[: int(capacity) + 1], repeat=2)]
                return next(filter(None, (times_without_clashes([*gaps, way], resources) for way in ways)), None)
    return times


def lasting(name, minutes):
    return [(("start", name), ("end", name), minutes), (("end", name), ("start", name), -minutes)]
