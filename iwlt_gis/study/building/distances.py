"""Places that lie too far from the water or the streets to be used."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import shapely

from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.notes import Notes
from iwlt_gis.study.schema import PLACE_WITHIN_M

_ELSEWHERE_M = 50_000


def _distances_m(places: gpd.GeoDataFrame, others: gpd.GeoDataFrame) -> np.ndarray:
    tree = shapely.STRtree(others.geometry.to_numpy())
    return tree.query_nearest(places.geometry.to_numpy(), return_distance=True, all_matches=False)[1]


def check_distances(layers: Mapping[str, gpd.GeoDataFrame], sources: Mapping[str, str], notes: Notes) -> None:
    """Refuse a study that no vessel can start from, or whose layers lie apart; list the other far places."""
    depots = layers["depots"]
    water_depots, street_depots = (depots[depots["kind"] == kind] for kind in ("water", "street"))
    if len(water_depots) and len(layers["waterways"]):
        _require_a_depot_on_the_water(water_depots, layers["waterways"], sources["depots"])
    _require_one_city(layers, sources)
    for name, places, network in (
        ("depots", water_depots, "waterway"),
        ("satellites", layers["satellites"], "waterway"),
        ("structures", layers["structures"], "waterway"),
        ("depots", street_depots, "street"),
        ("satellites", layers["satellites"], "street"),
        ("customers", layers["customers"], "street"),
    ):
        if len(places) and len(lines := layers[f"{network}s"]):
            away_m = _distances_m(places, lines)
            far = away_m > PLACE_WITHIN_M
            text = f"more than {PLACE_WITHIN_M} m from the nearest {network}"
            notes.add(name, "far", text, places["id"][far], [f"{m:,.0f} m" for m in away_m[far]], places.geometry[far])


def _require_a_depot_on_the_water(depots: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame, source: str) -> None:
    away_m = _distances_m(depots, waterways)
    if away_m.min() > PLACE_WITHIN_M:
        each = ", ".join(f'"{name}" lies {m:,.0f} m' for name, m in zip(depots["id"][:10], away_m, strict=False))
        cause = f"No water depot is on the water: {each} from the nearest waterway (limit: {PLACE_WITHIN_M} m)."
        raise InputError(cause, "Move it to the quay, or check the layer's CRS.", source, depots["id"])


def _require_one_city(layers: Mapping[str, gpd.GeoDataFrame], sources: Mapping[str, str]) -> None:
    drawn = {name: frame for name, frame in layers.items() if "geometry" in frame and len(frame)}
    (first, anchor), *others = drawn.items()
    extent = shapely.box(*anchor.total_bounds)
    for name, frame in others:
        if (away_m := shapely.box(*frame.total_bounds).distance(extent)) > _ELSEWHERE_M:
            cause = f"The {name} layer lies {away_m / 1000:,.0f} km from the {first}."
            remedy = "Check the CRS of both, and whether longitude and latitude are swapped."
            raise InputError(cause, remedy, sources[name])
