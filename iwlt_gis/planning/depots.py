"""The depots that a scenario uses, when, and at what cost."""

import re
from collections.abc import Mapping
from dataclasses import replace
from math import inf

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import paragraph, tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.core.hours import Interval
from iwlt_gis.model.problem import Depot, DepotKind, common_openings
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.hours import hours_on_day, longest, on_the_clock
from iwlt_gis.planning.networks import STREET_TWIN, Networks
from iwlt_gis.planning.origin import TrucksHome, origin_id
from iwlt_gis.planning.selection import ids_named

# Where the window does not cover them, loading and the way to the city may start this long before it.
HEAD_START_MIN = 720


def days_depots(
    networks: Networks, scenario: Scenario, fleet: StreetFleet, home: TrucksHome | None = None
) -> tuple[Depot, ...]:
    depots: list[Depot] = []
    if scenario.uses_water:
        depots += _usable(networks, scenario, "water", networks.water(scenario).unjoined)
        _require_room_for_open_ones(depots, scenario, networks.study.source)
    # Trucks that have a home at the origin need no other depot.
    from_depots = [one for one in fleet.types if one.base == "depot" and not (home and one.direct)]
    if from_depots:
        # No depot could mend a city without streets for them, so the plan says that of each order.
        has_streets = any(not networks.streets(fleet.access[vehicle.name]).is_empty for vehicle in from_depots)
        depots += _street_depots(networks, scenario, fleet.unjoined(networks, from_depots) if has_streets else {})
    if home and all(depot.id != home.id for depot in depots):
        depots.append(_home_depot(networks, scenario, home))
    return tuple(depots)


def _home_depot(networks: Networks, scenario: Scenario, home: TrucksHome) -> Depot:
    own_hours = networks.study["depots"].set_index("id")["hours"][home.origin]
    if not (hours := common_openings(hours_on_day(own_hours, scenario), (_window(scenario, "street"),))):
        cause = tr(
            'Depot "{name}" is closed during the day\'s window. Change its hours, or the window.', name=home.origin
        )
        raise InputError(cause, source=networks.study.source, features=[home.origin], code="no-usable-depot")
    opens_min, closes_min = longest(hours)
    return Depot(home.id, "street", float(opens_min), float(closes_min))


def _require_room_for_open_ones(depots: list[Depot], scenario: Scenario, source: str) -> None:
    already = [depot.id for depot in depots if depot.is_open]
    if len(already) > as_number(scenario.depots.count):
        cause = tr(
            "{used} water depots have status open ({names}), but {setting} is {most}.",
            used=len(already),
            names=listed(already),
            setting=setting_name("depots.count"),
            most=scenario.depots.count,
        )
        raise InputError(cause, tr("Raise the count, or make some candidates."), source, already, code="too-many-open")


def _twins_stand_in(networks: Networks, scenario: Scenario) -> bool:
    """An origin may lie beyond the map. Any other street depot there is a mistake, which a stand-in would hide."""
    ids = networks.depots["id"][networks.depots["kind"] == "street"]
    own = {key for key in ids if not key.endswith(STREET_TWIN)}
    origin = {origin_id(networks.study, scenario.origin)} if scenario.origin else set()
    return len(own) < len(ids) and own <= origin


def _street_depots(networks: Networks, scenario: Scenario, unjoined: Mapping[int, str]) -> list[Depot]:
    if not _twins_stand_in(networks, scenario):
        return _usable(networks, scenario, "street", unjoined)
    remedy = tr('Add a depot with kind "street" where the vehicles enter the city.')
    try:
        depots = _usable(networks, scenario, "street", unjoined)
    except InputError as error:
        cause = tr("The study has no street depot, and no water depot can stand in. {why}", why=error.remedy)
        raise InputError(cause, remedy, error.source, error.features, code="no-usable-depot") from error
    message = tr("The study has no street depot, so street vehicles start at the water depots. {remedy}", remedy=remedy)
    warn(message, code="no-street-depot", layer="depots")
    return depots


