"""Spots on the bank that a vessel class reaches, with a street alongside and no bridge in the way."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Objects, least_per_group, ranges
from iwlt_gis.network.graphs.lines import Lines, nearest_of
from iwlt_gis.planning.fleet import street_fleet
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import customers_in_scope, expected_volumes

STEP_M = 10.0  # between the spots that are tried
MANOEUVRE_M = 10.0  # between a moored vessel's end and a bridge
USUAL_WIDTH_M = 30.0  # of a canal whose width is unknown
MAX_ANGLE_DEG = 30.0  # between the canal and a street that runs alongside
OUTLINE_WITHIN_M = 100.0  # a water area's outline that lies farther off is not this line's bank


@dataclass(frozen=True, slots=True)
class Wishes:
    vessel_class: str
    spacing_m: float
    street_within_m: float
    count: int | None = None


def suggested_quays(networks: Networks, scenario: Scenario, wishes: Wishes) -> gpd.GeoDataFrame:
    """Each next one brings most new volume within walking distance, as the crow flies."""
    study = networks.study
    vessel = scenario.vessel_classes[wishes.vessel_class]
    progress("Finding the water that the class reaches", 0.1)
    water = networks.water(scenario)
    spots = _spots(water, _reachable_segments(water, scenario, wishes.vessel_class))
    _require(spots, f'Class "{wishes.vessel_class}" cannot sail from a water depot and back.', "`iwlt reach` says why.")

    progress("Looking along the banks", 0.4)
    spots["bridge_m"] = _to_obstacles_m(spots["point"].to_numpy(), networks)
    spots = spots[spots["bridge_m"] >= vessel.length_m / 2 + MANOEUVRE_M]
    _require(spots, f"No stretch between two bridges has room for {vessel.length_m:g} m.", "Choose a shorter class.")
    banks = _with_street(_banks(spots, networks), networks, scenario, wishes.street_within_m)
    _require(banks, "No street runs alongside the water that this class reaches.", "Raise --street-within-m.")

    progress("Ranking the spots", 0.8)
    banks, volumes = _with_customers(banks, networks, scenario)
    quays = _spaced(banks.sort_values(["volume_near", "bridge_m"], ascending=False, kind="stable"), wishes.spacing_m)
    quays = _widest_cover_first(quays, volumes)[: wishes.count].reset_index(drop=True)
    ranks = quays.index + 1
    fields = {
        "id": [f"P{rank:0{len(str(len(quays)))}d}" for rank in ranks],
        "name": quays["street"].fillna(quays["canal"]),
        "status": "candidate",
        "waterway": quays["waterway"],
        "vessel_class": wishes.vessel_class,
        "rank": ranks,
        **quays[["street", "customers_near", "volume_near", "unverified"]],
        "bridge_m": quays["bridge_m"].replace(np.inf, np.nan).round(),
    }
    return gpd.GeoDataFrame(fields, geometry=list(quays["quay"]), crs=study.crs)


def _require(spots: pd.DataFrame, cause: str, remedy: str) -> None:
    if spots.empty:
        raise InputError(f"No quay can be suggested. {cause}", remedy)


def _reachable_segments(water: WaterNetwork, scenario: Scenario, name: str) -> Flags:
    graph = water.graph
    open_arcs = water.passage(name, scenario.vessel_classes[name]).open_arcs
    part = graph.part_of_edges(open_arcs)[: graph.segment_count]
    homes = graph.place_node[(water.places["kind"] == "depot").to_numpy()]
    if (homes >= 0).any():
        return np.isin(part, graph.strong_parts(open_arcs)[homes[homes >= 0]])
    warn("No water depot joins the canals, so the quays are on the largest stretch that the class can sail.")
    length_m = np.bincount(part + 1, graph.length_m[: graph.segment_count] * (part >= 0), minlength=1)
    return (part >= 0) & (part + 1 == length_m.argmax())


def _heading(lines: Lines, position: Floats) -> Floats:
    """A unit vector along the line."""
    line = lines.line_at(position)
    ahead = np.minimum(position + STEP_M, lines.end[line])
    behind = np.maximum(position - STEP_M, lines.start[line])
    step = lines.xy_at(ahead) - lines.xy_at(behind)
    return step / np.maximum(np.hypot(*step.T), 1e-9)[:, None]


def _spots(water: WaterNetwork, reachable: Flags) -> pd.DataFrame:
    """Points on the centre lines, every few metres."""
    graph = water.graph
    segments = np.flatnonzero(reachable & (graph.lines.level[graph.line[: graph.segment_count]] == 0))
    counts = np.round(graph.length_m[segments] / STEP_M).astype(np.intp)
    segment = np.repeat(segments, counts)
    step = ranges(np.zeros_like(counts), counts)
    position = graph.start[segment] + (step + 0.5) / np.repeat(counts, counts) * graph.length_m[segment]
    lines, heading = water.waterways.iloc[graph.row[segment]], _heading(graph.lines, position)
    columns = {"waterway": lines["id"], "canal": lines["name"], "width_m": lines["width_m"]}
    return pd.DataFrame({name: values.to_numpy() for name, values in columns.items()}).assign(
        point=shapely.points(graph.lines.xy_at(position)),
        east=heading[:, 0],
        north=heading[:, 1],
        unverified=water.unverified[segment],
    )


def _to_obstacles_m(points: Objects, networks: Networks) -> Floats:
    """A street that crosses the water is a bridge, whether the study lists it or not."""
    streets = networks.study["streets"]
    waterways = networks.study["waterways"].geometry.to_numpy()
    above_ground = streets[~(streets["level"] < 0)].geometry.to_numpy()
    street, waterway = shapely.STRtree(waterways).query(above_ground, predicate="intersects")
    crossings = shapely.intersection(above_ground[street], waterways[waterway])
    return nearest_of(shapely.STRtree(np.r_[crossings, networks.study["structures"].geometry.to_numpy()]), points)[1]


def _banks(spots: pd.DataFrame, networks: Networks) -> pd.DataFrame:
    """Each spot twice, with a ray to either side and how far along it the bank lies."""
    banks = pd.concat([spots.assign(side=1), spots.assign(side=-1)], ignore_index=True)
    banks = banks.assign(out_east=-banks["north"] * banks["side"], out_north=banks["east"] * banks["side"])
    banks["bank_m"] = banks["width_m"].where(banks["width_m"] > 0, USUAL_WIDTH_M) / 2
    areas = shapely.make_valid(networks.study["water_areas"].geometry.dropna().to_numpy())
    if len(areas):
        area = shapely.union_all(areas)
        shapely.prepare(area)
        xy, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(area)), return_index=True)
        outline = shapely.linestrings(np.stack([xy[:-1], xy[1:]], axis=1)[ring[:-1] == ring[1:]])
        rays = _rays(banks, OUTLINE_WITHIN_M)
        points = banks["point"].to_numpy()
        ray, edge = shapely.STRtree(outline).query(rays, predicate="intersects")
        away_m = shapely.distance(points[ray], shapely.intersection(rays[ray], outline[edge]))
        first = least_per_group(ray, away_m)
        first = first[shapely.contains(area, points[ray[first]])]
        banks.loc[ray[first], "bank_m"] = away_m[first]
    return banks


def _outwards(banks: pd.DataFrame, length_m: Floats | float) -> Floats:
    direction = banks[["out_east", "out_north"]].to_numpy()
    return shapely.get_coordinates(banks["point"].to_numpy()) + direction * np.reshape(length_m, (-1, 1))


def _rays(banks: pd.DataFrame, length_m: Floats | float) -> Objects:
    return shapely.linestrings(np.stack([_outwards(banks, 0.5), _outwards(banks, length_m)], axis=1))


def _with_street(banks: pd.DataFrame, networks: Networks, scenario: Scenario, within_m: float) -> pd.DataFrame:
    """The banks from which the street vehicles can drive off, with the place of the quay."""
    network = networks.streets(street_fleet(networks, scenario).main_access)
    graph = network.graph
    edges = np.flatnonzero(network.through & (graph.lines.level[graph.line] == 0))
    rays = _rays(banks, banks["bank_m"].to_numpy() + within_m)
    ray, found = shapely.STRtree(graph.geometry[edges]).query(rays, predicate="intersects")
    edge = edges[found]
    pairs = banks.iloc[ray]
    kerbs = shapely.centroid(shapely.intersection(rays[ray], graph.geometry[edge]))
    heading = _heading(graph.lines, graph.lines.locate(graph.line[edge], kerbs))
    is_alongside = np.abs((heading * pairs[["east", "north"]].to_numpy()).sum(axis=1)) >= np.cos(
        np.radians(MAX_ANGLE_DEG)
    )
    street_m = shapely.distance(pairs["point"].to_numpy(), kerbs)
    best = least_per_group(ray, ~is_alongside, street_m)
    best = best[is_alongside[best]]
    banks = pairs.iloc[best]
    street_m = street_m[best]
    other_water = shapely.STRtree(networks.study["waterways"].geometry.to_numpy())
    is_cut_off = np.isin(np.arange(len(banks)), other_water.query(_rays(banks, street_m), predicate="intersects")[0])
    quays = shapely.points(_outwards(banks, np.minimum(banks["bank_m"].to_numpy(), 0.8 * street_m)))
    return banks.assign(quay=quays, street=network.streets["name"].to_numpy()[graph.row[edge[best]]])[~is_cut_off]


def _with_customers(banks: pd.DataFrame, networks: Networks, scenario: Scenario) -> tuple[pd.DataFrame, Floats]:
    """The spots that have customers near, and each customer's volume. A study with none yet keeps every spot."""
    if not len(networks.customers):
        return banks.assign(customers_near=0, volume_near=0.0), np.empty(0)
    customers = customers_in_scope(networks.study, networks.customers.dropna(subset="geometry"), scenario.district)
    tree = KDTree(customers.get_coordinates().to_numpy())
    volumes = expected_volumes(customers, scenario)
    near = tree.query_ball_point(shapely.get_coordinates(banks["quay"].to_numpy()), scenario.satellites.radius_m)
    volume_near = [volumes[rows].sum() for rows in near]
    banks = banks.assign(near=near, customers_near=list(map(len, near)), volume_near=np.round(volume_near, 2))
    banks = banks[banks["customers_near"] > 0]
    cause = f"No customer lies within {scenario.satellites.radius_m:g} m of a fit spot."
    _require(banks, cause, "Raise satellites.radius_m.")
    return banks, volumes


def _spaced(banks: pd.DataFrame, spacing_m: float) -> pd.DataFrame:
    xy = shapely.get_coordinates(banks["quay"].to_numpy())
    tree = KDTree(xy)
    is_free = np.ones(len(xy), dtype=bool)
    kept = []
    for row in range(len(xy)):
        if is_free[row]:
            kept.append(row)
            is_free[tree.query_ball_point(xy[row], spacing_m)] = False
    return banks.iloc[kept]


def _widest_cover_first(quays: pd.DataFrame, volumes: Floats) -> pd.DataFrame:
    """Or the first few would all lie in the busiest quarter. Those that add nothing keep their order, at the end."""
    if not len(volumes):
        return quays
    near = quays["near"].to_numpy()
    quay = np.repeat(np.arange(len(quays)), quays["customers_near"])
    customer = np.concatenate(near)
    uncovered = volumes.astype(float)
    first = []
    while (gains := np.bincount(quay, uncovered[customer], len(quays))).max() > 0:
        first.append(int(gains.argmax()))
        uncovered[near[first[-1]]] = 0
    return quays.iloc[[*first, *np.setdiff1d(np.arange(len(quays)), first)]]
