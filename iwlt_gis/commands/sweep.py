"""``iwlt sweep``: a grid of scenarios over several days."""

from dataclasses import replace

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
from iwlt_gis.policy.sweeps.running import run_jobs
from iwlt_gis.policy.sweeps.tables import require_fit_names, sweep_tables
from iwlt_gis.results.files import write_result
from iwlt_gis.solvers.limits import available_cores, limits_for_each
from iwlt_gis.solvers.methods import require_method
from iwlt_gis.study.study import read_study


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
) -> Result:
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
        raise InputError(f"sample is {sample}.", "Give a number above 0.")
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

    events.progress("Reading the study", 0.0)
    city = read_study(study)
    jobs = sweep_jobs(wanted, city, method, limits, sample)
    journal = Journal(target, city.fingerprint())
    checked_output(journal.path, inputs=inputs)
    with events.stage(0.01, 0.97):
        outcomes, resumed = run_jobs(city, jobs, journal, scheduler, cores)
    errors = [outcomes[job.key]["error"] for job in jobs if "error" in outcomes.get(job.key, {})]
    not_run = sum(job.key not in outcomes for job in jobs)
    if len(errors) == len(jobs):
        raise InputError(f"None of the {len(jobs):,} plans could be made. First: {errors[0]}", source=path)
    if errors:
        events.warn(f"{len(errors):,} of {len(jobs):,} plans failed; the table runs says why. First: {errors[0]}")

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
    if not not_run and not any(job.scenario and "error" in outcomes[job.key] for job in jobs):
        journal.remove_if_only(outcomes)

    counts = {"plans": len(jobs) - len(errors) - not_run, "failed": len(errors), "resumed": resumed, "not_run": not_run}
    opening = (
        f"Made {counts['plans']:,} of {len(jobs):,} plans" + f", {resumed:,} of them earlier" * bool(resumed) + "."
    )
    lines = [opening + " Stopped early: the same command resumes." * bool(not_run), *sweep_text(wanted, tables)]
    figures = {name: tables[name].to_dict("records") for name in ("least", "pareto")}
    return Result(target, "\n".join(lines), {**counts, **figures, "charts": charts})