def _allowed(networks: Networks, scenario: Scenario, kind: DepotKind) -> gpd.GeoDataFrame:
    """``depots.use`` limits only the kinds that it names, so a list of water depots leaves the trucks theirs."""
    study = networks.study
    frame = networks.depots[networks.depots["kind"] == kind]
    if frame.empty:
        cause = tr("The study has no water depot.") if kind == "water" else tr("The study has no street depot.")
        raise InputError(
            cause, tr('Add one to its depots, with kind "{kind}".', kind=kind), study.source, code="no-depot"
        )
    if kind == "street":
        frame = frame[frame["id"].str.endswith(STREET_TWIN) == _twins_stand_in(networks, scenario)]
    own_ids = frame["id"].str.removesuffix(STREET_TWIN)
    to_use = own_ids.isin(ids_named(study, "depots", scenario.depots.use, "depots.use"))
    is_shut = own_ids.isin(ids_named(study, "depots", scenario.closed.depots, "closed.depots"))
    return frame[(to_use | (not to_use.any())) & ~is_shut & (frame["status"] != "closed")]


def _usable(networks: Networks, scenario: Scenario, kind: DepotKind, unjoined: Mapping[int, str]) -> list[Depot]:
    frame = _allowed(networks, scenario, kind)
    rows_of = networks.water_rows if kind == "water" else networks.street_rows
    depots: list[Depot] = []
    faults = {}
    for (_, own), row in zip(frame.iterrows(), rows_of([("depot", key) for key in frame["id"]]), strict=True):
        key = own["id"]
        hours = common_openings(hours_on_day(own["hours"], scenario), (_window(scenario, kind),))
        if row in unjoined:
            faults[key] = unjoined[row]
        elif not hours:
            faults[key] = tr(
                'Depot "{name}" is closed during the day\'s window. Change its hours, or the window.', name=key
            )
        else:
            opens_min, closes_min = longest(hours)
            depots.append(_with_costs(Depot(key, kind, float(opens_min), float(closes_min)), own, scenario))
            if len(hours) > 1:
                message = tr(
                    'Depot "{name}" opens more than once. Only {hours} is used.',
                    name=key,
                    hours=on_the_clock((longest(hours),)),
                )
                warn(message, code="depot-opens-twice", layer="depots", features=[key])
    if not depots:
        cause = tr("No water depot can be used.") if kind == "water" else tr("No street depot can be used.")
        remedy = paragraph(faults.values()) or tr("All of them are closed. Open one.")
        raise InputError(cause, remedy, networks.study.source, faults, code="no-usable-depot")
    for key, fault in faults.items():
        warn(tr("{why} It is not used.", why=fault), code="unusable-depot", layer="depots", features=[key])
    most = scenario.depots.water if kind == "water" else scenario.depots.street
    first = sorted((depot.id for depot in depots), key=_natural_order)[: None if most == "unlimited" else most]
    return [depot for depot in depots if depot.id in first]


def _natural_order(key: str) -> list[str | int]:
    """D2 comes before D10."""
    return [int(part) if at % 2 else part for at, part in enumerate(re.split(r"([0-9]{1,18})", key))]


def _with_costs(depot: Depot, own: "pd.Series[float]", scenario: Scenario) -> Depot:
    """The scenario's costs are those of moving goods onto a vessel or a light vehicle. Today's trucks have none."""
    tranships = depot.kind == "water" or scenario.system == "light"
    if depot.id.endswith(STREET_TWIN) and not tranships:
        return depot

    def cost(field: str, usual: float) -> float:
        if pd.notna(own[field]):
            return float(own[field])
        return usual if tranships else 0.0

    return replace(
        depot,
        is_open=str(own["status"]) == "open" and not depot.id.endswith(STREET_TWIN),
        fixed_cost=cost("fixed_cost", scenario.depots.fixed_cost),
        cost_per_unit=cost("cost_per_unit", scenario.depots.cost_per_unit),
        investment=cost("investment", scenario.depots.investment),
    )


def _window(scenario: Scenario, kind: DepotKind) -> Interval:
    start_min, end_min = scenario.day
    # Barges are brought before the day and fetched after it.
    if scenario.window_covers == "transfers" or (scenario.system == "barges" and kind == "water"):
        return start_min - HEAD_START_MIN, inf
    return start_min, end_min if scenario.window_covers == "everything" else inf
