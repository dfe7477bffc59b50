"""Which of the usable satellites a method is given: those that a location model picks, or all."""

from dataclasses import replace

import geopandas as gpd
import numpy as np

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.duties import covered_min
from iwlt_gis.model.problem import Satellite
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.model.scenario_keys import setting_name, tagged_values
from iwlt_gis.network.roads.streets import StreetAccess
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import expected_volumes
from iwlt_gis.planning.satellites import Candidates
from iwlt_gis.planning.siting import SitingInput, choose_sites


def sited(
    networks: Networks, scenario: Scenario, fleet: StreetFleet, quays: Candidates, customers: gpd.GeoDataFrame
) -> tuple[Satellite, ...]:
    settings = scenario.satellites
    satellites = quays.usable
    already = [satellite.id for satellite in satellites if satellite.is_open]
    if len(already) > as_number(settings.count):
        cause = tr(
            "{used} quays have status open ({names}), but {setting} is {most}.",
            used=len(already),
            names=listed(already),
            setting=setting_name("satellites.count"),
            most=settings.count,
        )
        remedy = tr("Raise the count, or make some candidates.")
        raise InputError(cause, remedy, networks.study.source, already, code="too-many-open")
    if settings.siting != "routes":
        if as_number(settings.count) < len(satellites):
            chosen = _choose(networks, scenario, fleet, worth_siting(quays, scenario, customers), customers)
            satellites = tuple(satellite for satellite in satellites if satellite.id in chosen)
        # A fixed crew is there whatever the day brings; otherwise a quay that the plan leaves idle stays shut.
        if scenario.staffing == "fixed":
            satellites = tuple(replace(satellite, is_open=True) for satellite in satellites)
    if settings.storage_at == "unlimited" or not satellites:
        return satellites
    nearest = _lengths_m(networks, fleet.main_access, satellites, customers).argmin(axis=0)
    busiest = np.argsort(-np.bincount(nearest, minlength=len(satellites)), kind="stable")[: settings.storage_at]
    has_own = set(networks.satellites["id"][networks.satellites["storage"].notna()])
    return tuple(
        satellite if at in busiest or satellite.id in has_own else replace(satellite, storage=0.0)
        for at, satellite in enumerate(satellites)
    )


def worth_siting(quays: Candidates, scenario: Scenario, customers: gpd.GeoDataFrame) -> tuple[Satellite, ...]:
    """A location model sees only the streets. So it is not offered a quay that is shut for most of the day, nor one
    that only a few small vessels reach, unless too few others are left."""
    count = min(as_number(scenario.satellites.count), len(quays.usable))
    if not count:
        return ()
    open_min = {satellite.id: covered_min(satellite.openings_for_calls) for satellite in quays.usable}
    even_share = float(expected_volumes(customers, scenario).sum()) / count
    supply = {key: _most_supplied(scenario, quays.round_trips_min[key], minutes) for key, minutes in open_min.items()}
    enough_min = max(open_min.values()) / 2
    enough_supply = min(even_share, max(supply.values()) / 2)
    sound = tuple(
        satellite
        for satellite in quays.usable
        if satellite.is_open or (open_min[satellite.id] >= enough_min and supply[satellite.id] >= enough_supply)
    )
    if len(sound) >= count:
        return sound
    return tuple(replace(satellite, is_open=satellite in sound) for satellite in quays.usable)


def _most_supplied(scenario: Scenario, round_trips_min: dict[str, float], open_min: float) -> float:
    """If every vessel that gets there shuttled to this quay alone."""
    volume = 0.0
    for name, sailing_min in round_trips_min.items():
        vessel = scenario.vessel_classes[name]
        loading_min = scenario.vessels.loading_min + scenario.vessels.loading_min_per_unit * vessel.capacity
        shuttles = scenario.vessels.multi_trip and scenario.system != "barges"
        # Emptying takes about as long as loading.
        trips = max(open_min / max(sailing_min + 2 * loading_min, 1.0), 1.0) if shuttles else 1.0
        volume += as_number(vessel.count) * vessel.capacity * trips
    return volume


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
    return (
        replace(fleet.main_access, network="walk", weight_t=0.0, width_m=0.0)
        if model == "coverage"
        else fleet.main_access
    )


def _choose(
    networks: Networks,
    scenario: Scenario,
    fleet: StreetFleet,
    offered: tuple[Satellite, ...],
    customers: gpd.GeoDataFrame,
) -> list[str]:
    settings = scenario.satellites
    ids = [satellite.id for satellite in offered]
    access = siting_access(settings.siting, fleet)
    others = tuple((fleet.access[one.name], one.reach_m) for one in fleet.types if not one.direct)
    demand = (tuple(customers["id"]), expected_volumes(customers, scenario).tobytes())
    key = (tagged_values(settings, "siting"), access, others, tuple((s.id, s.is_open) for s in offered), demand)
    if key not in networks.sitings:
        data = siting_input(networks, scenario, access, offered, customers)
        # Where the main vehicle cannot leave a quay, the others' distances count.
        for at in np.flatnonzero(np.isinf(data.lengths_m).all(axis=1)).tolist():
            for other, reach_m in others:
                lengths_m = _lengths_m(networks, other, (offered[at],), customers)[0]
                data.lengths_m[at] = np.minimum(data.lengths_m[at], np.where(lengths_m <= reach_m, lengths_m, np.inf))
        siting = choose_sites(
            data,
            settings.siting,
            as_number(settings.count),
            balance=settings.balance,
            radius_m=settings.radius_m,
            proximity=settings.proximity,
        )
        networks.sitings[key] = [ids[at] for at in siting.chosen]
    return networks.sitings[key]
