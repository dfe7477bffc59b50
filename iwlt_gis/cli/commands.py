"""A command of the catalogue as the function that Typer expects."""

import re
from collections.abc import Callable
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated

import typer

import iwlt_gis
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.options import Command, Kind, Option
from iwlt_gis.cli.run import run

# All else is text. A layer is too, since it may end in |layername=…, which is no path.
_TYPES: dict[Kind, object] = {
    Kind.TEXTS: list[str],
    Kind.FILES: list[str],
    Kind.WHOLE: int,
    Kind.NUMBER: float,
    Kind.NUMBERS: list[float],
    Kind.FLAG: bool,
    Kind.OUR_FILE: Path,
    Kind.OUTPUT: Path,
    Kind.OUTPUT_FOLDER: Path,
}
_FILE_KINDS = (Kind.FILE, Kind.FILES, Kind.OUR_FILE, Kind.LAYER, Kind.RASTER, Kind.OUTPUT)


def callback_for(command: Command) -> Callable[..., None]:
    def callback(as_json: bool, **arguments: object) -> None:
        # The function is looked up inside the run, which imports its libraries.
        run(lambda: getattr(iwlt_gis, command.name)(**arguments), as_json=as_json)

    json_help = tr("Print progress, warnings and the result as JSON lines.")
    json_flag = Annotated[bool, typer.Option("--json", help=json_help)]
    parameters = [_parameter(option) for option in command.options]
    parameters.append(Parameter("as_json", Parameter.KEYWORD_ONLY, default=False, annotation=json_flag))
    vars(callback)["__signature__"] = Signature(parameters)
    callback.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return callback


def help_for(option: Option) -> str:
    sentences = [f"{tr(option.label)}.", tr(option.help)]
    if option.choices:
        sentences.append(tr("Choose from: {choices}.", choices=", ".join(option.choices)))
    if option.is_output and option.file_types:
        suffixes = re.findall(r"\.\w+", " ".join(option.file_types))
        sentences.append(tr("This file is written ({suffixes}).", suffixes=", ".join(suffixes)))
    return " ".join(filter(None, sentences))


def flags_of(option: Option) -> list[str]:
    if option.is_output:
        return [option.long_flag, "-o"]
    if option.kind is Kind.FLAG and option.default:
        return [f"{option.long_flag}/{option.long_flag.replace('--', '--no-')}"]
    return [option.long_flag]


def _parameter(option: Option) -> Parameter:
    if option.positional:
        declared = typer.Argument(metavar=option.metavar or option.name.upper(), help=help_for(option))
    else:
        metavar = option.metavar or ("FILE" if option.kind in _FILE_KINDS else None)
        declared = typer.Option(*flags_of(option), metavar=metavar, help=help_for(option))
    return Parameter(
        option.name,
        Parameter.KEYWORD_ONLY,
        default=Parameter.empty if option.required else option.default,
        annotation=Annotated[_TYPES.get(option.kind, str), declared],
    )
