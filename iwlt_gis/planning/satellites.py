"""Which satellites can be used, when, and with what equipment."""

from dataclasses import dataclass, replace
from math import inf

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.model.problem import Depot, Openings, Satellite, common_openings
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.hours import breaks_in, hours_on_day, longest, opening_hours, zone_areas
from iwlt_gis.planning.networks import Networks, Rows
from iwlt_gis.planning.sailing import why_not_there, with_vessels
from iwlt_gis.planning.selection import ids_named, named_in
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
    "investment",
)


@dataclass(frozen=True)
class Candidates:
    usable: tuple[Satellite, ...]
    round_trips_min: dict[str, dict[str, float]]  # by satellite, and by each available class that gets there and back
    ruled_out: dict[str, str]  # by satellite: why

    @property
    def classes(self) -> dict[str, list[str]]:
        return {key: list(by_class) for key, by_class in self.round_trips_min.items()}


def candidates(networks: Networks, scenario: Scenario, fleet: StreetFleet, depots: tuple[Depot, ...]) -> Candidates:
    frame = networks.satellites
    study = networks.study
    if frame.empty:
        cause = tr("The study has no quay that is open or a candidate.")
        remedy = tr(
            "Draw some, build it with a layer of them, or let {command} propose them.", command=command_name("suggest")
        )
        raise InputError(cause, remedy, study.source, code="no-satellites")
    places = [("satellite", key) for key in frame["id"]]
    homes = networks.water_rows([("depot", depot.id) for depot in depots if depot.kind == "water"])
    off_street = fleet.unjoined(networks, [vehicle for vehicle in fleet.types if not vehicle.direct])
    shut = _shut_for_this_run(networks, scenario)
    usable = []
    round_trips_min = {}
    faults: dict[str, str] = {}
    for (_, row), quay, kerb, own_hours in zip(
        frame.iterrows(),
        networks.water_rows(places).tolist(),
        networks.street_rows(places).tolist(),
        opening_hours(frame, study["zones"], scenario),
        strict=True,
    ):
        key = row["id"]
        in_its_hours = _with_hours(Satellite(key, row["status"] == "open"), own_hours, scenario)
        satellite, round_trips_min[key] = with_vessels(
            networks, scenario, homes, in_its_hours or Satellite(key, water_hours=())
        )
        if key in shut:
            continue
        if not round_trips_min[key]:
            faults[key] = _why_no_vessel(networks, scenario, homes, quay)
        elif kerb in off_street:
            faults[key] = off_street[kerb]
        elif in_its_hours:
            usable.append(_equipped(satellite, row, scenario, fleet))
        else:
            faults[key] = tr("It is closed whenever a vessel may call.")
    _warn_of_faults(len(frame), faults)
    _warn_of_own_values(frame, scenario)
    return Candidates(tuple(usable), round_trips_min, faults | shut)


def _shut_for_this_run(networks: Networks, scenario: Scenario) -> dict[str, str]:
    study = networks.study
    frame = networks.satellites
    shut: dict[str, str] = {}
    if scenario.satellites.use:
        to_use = ids_named(study, "satellites", scenario.satellites.use, "satellites.use")
        shut |= {key: tr("The scenario does not list it for use.") for key in frame["id"] if key not in to_use}
    closed = ids_named(study, "satellites", scenario.closed.satellites, "closed.satellites")
    zones = zone_areas(named_in(study, "zones", scenario.closed.zones, "closed.zones"))
    closed |= set(frame["id"].iloc[frame.sindex.query(zones, predicate="intersects")[1]])
    return shut | dict.fromkeys(sorted(closed), tr("The scenario closes it."))


def _why_no_vessel(networks: Networks, scenario: Scenario, homes: Rows, quay: int) -> str:
    """What stops the slimmest class."""
    available = {name: vessel for name, vessel in scenario.vessel_classes.items() if vessel.count != 0}
    if not available:
        return tr("The number of vessels is 0 in every class.")
    name = min(available, key=lambda name: available[name].beam_m)
    why = why_not_there(networks.ways(scenario, name), homes, quay)
    return tr("No vessel class can sail there and back. For {name}: {why}", name=fleet_name(name), why=why)


def _with_hours(satellite: Satellite, own: Openings, scenario: Scenario) -> Satellite | None:
    hours = common_openings(own, (scenario.day,))
    for_calls = common_openings(hours, hours_on_day(scenario.water_hours, scenario))
    if not for_calls:
        return None
    if scenario.system == "barges":  # a barge lies there for the whole of one opening
        hours = for_calls = (longest(for_calls),)
    return replace(
        satellite,
        opens_min=float(hours[0][0]),
        closes_min=float(hours[-1][1]),
        breaks=breaks_in(hours),
        water_hours=None if for_calls == hours else for_calls,
    )


def _equipped(satellite: Satellite, row: "pd.Series[float]", scenario: Scenario, fleet: StreetFleet) -> Satellite:
    def value(field: str) -> float:
        given = as_number(getattr(scenario.satellites, field)) if pd.isna(row[field]) else row[field]
        return inf if given == NO_LIMIT else float(given)

    has_crew = any(vehicle.base == "satellite" for vehicle in fleet.types)
    if has_crew and scenario.staffing == "fixed" and value("max_staff") == inf:
        cause = tr('Quay "{name}" has no limit on its staff, but staffing is fixed.', name=satellite.id)
        remedy = tr("Give it a max_staff, or set {setting}=adaptive.", setting=setting_name("staffing"))
        raise InputError(cause, remedy, "satellites", [satellite.id], code="unlimited-fixed-staff")
    return replace(
        satellite,
        berths=value("berths"),
        parallel_transfers=value("parallel_transfers"),
        storage=0.0 if scenario.waits_for_empties else value("storage"),
        max_throughput=value("max_throughput"),
        max_laying_min=value("max_laying_min"),
        max_staff=value("max_staff") if has_crew else 0.0,
        transfer_min=value("transfer_min"),
        fixed_cost=value("fixed_cost"),
        investment=value("investment"),
    )


def _warn_of_faults(total: int, faults: dict[str, str]) -> None:
    if faults:
        first, why = next(iter(faults.items()))
        message = tr_plural(
            '{count} of {total} quays cannot be used: {names}. "{first}": {why}',
            '{count} of {total} quays cannot be used: {names}. "{first}": {why}',
            len(faults),
            total=total,
            names=listed(faults),
            first=first,
            why=why,
        )
        warn(message, code="unusable-satellites", layer="satellites", features=list(faults))


def _warn_of_own_values(frame: gpd.GeoDataFrame, scenario: Scenario) -> None:
    counts = {field: int(frame[field].notna().sum()) for field in _EQUIPMENT}
    if kept := ", ".join(f"{field} ({count})" for field, count in counts.items() if count):
        message = tr("Some quays keep a value of their own, rather than the scenario's: {fields}.", fields=kept)
        warn(message, code="own-values", layer="satellites")
    if scenario.waits_for_empties and (frame["storage"].fillna(0) != 0).any():
        message = tr(
            "Storage at the quays is not used, since vessels wait for their empties. Set {setting}=false to use it.",
            setting=setting_name("empties"),
        )
        warn(message, code="storage-unused")
