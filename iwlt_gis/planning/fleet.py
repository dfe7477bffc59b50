"""The scenario's vessels and vehicles as the Problem knows them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.model.problem import VehicleType, VesselClass
from iwlt_gis.model.scenario import FleetSettings, Scenario, VehicleSettings, as_number
from iwlt_gis.network.classes import access_of
from iwlt_gis.network.roads.streets import StreetAccess
from iwlt_gis.planning.networks import Networks
from iwlt_gis.study.assumed_figures import ASSUMED_MARK

_HANDLING = ("transfer_min", "transfer_min_per_unit", "service_min", "service_min_per_unit")


@dataclass(frozen=True)
class StreetFleet:
    types: tuple[VehicleType, ...]
    access: dict[str, StreetAccess]

    @property
    def main_access(self) -> StreetAccess:
        """That of the type that does most of the work: the one that goes farthest and carries most."""
        main = max(self.types, key=lambda vehicle: (not vehicle.direct, vehicle.reach_m, vehicle.capacity))
        return self.access[main.name]


def warn_of_assumed_factors(scenario: Scenario) -> None:
    fleet: dict[str, FleetSettings] = {**scenario.street_vehicles} if scenario.system != "trucks" else {}
    fleet |= scenario.vessel_classes if scenario.uses_water else {}
    if names := [name for name, settings in fleet.items() if ASSUMED_MARK in settings.source]:
        warn(
            f"The study gives no energy use, or no costs, for {listed(names)}: those of a usual electric vessel or "
            "light vehicle are assumed. Fill in kwh_per_km and the cost fields of the fleet to use your own.",
            features=names,
        )


def _common(name: str, settings: FleetSettings, scenario: Scenario) -> dict[str, Any]:
    return {
        **settings.model_dump(include={"capacity", "fixed_cost", "cost_per_km", "cost_per_hour", "nox_g_per_km"}),
        "name": name,
        "count": as_number(settings.count),
        "range_km": as_number(settings.range_km),
        "kwh_per_km": settings.kwh_per_km + settings.fuel_kwh_per_km,
        "co2_kg_per_km": settings.co2_kg_per_km + settings.kwh_per_km * scenario.effects.grid_co2_kg_per_kwh,
    }


def vessel_classes(scenario: Scenario) -> tuple[VesselClass, ...]:
    if not scenario.uses_water:
        return ()
    if not scenario.vessel_classes:
        raise InputError("There is no vessel class.", "Add one to the study's vessel_classes, or use a preset.")
    rules = scenario.vessels.model_dump(exclude={"route_by"})
    rules["multi_trip"] &= scenario.system != "barges"
    return tuple(VesselClass(**_common(*item, scenario), **rules) for item in scenario.vessel_classes.items())


def _vehicle_type(name: str, settings: VehicleSettings, scenario: Scenario) -> VehicleType:
    return VehicleType(
        **_common(name, settings, scenario),
        **settings.model_dump(include={"speed_kmh", "network", "compulsory", "weight_t", *_HANDLING}),
        base=settings.base or scenario.street.base,
        multi_trip=scenario.street.multi_trip if settings.multi_trip is None else settings.multi_trip,
        reach_m=as_number(settings.reach_m),
        max_stops=as_number(settings.max_stops),
    )


def _direct(vehicle: VehicleType, *, multi_trip: bool) -> VehicleType:
    return replace(vehicle, direct=True, base="depot", compulsory=False, reach_m=float("inf"), multi_trip=multi_trip)


def _with_streets(networks: Networks, vehicles: dict[str, VehicleSettings]) -> dict[str, VehicleSettings]:
    """Those that some street is open to. If there is none they all stay, and each order says why it is not served."""
    stranded = {name: one for name, one in vehicles.items() if networks.streets(access_of(one)).is_empty}
    if stranded:
        remedy = "Check the streets' fields walk, cycle and drive, or plan with a fleet that suits them."
        warn(f"{no_street_for(stranded)} {remedy}", layer="streets")
    return {name: one for name, one in vehicles.items() if name not in stranded} or vehicles


def no_street_for(vehicles: Mapping[str, VehicleSettings] | Mapping[str, StreetAccess]) -> str:
    names = " or ".join(f'"{name}" ({one.network})' for name, one in vehicles.items())
    return f"No street of the study is open to {names}."


def street_fleet(networks: Networks, scenario: Scenario) -> StreetFleet:
    if networks.study["streets"].empty:
        remedy = "Build it with OpenStreetMap or a layer of streets, or draw some."
        raise InputError("The study has no streets.", remedy, networks.study.source)
    if not scenario.street_vehicles and scenario.system != "trucks":
        cause = f"There is no street vehicle for system = {scenario.system}."
        raise InputError(cause, "Add one to the study's street_vehicles, or use a preset.")
    settings = {} if scenario.system == "trucks" else _with_streets(networks, dict(scenario.street_vehicles))
    types = [_vehicle_type(name, vehicle, scenario) for name, vehicle in settings.items()]
    if scenario.system == "light":
        # Carts are for the last metres, unless the city has nothing else.
        ridden = [vehicle for vehicle in types if vehicle.network != "walk"]
        types = [_direct(vehicle, multi_trip=True) for vehicle in ridden or types]
    if scenario.system == "trucks" or (scenario.trucks.fallback and scenario.uses_water):
        name = f"{scenario.trucks.power} truck"
        truck = getattr(scenario.trucks, scenario.trucks.power)
        if name in settings:
            raise InputError(f'A street vehicle is called "{name}", as the fallback truck is.', "Rename it.")
        if networks.streets(access_of(truck)).is_empty:
            remedy = (
                "The day without vessels in such a city is one of its own carts, from a street depot (system = light)."
            )
            warn(f"{no_street_for({name: truck})} {remedy}", layer="streets")
        settings[name] = truck
        types.append(_direct(_vehicle_type(name, truck, scenario), multi_trip=truck.multi_trip is not False))
    return StreetFleet(tuple(types), {vehicle.name: access_of(settings[vehicle.name]) for vehicle in types})
