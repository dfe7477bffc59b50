"""Places that lie too far from the water or the streets to be used."""

from collections.abc import Mapping

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.measures.crossings import WideWater
from iwlt_gis.sources.notes import Notes
from iwlt_gis.study.schema import PLACE_WITHIN_M

Maps = Mapping[str, gpd.GeoDataFrame]

_ELSEWHERE_M = 50_000
_MOST_NAMED = 10
_FAR_FROM = {
    "waterways": mark("It lies more than {limit_m} m from the nearest waterway."),
    "streets": mark("It lies more than {limit_m} m from the nearest street."),
}


def check_distances(layers: Maps, sources: Mapping[str, str], notes: Notes) -> None:
    """Refuse a study that no vessel can start from, or whose layers lie apart; list the other far places."""
    depots = layers["depots"]
    water_depots = depots[depots["kind"] == "water"]
    if len(water_depots) and len(layers["waterways"]):
        _require_a_depot_on_the_water(water_depots, layers, sources["depots"])
    _require_one_city(layers, sources)
    for name, places, network in (
        ("depots", water_depots, "waterways"),
        ("satellites", layers["satellites"], "waterways"),
        ("structures", layers["structures"], "waterways"),
        ("depots", depots[depots["kind"] == "street"], "streets"),
        ("satellites", layers["satellites"], "streets"),
        ("customers", layers["customers"], "streets"),
    ):
        if len(places) and len(layers[network]):
            is_berth = network == "waterways" and name != "structures"
            away_m = _to_the_water_m(places, layers) if is_berth else _distances_m(places, layers[network])
            far = places[away_m > PLACE_WITHIN_M]
            details = [tr("{away_m:,.0f} m", away_m=each) for each in away_m[away_m > PLACE_WITHIN_M]]
            text = tr(_FAR_FROM[network], limit_m=PLACE_WITHIN_M)
            notes.add(name, "far", text, far["id"], details, far.geometry, code=f"far-from-{network}")


def _distances_m(places: gpd.GeoDataFrame, others: gpd.GeoDataFrame) -> NDArray[np.float64]:
    tree = shapely.STRtree(others.geometry.to_numpy())
    return tree.query_nearest(places.geometry.to_numpy(), return_distance=True, all_matches=False)[1]


def _to_the_water_m(places: gpd.GeoDataFrame, layers: Maps) -> NDArray[np.float64]:
    """To the nearest centre line or, on wide water, to the bank."""
    away_m = _distances_m(places, layers["waterways"])
    water = WideWater(layers)
    for row in np.flatnonzero(away_m > PLACE_WITHIN_M) if water.is_known else ():
        if crossing := water.crossing(places.geometry.iloc[row].centroid):
            away_m[row] = min(away_m[row], crossing.ashore_m)
    return away_m


def _require_a_depot_on_the_water(depots: gpd.GeoDataFrame, layers: Maps, source: str) -> None:
    away_m = _to_the_water_m(depots, layers)
    if away_m.min() > PLACE_WITHIN_M:
        pairs = zip(depots["id"][:_MOST_NAMED], away_m, strict=False)
        cause = tr(
            "No water depot is on the water. The nearest waterway is over {limit_m} m from {depots}.",
            limit_m=PLACE_WITHIN_M,
            depots=", ".join(tr('"{id}" ({away_m:,.0f} m)', id=name, away_m=each) for name, each in pairs),
        )
        remedy = tr("Move it to the quay, or check the layer's CRS.")
        raise InputError(cause, remedy, source, depots["id"], code="depot-off-water")


def _require_one_city(layers: Maps, sources: Mapping[str, str]) -> None:
    drawn = {name: frame for name, frame in layers.items() if len(frame)}
    if not drawn:
        return
    (first, anchor), *others = drawn.items()
    extent = shapely.box(*anchor.total_bounds)
    for name, frame in others:
        if (away_m := shapely.box(*frame.total_bounds).distance(extent)) > _ELSEWHERE_M:
            cause = tr(
                "The {layer} layer lies {away_km:,.0f} km from the {other}.",
                layer=layer_title(name),
                away_km=away_m / 1000,
                other=layer_title(first),
            )
            remedy = tr("Check the CRS of both, and whether longitude and latitude are swapped.")
            raise InputError(cause, remedy, sources[name], code="layers-apart")
