"""Write a plan with all that is needed to check it alone, and read it back from its own tables."""

from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.catalogue.messages import stored, tr
from iwlt_gis.core.errors import listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import Layers, damaged, layer_names, read_blob
from iwlt_gis.model.plan import TABLES, Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import assumptions
from iwlt_gis.model.scenario_loading import make_scenario
from iwlt_gis.model.storage import problem_from_bytes, problem_to_bytes
from iwlt_gis.planning.day import Day
from iwlt_gis.planning.order_sources import sources_sentence
from iwlt_gis.results.files import write_result
from iwlt_gis.results.plans.plan_schema import read_fields, read_plan_meta
from iwlt_gis.results.plans.water.passages import WATERS_BLOB
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.study.reading import read_places

GIVEN_SATELLITES = "given_satellites"


@dataclass(frozen=True)
class StoredPlan:
    problem: Problem
    plan: Plan
    scenario: Scenario
    meta: dict[str, Any]


def write_plan(path: PathLike, day: Day, layers: Layers, method: str, limits: Limits, more: Mapping[str, Any]) -> None:
    study = day.networks.study
    scenario = day.scenario
    waters = layers["passages"].attrs.get(WATERS_BLOB)
    meta = {
        "scenario": scenario.model_dump(mode="json"),
        "method": method,
        "seed": limits.seed,
        "limits": asdict(limits),
        "study": Path(study.source).name,
        "water_level_m": study.reference_level_m if scenario.water_level_m is None else scenario.water_level_m,
        "credits": study.about.get("credits", []),
        "data_date": study.about.get("data_date"),
        "assumptions": assumptions(scenario),
        "order_sources": day.order_sources,
        "order_sources_message": stored(sources_sentence(day.order_sources)),
        "has_passages": waters is not None,
        **more,
    }
    blobs = {"problem": problem_to_bytes(day.problem)} | ({WATERS_BLOB: waters} if waters else {})
    write_result(path, "plan", layers, meta, blobs)


def given_satellites(path: PathLike, crs: CRS) -> gpd.GeoDataFrame | None:
    """The layer that the plan was made with in place of the study's, if there was one."""
    if GIVEN_SATELLITES not in layer_names(path):
        return None
    return read_places(f"{path}|layername={GIVEN_SATELLITES}", "satellites", crs)


def read_plan(path: PathLike) -> StoredPlan:
    meta = read_plan_meta(path)
    problem = problem_from_bytes(read_blob(path, "problem"), path)
    plan = Plan(**{name: _rows(path, name, row_type) for name, row_type in TABLES.items()})
    scenario = make_scenario(meta["scenario"], source=path)
    if lost := [vessel.name for vessel in problem.vessel_classes if vessel.name not in scenario.vessel_classes]:
        raise damaged(path, tr("Its scenario lacks the vessel classes {names}.", names=listed(lost)))
    # The first plans kept this in their scenario only.
    problem = replace(problem, heavy_t=scenario.effects.heavy_t)
    return StoredPlan(problem, plan, scenario, meta)


def _rows(path: PathLike, layer: str, row_type: type) -> Any:
    # A field with a default is newer than the first plans, and may be missing.
    optional = {field.name: field.default for field in fields(row_type) if field.default is not MISSING}
    frame = read_fields(path, layer, [field.name for field in fields(row_type)], optional)
    for field in fields(row_type):
        if field.type is float:
            frame[field.name] = pd.to_numeric(frame[field.name], errors="coerce")
        elif field.name == "trip":
            trips = pd.to_numeric(frame["trip"], errors="coerce").round()
            frame["trip"] = trips.where(trips.abs() < 2**31).astype("Int64")
        else:
            frame[field.name] = frame[field.name].map(str, na_action="ignore")
    values = frame.astype(object).where(frame.notna(), None)
    return tuple(row_type(*row) for row in values.itertuples(index=False))
