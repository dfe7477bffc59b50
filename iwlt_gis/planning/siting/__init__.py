"""Choose satellites among the candidates, by one of the location models."""

import numpy as np

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.planning.siting.balanced import balanced
from iwlt_gis.planning.siting.coverage import maximal_coverage
from iwlt_gis.planning.siting.data import Siting, SitingInput
from iwlt_gis.planning.siting.geometric import k_means, proximity_ring
from iwlt_gis.planning.siting.median import p_median

__all__ = ["MODELS", "Siting", "SitingInput", "choose_sites"]

MODELS = ("p-median", "balanced", "balanced-throughput", "coverage", "k-means", "proximity")


def choose_sites(
    data: SitingInput,
    model: str,
    count: float,
    *,
    balance: float = 1.5,
    radius_m: float = 250,
    proximity: float = 0.0,
) -> Siting:
    """At most ``count`` sites, the open ones among them. No clock is read, so the answer is repeatable."""
    if model not in MODELS:
        cause = tr('There is no siting model "{model}".', model=model)
        raise InputError(cause, choose_from(model, MODELS), code="unknown-siting")
    if count < (least := max(int(data.is_open.sum()), 1)):
        cause = tr(
            "The count of quays is {most:g}, and the number with status open is {used}.",
            most=count,
            used=data.is_open.sum(),
        )
        remedy = tr("Give a count of at least {least}, or change their status.", least=least)
        raise InputError(cause, remedy, code="too-many-open")
    reaches = np.isfinite(data.lengths_m)
    rows = np.flatnonzero(reaches.any(axis=1) | data.is_open)
    columns = np.flatnonzero(reaches.any(axis=0))
    assignment = np.full(len(data.weights), -1)
    if not len(columns):
        return Siting(np.flatnonzero(data.is_open), assignment, proven_optimal=True)
    part = data.part(rows, columns)
    number = int(min(count, len(rows)))
    if model == "p-median":
        siting = p_median(part, number)
    elif model == "coverage":
        siting = maximal_coverage(part, number, radius_m)
    elif model == "k-means":
        siting = k_means(part, number)
    elif model == "proximity":
        siting = proximity_ring(part, number, proximity)
    else:
        siting = balanced(part, number, balance, by_throughput=model == "balanced-throughput")
    assignment[columns] = np.where(siting.assignment < 0, -1, rows[siting.assignment])
    return Siting(rows[siting.chosen], assignment, siting.proven_optimal)
