"""What the water allows on the day, as the Problem states it: each class's hours at each quay, and its legs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf, isfinite

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import paragraph, tr, tr_plural
from iwlt_gis.core.errors import listed
from iwlt_gis.core.events import warn
from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.problem import Depot, Sailing, Satellite
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.planning.hours import longest
from iwlt_gis.planning.networks import Networks, Rows
from iwlt_gis.planning.ways import Berthing, Terminal, Ways


def with_vessels(
    networks: Networks, scenario: Scenario, homes: Rows, satellite: Satellite
) -> tuple[Satellite, dict[str, float]]:
    """The satellite with each class's hours; and the round trip of each class that has vessels and gets there."""
    (quay,) = networks.water_rows([("satellite", satellite.id)]).tolist()
    berthings: dict[str, Berthing] = {}
    for name, vessel in scenario.vessel_classes.items():
        range_m = 1000 * as_number(vessel.range_km)
        berthing = networks.ways(scenario, name).berthing(homes, quay, satellite.call_openings(name), range_m)
        if berthing and vessel.count != 0:
            berthings[name] = berthing
    narrowed = {name: berthing.hours for name, berthing in berthings.items() if berthing.hours}
    if narrowed and scenario.system == "barges":
        # A barge lies there for all of the quay's day, so that day is the longest that any class can give it.
        spans = {name: longest(narrowed.get(name, satellite.openings)) for name in berthings}
        opens_min, closes_min = longest(tuple(spans.values()))
        satellite = replace(satellite, opens_min=opens_min, closes_min=closes_min)
        berthings = {
            name: berthings[name] for name, span in spans.items() if span[0] <= opens_min <= closes_min <= span[1]
        }
    else:
        satellite = replace(satellite, class_hours=tuple(narrowed.items()))
    return satellite, {name: berthing.round_trip_min for name, berthing in berthings.items()}


def why_not_there(ways: Ways, homes: Rows, quay: int) -> str:
    """What keeps a class from a quay for which it has no berthing."""
    range_km = as_number(ways.all_day.passage.vessel.range_km)
    boldest = ways.choices[0]
    length_m = (boldest.length_m[homes, quay] + boldest.length_m[quay, homes]).min()
    if 1000 * range_km < length_m < inf:
        return tr("The round trip is {km:,.1f} km, and its range is {most:g} km.", km=length_m / 1000, most=range_km)
    home = int(homes[0])
    if length_m == inf and (lasting := _first_blocker(ways.at_best, home, quay)):
        return lasting[0]
    passing = _first_blocker(ways.all_day, home, quay)
    return paragraph([tr("The tide or the opening hours on the way leave no time for a call."), *passing])


def _first_blocker(routes: Routes, home: int, quay: int) -> list[str]:
    """Of the way there or else of the way back; none if both are open."""
    barred = [way for way in ((home, quay), (quay, home)) if routes.length_m[way] == inf]
    return [routes.blocker(*way).text for way in barred[:1]]


def sailing_legs(
    networks: Networks,
    scenario: Scenario,
    depots: Sequence[Depot],
    satellites: Sequence[Satellite],
    round_trips_min: Mapping[str, Mapping[str, float]],
) -> dict[str, Sailing]:
    """Of each class, between the depots and then the satellites."""
    depot_rows = networks.water_rows([("depot", depot.id) for depot in depots]).tolist()
    quay_rows = networks.water_rows([("satellite", satellite.id) for satellite in satellites]).tolist()
    legs = {}
    for name in scenario.vessel_classes:
        ways = networks.ways(scenario, name)
        terminals = [Terminal(row) for row in depot_rows]
        for row, satellite in zip(quay_rows, satellites, strict=True):
            is_shut_out = ways.is_timed and name not in round_trips_min[satellite.id]
            hours = satellite.call_openings(name)
            terminals.append(Terminal(-1 if is_shut_out else row, hours, isfinite(satellite.max_laying_min)))
        legs[name] = ways.sailing(terminals)
    return legs


def warn_of_narrowed_hours(satellites: Sequence[Satellite]) -> None:
    if narrowed := [satellite for satellite in satellites if satellite.class_hours]:
        name, hours = narrowed[0].class_hours[0]
        ids = [satellite.id for satellite in narrowed]
        message = tr_plural(
            "For the tide or for opening hours on the way, {count} quay can be called at for only part of the day: "
            '{ids}. Class {name} can lie at "{first}" in {hours}.',
            "For the tide or for opening hours on the way, {count} quays can be called at for only part of the day: "
            '{ids}. Class {name} can lie at "{first}" in {hours}.',
            len(ids),
            ids=listed(ids),
            name=fleet_name(name),
            first=ids[0],
            hours=", ".join(f"{format_clock(opens)}-{format_clock(closes)}" for opens, closes in hours),
        )
        warn(message, code="narrowed-hours", layer="satellites", features=ids)
