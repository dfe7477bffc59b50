"""What is measured in one plan, so that it can be priced again without being read again."""

from collections.abc import Iterator
from typing import Literal

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pydantic import BaseModel, ConfigDict, NonNegativeInt

from iwlt_gis.core.geopackage import Layers
from iwlt_gis.core.hours import openings
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.plan import Plan
from iwlt_gis.planning.day import Day
from iwlt_gis.policy.appraisal.counters import Counters, Steps, counted, is_night, steps_of
from iwlt_gis.policy.appraisal.ground import Counted
from iwlt_gis.policy.appraisal.terms import Scope, Term, call_out_terms, cost_terms, emission_terms
from iwlt_gis.results.plans.effects import km_within, leg_effects, traffic_totals

# Figures that have no place: they are the area's, wherever the work is done.
OF_THE_WHOLE = (
    "orders",
    "orders_served",
    "demand",
    "served",
    "unserved",
    "served_by_road",
    "waste",
    "vessel_trips",
    "calls",
    "street_trips",
    "street_waiting_min",
    "water_waiting_min",
)
FLEETS = ("satellites", "vessels", "staff", "street_vehicles", "longest_shift_min")
ON_THE_MAP = ("street_km", "heavy_km", "water_km", "street_tonne_km", "road_wear", "heavy_passages", "road_trips")


class Counts(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    stations: list[NonNegativeInt]
    fields: dict[str, list[float]]


class Measures(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    terms: list[Term]
    fleets: dict[str, float]
    quays: dict[str, float]  # the throughput of each open one
    deliveries: float  # the orders that a vehicle other than a truck serves
    counts: dict[Literal["streets", "waterways", "assets"], Counts]
    warnings: list[str] = []  # as ``messages.stored`` keeps them


def measure(
    day: Day, plan: Plan, layers: Layers, area: shapely.Geometry, counters: dict[Counted, Counters]
) -> Measures:
    scenario = day.scenario
    figures = {str(name): value for name, value in kpis(day.problem, plan).items()}
    legs = leg_effects(layers, day.problem, scenario)
    km: dict[Scope, pd.Series] = {"all": legs["km"], "area": km_within(legs, area)}
    start_min, end_min = scenario.day
    nights = openings(scenario.crews.night_hours, scenario.date, (start_min - 1440, end_min + 1440))
    night_visits = int(is_night(np.array([visit.start_min for visit in plan.visits]), nights).sum())

    terms = [*cost_terms(day, plan), *call_out_terms(day, plan)]
    for scope, own_km in km.items():
        plain = {name: figures[name] for name in OF_THE_WHOLE} | {"night_visits": night_visits}
        plain |= {name: value for name, value in traffic_totals(legs, own_km).items() if name in ON_THE_MAP}
        terms += [Term(figure=name, scope=scope, quantity=value) for name, value in plain.items()]
        terms += emission_terms(own_km.groupby(legs["fleet_key"]).sum(), scope)
    terms.append(
        Term(figure="unverified_km", scope="all", quantity=layers["vessel_routes"]["unverified_m"].sum() / 1000)
    )
    terms += _night_movements(legs, steps_of(legs, nights), area)

    on_street = legs[legs["street_km"] > 0]
    on_water = legs[legs["water_km"] > 0]
    street_steps = steps_of(on_street, nights)
    quays = layers["satellites"]
    by_others = on_street[~on_street["fleet_key"].str.startswith("trucks.") & (on_street["to_kind"] == "customer")]
    return Measures(
        terms=terms,
        fleets={name: figures[name] for name in FLEETS},
        quays=dict(zip(quays["id"][quays["open"]], quays["throughput"][quays["open"]], strict=True)),
        deliveries=by_others["to_id"].nunique(),
        counts={
            "streets": _counts(counted(counters["streets"], on_street, street_steps)),
            "assets": _counts(counted(counters["assets"], on_street, street_steps)),
            "waterways": _counts(counted(counters["waterways"], on_water, steps_of(on_water, nights))),
        },
    )


def _night_movements(legs: gpd.GeoDataFrame, steps: Steps, area: shapely.Geometry) -> Iterator[Term]:
    """The trips of vessels and vehicles that are under way at night."""
    in_area = shapely.intersects_xy(area, (steps.start_xy + steps.end_xy) / 2)
    moving: dict[Scope, np.ndarray] = {"all": steps.at_night, "area": steps.at_night & in_area}
    for scope, is_moving in moving.items():
        trips = legs["trip_number"].iloc[steps.leg[is_moving]].nunique()
        yield Term(figure="night_movements", scope=scope, quantity=trips)


def _counts(table: pd.DataFrame) -> Counts:
    return Counts(stations=table.index.tolist(), fields={str(name): table[name].round(6).tolist() for name in table})
