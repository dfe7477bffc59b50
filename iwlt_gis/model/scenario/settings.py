"""How a scenario key is declared: its type, default, label, help and unit, and what depends on it."""

from collections.abc import Mapping
from math import inf
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema

from iwlt_gis.core.hours import check_hours

# water: the sailing matrices depend on the key. siting: so does a location model's choice.
# main: a planner always wants to see the key, even at its default.
Tag = Literal["water", "siting", "main"]

REQUIRED = ...


def key(
    default: object, label: str, meaning: str, unit: str = "", *tags: Tag, choices: Mapping[str, str] | None = None
) -> Any:  # as pydantic's Field, it stands in for a value of any type
    """``unit`` may hold ``{unit}`` and ``{currency}``. ``choices`` gives a label to each value of a Literal."""
    extra: dict[str, Any] = {"unit": unit, "tags": list(tags), "choices": dict(choices or {})}
    if callable(default):
        return Field(default_factory=default, title=label, description=meaning, json_schema_extra=extra)
    return Field(default, title=label, description=meaning, json_schema_extra=extra)


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True)


def as_number(limit: float | Literal["unlimited"]) -> float:
    return inf if limit == "unlimited" else limit


def _as_names(value: object) -> object:
    """One name needs no brackets, and an id that is a number no quotes."""
    names = [value] if isinstance(value, str | int) else value
    if not isinstance(names, list | tuple):
        return value
    return [str(name) if isinstance(name, int) else name for name in names if name != ""]


def _as_hours(value: object) -> object:
    text = ", ".join(map(str, value)) if isinstance(value, list | tuple) else value
    if isinstance(text, str) and text.strip():
        check_hours(text)
    return text


Amount = Annotated[float, Field(ge=0)]
Positive = Annotated[float, Field(gt=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Limit = Amount | Literal["unlimited"]
Count = Annotated[int, Field(ge=0)] | Literal["unlimited"]
PositiveCount = Annotated[int, Field(ge=1)] | Literal["unlimited"]
Names = Annotated[list[str], BeforeValidator(_as_names)]
Hours = Annotated[str, BeforeValidator(_as_hours), WithJsonSchema({"type": "string", "format": "hours"})]
Clock = Annotated[str, WithJsonSchema({"type": "string", "format": "clock"})]


class SettingClash(ValueError):
    """Two settings that cannot hold together, and the value that would settle it."""

    def __init__(self, cause: str, name: str, value: str) -> None:
        super().__init__(cause)
        self.name = name
        self.value = value
