"""Check a plan file: the rules, and that its summaries say what its other tables do."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.files import PathLike
from iwlt_gis.model.checker import Violation, violations
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.kpis import kpis
from iwlt_gis.results.plans import summaries
from iwlt_gis.results.plans.plan_file import read_plan
from iwlt_gis.results.plans.plan_schema import read_fields
from iwlt_gis.results.plans.water.passages import audit_passages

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


def audit(path: PathLike) -> list[Violation]:
    stored = read_plan(path)
    problem = stored.problem
    plan = stored.plan
    if broken := violations(problem, plan):
        return broken
    stated = set(read_fields(path, "kpis", ["name"])["name"]) | FIRST_KPIS
    due = [(name, value) for name, value in kpis(problem, plan).items() if name in stated]
    has_passages = stored.meta.get("has_passages")  # the first plans list none
    return [
        *(audit_passages(path, plan, stored.scenario) if has_passages else ()),
        *_differences(path, "kpis", pd.DataFrame(due, columns=["name", "value"]), ["name"], others_allowed=True),
        *_differences(path, "satellites", summaries.satellite_summary(problem, plan), ["id"]),
        *_differences(path, "customers", summaries.customer_summary(problem, plan), ["id"]),
        *_differences(path, "assignments", summaries.assignments(problem, plan), summaries.ASSIGNMENT_KEYS),
    ]


def _differences(
    path: PathLike, layer: str, expected: pd.DataFrame, keys: list[str], *, others_allowed: bool = False
) -> Iterator[Violation]:
    """A row that one side lacks counts as zeros, as those of an unused candidate are."""
    stated = read_fields(path, layer, list(expected.columns)).astype(dict.fromkeys(keys, object))
    expected = expected.astype(dict.fromkeys(keys, object))
    both = expected.merge(stated, "left" if others_allowed else "outer", on=keys, suffixes=("", "_stated"))
    for field in expected.columns.drop(keys):
        due = _numbers(both[field])
        given = _numbers(both[f"{field}_stated"])
        for at in np.flatnonzero(~np.isclose(given, due, rtol=1e-12, atol=1e-5)):
            message = tr(
                "{layer} gives {given:g} as {field} of {row}, but it is {due:g}.",
                layer=layer,
                given=given[at],
                field=field,
                row=", ".join(map(str, both[keys].iloc[at])),
                due=due[at],
            )
            yield Violation("figures", message)


def _numbers(values: pd.Series) -> Floats:
    return pd.to_numeric(values, errors="coerce").astype(float).fillna(0).to_numpy(dtype=np.float64)
