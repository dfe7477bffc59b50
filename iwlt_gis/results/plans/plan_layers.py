"""All the layers of a plan file."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np
import pandas as pd

from iwlt_gis.model.kpis import kpis, open_satellites, unit_of
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.day import Day
from iwlt_gis.results.plans.effects import effect_layers
from iwlt_gis.results.plans.haul_layer import haul_layer
from iwlt_gis.results.plans.place_layers import place_layers
from iwlt_gis.results.plans.route_layers import street_layers, water_layers
from iwlt_gis.results.scenery import scenery
from iwlt_gis.results.unserved.reasons import Reason
from iwlt_gis.solvers.bounds import lower_bounds
from iwlt_gis.study.study import Study
from iwlt_gis.study.writing import stored_layers

# Copied from the study, so that a plan can be shown and printed without it.
BASE_LAYERS = ("waterways", "structures", "streets", "water_areas", "depots", "districts", "zones")


def plan_layers(day: Day, plan: Plan, reasons: Mapping[str, Reason]) -> dict[str, pd.DataFrame]:
    places = place_layers(day, plan, reasons)
    layers: dict[str, pd.DataFrame] = {**water_layers(day, plan), **street_layers(day, plan), **places}
    for frame in layers.values():
        _add_date_times(frame, day.scenario)
    if day.problem.haulier:
        layers["haul_routes"] = haul_layer(day, plan)
    layers["kpis"] = _kpi_table(day, plan, layers["vessel_routes"])
    layers["matrix"] = _matrix(day.problem, plan)
    layers |= base_layers(day.networks.study) | scenery(day.networks.study, places["customers"])
    return layers | effect_layers(layers, day.problem, plan, day.scenario)


def base_layers(study: Study) -> dict[str, pd.DataFrame]:
    stored = stored_layers(study)
    return {name: stored[name] for name in BASE_LAYERS}


def _add_date_times(frame: pd.DataFrame, scenario: Scenario) -> None:
    """The clock on the quay. A GeoPackage allows only times marked as UTC, and QGIS plays those as they stand."""
    if "start_min" in frame:
        for end in ("start", "end"):
            elapsed = pd.to_timedelta((frame[f"{end}_min"] * 60).round(), unit="s")
            frame[f"{end}_time"] = (pd.Timestamp(scenario.date, tz="UTC") + elapsed).astype("datetime64[ms, UTC]")


def _kpi_table(day: Day, plan: Plan, vessel_routes: pd.DataFrame) -> pd.DataFrame:
    figures: dict[str, float] = dict(kpis(day.problem, plan).items())
    figures["unverified_km"] = vessel_routes["unverified_m"].sum() / 1000
    figures["unverified_share"] = figures["unverified_km"] / figures["water_km"] if figures["water_km"] else 0.0
    figures |= {f"bound_{name}": value for name, value in lower_bounds(day.problem, figures["served"]).items()}
    figures |= plan.method_figures
    units = [unit_of(name, day.scenario.unit, day.scenario.currency) for name in figures]
    return pd.DataFrame({"name": list(figures), "value": np.array(list(figures.values()), dtype=float), "unit": units})


def _matrix(problem: Problem, plan: Plan) -> pd.DataFrame:
    """Between the water depots and the open satellites."""
    hubs = [at for at, depot in enumerate(problem.depots) if depot.kind == "water"]
    hubs += sorted(problem.nodes["satellite", key] for key in open_satellites(problem, plan))
    rows = [
        (name, problem.places[a].id, problem.places[b].id, sailing.length_m[a, b], sailing.duration_min[a, b])
        for name, sailing in problem.sailing.items()
        for a, b in permutations(hubs, 2)
    ]
    frame = pd.DataFrame(rows, columns=["vessel_class", "from_id", "to_id", "distance_m", "duration_min"])
    return frame.astype({"distance_m": float, "duration_min": float}).replace(np.inf, np.nan)
