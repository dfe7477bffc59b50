"""How a remedy names what to change: by its flag on the command line, and by its label in the dock."""

from __future__ import annotations


def command_name(command: str) -> str:
    return f"`iwlt {command}`"


def option_name(command: str, option: str) -> str:
    """``option`` is the argument of the command's function."""
    return f"--{option.replace('_', '-')}"
