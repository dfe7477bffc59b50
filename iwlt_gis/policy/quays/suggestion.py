"""Possible quays: spots on the bank that a vessel class reaches, with a street alongside and no bridge in the way."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import command_name, option_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.roofs import covered_berths, under_buildings
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, least_per_group
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.graphs.places import as_places
from iwlt_gis.network.graphs.snapping import headings
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.planning.fleet import street_fleet
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.quays.banks import BankSpots, bank_spots, crosses_buildings, crosses_water
from iwlt_gis.policy.quays.sites import (
    MANOEUVRE_M,
    Wishes,
    distinct_site_names,
    doors_and_volumes,
    doors_near,
    longest_stretch,
    numbered,
    spaced,
    water_without_quays,
)
from iwlt_gis.sources.osm.tags.street_rules import FERRY
from iwlt_gis.study.study import Study

MAX_ANGLE_DEG = 30.0  # between the canal and a street that runs alongside
LANDING_WITHIN_M = 40.0  # from the bank to a mapped pier, which juts out
LANDING_TO_STREET_M = 30.0  # more than elsewhere, since a mapped quay has a way to the street

_OVER_THE_WATER_M = 5.0  # a street this far inside the outline is no quayside
_UNDER_THE_STREET_M = 2.5


def suggested_quays(networks: Networks, scenario: Scenario, wishes: Wishes) -> gpd.GeoDataFrame:
    """Mapped piers and quays come first. Each next one brings most new volume within walking distance."""
    study = networks.study
    vessel = scenario.vessel_classes[wishes.vessel_class]
    progress(tr("Finding the water that the class reaches"), 0.1)
    water = water_without_quays(networks, scenario)
    spots = bank_spots(study, water, _reachable_segments(water, scenario, wishes.vessel_class))
    if not len(spots):
        cause = tr('Class "{name}" cannot sail from a water depot and back.', name=wishes.vessel_class)
        raise _no_quay(cause, tr("{reach} says why.", reach=command_name("reach")))

    progress(tr("Looking along the banks"), 0.4)
    spots = spots[spots.bridge_m >= vessel.length_m / 2 + MANOEUVRE_M]
    if not len(spots):
        cause = tr("No stretch between two bridges has room for {length_m:g} m.", length_m=vessel.length_m)
        raise _no_quay(cause, tr("Choose a shorter class."))
    streets = networks.streets(street_fleet(networks, scenario).main_access)
    quays = _with_street(study, water, spots, streets, wishes.street_within_m)
    if quays.empty:
        remedy = tr("Raise {option}.", option=option_name("suggest", "street_within_m"))
        raise _no_quay(tr("No street runs alongside the water that this class reaches."), remedy)

    progress(tr("Ranking the spots"), 0.8)
    doors, volumes = doors_and_volumes(networks, scenario)
    quays = _with_customers(quays, doors, volumes, scenario.satellites.radius_m)
    quays = _away_from_depots(quays, water, wishes.spacing_m)
    quays = quays.sort_values(["mapped", "volume_near", "bridge_m"], ascending=False, kind="stable")
    quays = quays.iloc[spaced(quays.get_coordinates().to_numpy(), wishes.spacing_m)]
    quays = quays[_can_be_used(quays, study, water, wishes.vessel_class)]
    if quays.empty:
        raise _no_quay(tr("Every fit spot lies under a roof or a street."), tr("Draw the quays yourself."))
    return _as_layer(study, quays.iloc[_widest_cover_first(quays, volumes)[: wishes.count]], wishes.vessel_class)


def _no_quay(cause: str, remedy: str) -> InputError:
    return InputError(tr("No quay can be suggested. {cause}", cause=cause), remedy, code="no-quay-to-suggest")


def _reachable_segments(water: WaterNetwork, scenario: Scenario, name: str) -> Flags:
    graph = water.graph
    passage = water.passage(name, scenario.vessel_classes[name])
    if len(water.depots):
        return Reach(water, passage).edges[: graph.segment_count]
    message = tr("No water depot joins the canals, so the quays are on the largest stretch that the class can sail.")
    warn(message, code="no-water-depot")
    return longest_stretch(water, graph.part_of_edges(passage.open_arcs)[: graph.segment_count])


def _with_street(
    study: Study, water: WaterNetwork, spots: BankSpots, network: StreetNetwork, within_m: float
) -> gpd.GeoDataFrame:
    """The spots from which the street vehicles can drive off, each at the place of its quay."""
    graph = network.graph
    is_ashore = network.streets["highway"].to_numpy()[graph.row] != FERRY
    edges = np.flatnonzero(network.through & is_ashore & (graph.lines.level[graph.line] == 0))
    tree = shapely.STRtree(graph.geometry[edges])
    edge, street_m = _street_alongside(study, spots, network, edges, tree, within_m)
    # With no outline the bank is an estimate, and the street is known to be on dry land.
    short_of_street_m = np.where(spots.is_mapped_bank, street_m - 1, np.maximum(0.8 * street_m, street_m - 5))
    quay_m = np.fmin(spots.bank_m, short_of_street_m)

    landing = _landings_at(study, spots)
    found, away_m = nearest_of(tree, spots.points(spots.bank_m)[landing >= 0])
    at_landing = np.flatnonzero(landing >= 0)
    has_way = (edge[at_landing] < 0) & (away_m <= within_m + LANDING_TO_STREET_M)
    edge[at_landing[has_way]] = edges[found[has_way]]

    rows = np.flatnonzero((edge >= 0) & ~under_buildings(study, spots.points(quay_m)))
    lines = water.waterways.iloc[water.graph.row[spots.segment[rows]]]
    columns = {
        "waterway": lines["id"].to_numpy(),
        "canal": lines["name"].to_numpy(),
        "street": network.streets["name"].to_numpy()[graph.row[edge[rows]]],
        "landing": np.append(study["landings"]["name"].to_numpy(), np.array(None))[landing[rows]],
        "mapped": landing[rows] >= 0,
        "bridge_m": spots.bridge_m[rows],
        "unverified": water.unverified[spots.segment[rows]],
    }
    return gpd.GeoDataFrame(columns, geometry=list(spots.points(quay_m)[rows]), crs=study.crs)


def _street_alongside(
    study: Study, spots: BankSpots, network: StreetNetwork, edges: Indices, tree: shapely.STRtree, within_m: float
) -> tuple[Indices, Floats]:
    """For each spot, the nearest edge that runs along the bank, and its distance from the centre line; or -1."""
    graph = network.graph
    rays = spots.rays(spots.bank_m + within_m)
    row, found = tree.query(rays, predicate="intersects")
    kerbs = shapely.centroid(shapely.intersection(rays[row], tree.geometries[found]))
    heading = headings(graph.lines, graph.lines.locate(graph.line[edges[found]], kerbs))
    away_m = shapely.distance(spots.points(0)[row], kerbs)
    is_fit = np.abs((heading * spots.along[row]).sum(axis=1)) >= np.cos(np.radians(MAX_ANGLE_DEG))
    is_fit &= ~spots.is_mapped_bank[row] | (away_m >= spots.bank_m[row] - _OVER_THE_WATER_M)
    best = least_per_group(row, ~is_fit, away_m)
    best = best[is_fit[best] & (away_m[best] > _UNDER_THE_STREET_M)]
    to_the_street = spots[row[best]].rays(away_m[best])
    best = best[~crosses_water(study, to_the_street) & ~crosses_buildings(study, to_the_street)]
    edge = np.full(len(spots), -1)
    street_m = np.full(len(spots), np.nan)
    edge[row[best]] = edges[found[best]]
    street_m[row[best]] = away_m[best]
    return edge, street_m


def _landings_at(study: Study, spots: BankSpots) -> Indices:
    """For the spot nearest to each mapped pier or quay, that landing's row; -1 for the others."""
    landings = study["landings"]
    nearest, away_m = nearest_of(shapely.STRtree(spots.points(spots.bank_m)), landings.geometry.to_numpy())
    rows = np.flatnonzero(away_m <= LANDING_WITHIN_M)
    rows = rows[np.argsort(landings["name"].notna().to_numpy()[rows], kind="stable")]  # a named one has the last word
    landing = np.full(len(spots), -1)
    landing[nearest[rows]] = rows
    return landing


