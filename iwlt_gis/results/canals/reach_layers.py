"""The layers of ``reach``."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import zip_longest

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.events import progress
from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.analysis.bottlenecks import bottleneck_layers
from iwlt_gis.network.analysis.survey import survey_layer
from iwlt_gis.network.analysis.vessel_size import largest_vessel_layer, reach_curves
from iwlt_gis.network.analysis.year import Year, year_of_hours
from iwlt_gis.network.canals.blockers import blocker_columns
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.canals.routes import Routes
from iwlt_gis.network.canals.turning import TurningPlaces
from iwlt_gis.network.graphs.arrays import Floats
from iwlt_gis.network.graphs.graph import Graph
from iwlt_gis.network.graphs.snapping import points_of
from iwlt_gis.results.canals.tide_layers import Tides
from iwlt_gis.study.study import Study


def _stacked(layers: Sequence[pd.DataFrame]) -> pd.DataFrame:
    texts = [name for name, dtype in layers[0].dtypes.items() if dtype == "category"]
    return pd.concat([layer.astype(dict.fromkeys(texts, object)) for layer in layers], ignore_index=True)


def quick_layers(reaches: Sequence[Reach], tides: Sequence[Tides] = ()) -> dict[str, pd.DataFrame]:
    """Where each class can sail, and turn."""
    network = reaches[0].network
    depots = network.places.iloc[network.depots]
    years: list[Year | None] = [one.year for one in tides] if tides else list(map(year_of_hours, reaches))
    classes = list(zip_longest(reaches, years, tides))
    layers = {
        "waterways": _stacked([waterway_layer(*one) for one in classes]),
        "satellites": _stacked([satellite_layer(*one) for one in classes]),
        "depots": map_layer(depots[["id", "name"]], points_of(depots), depots.crs, "Point"),
    }
    if turnings := [reach.turning for reach in reaches if reach.turning]:
        layers["turning_places"] = _stacked([_turning_places(turning) for turning in turnings])
        layers["turning_water"] = _stacked([_turning_water(turning) for turning in turnings])
    if tides:
        layers["tide_day"] = _stacked([one.day_table() for one in tides])
    return layers


def analysis_layers(study: Study, reaches: Sequence[Reach], tides: Sequence[Tides] = ()) -> dict[str, pd.DataFrame]:
    """What would change that, and a base map."""
    years = [one.year for one in tides]
    progress(tr("Trying each single change"), 0.3)
    with_years = zip_longest(reaches, years)
    points, lines = zip(
        *(bottleneck_layers(reach, study["customers"], year) for reach, year in with_years), strict=True
    )
    layers = {"bottlenecks": _stacked(points), "bottleneck_lines": _stacked(lines)}
    progress(tr("Listing what to survey"), 0.6)
    layers["survey"] = _stacked([survey_layer(reach) for reach in reaches])
    progress(tr("Trying other sizes and water levels"), 0.7)
    layers["largest_vessel"] = largest_vessel_layer(reaches, years)
    layers["reach_curves"] = _stacked([reach_curves(reach) for reach in reaches])
    if tides:
        layers["reach_by_hour"] = _stacked([one.month_and_hour_table() for one in tides])
    for name, fields in (("water_areas", ["id", "name"]), ("streets", ["id", "name", "highway"])):
        if not study[name].empty:
            layers[name] = study[name][[*fields, "geometry"]]
    return layers


def _stretches(graph: Graph, answers: pd.DataFrame) -> tuple[pd.DataFrame, Floats, Floats]:
    """Of a table with a row for each segment, the first row of each run that is alike; where it starts and ends."""
    keys = answers.assign(line=graph.line[: graph.segment_count])
    kind = keys.groupby(list(keys.columns), dropna=False, observed=True).ngroup().to_numpy()
    first = np.flatnonzero(np.diff(kind, prepend=-1))
    last = np.r_[first[1:], len(kind)] - 1
    return answers.iloc[first], graph.start[first], graph.end[last]


def waterway_layer(reach: Reach, year: Year | None = None, tides: Tides | None = None) -> gpd.GeoDataFrame:
    """Each line, cut wherever the answer changes."""
    graph = reach.network.graph
    limits = reach.network.limits
    segments = slice(graph.segment_count)
    reachable = reach.edges[segments]
    answers = pd.DataFrame(
        {
            "vessel_class": reach.passage.name,
            "id": limits.id[segments],
            "name": limits.name[segments],
            "reachable": reachable,
            "unverified": np.isin(graph.line[segments], list(limits.missing)),
            **blocker_columns(~reachable, reach.segment_blockers(), for_any_language=True),
        }
    )
    if year:
        answers = answers.assign(**asdict(year.segments))
    if tides:
        answers = answers.assign(open_on_day=tides.open_edges()[segments])
    stretches, start, end = _stretches(graph, answers)
    stretches.insert(5, "length_m", (end - start).round(1))
    shapes = graph.lines.pieces(start, end)
    return map_layer(stretches.reset_index(drop=True), shapes, reach.network.places.crs, "LineString")


def satellite_layer(reach: Reach, year: Year | None = None, tides: Tides | None = None) -> gpd.GeoDataFrame:
    network = reach.network
    satellites = network.places.iloc[network.satellites]
    columns = {
        "vessel_class": pd.Series([reach.passage.name] * len(satellites), dtype=object),
        "id": satellites["id"].to_numpy(),
        "name": satellites["name"].to_numpy(),
        "reachable": reach.satellites,
        **blocker_columns(~reach.satellites, reach.satellite_blockers(), for_any_language=True),
    }
    if reach.turning:
        round_trip_m = _round_trip_m(reach)
        adds_m = round_trip_m - _round_trip_m(reach.turning_anywhere)
        columns |= {"round_trip_m": round_trip_m.round(1), "turning_adds_m": adds_m.round(1) + 0.0}
    if year:
        columns |= asdict(year.satellites)
    if tides:
        columns["open_on_day"] = tides.open_satellites()
    return map_layer(columns, points_of(satellites), satellites.crs, "Point")


def _round_trip_m(reach: Reach) -> Floats:
    """The shortest from any depot to each satellite; NaN where there is none."""
    length_m = Routes(reach.network, reach.passage).round_trips_m(reach.network.satellites).min(axis=0)
    return np.where(np.isinf(length_m), np.nan, length_m)


def _turning_places(turning: TurningPlaces) -> gpd.GeoDataFrame:
    room = turning.room
    nodes = {"depot": room.depots, "turning_point": turning.points, "junction": turning.junctions}
    node = np.concatenate(list(nodes.values()))
    room_m = np.full(room.graph.node_count, np.nan)
    np.fmax.at(room_m, room.graph.tail, room.at_tail_m)
    columns = {
        "vessel_class": np.full(len(node), turning.passage.name, dtype=object),
        "how": np.repeat(list(nodes), [len(own) for own in nodes.values()]).astype(object),
        "room_m": np.where(np.isinf(room_m[node]), np.nan, room_m[node]),
    }
    crs = turning.passage.limits.structures.crs
    return map_layer(columns, shapely.points(room.graph.node_xy[node]), crs, "Point")


def _turning_water(turning: TurningPlaces) -> gpd.GeoDataFrame:
    limits = turning.passage.limits
    graph = limits.graph
    segments = slice(graph.segment_count)
    is_wide = ~graph.either_way(~turning.wide_arcs)
    may_be_wide = ~graph.either_way(~(turning.wide_arcs | turning.unknown_arcs))
    how = np.select([is_wide, may_be_wide], ["wide_water", "unknown_width"], "").astype(object)
    answers = {"vessel_class": turning.passage.name, "id": limits.id, "name": limits.name, "how": how}
    stretches, start, end = _stretches(graph, pd.DataFrame(answers).iloc[segments])
    turns = (stretches["how"] != "").to_numpy()
    shapes = graph.lines.pieces(start[turns], end[turns])
    return map_layer(stretches[turns].reset_index(drop=True), shapes, limits.structures.crs, "LineString")
