"""Which satellites can be used, which of those open, and with what equipment."""

from dataclasses import dataclass, replace
from math import inf
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Depot, Satellite
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.network.roads.streets import StreetAccess
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.hours import opening_hours, overlap
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import expected_volumes
from iwlt_gis.planning.siting import SitingInput, choose_sites
from iwlt_gis.study.schema import NO_LIMIT

_EQUIPMENT = (
    "berths",
    "parallel_transfers",
    "storage",
    "max_throughput",
    "max_laying_min",
    "max_staff",
    "transfer_min",
    "fixed_cost",
)


@dataclass(frozen=True)
class Candidates:
    usable: tuple[Satellite, ...]
    classes: dict[str, list[str]]  # by satellite: the vessel classes that get there and back
    ruled_out: dict[str, str]  # by satellite: why


def candidates(networks: Networks, scenario: Scenario, fleet: StreetFleet, depots: tuple[Depot, ...]) -> Candidates:
    frame = networks.satellites
    study = networks.study
    if frame.empty:
        remedy = "Draw some, build it with a layer of them, or let `iwlt suggest` propose them."
        raise InputError("The study has no satellite that is open or a candidate.", remedy, study.source)
    places = [("satellite", key) for key in frame["id"]]
    homes = networks.water_rows([("depot", depot.id) for depot in depots if depot.kind == "water"])
    routes = {name: networks.sailing_routes(scenario, name) for name in scenario.vessel_classes}
    off_street = networks.streets(fleet.main_access).unjoined
    hours = opening_hours(frame, "satellites", study["zones"], scenario.day)
    usable = []
    classes = {}
    ruled_out = {}
    for row, quay, kerb, own in zip(
        frame.to_dict("records"), networks.water_rows(places), networks.street_rows(places), hours, strict=True
    ):
        key = row["id"]
        (opens_min, closes_min) = overlap(own, scenario.day)
        classes[key] = [n for n, r in routes.items() if (r.length_m[homes, quay] + r.length_m[quay, homes] < inf).any()]
        if not classes[key]:
            ruled_out[key] = _blocker(networks, scenario, int(homes[0]), int(quay))
        elif kerb in off_street:
            ruled_out[key] = off_street[kerb]
        elif opens_min >= closes_min:
            ruled_out[key] = "It is closed during the day's window."
        else:
            equipment = _equipment(row, scenario, fleet)
            usable.append(Satellite(key, row["status"] == "open", float(opens_min), float(closes_min), **equipment))
    _tell(frame, scenario, ruled_out)
    return Candidates(tuple(usable), classes, ruled_out)


def _blocker(networks: Networks, scenario: Scenario, home: int, quay: int) -> str:
    """What stops the slimmest class."""
    name = min(scenario.vessel_classes, key=lambda name: scenario.vessel_classes[name].beam_m)
    routes = networks.sailing_routes(scenario, name)
    way = (home, quay) if routes.length_m[home, quay] == inf else (quay, home)
    return f"No vessel class can sail there and back. For {name}: {routes.blocker(*way).text}"


def _equipment(row: dict[str, Any], scenario: Scenario, fleet: StreetFleet) -> dict[str, float]:
    values = {}
    for field in _EQUIPMENT:
        own = row[field]
        values[field] = float(as_number(getattr(scenario.satellites, field)) if pd.isna(own) else own)
        values[field] = inf if values[field] == NO_LIMIT else values[field]
    if scenario.empties:
        values["storage"] = 0.0
    if not any(vehicle.base == "satellite" for vehicle in fleet.types):
        values["max_staff"] = 0.0
    if scenario.staffing == "fixed" and values["max_staff"] == inf:
        cause = f'Satellite "{row["id"]}" has no limit on its staff, but staffing is fixed.'
        raise InputError(cause, "Give it a max_staff, or set staffing=adaptive.", "satellites", [row["id"]])
    return values


