"""The first choice of satellites: k-means, with each centre on a candidate."""

from math import ceil

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.solvers.alns_bp.state import BARRED_M, Streets

OVERLOAD = 1.25  # a cluster this far above its satellite's capacity calls for one more
MOST_SWEEPS = 20


def first_satellites(streets: Streets) -> list[int]:
    """As few as could hold the goods, and then one more while a cluster is too large or an order out of reach."""
    satellites = streets.satellites
    demand = streets.orders["demand"]
    usable = satellites["is_usable"]
    room = np.minimum(
        np.minimum(satellites["throughput"], demand.sum()),
        np.minimum(satellites["most_routes"], 1e9) * satellites["capacity"],
    )
    fixed = np.flatnonzero(satellites["must_open"]).tolist()
    most = int(min(streets.rules[0].most_open, float(np.count_nonzero(usable | satellites["must_open"]))))
    centres = fixed
    count = ceil(demand.sum() / max(room[usable].mean(), 1e-9) - 1e-9)
    for size in range(min(max(count, len(fixed), 1), most), most + 1):
        centres = _centres(streets.nearness_m**2, centres, len(fixed), size)
        if not centres:
            break
        nearness_m = streets.nearness_m[centres]
        loads = np.bincount(nearness_m.argmin(axis=0), demand, minlength=len(centres))
        has_room = np.all(loads <= OVERLOAD * room[centres]) and room[centres].sum() >= demand.sum() - 1e-9
        if has_room and nearness_m.min(axis=0).max() < BARRED_M:
            break
    return centres


def _centres(squares: Floats, centres: list[int], fixed: int, size: int) -> list[int]:
    """Add centres where they gain most, then move each to the best candidate for its cluster, in turn."""
    centres = list(centres)
    while len(centres) < size:
        totals = np.minimum(squares, squares[centres].min(axis=0, initial=np.inf)).sum(axis=1)
        totals[centres] = np.inf
        centres.append(int(totals.argmin()))
    for _ in range(MOST_SWEEPS if size > fixed else 0):
        before = list(centres)
        clusters = squares[centres].argmin(axis=0)
        for at in range(fixed, len(centres)):
            totals = squares[:, clusters == at].sum(axis=1)
            totals[centres[:at] + centres[at + 1 :]] = np.inf
            centres[at] = int(totals.argmin()) if totals.min() < totals[centres[at]] else centres[at]
        if centres == before:
            break
    return centres
