"""The scenario's vessels and vehicles as the Problem knows them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import TypedDict

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.model.costs import co2_kg_per_km
from iwlt_gis.model.problem import VehicleType, VesselClass
from iwlt_gis.model.scenario import FleetSettings, Scenario, VehicleSettings, as_number
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.network.roads.access import StreetAccess, street_access
from iwlt_gis.planning.networks import Networks
from iwlt_gis.study.assumed_figures import ASSUMED_MARK

_LAST_DELIVERIES_MIN = 180  # where the window bounds only the work at the quays, streets must stay open after it


@dataclass(frozen=True)
class StreetFleet:
    types: tuple[VehicleType, ...]
    access: dict[str, StreetAccess]

    @property
    def main_type(self) -> VehicleType:
        """The type that does most of the work: the one that goes farthest and carries most."""
        return max(self.types, key=lambda vehicle: (not vehicle.direct, vehicle.reach_m, vehicle.capacity))

    @property
    def main_access(self) -> StreetAccess:
        return self.access[self.main_type.name]

    def unjoined(self, networks: Networks, vehicles: Iterable[VehicleType]) -> dict[int, str]:
        """The street places from which none of these types can work, and why."""
        first, *others = (networks.streets(self.access[vehicle.name]).unjoined for vehicle in vehicles)
        return {row: why for row, why in first.items() if all(row in other for other in others)}


def warn_of_assumed_factors(scenario: Scenario) -> None:
    fleet: dict[str, FleetSettings] = {}
    if scenario.system != "trucks":
        fleet |= scenario.street_vehicles
    if scenario.uses_water:
        fleet |= scenario.vessel_classes
    if names := [name for name, settings in fleet.items() if ASSUMED_MARK in settings.source]:
        message = tr(
            "The fleet has no energy use, or no costs, for {names}: those of a usual electric vessel or light vehicle "
            "are assumed. Fill in kwh_per_km and the cost fields of the fleet to use your own.",
            names=listed(map(fleet_name, names)),
        )
        warn(message, code="assumed-figures", features=names)


class _Common(TypedDict):
    """The fields of a FleetType."""

    name: str
    capacity: float
    count: float
    range_km: float
    fixed_cost: float
    cost_per_km: float
    cost_per_hour: float
    energy_cost_per_km: float
    kwh_per_km: float
    co2_kg_per_km: float
    nox_g_per_km: float


def _common(name: str, settings: FleetSettings, scenario: Scenario) -> _Common:
    effects = scenario.effects
    energy_cost = settings.kwh_per_km * effects.electricity_price + settings.fuel_kwh_per_km * effects.fuel_price
    return _Common(
        name=name,
        capacity=settings.capacity,
        count=as_number(settings.count),
        range_km=as_number(settings.range_km),
        fixed_cost=settings.fixed_cost,
        cost_per_km=settings.cost_per_km + energy_cost,
        cost_per_hour=settings.cost_per_hour,
        energy_cost_per_km=energy_cost,
        kwh_per_km=settings.kwh_per_km + settings.fuel_kwh_per_km,
        co2_kg_per_km=co2_kg_per_km(settings.co2_kg_per_km, settings.kwh_per_km, effects.grid_co2_kg_per_kwh),
        nox_g_per_km=settings.nox_g_per_km,
    )


def vessel_classes(scenario: Scenario) -> tuple[VesselClass, ...]:
    if not scenario.uses_water:
        return ()
    if not scenario.vessel_classes:
        remedy = tr("Add one to the study's vessel_classes, or use a preset.")
        raise InputError(tr("There is no vessel class."), remedy, code="no-vessel-class")
    rules = scenario.vessels
    return tuple(
        VesselClass(
            **_common(name, settings, scenario),
            multi_trip=rules.multi_trip and scenario.system != "barges",
            loading_min=rules.loading_min,
            loading_min_per_unit=rules.loading_min_per_unit,
            storage_min_per_unit=rules.storage_min_per_unit,
        )
        for name, settings in scenario.vessel_classes.items()
    )


def vehicle_type(name: str, settings: VehicleSettings, scenario: Scenario) -> VehicleType:
    return VehicleType(
        **_common(name, settings, scenario),
        speed_kmh=settings.speed_kmh,
        network=settings.network,
        base=settings.base or scenario.street.base,
        multi_trip=scenario.street.multi_trip if settings.multi_trip is None else settings.multi_trip,
        reach_m=as_number(settings.reach_m),
        compulsory=settings.compulsory,
        max_stops=as_number(settings.max_stops),
        weight_t=settings.weight_t,
        transfer_min=settings.transfer_min,
        transfer_min_per_unit=settings.transfer_min_per_unit,
        service_min=settings.service_min,
        service_min_per_unit=settings.service_min_per_unit,
    )


def _direct(vehicle: VehicleType, *, multi_trip: bool) -> VehicleType:
    return replace(vehicle, direct=True, base="depot", compulsory=False, reach_m=inf, multi_trip=multi_trip)


def _access(networks: Networks, scenario: Scenario, vehicle: VehicleSettings) -> StreetAccess:
    overruns = scenario.uses_water and scenario.window_covers != "everything"
    return street_access(networks.study, scenario, vehicle, overrun_min=_LAST_DELIVERIES_MIN if overruns else 0)


def _with_streets(networks: Networks, scenario: Scenario) -> dict[str, VehicleSettings]:
    """Those that some street is open to. If there is none they all stay, and each order says why it is not served."""
    vehicles = dict(scenario.street_vehicles)
    stranded = {
        name: one for name, one in vehicles.items() if networks.streets(_access(networks, scenario, one)).is_empty
    }
    if stranded:
        message = tr(
            "{cause} Check the streets' fields walk, cycle and drive, or plan with a fleet that suits them.",
            cause=no_street_for(stranded),
        )
        warn(message, code="no-street-for-vehicle", layer="streets")
    return {name: one for name, one in vehicles.items() if name not in stranded} or vehicles


def no_street_for(vehicles: Mapping[str, VehicleSettings] | Mapping[str, StreetAccess]) -> str:
    names = ", ".join(f'"{fleet_name(name)}" ({one.network})' for name, one in vehicles.items())
    return tr("No street of the study is open to {names}.", names=names)


def has_trucks(scenario: Scenario) -> bool:
    """For all the goods, for what the water leaves, or for the businesses that do not take part."""
    some_stay_out = scenario.participation < 1 and scenario.plan_for != "participants"
    return scenario.system == "trucks" or (scenario.uses_water and (scenario.trucks.fallback or some_stay_out))


def truck_name(scenario: Scenario) -> str:
    return f"{scenario.trucks.power} truck"


def truck_settings(scenario: Scenario) -> VehicleSettings:
    return scenario.trucks.diesel if scenario.trucks.power == "diesel" else scenario.trucks.electric


def street_fleet(networks: Networks, scenario: Scenario) -> StreetFleet:
    if networks.study["streets"].empty:
        remedy = tr("Build it with OpenStreetMap or a layer of streets, or draw some.")
        raise InputError(tr("The study has no streets."), remedy, networks.study.source, code="no-streets")
    if not scenario.street_vehicles and scenario.system != "trucks":
        remedy = tr("Add one to the study's street_vehicles, or use a preset.")
        raise InputError(tr("There is no street vehicle."), remedy, code="no-street-vehicle")
    settings = {} if scenario.system == "trucks" else _with_streets(networks, scenario)
    types = [vehicle_type(name, vehicle, scenario) for name, vehicle in settings.items()]
    if scenario.system == "light":
        # Carts are for the last metres, unless the city has nothing else.
        ridden = [vehicle for vehicle in types if vehicle.network != "walk"]
        types = [_direct(vehicle, multi_trip=True) for vehicle in ridden or types]
    if has_trucks(scenario):
        name = truck_name(scenario)
        truck = truck_settings(scenario)
        if name in settings:
            cause = tr('A street vehicle is called "{name}", as the fallback truck is.', name=name)
            raise InputError(cause, tr("Rename it."), code="truck-name-taken")
        if networks.streets(_access(networks, scenario, truck)).is_empty:
            message = tr(
                "{cause} The day without vessels in such a city is one of its own carts: set {setting}=light.",
                cause=no_street_for({name: truck}),
                setting=setting_name("system"),
            )
            warn(message, code="no-street-for-vehicle", layer="streets")
        settings[name] = truck
        types.append(_direct(vehicle_type(name, truck, scenario), multi_trip=truck.multi_trip is not False))
    fleet = StreetFleet(tuple(types), {one.name: _access(networks, scenario, settings[one.name]) for one in types})
    # An order has the same hours for every vehicle, so only the main type may bring a street's hours to it.
    for name, access in fleet.access.items():
        if access != fleet.main_access and access.day and networks.streets(access).pocket_of:
            fleet.access[name] = replace(access, enters_timed_streets=False)
    return fleet


def fitted_to_vessels(types: tuple[VehicleType, ...], largest_vessel: float) -> tuple[VehicleType, ...]:
    """A trip takes no more than one vessel brings, so an order that is larger is split to fit both."""
    return tuple(one if one.direct else replace(one, capacity=min(one.capacity, largest_vessel)) for one in types)
