"""How a remedy names what to change: by its flag on the command line, and by its label in QGIS."""

from __future__ import annotations

import os

from .commands import COMMANDS
from .messages import tr
from .options import Option

INTERFACE_VARIABLE = "IWLT_INTERFACE"  # the plugin sets it to QGIS for the engine
QGIS = "qgis"


def asked_from_qgis() -> bool:
    """Whether the reader has forms with labels before them, rather than a terminal."""
    return os.environ.get(INTERFACE_VARIABLE) == QGIS


def quoted(label: str) -> str:
    """A translated label, as a sentence quotes it."""
    return f"“{label}”"


def command_name(command: str) -> str:
    return quoted(tr(COMMANDS[command].title)) if asked_from_qgis() else f"`iwlt {command}`"


def option_name(command: str, option: str) -> str:
    """``option`` is the argument of the command's function."""
    described: Option = COMMANDS[command].option(option)
    if asked_from_qgis():
        return quoted(tr(described.label))
    return described.name.upper() if described.positional else described.long_flag
