"""The objective's tiers, folded into one weighted sum."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from iwlt_gis.model.problem import Tier

TIER_FACTOR = 1e6  # in the KPI `objective`, each tier counts this many times the next


def tier_factors(count: int, ratio: float = TIER_FACTOR) -> list[float]:
    """The last tier counts once, and each one above it ``ratio`` times the next."""
    return [ratio**rank for rank in reversed(range(count))]


def fold_tiers(tiers: Sequence[Tier], factors: Iterable[float]) -> dict[str, float]:
    """The weight of each KPI, when each tier counts its factor."""
    weights: defaultdict[str, float] = defaultdict(float)
    for tier, factor in zip(tiers, factors, strict=True):
        for kpi, weight in tier.items():
            weights[kpi] += factor * weight
    return dict(weights)
