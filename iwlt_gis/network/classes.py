"""The vessel classes and street vehicles that a command is asked about."""

from collections.abc import Iterable
from dataclasses import dataclass

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.model.scenario import Scenario, VehicleSettings, VesselSettings
from iwlt_gis.network.roads.access import StreetAccess, street_access
from iwlt_gis.study.study import Study

# For a network named without a vehicle: the speeds of the cart and the light vehicle of Bijvoet et al. (2026).
NETWORK_SPEED_KMH = {"walk": 3.6, "cycle": 18.0, "drive": 18.0}


@dataclass(frozen=True, slots=True)
class StreetClass:
    access: StreetAccess
    speed_kmh: float


def access_of(vehicle: VehicleSettings) -> StreetAccess:
    return StreetAccess(vehicle.network, vehicle.weight_t, vehicle.width_m)


def street_classes(study: Study, scenario: Scenario) -> dict[str, StreetClass]:
    """The bare networks, and the scenario's street vehicles."""
    classes = {}
    for name, speed_kmh in NETWORK_SPEED_KMH.items():
        classes[name] = StreetClass(street_access(study, scenario, name), speed_kmh)
    for name, vehicle in scenario.street_vehicles.items():
        classes[name] = StreetClass(street_access(study, scenario, vehicle), vehicle.speed_kmh)
    return classes


def chosen_classes(
    study: Study, scenario: Scenario, names: Iterable[str] | None, *, streets: bool = True
) -> dict[str, VesselSettings | StreetClass]:
    """The named classes or, by default, every vessel class, once the study is known to have their network."""
    known: dict[str, VesselSettings | StreetClass] = {**scenario.vessel_classes}
    if streets:
        known |= {name: kind for name, kind in street_classes(study, scenario).items() if name not in known}
    wanted = [names] if isinstance(names, str) else list(names or scenario.vessel_classes)
    if not wanted:
        remedy = tr("Add one to the table vessel_classes.")
        raise InputError(tr("There is no vessel class."), remedy, study.source, code="no-vessel-class")
    for name in wanted:
        if name not in known:
            cause = tr('There is no class "{name}".', name=name)
            raise InputError(cause, choose_from(name, known), option_name("matrix", "classes"), code="unknown-class")
        layer = "streets" if isinstance(known[name], StreetClass) else "waterways"
        if study[layer].empty:
            cause = tr("The study has no streets.") if layer == "streets" else tr("The study has no waterways.")
            remedy = tr(
                "Build it with {osm} or {own}.", osm=option_name("build", "osm"), own=option_name("build", layer)
            )
            raise InputError(cause, remedy, study.source, code=f"no-{layer}")
    return {name: known[name] for name in wanted}
