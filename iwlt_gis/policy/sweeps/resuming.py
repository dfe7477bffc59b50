"""Bring a sweep's jobs to an end, from wherever an earlier run left off."""

import time
from collections.abc import Sequence
from contextlib import suppress

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core import events
from iwlt_gis.core.errors import IwltError
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.sweeps.jobs import Job, Outcome
from iwlt_gis.policy.sweeps.journal import Journal
from iwlt_gis.policy.sweeps.running import Runner
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.study.study import Study


def run_jobs(
    study: Study, jobs: Sequence[Job], journal: Journal, scheduler: str | None, workers: int
) -> tuple[dict[str, Outcome], int]:
    """The outcomes by job key, and how many of them come from an earlier run."""
    distinct = {job.key: job for job in jobs}
    outcomes: dict[str, Outcome] = {key: found for key, found in journal.outcomes().items() if key in distinct}
    resumed = len(outcomes)
    outcomes |= {key: Failure(job.refusal) for key, job in distinct.items() if job.scenario is None}
    pending = [job for key, job in distinct.items() if key not in outcomes]
    if not pending:
        return outcomes, resumed

    networks = Networks(study)
    first = next(job.scenario for job in pending if job.scenario)
    with events.stage(0, 0.03), suppress(IwltError):
        make_day(networks, first)  # for its warnings on the study, which the workers keep to themselves
    events.progress(tr_plural("Planning {count:,} day", "Planning {count:,} days", len(pending)), 0.03)
    started = time.monotonic()
    with Runner(networks, scheduler, min(workers, len(pending))) as runner:
        for number, (position, outcome) in enumerate(runner.finished(pending), start=1):
            outcomes[pending[position].key] = outcome
            journal.add(pending[position].key, outcome)
            message = tr(
                "Planned {done:,} of {total:,}; about {left_min:,.0f} min to go",
                done=len(outcomes),
                total=len(distinct),
                left_min=(time.monotonic() - started) / number * (len(pending) - number) / 60,
            )
            events.progress(message, 0.03 + 0.97 * number / len(pending), done=len(outcomes), total=len(distinct))
    return outcomes, resumed
