"""What a command returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, cast

from typing_extensions import TypeVar

# Each command has a TypedDict for its figures.
Figures = TypeVar("Figures", bound=Mapping[str, object], default=Mapping[str, Any], covariant=True)


@dataclass(frozen=True, slots=True)
class Result(Generic[Figures]):
    """The outcome of a command.

    Attributes
    ----------
    output
        The file or folder written, if any.
    summary
        The outcome in a few lines, for the planner.
    figures
        The outcome as plain data. With ``--json`` these are keys of the ``result`` event.
    """

    output: Path | None
    summary: str
    figures: Figures = field(default_factory=lambda: cast("Figures", {}))
