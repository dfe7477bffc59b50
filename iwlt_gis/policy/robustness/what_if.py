"""The same day planned again with a satellite or a canal closed, or at another water level."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import nan
from typing import Literal

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.place_names import short_name
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, IwltError
from iwlt_gis.core.files import PathLike
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.places_in_use import open_satellites
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.results.plans.plan_file import given_satellites
from iwlt_gis.results.plans.stored_plan import StoredPlan
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.study.study import Study, read_study

FIGURES: tuple[KpiName, ...] = (
    "served_share",
    "satellites",
    "vessels",
    "staff",
    "street_km",
    "water_km",
    "cost",
    "co2_kg",
)
LEVEL_CHANGES_M = (-0.4, -0.2, 0.2, 0.4)


@dataclass(frozen=True, slots=True)
class Case:
    kind: Literal["as_planned", "satellite", "canal", "water_level"]
    id: str | None
    name: str
    water_level_m: float
    satellites: tuple[str, ...] = ()
    waterways: tuple[str, ...] = ()


def case_label(kind: str, name: str) -> str:
    if kind == "satellite":
        return tr("{name} (quay) closed", name=short_name(name))
    return tr("{name} closed", name=short_name(name)) if kind == "canal" else name


def study_of_plan(path: PathLike, plan_path: PathLike, stored: StoredPlan, satellites: gpd.GeoDataFrame) -> Study:
    """The study; with the plan's own satellites, if it was planned with another layer of them."""
    if not stored.scenario.uses_water:
        remedy = tr("Leave out {option}.", option=option_name("stress", "study"))
        raise InputError(tr("A plan by road has no quays or canals to close."), remedy, code="no-water")
    study = read_study(path)
    if study.fingerprint() != stored.meta.get("study_fingerprint"):
        message = tr(
            "This is not the study of the plan, or it was edited since. The new plans use it as it stands now."
        )
        events.warn(message, code="other-study")
    if (given := given_satellites(plan_path, study.crs)) is not None:
        return study.with_layer("satellites", given)
    if open_satellites(stored.problem, stored.plan) <= set(study["satellites"].query("status != 'closed'")["id"]):
        return study
    message = tr("The plan's quays are not all in the study, so they are taken from the plan, without their limits.")
    events.warn(message, code="satellites-from-plan")
    known = ["id", "name", "status", "waterway", "geometry"]
    return study.with_layer("satellites", satellites.filter(known).to_crs(study.crs))


def cases(
    stored: StoredPlan, study: Study, canal_load: gpd.GeoDataFrame, canals: int, water_levels: Sequence[float] | None
) -> list[Case]:
    level_m = stored.meta["water_level_m"]
    opened = sorted(open_satellites(stored.problem, stored.plan))
    names = study["satellites"].set_index("id")["name"]
    levels_m = water_levels or [round(level_m + change, 3) for change in LEVEL_CHANGES_M]
    return [
        Case("as_planned", None, tr("As planned"), level_m),
        *(Case("satellite", key, names[key] or key, level_m, satellites=(key,)) for key in opened),
        *(Case("canal", ids[0], name, level_m, waterways=ids) for name, ids in _busiest(canal_load, canals)),
        *(Case("water_level", None, tr("Water at {level_m:+.2f} m", level_m=other), other) for other in levels_m),
    ]


def _busiest(canal_load: gpd.GeoDataFrame, count: int) -> Iterator[tuple[str, tuple[str, ...]]]:
    """By vessel kilometres. A canal is the lines of one name, and is closed wherever the plan sails on it."""
    used = canal_load.assign(canal=canal_load["name"].fillna(canal_load["id"]))
    vessel_m = (used["passages"] * used.length).groupby(used["canal"]).sum()
    for name in vessel_m.sort_values(ascending=False, kind="stable").index[:count]:
        yield name, tuple(sorted(set(used["id"][used["canal"] == name])))


def what_if(
    stored: StoredPlan, study: Study, wanted: Sequence[Case], method: str, limits: Limits, *, resite: bool
) -> pd.DataFrame:
    """Changes are against the first case, which gets the same method and limits as the others."""
    networks = Networks(study)
    rows = []
    opened = open_satellites(stored.problem, stored.plan)
    unbuilt = [] if resite else [key for key in networks.satellites["id"] if key not in opened]
    for at, case in enumerate(wanted):
        events.progress(tr("Planning again: {case}", case=case_label(case.kind, case.name)), at / len(wanted))
        scenario = _scenario_of(case, stored.scenario, unbuilt, study)
        row = {"kind": case.kind, "id": case.id, "name": str(case.name), "water_level_m": case.water_level_m}
        rows.append(row | _outcome(networks, scenario, method, limits, must_work=at == 0))
        if events.stop_requested():
            break
    table = pd.DataFrame(rows).astype({"id": object, "error": object})
    return table.assign(**{f"{name}_change": table[name] - table[name][0] for name in FIGURES})


def _scenario_of(case: Case, planned: Scenario, unbuilt: list[str], study: Study) -> Scenario:
    known = set(study["waterways"]["id"])  # the study may have been edited since
    closed = planned.closed.model_copy(
        update={
            "satellites": [*planned.closed.satellites, *unbuilt, *case.satellites],
            "waterways": [*planned.closed.waterways, *(key for key in case.waterways if key in known)],
        }
    )
    level = {"water_level_m": case.water_level_m, "tide": False} if case.kind == "water_level" else {}
    return planned.model_copy(update={"closed": closed, **level})


def _outcome(
    networks: Networks, scenario: Scenario, method: str, limits: Limits, *, must_work: bool
) -> dict[str, float | str | None]:
    try:
        with events.muted():  # each would warn again of what its own closure does
            problem = make_day(networks, scenario).problem
            figures = kpis(problem, solve_problem(problem, method, limits))
    except IwltError as error:
        if must_work:
            raise
        return {**dict.fromkeys(map(str, FIGURES), nan), "error": str(error)}
    return {**{str(name): figures[name] for name in FIGURES}, "error": None}
