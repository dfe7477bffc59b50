"""One plan of a sweep: what it is, and how a worker makes it."""

import time
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256

import numpy as np

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.version import __version__
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.estimates import estimates_fingerprint
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.definition import Sweep
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.fleet import ScenarioMaker
from iwlt_gis.study.study import Study

Outcome = dict[str, float] | Failure  # the KPIs, and ``seconds``


@dataclass(frozen=True)
class Job:
    point: int
    day: int
    scenario: Scenario | None  # None if the schema refuses this mix of values
    method: str
    limits: Limits
    refusal: str = ""

    @cached_property
    def key(self) -> str:
        """The same for jobs that must give the same plan on one study."""
        rules = (
            self.scenario.model_dump_json(exclude={"name": True, "demand": {"day"}}) if self.scenario else self.refusal
        )
        estimates = estimates_fingerprint(self.scenario) if self.scenario else ""
        return sha256(repr((__version__, rules + estimates, self.day, self.method, self.limits)).encode()).hexdigest()[
            :24
        ]

    def run(self, networks: Networks) -> dict[str, float]:
        if self.scenario is None:
            raise InputError(self.refusal, code="bad-scenario")
        started = time.monotonic()
        problem = make_day(networks, on_day(self.scenario, self.day)).problem
        figures = kpis(problem, solve_problem(problem, self.method, self.limits))
        seconds = round(time.monotonic() - started, 2)
        return {str(name): value for name, value in figures.items()} | {"seconds": seconds}


def on_day(scenario: Scenario, day: int) -> Scenario:
    return scenario.model_copy(update={"demand": scenario.demand.model_copy(update={"day": day})})


def sweep_jobs(sweep: Sweep, study: Study, method: str, limits: Limits, sample: int | None = None) -> list[Job]:
    """A scenario that the schema refuses becomes a failed job, unless it refuses them all."""
    file = sweep.settings.scenario and sweep.path.parent / sweep.settings.scenario
    maker = ScenarioMaker(study, preset=sweep.settings.preset, file=file or None)
    jobs = []
    refusals = []
    for at, point in enumerate(sweep.points):
        try:
            scenario = maker.scenario(point.changes, sweep.path)
            job = Job(at, scenario.demand.day, scenario, method, limits)
        except InputError as error:
            refusals.append(error)
            job = Job(at, 1, None, method, limits, error.cause)
        jobs += [replace(job, day=day) for day in sweep.days or [job.day]]
    if len(refusals) == len(sweep.points):
        raise refusals[0]
    if refusals:
        message = tr(
            "{refused} of {total} scenarios cannot be planned. First: {cause}",
            refused=len(refusals),
            total=len(sweep.points),
            cause=refusals[0].cause,
        )
        events.warn(message, code="scenarios-refused")
    if sample is None or sample >= len(jobs):
        return jobs
    return [jobs[at] for at in sorted(np.random.default_rng(limits.seed).choice(len(jobs), sample, replace=False))]
