"""The plans under comparison, and how much of their figures is chance."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.model.kpis import kpis
from iwlt_gis.policy.checked_plan import read_checked_plan
from iwlt_gis.policy.indicators import INDICATORS
from iwlt_gis.results.plans.plan_file import StoredPlan
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.solvers.limits import make_limits
from iwlt_gis.solvers.methods import solve_problem

# A rerun has no map, so these take the relative spread of the street distance.
_FOLLOW_STREET_KM = ("heavy_km", "heavy_passages", "road_wear")


@dataclass(frozen=True, eq=False)
class Option:
    number: int  # from 1, which is the baseline
    name: str
    path: Path
    stored: StoredPlan
    figures: dict[str, float]
    effects: pd.DataFrame  # of the day


def read_options(paths: Sequence[PathLike]) -> list[Option]:
    """Each plan is checked again. It goes by its file's name unless its scenario has a name that no other has."""
    plans = [read_checked_plan(path) for path in paths]
    titles = Counter(stored.scenario.name for stored in plans)
    stems = Counter(Path(path).stem for path in paths)
    options = []
    for number, (path, stored) in enumerate(zip(map(Path, paths), plans, strict=True), start=1):
        name = path.stem if stems[path.stem] == 1 else f"{path.stem} {number}"
        if stored.scenario.name and max(titles.values()) == 1:
            name = stored.scenario.name
        effects = read_plan_layer(path, "effects").query("period == 'day'")
        whole = effects[effects["district"].isna()]
        if whole.empty:
            raise damaged(path, 'layer "effects" has no row for the whole day')
        figures = {kpi: float(whole[kpi].iloc[0]) for kpi in _FOLLOW_STREET_KM} | kpis(stored.problem, stored.plan)
        options.append(Option(number, name, path, stored, figures, effects))
    return options


def assumed_noise(option: Option, share: float) -> dict[str, float]:
    """What is served does not hang on the seed, so any difference in it counts."""
    noise = {kpi: share * abs(option.figures[kpi]) for kpi in INDICATORS}
    noise |= {kpi: round(noise[kpi]) for kpi, indicator in INDICATORS.items() if indicator.is_count}
    return noise | {"served": 0.0, "served_share": 0.0, "satellites": 0.0}


def measured_noise(option: Option, reruns: int) -> dict[str, float]:
    """The range of each figure over the plan and its reruns, with the same method and limits but other seeds."""
    stored = option.stored
    runs = [option.figures]
    own = stored.meta["limits"]
    for rerun in range(1, reruns + 1):
        events.progress(f"Solving {option.name} again", (rerun - 1) / reruns)
        limits = make_limits(own["seconds"], own["iterations"], own["seed"] + 1000 * rerun, own["workers"])
        with events.muted():  # a rerun's best so far is no result to keep
            runs.append(kpis(stored.problem, solve_problem(stored.problem, stored.meta["method"], limits)))
    table = pd.DataFrame(runs)
    spread = table.max() - table.min()
    relative = spread["street_km"] / option.figures["street_km"] if option.figures["street_km"] else 0.0
    return {kpi: relative * option.figures[kpi] if kpi in _FOLLOW_STREET_KM else spread[kpi] for kpi in INDICATORS}
