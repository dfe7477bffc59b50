"""One plan of a sweep: what it is, and how a worker makes it."""

import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from typing import Any

import numpy as np

from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, IwltError, bug_message, out_of_memory
from iwlt_gis.core.version import __version__
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_loading import make_scenario, scenario_settings
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.fleet import street_fleet
from iwlt_gis.planning.networks import MAX_REMEMBERED_PLACES, Networks
from iwlt_gis.policy.sweeps.definition import Sweep
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.fleet import study_fleet
from iwlt_gis.study.study import Study

Outcome = dict[str, Any]  # KPIs and ``seconds``, or an ``error``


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
        return sha256(repr((__version__, rules, self.day, self.method, self.limits)).encode()).hexdigest()[:24]


def sweep_jobs(sweep: Sweep, study: Study, method: str, limits: Limits, sample: int | None = None) -> list[Job]:
    """A scenario that the schema refuses becomes a failed job, unless it refuses them all."""
    file = sweep.settings.scenario and sweep.path.parent / sweep.settings.scenario
    settings = scenario_settings(sweep.settings.preset, file or None)
    fleet = study_fleet(study)
    jobs = []
    refusals = []
    for at, point in enumerate(sweep.points):
        try:
            scenario = make_scenario(settings, point.changes, study_fleet=fleet, source=sweep.path)
            job = Job(at, scenario.demand.day, scenario, method, limits)
        except InputError as error:
            refusals.append(error)
            job = Job(at, 1, None, method, limits, error.cause)
        jobs += [replace(job, day=day) for day in sweep.days or [job.day]]
    if len(refusals) == len(sweep.points):
        raise refusals[0]
    if refusals:
        events.warn(f"{len(refusals)} of {len(sweep.points)} scenarios cannot be planned. First: {refusals[0].cause}")
    if sample is None or sample >= len(jobs):
        return jobs
    return [jobs[at] for at in sorted(np.random.default_rng(limits.seed).choice(len(jobs), sample, replace=False))]


def measured_networks(study: Study, jobs: Sequence[Job]) -> Networks:
    """The matrices that the jobs need, worked out once for all workers. Warnings on the study are given once, too."""
    networks = Networks(study)
    accesses = set()
    scenarios = list({job.point: job.scenario for job in jobs if job.scenario}.values())
    for at, scenario in enumerate(scenarios):
        with suppress(IwltError):  # the job itself will report it
            if at == 0:
                make_day(networks, scenario)
            with events.muted():
                accesses |= set(street_fleet(networks, scenario).access.values())
            for name in scenario.vessel_classes if scenario.uses_water else ():
                _ = networks.sailing_routes(scenario, name).length_m
    rows = np.arange(len(networks.street_places))
    for access in accesses:
        networks.street_lengths_m(access, rows if len(rows) <= MAX_REMEMBERED_PLACES else rows[:1], rows[:1])
    return networks


def run_job(networks: Networks, job: Job) -> Outcome:
    """Never raises: one failed scenario must not stop the rest."""
    if job.scenario is None:
        return {"error": job.refusal}
    started = time.monotonic()
    try:
        demand = job.scenario.demand.model_copy(update={"day": job.day})
        with events.muted():
            problem = make_day(networks, job.scenario.model_copy(update={"demand": demand})).problem
            figures = kpis(problem, solve_problem(problem, job.method, job.limits))
    except IwltError as error:
        return {"error": str(error)}
    except MemoryError:
        return {"error": str(out_of_memory())}
    except Exception as error:
        return {"error": bug_message(error)}
    return figures | {"seconds": round(time.monotonic() - started, 2)}
