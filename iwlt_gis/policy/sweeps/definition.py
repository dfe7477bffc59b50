"""A sweep file, and the scenarios that it stands for."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import floor, nan, prod
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, ValidationError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.errors import InputError, choose_from, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.version import FORMAT_VERSION
from iwlt_gis.model.scenario import Settings
from iwlt_gis.model.scenario_loading import Overrides, parse_overrides, read_versioned, wanted_value

MAX_PLANS = 200_000

Changes = dict[str, Any]
Axis = dict[Any, Changes]  # what each of its values, by label, changes in the scenario


class SweepFile(Settings):
    format_version: int = FORMAT_VERSION
    preset: str | None = None
    scenario: str | None = None
    """A scenario file, relative to this one."""
    method: str = "search"
    seconds: float | None = None
    iterations: int | None = None
    seed: int = 0
    days: Annotated[int, Field(ge=1)] | Annotated[list[int], Field(min_length=1)] | None = None
    set: dict[str, Any] = Field(default={})
    grid: dict[str, Any] = Field(default={})
    """Every combination of these is planned."""
    vary: dict[str, Any] = Field(default={})
    """Each of these is changed alone, at every point of the grid."""
    least_over: list[str] = Field(default=["satellites.count", "satellites.max_staff"])
    """The axes that a planner may choose freely in looking for the least that is enough."""
    pareto: list[str] = Field(default=["satellites", "vessels", "staff", "street_km"], min_length=1)
    pareto_by: list[str] = Field(default=[])
    """The axes for whose values there is a front each."""


@dataclass(frozen=True, slots=True)
class Point:
    labels: dict[str, Any]
    changes: Changes


@dataclass(frozen=True)
class Sweep:
    path: Path
    settings: SweepFile
    axes: list[str]  # the columns that tell its scenarios apart
    points: list[Point]
    days: list[int] | None  # None: the scenario's own


def shipped_sweeps() -> dict[str, Path]:
    return {file.stem: file for file in sorted((DATA_DIR / "sweeps").glob("*.toml"))}


def sweep_path(name: PathLike) -> Path:
    path = Path(name)
    shipped = shipped_sweeps()
    if path.is_file() or path.suffix:
        return path
    if str(name) not in shipped:
        cause = tr('"{name}" is neither a file nor one of our sweeps.', name=name)
        raise InputError(cause, choose_from(str(name), shipped), code="unknown-sweep")
    return shipped[str(name)]


def parse_axes(grid: Overrides | None) -> Changes:
    """``KEY=[a, b]`` or ``KEY=a,b``, whose words need no quotes; or a range, as in a file."""
    if grid is None or isinstance(grid, Mapping):
        return dict(grid or {})
    axes = {}
    for text in [grid] if isinstance(grid, str) else grid:
        ((key, values),) = parse_overrides([text]).items()
        if not isinstance(values, list | Mapping):
            parts = text.partition("=")[2].strip("[] ").split(",")
            values = [parse_overrides([f"{key}={part}"])[key] for part in parts if part.strip()]
        axes[key] = values
    return axes


def read_sweep(path: Path, *, grid: Changes, overrides: Changes, days: int | None) -> Sweep:
    """``grid`` replaces or adds axes, and ``overrides`` pins keys, on an axis or not."""
    settings = _checked(read_versioned(path, "sweep") | ({} if days is None else {"days": days}), path)
    crossed = {key: _axis(key, values, path) for key, values in _dotted(settings.grid)}
    alone = {key: _axis(key, values, path) for key, values in _dotted(settings.vary)}
    if any(key in alone for key in grid):
        alone = {key: axis for key, axis in alone.items() if key in grid}
    for key, values in grid.items():
        axes = alone if key in alone else crossed
        axes[key] = _narrowed(key, axes.get(key, {}), values)
    crossed = {key: axis for key, axis in crossed.items() if key not in overrides}
    alone = {key: axis for key, axis in alone.items() if key not in overrides}

    wanted = list(crossed.pop("demand.day")) if "demand.day" in crossed else settings.days
    wanted = None if "demand.day" in overrides else days or wanted
    day_count = wanted if isinstance(wanted, int) else len(wanted or [1])
    _refuse_if_large(prod(map(len, crossed.values())) * (sum(map(len, alone.values())) or 1) * day_count, path)
    points = list(_points(crossed, alone, dict(_dotted(settings.set)), overrides))
    numbers = list(range(1, wanted + 1)) if isinstance(wanted, int) else wanted and list(dict.fromkeys(wanted))
    return Sweep(path, settings, list(points[0].labels), points, numbers)


def _checked(tree: dict[str, Any], path: Path) -> SweepFile:
    try:
        return SweepFile.model_validate(tree)
    except ValidationError as error:
        first = error.errors()[0]
        key = str(first["loc"][0])
        if first["type"] == "extra_forbidden":
            cause = tr('"{key}" is not a key of a sweep.', key=key)
            remedy = tr("{hint} Scenario keys go under [set] or [grid].", hint=choose_from(key, SweepFile.model_fields))
            raise InputError(cause, remedy, path, code="unknown-key") from error
        cause = tr(
            "{setting} is {value}, but should be {wanted}.",
            setting=key,
            value=repr(first["input"]),
            wanted=wanted_value(first),
        )
        raise InputError(cause, tr("Mend it."), path, code="bad-value") from error


def _refuse_if_large(plans: float, source: object) -> None:
    if plans > MAX_PLANS:
        cause = tr("The sweep has {plans:,} plans; the limit is {limit:,}.", plans=plans, limit=MAX_PLANS)
        raise InputError(cause, tr("Take fewer values or days, or split it."), source, code="too-many-plans")


def _dotted(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML reads an unquoted ``satellites.count`` as a table within a table."""
    for key, value in tree.items():
        if isinstance(value, Mapping) and not {"from", "to"} & value.keys():
            yield from _dotted(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _axis(key: str, values: Any, source: object) -> Axis:
    """From a list, a range, one value, or a list of tables that each set several keys."""
    values = _range(key, values, source) if isinstance(values, Mapping) else values
    if values == []:
        cause = tr('The axis "{key}" has no values.', key=key)
        raise InputError(cause, tr("Give it some, or leave it out."), source, code="empty-axis")
    axis: Axis = {}
    for value in values if isinstance(values, list) else [values]:
        changes = dict(_dotted(value)) if isinstance(value, Mapping) else {key: value}
        label = changes.pop("name", changes) if isinstance(value, Mapping) else value
        label = json.dumps(label, default=str) if isinstance(label, list | dict | bool) else label
        if axis.setdefault(label, changes) != changes:
            cause = tr('The axis "{key}" has two values called "{name}".', key=key, name=label)
            raise InputError(cause, tr("Rename one."), source, code="duplicate-name")
    return axis


def _range(key: str, ends: Mapping[str, Any], source: object) -> list[float]:
    first = ends.get("from", nan)
    last = ends.get("to", nan)
    step = ends.get("step", 1)
    are_numbers = all(isinstance(number, int | float) and abs(number) < 1e18 for number in (first, last, step))
    if not (are_numbers and step > 1e-10 and ends.keys() <= {"from", "to", "step"}):
        cause = tr('The range of "{key}" cannot be read.', key=key)
        remedy = tr("Write {example}.", example="{ from = 4, to = 16, step = 2 }")
        raise InputError(cause, remedy, source, code="bad-range")
    count = floor((last - first) / step + 1e-9) + 1
    _refuse_if_large(count, source)
    return [round(first + at * step, 10) for at in range(count)]


def _narrowed(key: str, axis: Axis, values: Any) -> Axis:
    """On an axis of named tables, values are picked by name."""
    given = _axis(key, values, option_name("sweep", "grid"))
    if all(key in changes for changes in axis.values()) or not all(key in changes for changes in given.values()):
        return given
    if unknown := [label for label in given if label not in axis]:
        remedy = choose_from(str(unknown[0]), map(str, axis))
        cause = tr('The axis "{key}" has no value {names}.', key=key, names=listed(unknown))
        raise InputError(cause, remedy, option_name("sweep", "grid"), code="unknown-axis-value")
    return {label: axis[label] for label in given}


def _points(crossed: dict[str, Axis], alone: dict[str, Axis], base: Changes, pinned: Changes) -> Iterator[Point]:
    singles = [({"varied": key, "value": label}, axis[label]) for key, axis in alone.items() for label in axis]
    for (own, single), *steps in product(singles or [({}, {})], *(axis.items() for axis in crossed.values())):
        changes = {key: value for _, step in steps for key, value in step.items()}
        labels = dict(zip(crossed, (label for label, _ in steps), strict=True))
        yield Point(own | labels, base | changes | single | pinned)
