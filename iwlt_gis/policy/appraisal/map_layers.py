"""An appraisal on the map: the area, the quays and closures, and who gets more traffic or less."""

from collections import defaultdict

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.model.distances import Floats
from iwlt_gis.planning.carriers import joins_at
from iwlt_gis.planning.selection import closed_features
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.counters import COUNTED
from iwlt_gis.policy.appraisal.ground import Counted
from iwlt_gis.policy.appraisal.ledger import station_counts
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.base_map import base_map_of_study
from iwlt_gis.results.scenery import scenery

_CROSS_M = 12.0  # half the width of the cross that marks a closed point


def map_layers(appraisal: Appraisal) -> dict[str, pd.DataFrame]:
    study = appraisal.study
    prepared = appraisal.prepared
    parts = [part for part in shapely.get_parts(prepared.ground.area) if part.geom_type == "Polygon"]
    area = map_layer(
        {"name": [", ".join(prepared.area_names)]}, [shapely.MultiPolygon(parts)], study.crs, "MultiPolygon"
    )
    depots = study["depots"][["id", "name", "kind", "geometry"]]
    customers = prepared.customers[["id", "name", "kind", "geometry"]]
    street_fields = {field: field for field in COUNTED}
    return {
        "area": area,
        "depots": _layer(appraisal, depots.assign(is_origin=depots["id"] == prepared.origin), "Point"),
        "customers": _layer(appraisal, customers.assign(joins_at=customers["id"].map(joins_at)), "Point"),
        "quays": _quays(appraisal),
        "closures": _closures(appraisal),
        "assets": _traffic(appraisal, "assets", {"tonnes": "weight_t", "heavy_passages": "heavy_passages"}),
        "street_traffic": _traffic(appraisal, "streets", street_fields),
        "canal_traffic": _traffic(appraisal, "waterways", {name: name for name in ("passages", "night_passages")}),
        "districts": _layer(appraisal, study["districts"][["id", "name", "geometry"]], "MultiPolygon"),
        **base_map_of_study(study),
        **scenery(study, customers),
    }


def _layer(appraisal: Appraisal, frame: pd.DataFrame, geometry_type: str) -> gpd.GeoDataFrame:
    fields = pd.DataFrame(frame).drop(columns="geometry").reset_index(drop=True)
    return map_layer(fields, np.asarray(frame["geometry"], dtype=object), appraisal.study.crs, geometry_type)


def _quays(appraisal: Appraisal) -> gpd.GeoDataFrame:
    parts = []
    for case in appraisal.cases:
        throughputs: defaultdict[str, float] = defaultdict(float)
        for _, made in appraisal.planned[case.name].made():
            for quay, throughput in made.measures.quays.items():
                throughputs[quay] += throughput / len(appraisal.prepared.days)
        known = pd.DataFrame((case.own_study or appraisal.study)["satellites"][["id", "name", "geometry"]])
        used = known[known["id"].isin(list(throughputs))]
        parts.append(used.assign(option=case.name, throughput=used["id"].map(throughputs).astype(float)))
    return _layer(appraisal, pd.concat(parts)[["option", "id", "name", "throughput", "geometry"]], "Point")


def _closures(appraisal: Appraisal) -> gpd.GeoDataFrame:
    rows = [
        (name, layer, key, title, line)
        for name, planned in appraisal.planned.items()
        for layer, closed in closed_features(planned.case.own_study or appraisal.study, planned.case.scenario).items()
        for key, title, shape in zip(closed["id"], closed["name"], closed.geometry, strict=True)
        for line in _as_lines(shape)
    ]
    return _layer(appraisal, pd.DataFrame(rows, columns=["option", "layer", "id", "name", "geometry"]), "LineString")


def _as_lines(shape: shapely.Geometry) -> list[shapely.Geometry]:
    if isinstance(shape, shapely.Point):
        arms = _CROSS_M * np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]])
        return list(shapely.linestrings(arms + np.array([shape.x, shape.y])))
    return list(shapely.get_parts(shapely.boundary(shape) if shapely.area(shape) else shape))


def _traffic(appraisal: Appraisal, layer: Counted, fields: dict[str, str]) -> gpd.GeoDataFrame:
    """``fields`` gives, for each name in the layer, the count that it shows: that of a feature's busiest point."""
    ground = appraisal.prepared.ground
    features = pd.DataFrame(ground.features[layer])
    counters = ground.counters[layer]
    counts = {
        case.name: station_counts(appraisal.planned[case.name], appraisal.prepared.days, ground, layer)
        for case in appraisal.cases
    }
    today = counts.pop(TODAY)
    busiest_today = {field: counters.busiest(today[counted]) for field, counted in fields.items()}
    parts = []
    for name, own in counts.items() or [(TODAY, today)]:
        columns: dict[str, Floats] = {}
        for field, counted in fields.items():
            before, after = busiest_today[field], counters.busiest(own[counted])
            columns |= {f"{field}_today": before, field: after, f"{field}_change": after - before}
        passages = today["passages"] + own["passages"]
        part = features.assign(**columns)
        if layer != "assets":
            part["geometry"] = counters.passed_parts(features["geometry"].to_numpy(), passages > 0)
        # The planner's own assets are all listed, so that one that nothing passes shows as such.
        is_listed = layer == "assets" and not appraisal.study["assets"].empty
        part = part[(counters.busiest(passages) > 0) | is_listed]
        part.insert(0, "option", name)
        parts.append(part)
    return _layer(appraisal, pd.concat(parts), "MultiLineString" if layer == "assets" else "LineString")
