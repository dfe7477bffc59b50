"""Check a plan file: the rules, and that its summaries say what its other tables do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from math import isclose, isnan
from typing import Any

from pydantic import TypeAdapter, ValidationError

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged, read_blob
from iwlt_gis.model.checker import Violation, violations
from iwlt_gis.model.checker.passings import check_passings
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.passings import Passing, SailedWaters
from iwlt_gis.results.plans import summaries
from iwlt_gis.results.plans.stored_plan import WATERS_BLOB, Row, StoredPlan, read_plan, read_table

# Every plan has stated these. One that is newer is checked only if the plan states it.
FIRST_KPIS: frozenset[KpiName] = frozenset(
    (
        *("served_share", "orders", "orders_served", "demand", "served", "unserved", "shortfall", "served_by_road"),
        *("satellites", "vessels", "staff", "street_vehicles", "vehicle_weight_t"),
        *("vessel_trips", "calls", "street_trips", "road_trips"),
        *("street_km", "walk_km", "road_km", "water_km", "street_tonne_km", "water_tonne_km", "mean_street_load"),
        *("street_travel_min", "street_handling_min", "street_waiting_min"),
        *("water_travel_min", "water_handling_min", "water_waiting_min"),
        *("cost", "energy_kwh", "co2_kg", "nox_kg", "cost_per_unit", "objective"),
    )
)


@dataclass(frozen=True, slots=True)
class _Kpi:
    name: str
    value: float


def audit(path: PathLike) -> list[Violation]:
    stored = read_plan(path)
    problem = stored.problem
    plan = stored.plan
    if broken := violations(problem, plan):
        return broken
    has_passages = stored.meta.get("has_passages")  # the first plans list none
    return [
        *(_broken_passages(path, stored) if has_passages else ()),
        *_false_kpis(path, stored),
        *_false_rows(path, "satellites", summaries.SatelliteSummary, summaries.satellite_summary(problem, plan)),
        *_false_rows(path, "customers", summaries.CustomerSummary, summaries.customer_summary(problem, plan)),
        *_false_rows(path, "assignments", summaries.Assignment, summaries.assignments(problem, plan)),
    ]


def _broken_passages(path: PathLike, stored: StoredPlan) -> Iterator[Violation]:
    try:
        waters = TypeAdapter(SailedWaters).validate_json(read_blob(path, WATERS_BLOB))
    except ValidationError as error:
        raise damaged(path, tr("What it stores of the water cannot be read.")) from error
    yield from check_passings(stored.plan, read_table(path, "passages", Passing), waters, stored.scenario)


def _false_kpis(path: PathLike, stored: StoredPlan) -> Iterator[Violation]:
    """The table also holds bounds and the method's own figures, which do not follow from the plan."""
    figures = kpis(stored.problem, stored.plan)
    stated = [row for row in read_table(path, "kpis", _Kpi) if row.name in figures]
    names = {row.name for row in stated} | FIRST_KPIS
    return _differences("kpis", _Kpi, stated, [_Kpi(name, value) for name, value in figures.items() if name in names])


def _false_rows(path: PathLike, layer: str, row_type: type[Row], due: Sequence[Row]) -> Iterator[Violation]:
    return _differences(layer, row_type, read_table(path, layer, row_type), due)


def _differences(layer: str, row_type: Any, stated: Sequence[Row], due: Sequence[Row]) -> Iterator[Violation]:
    """Rows are matched by their texts. One that a side lacks counts as zeros, as those of an unused candidate are."""
    keys = [field.name for field in fields(row_type) if field.type is str]
    figures = [field.name for field in fields(row_type) if field.type is not str]

    def key_of(row: Row) -> tuple[str, ...]:
        return tuple(str(getattr(row, name)) for name in keys)

    due_rows = {key_of(row): row for row in due}
    pairs: list[tuple[tuple[str, ...], Row | None]] = [(key_of(row), row) for row in stated]
    pairs += [(key, None) for key in sorted(due_rows.keys() - dict(pairs).keys())]
    for key, row in pairs:
        for field in figures:
            given = _figure(row, field)
            right = _figure(due_rows.get(key), field)
            if not isclose(given, right, rel_tol=1e-12, abs_tol=1e-5):
                message = tr(
                    "{layer} gives {given:g} as {field} of {row}, but it is {due:g}.",
                    layer=layer,
                    given=given,
                    field=field,
                    row=", ".join(key),
                    due=right,
                )
                yield Violation("figures", message)


def _figure(row: object, field: str) -> float:
    value = float(getattr(row, field, None) or 0)
    return 0.0 if isnan(value) else value
