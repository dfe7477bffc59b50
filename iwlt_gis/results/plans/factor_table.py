"""Each input behind a plan's effects, with its source and the key that changes it."""

from operator import attrgetter

import pandas as pd

from iwlt_gis.catalogue.messages import stored, tr
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import FleetSettings, Scenario
from iwlt_gis.model.scenario_keys import keys_of
from iwlt_gis.planning.fleet import truck_name, truck_settings
from iwlt_gis.study.assumed_figures import source_text

_OF_THE_FLEET = (
    "capacity",
    "weight_t",
    "fixed_cost",
    "cost_per_km",
    "cost_per_hour",
    "kwh_per_km",
    "fuel_kwh_per_km",
    "co2_kg_per_km",
    "nox_g_per_km",
)
_OF_THE_CITY = ("grid_co2_kg_per_kwh", "days_per_year", "tonnes_per_unit", "heavy_t")
# The units of 0.1's files, where the schema leaves the day unsaid.
_UNITS = {"fixed_cost": "{currency}/day", "days_per_year": "days"}


def fleet_key(scenario: Scenario, name: str, *, is_vessel: bool) -> str:
    """Where the scenario keeps the figures of a vessel class or vehicle type."""
    if is_vessel:
        return f"vessel_classes.{name}"
    if name == truck_name(scenario) and (scenario.system == "trucks" or name not in scenario.street_vehicles):
        return f"trucks.{scenario.trucks.power}"
    return f"street_vehicles.{name}"


def factor_table(problem: Problem, scenario: Scenario) -> pd.DataFrame:
    ours = tr("Our assumption, or the planner's own figure.")
    fleet: list[tuple[str, str, FleetSettings]] = [
        (vessel.name, fleet_key(scenario, vessel.name, is_vessel=True), scenario.vessel_classes[vessel.name])
        for vessel in problem.vessel_classes
    ]
    for name in dict.fromkeys(vehicle.name for vehicle in (*problem.vehicle_types, problem.haulier) if vehicle):
        key = fleet_key(scenario, name, is_vessel=False)
        fleet.append(
            (name, key, truck_settings(scenario) if key.startswith("trucks.") else scenario.street_vehicles[name])
        )
    rows = [
        (name, field, f"{key}.{field}", getattr(settings, field), source_text(settings.source) or ours)
        for name, key, settings in fleet
        for field in _OF_THE_FLEET
        if hasattr(settings, field)
    ]
    if scenario.uses_water:
        source = tr("Pourmohammad-Zia and van Koningsveld 2024 give 100 to 175. A quay's own value comes first.")
        rows.append(("satellite", "fixed_cost", "satellites.fixed_cost", scenario.satellites.fixed_cost, source))
    grid_source = source_text(scenario.effects.grid_source) or tr("Not stated")
    for field in _OF_THE_CITY:
        key = f"effects.{field}"
        origin = grid_source if field == "grid_co2_kg_per_kwh" else ours
        rows.append(("city", field, key, attrgetter(key)(scenario), origin))

    units = {key.name: key.unit for key in keys_of(scenario)}
    table = pd.DataFrame([row[:4] for row in rows], columns=["subject", "name", "key", "value"])
    return table.assign(
        unit=[_UNITS.get(row[1], units[row[2]]).format(unit=scenario.unit, currency=scenario.currency) for row in rows],
        source=[str(row[4]) for row in rows],
        source_message=[stored(row[4]) for row in rows],
    )
