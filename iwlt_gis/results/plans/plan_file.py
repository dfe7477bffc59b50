"""Write a plan with all that is needed to check it alone."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import geopandas as gpd
from pyproj import CRS

from iwlt_gis.catalogue.messages import stored
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.geopackage import Layers, layer_names
from iwlt_gis.model.scenario_keys import assumptions
from iwlt_gis.model.storage import problem_to_bytes
from iwlt_gis.planning.day import Day
from iwlt_gis.planning.order_sources import sources_sentence
from iwlt_gis.results.files import write_result
from iwlt_gis.results.plans.stored_plan import PROBLEM_BLOB, WATERS_BLOB
from iwlt_gis.solvers.limits import Limits
from iwlt_gis.study.reading import read_places

GIVEN_SATELLITES = "given_satellites"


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

    def blobs() -> dict[str, bytes]:
        return {PROBLEM_BLOB: problem_to_bytes(day.problem)} | ({WATERS_BLOB: waters} if waters else {})

    write_result(path, "plan", layers, meta, blobs)


def given_satellites(path: PathLike, crs: CRS) -> gpd.GeoDataFrame | None:
    """The layer that the plan was made with in place of the study's, if there was one."""
    if GIVEN_SATELLITES not in layer_names(path):
        return None
    return read_places(f"{path}|layername={GIVEN_SATELLITES}", "satellites", crs)
