"""The plans under comparison, and how much of their figures is chance."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from iwlt_gis.catalogue.kpis import KPIS, KpiName
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.model.kpis import kpis
from iwlt_gis.policy.checked_plan import read_checked_plan
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.results.plans.stored_plan import StoredPlan
from iwlt_gis.solvers.limits import make_limits
from iwlt_gis.solvers.methods import solve_problem

COMPARED: tuple[KpiName, ...] = (
    "served_share",
    "served",
    "satellites",
    "vessels",
    "staff",
    "road_trips",
    "street_km",
    "heavy_km",
    "heavy_passages",
    "street_tonne_km",
    "vehicle_weight_t",
    "road_wear",
    "water_km",
    "energy_kwh",
    "co2_kg",
    "nox_kg",
    "cost",
    "cost_per_unit",
)
# These are read from a plan's effects. In a rerun they take the relative spread of the street distance.
_FOLLOW_STREET_KM: tuple[KpiName, ...] = ("heavy_km", "heavy_passages", "road_wear")


@dataclass(frozen=True, eq=False)
class ComparedPlan:
    number: int  # from 1, which is the baseline
    name: str
    path: Path
    stored: StoredPlan
    figures: dict[KpiName, float]
    effects: pd.DataFrame  # of the day


def read_compared_plans(paths: Sequence[PathLike]) -> list[ComparedPlan]:
    """Each plan is checked again. It goes by its file's name unless its scenario has a name that no other has."""
    plans = [read_checked_plan(path) for path in paths]
    titles = Counter(stored.scenario.name for stored in plans)
    stems = Counter(Path(path).stem for path in paths)
    compared = []
    for number, (path, stored) in enumerate(zip(map(Path, paths), plans, strict=True), start=1):
        name = path.stem if stems[path.stem] == 1 else f"{path.stem} {number}"
        if stored.scenario.name and max(titles.values()) == 1:
            name = stored.scenario.name
        effects = read_plan_layer(path, "effects").query("period == 'day'")
        whole = effects[effects["district"].isna()]
        if whole.empty:
            raise damaged(path, tr('Layer "effects" has no row for the whole day.'))
        figures = kpis(stored.problem, stored.plan) | {kpi: float(whole[kpi].iloc[0]) for kpi in _FOLLOW_STREET_KM}
        compared.append(ComparedPlan(number, name, path, stored, figures, effects))
    return compared


def assumed_noise(plan: ComparedPlan, share: float) -> dict[KpiName, float]:
    """What is served does not hang on the seed, so any difference in it counts."""
    noise = {kpi: share * abs(plan.figures[kpi]) for kpi in COMPARED}
    noise |= {kpi: round(noise[kpi]) for kpi in COMPARED if KPIS[kpi].is_count}
    return noise | {"served": 0.0, "served_share": 0.0, "satellites": 0.0}


def measured_noise(plan: ComparedPlan, reruns: int) -> dict[KpiName, float]:
    """The range of each figure over the plan and its reruns, with the same method and limits but other seeds."""
    stored = plan.stored
    runs = [plan.figures]
    own = stored.meta["limits"]
    for rerun in range(1, reruns + 1):
        events.progress(tr("Solving {name} again", name=plan.name), (rerun - 1) / reruns)
        limits = make_limits(own["seconds"], own["iterations"], own["seed"] + 1000 * rerun, own["workers"])
        with events.muted():  # a rerun's best so far is no result to keep
            runs.append(kpis(stored.problem, solve_problem(stored.problem, stored.meta["method"], limits)))
    table = pd.DataFrame(runs)
    spread = table.max() - table.min()
    relative = spread["street_km"] / plan.figures["street_km"] if plan.figures["street_km"] else 0.0
    return {kpi: relative * plan.figures[kpi] if kpi in _FOLLOW_STREET_KM else spread[kpi] for kpi in COMPARED}
