"""A study with only the satellites that were chosen."""

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_loading import Overrides, make_scenario
from iwlt_gis.results.plans.plan_schema import read_plan_layer
from iwlt_gis.results.plans.stored_plan import read_plan_meta
from iwlt_gis.study.study import Study


def without_idle_quays(study: Study) -> Study:
    """Those with status open if there are any, and else all that are not closed."""
    satellites = study["satellites"]
    is_open = satellites["status"] == "open"
    return study.with_layer("satellites", satellites[is_open if is_open.any() else satellites["status"] != "closed"])


def as_in_plan(study: Study, plan: PathLike, overrides: Overrides | None) -> tuple[Study, Scenario]:
    """With the plan's open satellites, which may have come from another file; and the plan's scenario."""
    scenario = make_scenario(read_plan_meta(plan)["scenario"], overrides, source=plan)
    planned = read_plan_layer(plan, "satellites").to_crs(study.crs)
    planned = planned[planned["open"] > 0][["id", "name", "geometry"]]
    if planned.empty:
        raise InputError(tr("This plan opens no quay."), tr("Choose a plan with vessels."), plan, code="no-open-quay")
    waterways = study["satellites"].set_index("id")["waterway"]
    return study.with_layer("satellites", planned.assign(waterway=planned["id"].map(waterways))), scenario
