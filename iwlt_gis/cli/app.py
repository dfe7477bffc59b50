"""The ``iwlt`` program."""

import sys
from typing import Annotated, Any

import typer

from iwlt_gis.cli import network, plans, policy, reports, study
from iwlt_gis.cli.display import json_display
from iwlt_gis.cli.run import error_event
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.version import __version__

# Typer does not export this class, and its versions keep it in different modules.
_UsageError: Any = typer.BadParameter.__base__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for group in (study, network, plans, policy, reports):
    app.add_typer(group.app)


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(__version__)
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Plan city freight over canals and streets."""


def main() -> None:
    """With ``--json``, a mistake in the arguments is an error event like any other."""
    as_json = "--json" in sys.argv[1:]
    try:
        sys.exit(app(prog_name="iwlt", standalone_mode=not as_json))
    except _UsageError as mistake:
        error = InputError(f"{mistake.format_message().rstrip('.')}.", "Add --help to see the options.")
        with json_display() as show:
            show(error_event(error))
        sys.exit(error.exit_status)
