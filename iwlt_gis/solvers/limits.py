"""How long a method may run, and how it tells of its best plan so far."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError

DEFAULT_SECONDS = 60.0
SECONDS_EACH = 5.0  # for a command that makes many plans
MAX_WORKERS = 256  # more than the cores, to repeat the plan of a larger machine
REPORTED_KPIS = ("served_share", "satellites", "vessels", "staff", "street_km", "water_km", "cost", "objective")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, slots=True)
class Limits:
    """With ``iterations`` no clock is consulted, so the same seed and workers give the same plan."""

    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    workers: int = field(default_factory=available_cores)

    def __post_init__(self) -> None:
        if self.seconds is not None and self.iterations is not None:
            raise InputError("Both seconds and iterations were given.", "Give one of the two.")
        for name, value in (("seconds", self.seconds), ("iterations", self.iterations), ("workers", self.workers)):
            if value is not None and not 0 < value < float("inf"):
                raise InputError(f"{name} is {value}.", "Give a number above 0.")
        if self.workers > (most := max(MAX_WORKERS, available_cores())):
            raise InputError(f"workers is {self.workers:,}; the limit is {most}.", "Leave it out, to use every core.")
        if self.seed < 0:
            raise InputError(f"seed is {self.seed}.", "Give 0 or more.")


def make_limits(seconds: float | None, iterations: int | None, seed: int, workers: int | None) -> Limits:
    """From a command's options, where no number of workers means all cores."""
    return Limits(seconds, iterations, seed, available_cores() if workers is None else workers)


def limits_for_each(seconds: float | None, iterations: int | None, seed: int, workers: int | None) -> Limits:
    """For a command that makes many plans."""
    return make_limits(SECONDS_EACH if seconds is None and iterations is None else seconds, iterations, seed, workers)


class Budget:
    """The limits of one run, counted from now."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.has_clock = limits.iterations is None
        self._started = time.monotonic()

    @property
    def elapsed_s(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        if not self.has_clock:
            return float("inf")
        return max((self.limits.seconds or DEFAULT_SECONDS) - self.elapsed_s, 0.0)

    def share_used(self, iterations: int = 0) -> float:
        if self.limits.iterations is not None:
            return iterations / self.limits.iterations
        return self.elapsed_s / (self.limits.seconds or DEFAULT_SECONDS)

    def is_spent(self, iterations: int = 0) -> bool:
        return self.share_used(iterations) >= 1 or events.stop_requested()

    def report(self, best: Mapping[str, float], iterations: int = 0) -> None:
        """``best`` holds the KPIs served_share, vessels, staff and street_km, and may hold others."""
        message = (
            f"Best so far: {best['served_share']:.1%} served, {best['vessels']:.0f} vessels, "
            f"{best['staff']:.0f} staff, {best['street_km']:.1f} street km"
        )
        events.progress(
            message, self.share_used(iterations), best={name: best[name] for name in REPORTED_KPIS if name in best}
        )
