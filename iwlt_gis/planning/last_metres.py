"""The walk between a place and the street at which a vehicle stops."""

from dataclasses import replace
from math import isfinite

from iwlt_gis.model.problem import MinutesByType, Problem
from iwlt_gis.network.classes import NETWORK_SPEED_KMH
from iwlt_gis.planning.fleet import StreetFleet
from iwlt_gis.planning.networks import Networks, Place

_MIN_PER_M = 0.06 / NETWORK_SPEED_KMH["walk"]


def with_last_metres(problem: Problem, networks: Networks, fleet: StreetFleet) -> Problem:
    """Each visit, and each loading at a quay, gains one walk there and back. A truck that must stop outside a
    pedestrian street has a longer one than a cart."""
    away_m = {name: networks.streets(access).joins.distance_m for name, access in fleet.access.items()}

    def walks(place: Place) -> MinutesByType:
        (row,) = networks.street_rows([place])
        minutes = {name: round(2 * _MIN_PER_M * float(by_row[row]), 2) for name, by_row in away_m.items()}
        return tuple((name, walk_min) for name, walk_min in minutes.items() if isfinite(walk_min) and walk_min)

    return replace(
        problem,
        satellites=tuple(replace(one, last_metres_min=walks(("satellite", one.id))) for one in problem.satellites),
        orders=tuple(replace(one, last_metres_min=walks(("customer", one.id))) for one in problem.orders),
    )
