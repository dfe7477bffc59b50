"""Commands that turn results into documents."""

from pathlib import Path
from typing import Annotated

import typer

import iwlt_gis
from iwlt_gis.cli import options
from iwlt_gis.cli.run import run

app = typer.Typer()


@app.command()
def export(
    plan: options.PlanFile,
    output: options.Output,
    include: Annotated[list[Path] | None, typer.Option(help="Another result whose tables join the workbook.")] = None,
    title: Annotated[str | None, typer.Option(help="Of the web map or picture. Default: the outcome.")] = None,
    language: Annotated[str, typer.Option(help="en or nl.")] = "en",
    as_json: options.Json = False,
) -> None:
    """Write a plan as an offline web map (.html), a workbook (.xlsx) or a picture (.png)."""
    run(lambda: iwlt_gis.export(plan, output, include=include, title=title, language=language), as_json=as_json)
