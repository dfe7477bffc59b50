"""The limits of the commands that make many plans."""

from iwlt_gis.solvers.limits import Limits, make_limits

SECONDS_EACH = 5.0


def limits_for_each(seconds: float | None, iterations: int | None, seed: int, workers: int | None) -> Limits:
    return make_limits(SECONDS_EACH if seconds is None and iterations is None else seconds, iterations, seed, workers)