def _with_customers(quays: gpd.GeoDataFrame, doors: Floats, volumes: Floats, radius_m: float) -> gpd.GeoDataFrame:
    """The spots that have customers near. A study with none yet keeps every spot."""
    near = doors_near(quays.get_coordinates().to_numpy(), doors, radius_m)
    quays = quays.assign(
        near=pd.Series(near, index=quays.index, dtype=object),
        customers_near=[len(rows) for rows in near],
        volume_near=np.round([volumes[rows].sum() for rows in near], 2),
    )
    if len(doors) and not quays["customers_near"].any():
        cause = tr("No customer lies within {radius_m:g} m of a fit spot.", radius_m=radius_m)
        raise _no_quay(cause, tr("Raise {option}.", option=setting_name("satellites.radius_m")))
    return quays[quays["customers_near"] > 0] if len(doors) else quays


def _away_from_depots(quays: gpd.GeoDataFrame, water: WaterNetwork, spacing_m: float) -> gpd.GeoDataFrame:
    """Nobody loads a vessel to unload it next door. Where all the spots are that near, they are kept."""
    depots = shapely.STRtree(water.places.geometry.to_numpy()[water.depots])
    is_away = nearest_of(depots, quays.geometry.to_numpy())[1] > spacing_m
    return quays[is_away] if is_away.any() else quays


