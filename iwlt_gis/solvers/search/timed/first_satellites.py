"""A first choice of satellites, by distance. The search then opens, closes and swaps them."""

import numpy as np

from iwlt_gis.model.distances import Flags, Floats
from iwlt_gis.solvers.search.encoding.encode import Encoded

_SPARE_THROUGHPUT = 1.05
_SWAP_PASSES = 3


def by_distance(encoded: Encoded) -> Flags:
    """By facility. Satellites are added while that pays or their throughput is short, and then swapped."""
    first = encoded.problem.first_satellite
    rules = encoded.rules
    satellites = encoded.facilities[first:]
    costs = _costs(encoded)
    is_open = satellites["is_open"] > 0
    chosen = is_open.copy()

    def totals_with_one_more(others: Flags) -> tuple[float, Floats]:
        now = costs[:, others].min(axis=1, initial=costs.max())
        return now.sum(), np.where(others, np.inf, np.minimum(costs, now[:, None]).sum(axis=0) + satellites["price"])

    while chosen.sum() < min(rules.max_satellites, len(satellites)):
        total, totals = totals_with_one_more(chosen)
        if totals.min() > total and satellites["max_load"][chosen].sum() >= _SPARE_THROUGHPUT * rules.target:
            break
        chosen[totals.argmin()] = True
    for _ in range(0 if chosen.all() else _SWAP_PASSES):
        for satellite in np.flatnonzero(chosen & ~is_open):
            chosen[satellite] = False
            chosen[totals_with_one_more(chosen)[1].argmin()] = True
    return np.concatenate([np.ones(first, bool), chosen])


def _costs(encoded: Encoded) -> Floats:
    """By order and satellite: its share of full trips on street and water, or far more if it cannot be served."""
    is_servable = encoded.orders["demand"] > 0
    round_m = encoded.round_m[is_servable]
    demand = encoded.orders["demand"][is_servable]
    largest = max(encoded.types, key=lambda kind: kind.capacity)
    per_m = largest.per_m or encoded.weights.fine * largest.min_per_m / encoded.weights.order_min
    costs: Floats = per_m * np.where(np.isfinite(round_m), round_m, 0.0) * (demand / largest.capacity)[:, None]
    costs += demand[:, None] * _water_costs(encoded)
    return np.where(np.isfinite(round_m), costs, costs.max() + encoded.weights.dedicated)


def _water_costs(encoded: Encoded) -> Floats:
    """By satellite, for a unit on the cheapest full vessel. Nothing where none can go: no order is served there."""
    depots = encoded.depots[: encoded.rules.water_depots]
    first = encoded.problem.first_satellite
    kinds = np.asarray(encoded.classes)[:, None, None]
    legs = encoded.sailing
    length_m, minutes = (
        legs[name][:, depots, first:] + legs[name][:, first:, depots].transpose(0, 2, 1)
        for name in ("length_m", "minutes")
    )
    costs = (kinds["per_m"] * length_m + kinds["per_travel_min"] * minutes) / kinds["capacity"]
    least = np.where(length_m <= kinds["range_m"], costs, np.inf).min(axis=(0, 1))
    return np.where(np.isfinite(least), least, 0.0)
