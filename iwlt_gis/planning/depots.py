"""The depots that a scenario uses, and when."""

from math import inf

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import warn
from iwlt_gis.core.hours import Interval
from iwlt_gis.model.problem import Depot
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.hours import opening_hours, overlap
from iwlt_gis.planning.networks import Networks

# Where the window does not cover them, loading and the way to the city may start this long before it.
HEAD_START_MIN = 720


def days_depots(networks: Networks, scenario: Scenario, fleet: StreetFleet) -> tuple[Depot, ...]:
    depots: list[Depot] = []
    if scenario.uses_water:
        depots += _usable(networks, scenario, "water", networks.water(scenario).unjoined)
    if from_depots := [vehicle for vehicle in fleet.types if vehicle.base == "depot"]:
        depots += _street_depots(networks, scenario, networks.streets(fleet.access[from_depots[0].name]))
    return tuple(depots)


def _street_depots(networks: Networks, scenario: Scenario, streets: StreetNetwork) -> list[Depot]:
    if streets.is_empty:  # no depot could mend that, so the plan says it of each order
        return _usable(networks, scenario, "street", {})
    if networks.has_street_depot or networks.depots.empty:
        return _usable(networks, scenario, "street", streets.unjoined)
    remedy = 'Add a depot with kind "street" where the vehicles enter the city.'
    try:
        depots = _usable(networks, scenario, "street", streets.unjoined)
    except InputError as error:
        cause = f"The study has no street depot, and no water depot can stand in. {error.remedy}"
        raise InputError(cause, remedy, error.source, error.features) from error
    warn(f"The study has no street depot, so street vehicles start at the water depots. {remedy}", layer="depots")
    return depots


def _usable(networks: Networks, scenario: Scenario, kind: str, unjoined: dict[int, str]) -> list[Depot]:
    frame = networks.depots[networks.depots["kind"] == kind]
    source = networks.study.source
    if frame.empty:
        raise InputError(f"The study has no {kind} depot.", f'Add one to its depots, with kind "{kind}".', source)
    rows_of = networks.water_rows if kind == "water" else networks.street_rows
    hours = opening_hours(frame, "depots", networks.study["zones"].iloc[:0], scenario.day)
    depots: list[Depot] = []
    faults = {}
    for key, row, own in zip(frame["id"], rows_of([("depot", key) for key in frame["id"]]), hours, strict=True):
        opens_min, closes_min = overlap(own, _window(scenario, kind))
        if row in unjoined:
            faults[key] = unjoined[row]
        elif opens_min >= closes_min:
            faults[key] = f'Depot "{key}" is closed during the day\'s window. Change its hours, or the window.'
        elif len(depots) < as_number(getattr(scenario.depots, kind)):
            depots.append(Depot(key, "water" if kind == "water" else "street", float(opens_min), float(closes_min)))
    if not depots:
        raise InputError(f"No {kind} depot can be used.", " ".join(faults.values()), source, faults)
    for key, fault in faults.items():
        warn(f"{fault} It is not used.", layer="depots", features=[key])
    return depots


def _window(scenario: Scenario, kind: str) -> Interval:
    start_min, end_min = scenario.day
    # Barges are brought before the day and fetched after it.
    if scenario.window_covers == "transfers" or (scenario.system == "barges" and kind == "water"):
        return start_min - HEAD_START_MIN, inf
    return start_min, end_min if scenario.window_covers == "everything" else inf
