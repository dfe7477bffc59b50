"""The ``iwlt`` program."""

import atexit
import gc
import sys
from collections.abc import Iterable
from typing import Any

import typer

from iwlt_gis.catalogue.commands import COMMANDS
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.options import Command
from iwlt_gis.cli.commands import callback_for
from iwlt_gis.cli.display import json_display
from iwlt_gis.cli.run import error_event
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.version import __version__

# Typer does not export this class, and its versions keep it in different modules.
_UsageError: Any = typer.BadParameter.__base__

_OBJECTS_PER_COLLECTION = 100_000


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(__version__)
        raise typer.Exit


def program(commands: Iterable[Command] = COMMANDS.values()) -> typer.Typer:
    """The commands of the catalogue, with their help in the present language."""
    made = typer.Typer(
        no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
    )
    version_flag = typer.Option(False, "--version", callback=_show_version, help=tr("Show the version."))

    @made.callback(help=tr("Plan city freight over canals and streets."))
    def _options(version: bool = version_flag) -> None:
        pass

    for command in commands:
        made.command(command.name, help=tr(command.description), short_help=tr(command.title))(callback_for(command))
    return made


app = program()


def main() -> None:
    """With ``--json``, a mistake in the arguments is an error event like any other."""
    # The libraries make many objects that live until the end. Looking them over for garbage would slow a short run.
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    atexit.register(gc.freeze)
    as_json = "--json" in sys.argv[1:]
    named = [COMMANDS[word] for word in sys.argv[1:2] if word in COMMANDS]
    asked = program(named) if named else app  # Typer would first build the options of every command
    try:
        # Left to itself, Typer on Windows would take the * of a setting for a pattern of file names.
        sys.exit(asked(prog_name="iwlt", standalone_mode=not as_json, windows_expand_args=False))
    except _UsageError as mistake:
        error = InputError(
            f"{mistake.format_message().rstrip('.')}.", tr("Add --help to see the options."), code="bad-arguments"
        )
        with json_display() as show:
            show(error_event(error))
        sys.exit(error.exit_status)
