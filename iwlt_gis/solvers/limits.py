"""How long a method may run, and how it tells of its best plan so far."""

import os
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError

DEFAULT_SECONDS = 60.0
SECONDS_EACH = 5.0  # for a command that makes many plans
MAX_WORKERS = 256  # more than the cores, to repeat the plan of a larger machine
REPORTED_KPIS: tuple[KpiName, ...] = (
    "served_share",
    "satellites",
    "vessels",
    "staff",
    "street_km",
    "water_km",
    "cost",
    "objective",
)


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
            raise InputError(
                tr("Both seconds and iterations were given."), tr("Give one of the two."), code="two-limits"
            )
        for name, value in (("seconds", self.seconds), ("iterations", self.iterations), ("workers", self.workers)):
            if value is not None and not 0 < value < float("inf"):
                raise InputError(_is(name, value), tr("Give a number above 0."), code="bad-limit")
        if self.workers > (most := max(MAX_WORKERS, available_cores())):
            cause = tr(
                "{option} is {value:,}; the limit is {most}.",
                option=option_name("plan", "workers"),
                value=self.workers,
                most=most,
            )
            raise InputError(cause, tr("Leave it out, to use every core."), code="too-many-workers")
        if self.seed < 0:
            raise InputError(_is("seed", self.seed), tr("Give 0 or more."), code="bad-limit")


def _is(option: str, value: float) -> str:
    return tr("{option} is {value}.", option=option_name("plan", option), value=value)


def make_limits(seconds: float | None, iterations: int | None, seed: int, workers: int | None) -> Limits:
    """From a command's options, where no number of workers means all cores."""
    seconds = None if seconds is None else float(seconds)  # 2 and 2.0 must find the same stored plans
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

    def report(self, best: Mapping[KpiName, float], iterations: int = 0) -> None:
        """``best`` holds the KPIs served_share, vessels, staff and street_km, and may hold others."""
        message = tr_plural(
            "Best so far: {share:.1%} served, {count:.0f} vessel, {staff:.0f} staff, {km:.1f} street km",
            "Best so far: {share:.1%} served, {count:.0f} vessels, {staff:.0f} staff, {km:.1f} street km",
            best["vessels"],
            share=best["served_share"],
            staff=best["staff"],
            km=best["street_km"],
        )
        events.progress(
            message, self.share_used(iterations), best={name: best[name] for name in REPORTED_KPIS if name in best}
        )
