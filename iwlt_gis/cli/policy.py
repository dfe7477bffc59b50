"""Commands that answer policy questions."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import iwlt_gis
from iwlt_gis.cli.options import (
    Iterations,
    Json,
    Output,
    Overrides,
    PlanFile,
    Preset,
    ScenarioFile,
    Seed,
    StudyFile,
    Workers,
)
from iwlt_gis.cli.run import run

app = typer.Typer()

SecondsEach = Annotated[float | None, Option("--seconds", help="How long the method may run for each plan.")]
OwnMethod = Annotated[str | None, Option("--method", help="The method for each plan. Default: the one in the file.")]


@app.command()
def suggest(
    study: StudyFile,
    output: Output,
    vessel_class: Annotated[str | None, Option("--class", help="The vessel class. Default: the slimmest.")] = None,
    spacing_m: Annotated[float, Option(help="The least distance between two quays.")] = 150,
    count: Annotated[int | None, Option(help="Keep only this many, chosen to cover most volume.")] = None,
    street_within_m: Annotated[float, Option(help="How far the street may lie from the bank.")] = 20,
    preset: Preset = None,
    scenario: ScenarioFile = None,
    overrides: Overrides = None,
    as_json: Json = False,
) -> None:
    """Propose quays where a vessel class can come, a street runs alongside and no bridge is in the way."""
    run(
        lambda: iwlt_gis.suggest(
            study,
            output,
            vessel_class=vessel_class,
            spacing_m=spacing_m,
            count=count,
            street_within_m=street_within_m,
            preset=preset,
            scenario=scenario,
            overrides=overrides,
        ),
        as_json=as_json,
    )


@app.command()
def site(
    study: StudyFile,
    output: Output,
    count: Annotated[int | None, Option(help="How many to choose. Default: the scenario's satellites.count.")] = None,
    model: Annotated[
        str | None, Option(help="p-median, balanced, balanced-throughput, coverage, k-means or proximity.")
    ] = None,
    radius_m: Annotated[float | None, Option(help="The walking distance that counts as covered. Default: 250.")] = None,
    satellites: Annotated[str | None, Option(help="Candidates to use instead of the study's.")] = None,
    curve: Annotated[bool, Option(help="Also work out the benefit of fewer and more quays.")] = True,
    preset: Preset = None,
    scenario: ScenarioFile = None,
    overrides: Overrides = None,
    as_json: Json = False,
) -> None:
    """Choose among the candidate quays, and show their catchments."""
    run(
        lambda: iwlt_gis.site(
            study,
            output,
            count=count,
            model=model,
            radius_m=radius_m,
            satellites=satellites,
            curve=curve,
            preset=preset,
            scenario=scenario,
            overrides=overrides,
        ),
        as_json=as_json,
    )


@app.command()
def compare(
    plans: Annotated[list[Path], Argument(metavar="PLANS...", help="Two or more plans; the first is the baseline.")],
    output: Output,
    noise_share: Annotated[float, Option(help="The share of a figure that is put down to the search's chance.")] = 0.03,
    reruns: Annotated[int, Option(help="Measure that noise, by solving each plan this many times more.")] = 0,
    as_json: Json = False,
) -> None:
    """Compare plans: their figures, and which streets and districts gain and lose."""
    run(lambda: iwlt_gis.compare(plans, output, noise_share=noise_share, reruns=reruns), as_json=as_json)


@app.command()
def sweep(
    study: StudyFile,
    sweep: Annotated[str, Argument(metavar="SWEEP", help="A sweep file, or the name of one that ships with us.")],
    output: Output,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A Dask scheduler. Default: a local one.")] = None,
    grid: Annotated[list[str] | None, Option(metavar="KEY=[VALUES]", help="Replace or add an axis.")] = None,
    days: Annotated[int | None, Option(help="How many demand days, instead of the file's.")] = None,
    sample: Annotated[int | None, Option(help="Run only this many plans, drawn at random.")] = None,
    overrides: Overrides = None,
    method: OwnMethod = None,
    seconds: SecondsEach = None,
    iterations: Iterations = None,
    seed: Annotated[int | None, Option(help="Seeds the method and the sample. Default: the file's.")] = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Plan a grid of scenarios over several days, and find how little is enough. Run it again to resume."""
    run(
        lambda: iwlt_gis.sweep(
            study,
            sweep,
            output,
            scheduler=scheduler,
            grid=grid,
            days=days,
            sample=sample,
            overrides=overrides,
            method=method,
            seconds=seconds,
            iterations=iterations,
            seed=seed,
            workers=workers,
        ),
        as_json=as_json,
    )


@app.command()
def stress(
    plan: PlanFile,
    output: Output,
    runs: Annotated[int, Option(help="How many times the day is replayed.")] = 1000,
    sailing_delay: Annotated[float, Option(help="Mean delay in sailing, as a share of the planned time.")] = 0.1,
    street_delay: Annotated[float, Option(help="The same for driving and walking.")] = 0.1,
    handling_delay: Annotated[float, Option(help="The same for loading, transfers and visits.")] = 0.1,
    seed: Seed = 0,
    study: Annotated[Path | None, Option(help="The plan's study: also plan again with closures.")] = None,
    close_canals: Annotated[int, Option(help="How many of the busiest canals are closed in turn.")] = 5,
    water_levels_m: Annotated[
        list[float] | None, Option("--water-level-m", help="A level to try. Default: 0.2 and 0.4 m lower and higher.")
    ] = None,
    resite: Annotated[bool, Option("--resite", help="Let other candidates replace the plan's satellites.")] = False,
    method: OwnMethod = None,
    seconds: SecondsEach = None,
    iterations: Iterations = None,
    workers: Workers = None,
    as_json: Json = False,
) -> None:
    """Replay a plan under random delays; with --study, also under closures and other water levels."""
    run(
        lambda: iwlt_gis.stress(
            plan,
            output,
            runs=runs,
            sailing_delay=sailing_delay,
            street_delay=street_delay,
            handling_delay=handling_delay,
            seed=seed,
            study=study,
            close_canals=close_canals,
            water_levels_m=water_levels_m,
            resite=resite,
            method=method,
            seconds=seconds,
            iterations=iterations,
            workers=workers,
        ),
        as_json=as_json,
    )
