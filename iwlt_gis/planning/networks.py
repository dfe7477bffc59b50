"""A study's networks and matrices, each worked out once however many scenarios use it."""

from collections.abc import Hashable, Sequence
from copy import copy

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from iwlt_gis.model.distances import Distances, Floats
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import tagged_values
from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.places import as_places
from iwlt_gis.network.roads.streets import StreetAccess, StreetNetwork
from iwlt_gis.planning.ways import Ways
from iwlt_gis.study.schema import PLACE_WITHIN_M
from iwlt_gis.study.study import Study

Rows = NDArray[np.int64]
Place = tuple[str, str]  # kind and id

# Up to this many orders every leg between two of them is known; beyond, only those between neighbours.
MAX_DENSE_ORDERS = 2_000
NEIGHBOURS = 80
# Whole rows are kept for reuse only in a city where all of them together take little memory.
MAX_REMEMBERED_PLACES = 3_000
KEPT_STREET_NETWORKS = 5
STREET_TWIN = " (street)"  # ends the id under which a water depot serves the street


class Networks:
    """Places are taken in order of id, so that the order of a layer's rows changes nothing."""

    def __init__(self, study: Study) -> None:
        self.study = study
        depots, self.customers, satellites = (
            study[layer].sort_values("id", ignore_index=True) for layer in ("depots", "customers", "satellites")
        )
        depots = depots.fillna({"kind": "water"})
        self.depots = depots if _has_street_depot_on_the_map(study, depots) else _with_street_twins(depots)
        self.satellites = satellites[satellites["status"] != "closed"].reset_index(drop=True)
        on_water = self.depots["kind"] == "water"
        quays = ("satellite", self.satellites)
        self.water_places = as_places([("depot", self.depots[on_water]), quays])
        self.street_places = as_places([("depot", self.depots[~on_water]), quays, ("customer", self.customers)])
        self._water_row = _numbered(self.water_places)
        self._street_row = _numbered(self.street_places)
        self._waters: dict[Hashable, WaterNetwork] = {}
        self._last_key: tuple[Scenario, Hashable] | None = None
        self._ways: dict[Hashable, Ways] = {}
        self._streets: dict[StreetAccess, StreetNetwork] = {}
        self._rows_from: dict[StreetAccess, dict[int, Floats]] = {}
        self.sitings: dict[Hashable, list[str]] = {}

    def with_street_depot(self, depot: str, row: int) -> "Networks":
        """The same city, with one more depot where that street place is. All that is known is shared."""
        other = copy(self)
        other._street_row = {**self._street_row, ("depot", depot): row}
        return other

    def water_rows(self, places: Sequence[Place]) -> Rows:
        """-1 for a place that is not on the water."""
        return np.array([self._water_row.get(place, -1) for place in places], dtype=np.int64)

    def street_rows(self, places: Sequence[Place]) -> Rows:
        """-1 for a place that is not on the street."""
        return np.array([self._street_row.get(place, -1) for place in places], dtype=np.int64)

    def _water_key(self, scenario: Scenario) -> Hashable:
        """A day asks for it once for each quay and class."""
        if self._last_key is None or self._last_key[0] is not scenario:
            self._last_key = (scenario, _water_rules(scenario))
        return self._last_key[1]

    def water(self, scenario: Scenario) -> WaterNetwork:
        key = self._water_key(scenario)
        if key not in self._waters:
            self._waters[key] = WaterNetwork(self.study, scenario, self.water_places)
        return self._waters[key]

    def ways(self, scenario: Scenario, name: str) -> Ways:
        key = (self._water_key(scenario), name)
        if key not in self._ways:
            water = self.water(scenario)
            passage = water.passage(name, scenario.vessel_classes[name])
            self._ways[key] = Ways(Routes(water, passage, scenario.vessels.route_by))
        return self._ways[key]

    def streets(self, access: StreetAccess) -> StreetNetwork:
        network = self._streets.pop(access, None) or StreetNetwork(self.study, self.street_places, access)
        self._streets[access] = network  # the last in use come last
        return network

    def forget_old_streets(self) -> None:
        """Each window and each closure has street networks of its own, and many plans would pile them up."""
        for access in list(self._streets)[:-KEPT_STREET_NETWORKS]:
            del self._streets[access]
            self._rows_from.pop(access, None)

    def street_lengths_m(self, access: StreetAccess, origins: Rows, destinations: Rows) -> Floats:
        """A dense block, to the decimetre."""
        if not (len(origins) and len(destinations)):
            return np.empty((len(origins), len(destinations)))
        network = self.streets(access)
        if len(self.street_places) > MAX_REMEMBERED_PLACES:
            return network.lengths_m(origins, destinations).round(1)
        known = self._rows_from.setdefault(access, {})
        if missing := sorted(set(origins.tolist()) - known.keys()):
            everywhere = np.arange(len(self.street_places))
            known.update(zip(missing, network.lengths_m(np.array(missing), everywhere).round(1), strict=True))
        return np.array([known[origin][destinations] for origin in origins.tolist()])

    def distances(self, access: StreetAccess, places: Sequence[Place], reach_m: float = np.inf) -> Distances:
        """The legs among these places, but none between customers beyond the reach of every satellite."""
        rows = self.street_rows(places)
        kinds = np.array([kind for kind, _ in places])
        terminals = np.flatnonzero((kinds != "customer") & (rows >= 0))
        orders = np.flatnonzero(kinds == "customer")

        def block(origins: Rows, destinations: Rows) -> tuple[Rows, Rows, Floats]:
            lengths_m = self.street_lengths_m(access, rows[origins], rows[destinations]).ravel()
            return np.repeat(origins, len(destinations)), np.tile(destinations, len(origins)), lengths_m

        legs = [block(terminals, orders), block(orders, terminals), block(terminals, terminals)]
        if np.isfinite(reach_m):
            from_satellites_m = legs[0][2].reshape(len(terminals), len(orders))[kinds[terminals] == "satellite"]
            orders = orders[(from_satellites_m <= reach_m).any(axis=0)]
        if len(orders) <= MAX_DENSE_ORDERS:
            legs.append(block(orders, orders))
        else:
            origins, destinations, lengths_m = self.streets(access).nearest(rows[orders], NEIGHBOURS)
            node_at = np.zeros(len(self.street_places), dtype=np.int64)
            node_at[rows[orders]] = orders
            legs.append((node_at[origins], node_at[destinations], lengths_m.round(1)))
        return Distances.from_pairs(len(places), *map(np.concatenate, zip(*legs, strict=True)))


def _water_rules(scenario: Scenario) -> Hashable:
    """Every key that the scenario's schema tags as bearing on the water. A test holds the tags to what is read."""
    hulls = tuple((name, tagged_values(vessel, "water")) for name, vessel in scenario.vessel_classes.items())
    return tagged_values(scenario, "water"), hulls


def _has_street_depot_on_the_map(study: Study, depots: gpd.GeoDataFrame) -> bool:
    """One that is farther off lies at the edge of the map at best, where the nearest street may lead nowhere."""
    streets = study["streets"]
    points = depots.geometry[depots["kind"] == "street"]
    return any(streets.empty or streets.dwithin(point, PLACE_WITHIN_M).any() for point in points)


def _with_street_twins(depots: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Where there is no street depot, each water depot stands in for one, under a second id."""
    on_water = depots[depots["kind"] == "water"]
    twins = on_water.assign(id=on_water["id"] + STREET_TWIN, kind="street")
    return gpd.GeoDataFrame(pd.concat([depots, twins], ignore_index=True))


def _numbered(places: gpd.GeoDataFrame) -> dict[Place, int]:
    return {place: row for row, place in enumerate(zip(places["kind"], places["id"], strict=True))}
