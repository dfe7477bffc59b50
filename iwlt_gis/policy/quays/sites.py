"""What suggested quays and suggested depots share: the planner's wishes, spacing, and names."""

from collections import Counter
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely
from scipy.spatial import KDTree

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import customers_in_scope, expected_volumes
from iwlt_gis.study.study import Study

MANOEUVRE_M = 10.0  # between a moored vessel's end and a bridge

_CLOSE_BY_M = 50.0
_SIDE_STREET_WITHIN_M = 150.0


@dataclass(frozen=True, slots=True)
class Wishes:
    vessel_class: str
    spacing_m: float
    street_within_m: float
    count: int | None = None


def water_without_quays(networks: Networks, scenario: Scenario) -> WaterNetwork:
    places = networks.water_places
    return WaterNetwork(networks.study, scenario, places[places["kind"] == "depot"])


def longest_stretch(water: WaterNetwork, part: Indices) -> Flags:
    """The segments of the longest of these strong parts, in which -1 is none."""
    length_m = np.bincount(part + 1, np.where(part >= 0, water.graph.length_m[: len(part)], 0), minlength=1)
    return np.asarray((part >= 0) & (part + 1 == length_m.argmax()), dtype=bool)


def doors_and_volumes(networks: Networks, scenario: Scenario) -> tuple[Floats, Floats]:
    """Where the customers are, and what each is expected to order. A study may have none yet."""
    if not len(networks.customers):
        return np.empty((0, 2)), np.empty(0)
    customers = customers_in_scope(networks.study, networks.customers.dropna(subset="geometry"), scenario.district)
    return customers.get_coordinates().to_numpy(), expected_volumes(customers, scenario)


def doors_near(xy: Floats, doors: Floats, radius_m: float) -> list[list[int]]:
    """As the crow flies."""
    return list(KDTree(doors).query_ball_point(xy, radius_m)) if len(doors) else [[] for _ in xy]


def spaced(xy: Floats, spacing_m: float) -> list[int]:
    """Each in turn is kept, unless an earlier one that was kept lies too near."""
    tree = KDTree(xy)
    is_free = np.ones(len(xy), dtype=bool)
    kept = []
    for row in range(len(xy)):
        if is_free[row]:
            kept.append(row)
            is_free[tree.query_ball_point(xy[row], spacing_m)] = False
    return kept


def numbered(prefix: str, count: int) -> list[str]:
    """P01 to P12, so that they sort."""
    return [f"{prefix}{rank:0{len(str(count))}d}" for rank in range(1, count + 1)]


def distinct_site_names(sites: gpd.GeoDataFrame, study: Study) -> list[str]:
    """After its ``landing``, its ``street``, a street close by or its ``canal``. A shared name gains a side street."""
    streets = study["streets"].dropna(subset="name")
    tree = shapely.STRtree(streets.geometry.to_numpy())
    ids = sites["id"].tolist()
    own_names = sites.reindex(columns=["landing", "street", "canal"]).to_numpy().tolist()
    choices = []
    for point, (landing, street, canal), identifier in zip(sites.geometry, own_names, ids, strict=True):
        near = tree.query(point, "dwithin", _SIDE_STREET_WITHIN_M)
        near = near[np.argsort(shapely.distance(point, tree.geometries[near]), kind="stable")]
        nearby = streets["name"].to_numpy()[near].tolist()
        close_by = nearby[:1] if len(near) and point.distance(tree.geometries[near[0]]) <= _CLOSE_BY_M else []
        known = (landing, street, *close_by, canal, *nearby, identifier)
        first = next(name for name in known if isinstance(name, str) and name.strip())
        choices.append((first, [name for name in dict.fromkeys(nearby) if name.casefold() != first.casefold()]))

    uses = Counter(first.casefold() for first, _ in choices)
    taken = {first for first, count in uses.items() if count == 1}
    names = []
    for (first, side_streets), identifier in zip(choices, ids, strict=True):
        name = first
        if uses[first.casefold()] > 1:
            at_corners = (tr("{street} at {side_street}", street=first, side_street=side) for side in side_streets)
            name = next((each for each in at_corners if each.casefold() not in taken), f"{first} ({identifier})")
        taken.add(name.casefold())
        names.append(str(name))
    return names
