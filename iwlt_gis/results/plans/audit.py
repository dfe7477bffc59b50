"""Check a plan file: the rules, and that its summaries say what its other tables do."""

import numpy as np
import pandas as pd

from iwlt_gis.core.files import PathLike
from iwlt_gis.model.checker import Violation, violations
from iwlt_gis.model.kpis import kpis
from iwlt_gis.results.plans import summaries
from iwlt_gis.results.plans.plan_file import read_plan
from iwlt_gis.results.plans.plan_schema import read_fields


def audit(path: PathLike) -> list[Violation]:
    stored = read_plan(path)
    problem = stored.problem
    plan = stored.plan
    if broken := violations(problem, plan):
        return broken
    figures = pd.DataFrame(list(kpis(problem, plan).items()), columns=["name", "value"])
    return [
        *_differences(path, "kpis", figures, ["name"], others_allowed=True),
        *_differences(path, "satellites", summaries.satellite_summary(problem, plan), ["id"]),
        *_differences(path, "customers", summaries.customer_summary(problem, plan), ["id"]),
        *_differences(path, "assignments", summaries.assignments(plan), ["customer", "satellite", "vehicle_type"]),
    ]


def _differences(
    path: PathLike, layer: str, expected: pd.DataFrame, keys: list[str], *, others_allowed: bool = False
) -> list[Violation]:
    """A row that one side lacks counts as zeros, as those of an unused candidate are."""
    stated = read_fields(path, layer, list(expected.columns)).astype(dict.fromkeys(keys, object))
    expected = expected.astype(dict.fromkeys(keys, object))
    both = expected.merge(stated, "left" if others_allowed else "outer", on=keys, suffixes=("", "_stated"))
    found = []
    for field in expected.columns.drop(keys):
        due, given = (
            pd.to_numeric(both[f], errors="coerce").astype(float).fillna(0) for f in (field, f"{field}_stated")
        )
        for at in np.flatnonzero(~np.isclose(given, due, rtol=1e-12, atol=1e-5)):
            row = ", ".join(map(str, both.loc[at, keys]))
            found.append(
                Violation("figures", f"{layer} gives {given[at]:g} as {field} of {row}, but it is {due[at]:g}.")
            )
    return found