def _can_be_used(quays: gpd.GeoDataFrame, study: Study, without: WaterNetwork, name: str) -> Flags:
    """Join them as a plan will, so that none is suggested that it would refuse or warn of."""
    places = pd.concat([without.places, as_places([("satellite", quays.assign(id=""))])], ignore_index=True)
    water = WaterNetwork(study, without.scenario, gpd.GeoDataFrame(places))
    covered = covered_berths(
        study.with_layer("waterways", water.waterways), water.graph.lines, water.places, water.joins
    )
    is_open = ~np.isin(water.satellites, list(covered))
    if not len(water.depots):
        return is_open
    return is_open & Reach(water, water.passage(name, water.scenario.vessel_classes[name])).satellites


def _widest_cover_first(quays: gpd.GeoDataFrame, volumes: Floats) -> list[int]:
    """Or the first few would all lie in the busiest quarter. Those that add nothing keep their order."""
    near = quays["near"].tolist()
    quay = np.repeat(np.arange(len(quays)), quays["customers_near"].to_numpy())
    customer = np.array([row for rows in near for row in rows], dtype=np.intp)
    is_mapped = quays["mapped"].to_numpy()
    uncovered = volumes.astype(float)
    order: list[int] = []
    for group in (is_mapped, ~is_mapped):
        while (gains := np.where(group, np.bincount(quay, uncovered[customer], len(quays)), 0)).max() > 0:
            order.append(int(gains.argmax()))
            uncovered[near[order[-1]]] = 0
        order += np.setdiff1d(np.flatnonzero(group), order).tolist()
    return order


def _as_layer(study: Study, quays: gpd.GeoDataFrame, vessel_class: str) -> gpd.GeoDataFrame:
    quays = quays.reset_index(drop=True)
    ids = numbered("P", len(quays))
    fields = {
        "id": ids,
        "name": distinct_site_names(quays.assign(id=ids), study),
        "status": "candidate",
        "waterway": quays["waterway"],
        "vessel_class": vessel_class,
        "rank": quays.index + 1,
        **{name: quays[name] for name in ("street", "customers_near", "volume_near", "unverified", "mapped")},
        "bridge_m": quays["bridge_m"].replace(np.inf, np.nan).round(),
    }
    return gpd.GeoDataFrame(fields, geometry=quays.geometry, crs=study.crs)