def _tell(frame: gpd.GeoDataFrame, scenario: Scenario, ruled_out: dict[str, str]) -> None:
    if ruled_out:
        key, why = next(iter(ruled_out.items()))
        count = f"{len(ruled_out)} of {len(frame)} satellites cannot be used: {listed(ruled_out)}."
        warn(f'{count} "{key}": {why}', layer="satellites", features=list(ruled_out))
    if own := {field: number for field in _EQUIPMENT if (number := int(frame[field].notna().sum()))}:
        kept = ", ".join(f"{number} for {field}" for field, number in own.items())
        warn(f"Satellites that keep a value of their own, rather than the scenario's: {kept}.", layer="satellites")
    if scenario.empties and (frame["storage"].fillna(0) != 0).any():
        warn(
            "Storage at the satellites is not used, since vessels wait for their empties. Set empties=false to use it."
        )


def sited(
    networks: Networks,
    scenario: Scenario,
    fleet: StreetFleet,
    usable: tuple[Satellite, ...],
    customers: gpd.GeoDataFrame,
) -> tuple[Satellite, ...]:
    """The satellites of the Problem: those that the siting model picks, or all if the method is to choose."""
    settings = scenario.satellites
    already = [satellite.id for satellite in usable if satellite.is_open]
    if len(already) > (count := as_number(settings.count)):
        cause = f"{len(already)} satellites have status open ({listed(already)}), but satellites.count is {count}."
        raise InputError(cause, "Raise the count, or make some candidates.", networks.study.source, already)
    if settings.siting != "routes":
        chosen = _choose(networks, scenario, fleet, usable, customers) if count < len(usable) else None
        # A fixed crew is there whatever the day brings; otherwise a quay that the plan leaves idle stays shut.
        is_manned = scenario.staffing == "fixed"
        usable = tuple(replace(s, is_open=s.is_open or is_manned) for s in usable if chosen is None or s.id in chosen)
    if settings.storage_at == "unlimited" or not usable:
        return usable
    nearest = _lengths_m(networks, fleet.main_access, usable, customers).argmin(axis=0)
    busiest = np.argsort(-np.bincount(nearest, minlength=len(usable)), kind="stable")[: settings.storage_at]
    has_own = set(networks.satellites["id"][networks.satellites["storage"].notna()])
    return tuple(s if at in busiest or s.id in has_own else replace(s, storage=0.0) for at, s in enumerate(usable))


def _lengths_m(
    networks: Networks, access: StreetAccess, satellites: tuple[Satellite, ...], customers: gpd.GeoDataFrame
) -> Floats:
    origins = networks.street_rows([("satellite", satellite.id) for satellite in satellites])
    destinations = networks.street_rows([("customer", key) for key in customers["id"]])
    return networks.street_lengths_m(access, origins, destinations)


def siting_input(
    networks: Networks,
    scenario: Scenario,
    access: StreetAccess,
    usable: tuple[Satellite, ...],
    customers: gpd.GeoDataFrame,
) -> SitingInput:
    ids = [satellite.id for satellite in usable]
    return SitingInput(
        _lengths_m(networks, access, usable, customers),
        expected_volumes(customers, scenario),
        np.array([satellite.is_open for satellite in usable]),
        networks.satellites.set_index("id").loc[ids].get_coordinates().to_numpy(),
        customers.get_coordinates().to_numpy(),
    )


def siting_access(model: str, fleet: StreetFleet) -> StreetAccess:
    return StreetAccess("walk") if model == "coverage" else fleet.main_access


def _choose(
    networks: Networks,
    scenario: Scenario,
    fleet: StreetFleet,
    usable: tuple[Satellite, ...],
    customers: gpd.GeoDataFrame,
) -> list[str]:
    settings = scenario.satellites
    ids = [satellite.id for satellite in usable]
    access = siting_access(settings.siting, fleet)
    tuning = settings.model_dump(include={"balance", "radius_m", "proximity"})
    demand = (scenario.district, expected_volumes(customers, scenario).tobytes())
    key = (settings.siting, settings.count, *tuning.values(), access, tuple(ids), demand)
    if key not in networks.sitings:
        data = siting_input(networks, scenario, access, usable, customers)
        chosen = choose_sites(data, settings.siting, as_number(settings.count), **tuning).chosen
        networks.sitings[key] = [ids[at] for at in chosen]
    return networks.sitings[key]
