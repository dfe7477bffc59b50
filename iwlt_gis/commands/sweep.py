"""``iwlt sweep``: a grid of scenarios over several days."""

from collections.abc import Hashable
from dataclasses import replace
from typing import TypedDict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_loading import Overrides, parse_overrides
from iwlt_gis.policy.sweeps.definition import parse_axes, read_sweep, sweep_path
from iwlt_gis.policy.sweeps.jobs import sweep_jobs
from iwlt_gis.policy.sweeps.journal import Journal
from iwlt_gis.policy.sweeps.presentation import sweep_charts, sweep_text
from iwlt_gis.policy.sweeps.resuming import run_jobs
from iwlt_gis.policy.sweeps.tables import require_fit_names, sweep_tables
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.results.files import write_result
from iwlt_gis.solvers.limits import available_cores, limits_for_each
from iwlt_gis.solvers.methods import require_method
from iwlt_gis.study.study import read_study


class SweepFigures(TypedDict):
    plans: int
    failed: int
    resumed: int
    not_run: int
    least: list[dict[Hashable, object]]
    pareto: list[dict[Hashable, object]]
    charts: list[str]


def sweep(
    study: PathLike,
    sweep: PathLike,
    output: PathLike,
    *,
    scheduler: str | None = None,
    grid: Overrides | None = None,
    days: int | None = None,
    sample: int | None = None,
    overrides: Overrides | None = None,
    method: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
) -> Result[SweepFigures]:
    """Plan every scenario of a grid on several days, and find the least that meets the service level.

    Each finished plan is noted beside the output, so the same call resumes a sweep that was interrupted.

    Parameters
    ----------
    study
        The study.
    sweep
        A sweep file in TOML or JSON, or the name of one that ships with the engine.
    output
        The GeoPackage to write. Charts are written beside it.
    scheduler
        The address of a Dask scheduler. Default: a cluster on this machine.
    grid
        Axes to replace or add, as a mapping or as ``KEY=[VALUES]`` texts.
    days
        How many demand days, in place of the file's.
    sample
        Make only this many of the plans, drawn at random.
    overrides
        Scenario keys to pin, on an axis or not.
    method, seconds, iterations, seed
        For each plan, which gets one core. Default: the file's, or else ``search`` for 5 seconds.
    workers
        The size of the local cluster. Default: a worker for each core.

    Returns
    -------
    Result
        Its figures are the numbers of ``plans``, ``failed``, ``resumed`` and ``not_run``, the rows of ``least``
        and ``pareto``, and ``charts``.
    """
    path = sweep_path(sweep)
    if sample is not None and sample < 1:
        cause = tr("{option} is {value}.", option=option_name("sweep", "sample"), value=sample)
        raise InputError(cause, tr("Give a number above 0."), code="bad-value")
    wanted = read_sweep(path, grid=parse_axes(grid), overrides=parse_overrides(overrides), days=days)
    require_fit_names(wanted)
    file = wanted.settings
    inputs = [study, path, file.scenario and path.parent / file.scenario]
    target = checked_output(output, inputs=inputs, suffixes=[".gpkg"])
    require_method(method := method or file.method)
    if seconds is None and iterations is None:
        seconds = file.seconds
        iterations = file.iterations
    limits = limits_for_each(seconds, iterations, file.seed if seed is None else seed, workers)
    cores = min(limits.workers, available_cores())
    limits = replace(limits, workers=1)

    events.progress(tr("Reading the study"), 0.0)
    city = read_study(study)
    jobs = sweep_jobs(wanted, city, method, limits, sample)
    checked_output(target, inputs={job.scenario.demand.file for job in jobs if job.scenario})
    journal = Journal(target, city.fingerprint())
    checked_output(journal.path, inputs=inputs)
    with events.stage(0.01, 0.97):
        outcomes, resumed = run_jobs(city, jobs, journal, scheduler, cores)
    failures = {key: outcome.error for key, outcome in outcomes.items() if isinstance(outcome, Failure)}
    errors = [failures[job.key] for job in jobs if job.key in failures]
    not_run = sum(job.key not in outcomes for job in jobs)
    if len(errors) == len(jobs):
        cause = tr("None of the {total:,} plans could be made. First: {error}", total=len(jobs), error=errors[0])
        raise InputError(cause, source=path, code="all-plans-failed")
    if errors:
        message = tr(
            "{failed:,} of {total:,} plans failed; the table runs says why. First: {error}",
            failed=len(errors),
            total=len(jobs),
            error=errors[0],
        )
        events.warn(message, code="plans-failed")

    tables = sweep_tables(wanted, jobs, outcomes)
    units = next(job.scenario for job in jobs if job.scenario)
    meta = {
        "sweep": file.model_dump(mode="json"),
        "overrides": {key: str(value) for key, value in parse_overrides(overrides).items()},
        "axes": wanted.axes,
        "method": method,
        "limits": {"seconds": limits.seconds, "iterations": limits.iterations, "seed": limits.seed},
        "study_fingerprint": journal.study,
    }
    charts = write_result(target, "sweep", tables, meta, charts=sweep_charts(wanted, tables["scenarios"], units))
    if not not_run and not any(job.scenario and job.key in failures for job in jobs):
        journal.remove_if_only(outcomes)

    figures = SweepFigures(
        plans=len(jobs) - len(errors) - not_run,
        failed=len(errors),
        resumed=resumed,
        not_run=not_run,
        least=tables["least"].to_dict("records"),
        pareto=tables["pareto"].to_dict("records"),
        charts=charts,
    )
    return Result(target, "\n".join([_opening(figures, len(jobs)), *sweep_text(wanted, tables)]), figures)


def _opening(figures: SweepFigures, total: int) -> str:
    made = figures["plans"]
    if figures["resumed"]:
        opening = tr(
            "Made {made:,} of {total:,} plans, {earlier:,} of them earlier.",
            made=made,
            total=total,
            earlier=figures["resumed"],
        )
    else:
        opening = tr("Made {made:,} of {total:,} plans.", made=made, total=total)
    if figures["not_run"]:
        return " ".join([opening, tr("Stopped early: the same command resumes.")])
    return opening
