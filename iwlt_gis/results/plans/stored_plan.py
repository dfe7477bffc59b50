"""Read a plan back from its own tables. SQLite alone does that, so ``check`` need not wait for GDAL and pandas."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from math import nan
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import META_TABLE, damaged, read_blob, read_meta, read_rows
from iwlt_gis.model.plan import TABLES, Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_loading import make_scenario
from iwlt_gis.model.storage import problem_from_bytes

Row = TypeVar("Row")

PROBLEM_BLOB = "problem"
WATERS_BLOB = "waters"


@dataclass(frozen=True)
class StoredPlan:
    problem: Problem
    plan: Plan
    scenario: Scenario
    meta: dict[str, Any]


class _Limits(BaseModel):
    seconds: float | None
    iterations: int | None
    seed: int
    workers: int


class _Meta(BaseModel):
    model_config = ConfigDict(strict=True, allow_inf_nan=False)

    scenario: dict[str, Any]
    method: str
    limits: _Limits
    water_level_m: float
    credits: list[str]
    data_date: str | None


def read_plan(path: PathLike) -> StoredPlan:
    meta = read_plan_meta(path)
    problem = problem_from_bytes(read_blob(path, PROBLEM_BLOB), path)
    tables: dict[str, Any] = {name: read_table(path, name, row_type) for name, row_type in TABLES.items()}
    scenario = make_scenario(meta["scenario"], source=path)
    if lost := [vessel.name for vessel in problem.vessel_classes if vessel.name not in scenario.vessel_classes]:
        raise damaged(path, tr("Its scenario lacks the vessel classes {names}.", names=listed(lost)))
    # The first plans kept this in their scenario only.
    problem = replace(problem, heavy_t=scenario.effects.heavy_t)
    return StoredPlan(problem, Plan(**tables), scenario, meta)


def read_plan_meta(path: PathLike) -> dict[str, Any]:
    meta = read_meta(path, "plan")
    try:
        _Meta.model_validate(meta)
    except ValidationError as error:
        key = ".".join(map(str, error.errors()[0]["loc"]))
        cause = tr("In {table}, {key} is missing or has a value that cannot be used.", table=META_TABLE, key=key)
        raise damaged(path, cause) from error
    return meta


def read_table(path: PathLike, layer: str, row_type: type[Row]) -> tuple[Row, ...]:
    """As rows of a dataclass. A field with a default is newer than the first plans, and may be missing."""
    names, rows = read_rows(path, layer)
    wanted = fields(row_type)  # type: ignore[arg-type]
    require_fields(names, [field.name for field in wanted if field.default is MISSING], layer, path)
    return typed_rows((dict(zip(names, row, strict=True)) for row in rows), row_type)


def require_fields(present: Iterable[str], names: Iterable[str], layer: str, path: PathLike) -> None:
    present = set(present)
    if missing := [name for name in names if name not in present]:
        raise damaged(path, tr('Layer "{layer}" lacks the fields {names}.', layer=layer, names=listed(missing)))


def typed_rows(records: Iterable[Mapping[Any, Any]], row_type: type[Row]) -> tuple[Row, ...]:
    """A value that is not of its field's type becomes an empty one, for the checker to judge."""
    readers = {field.name: _READERS.get(field.type, _text) for field in fields(row_type)}  # type: ignore[arg-type]
    return tuple(
        row_type(**{name: read(record[name]) for name, read in readers.items() if name in record}) for record in records
    )


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return nan


def _whole_number(value: Any) -> int | None:
    number = _number(value)
    return round(number) if abs(number) < 2**31 else None


def _text(value: object) -> str | None:
    return None if value is None else str(value)


_READERS: dict[object, Callable[[Any], object]] = {
    float: _number,
    int: _whole_number,
    int | None: _whole_number,
    bool: lambda value: _number(value) == 1,
}
