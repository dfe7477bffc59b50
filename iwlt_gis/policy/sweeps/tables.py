"""What a sweep's plans come to: the mean and the worst day, the least that is enough, and the Pareto front."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.policy.sweeps.definition import Sweep
from iwlt_gis.policy.sweeps.jobs import Job, Outcome
from iwlt_gis.policy.sweeps.tasks import Failure

# A fleet must do for the worst day; distances and costs are those of the mean day.
BY_WORST_DAY = ("served_share", "satellites", "vessels", "staff", "street_vehicles")
BY_MEAN_DAY = (
    "street_km",
    "walk_km",
    "water_km",
    "street_travel_min",
    "street_tonne_km",
    "vehicle_weight_t",
    "cost",
    "cost_per_unit",
    "energy_kwh",
    "co2_kg",
    "nox_kg",
)
FIGURES = (*BY_WORST_DAY, *BY_MEAN_DAY)
RESOURCES = ("satellites", "vessels", "staff")
_OWN_COLUMNS = (
    "scenario",
    "day",
    "days",
    "error",
    "seconds",
    "pareto",
    "fid",
    "scenarios",
    "enough",
    "demand",
    "orders",
)


def deciding(kpi: str) -> str:
    """The column of a scenario's row that counts for this figure."""
    return f"{kpi}_worst" if kpi in BY_WORST_DAY else f"{kpi}_mean"


def front_axes(sweep: Sweep) -> list[str]:
    return [axis for axis in sweep.settings.pareto_by if axis in sweep.axes]


def require_fit_names(sweep: Sweep) -> None:
    for kpi in sweep.settings.pareto:
        if kpi not in FIGURES:
            cause = tr('"{name}" cannot be part of the Pareto front.', name=kpi)
            raise InputError(cause, choose_from(kpi, FIGURES), sweep.path, code="unknown-figure")
    for axis in sweep.axes:
        if axis.casefold() in (*FIGURES, *_OWN_COLUMNS):
            cause = tr('An axis cannot be called "{name}": a result is.', name=axis)
            raise InputError(cause, tr("Give it another name."), sweep.path, code="reserved-name")


def sweep_tables(sweep: Sweep, jobs: Sequence[Job], outcomes: Mapping[str, Outcome]) -> dict[str, pd.DataFrame]:
    labels = pd.DataFrame({axis: _column([point.labels[axis] for point in sweep.points]) for axis in sweep.axes})
    labels = labels.reindex(range(len(sweep.points))).assign(scenario=lambda table: table.index + 1)
    labels = labels[["scenario", *sweep.axes]]
    rows = [{"scenario": job.point + 1, "day": job.day, **_fields(outcomes.get(job.key))} for job in jobs]
    runs = pd.DataFrame(rows)
    runs = runs.reindex(columns=list(dict.fromkeys(["scenario", "day", *FIGURES, "shortfall", *runs, "error"])))
    runs = labels.merge(runs.astype({"error": object}), on="scenario")
    scenarios = labels.merge(_by_scenario(runs), on="scenario")
    given = [axis for axis in sweep.axes if axis not in sweep.settings.least_over]
    front = [deciding(kpi) for kpi in sweep.settings.pareto]
    scenarios["pareto"] = False
    for _, group in _groups(scenarios, front_axes(sweep)):
        enough = group[group["meets_service_level"]]
        costs = enough[front].to_numpy(dtype=float) * [-1 if "served" in name else 1 for name in front]
        scenarios.loc[enough.index, "pareto"] = undominated(costs)
    return {
        "runs": runs,
        "scenarios": scenarios,
        "least": pd.DataFrame([labels | _least(group) for labels, group in _groups(scenarios, given)]),
        "pareto": scenarios.loc[scenarios["pareto"], ["scenario", *sweep.axes, *front]],
    }


def _fields(outcome: Outcome | None) -> Mapping[str, float | str]:
    if outcome is None:
        return {"error": tr("Not run yet.")}
    return {"error": outcome.error} if isinstance(outcome, Failure) else outcome


def _column(labels: list[object]) -> pd.Series:
    is_numeric = all(isinstance(label, int | float) for label in labels)
    return pd.Series(labels if is_numeric else [str(label) for label in labels])


def _by_scenario(runs: pd.DataFrame) -> pd.DataFrame:
    days = runs.assign(failed=runs["error"].notna(), met=runs["shortfall"] == 0).groupby("scenario")
    columns = {"days": days.size(), "failed_days": days["failed"].sum(), "meets_service_level": days["met"].all()}
    for kpi in FIGURES:
        columns[f"{kpi}_mean"] = days[kpi].mean()
        columns[f"{kpi}_worst"] = days[kpi].min() if kpi == "served_share" else days[kpi].max()
    return pd.DataFrame(columns).reset_index()


def _groups(scenarios: pd.DataFrame, axes: list[str]) -> Iterable[tuple[dict[str, object], pd.DataFrame]]:
    if not axes:
        return [({}, scenarios)]
    return [(dict(zip(axes, labels, strict=True)), group) for labels, group in scenarios.groupby(axes, sort=False)]


def _least(group: pd.DataFrame) -> dict[str, object]:
    """Each resource's own minimum, and a scenario that has it: no one scenario need have all three."""
    enough = group[group["meets_service_level"]]
    row: dict[str, object] = {
        "scenarios": len(group),
        "enough": len(enough),
        "best_served_share": group["served_share_worst"].max(),
    }
    for resource in RESOURCES:
        best = enough.sort_values([deciding(kpi) for kpi in dict.fromkeys([resource, *RESOURCES, "street_km"])])[:1]
        row |= {resource: best[deciding(resource)].max(), f"{resource}_scenario": float(best["scenario"].max())}
    return row


def undominated(costs: np.ndarray) -> np.ndarray:
    """The rows for which no other is as low in every column and lower in one."""
    is_kept = np.zeros(len(costs), dtype=bool)
    for row in np.lexsort(costs.T):  # whatever beats a row comes before it
        front = costs[is_kept]
        is_kept[row] = not ((front <= costs[row]).all(axis=1) & (front < costs[row]).any(axis=1)).any()
    return is_kept
