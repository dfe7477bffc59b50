"""The places that a network joins, as one table of points."""

from collections.abc import Iterable

import geopandas as gpd
import pandas as pd

from iwlt_gis.study.study import Study

_FIELDS = ["id", "name", "waterway", "geometry"]


def as_places(layers: Iterable[tuple[str, pd.DataFrame]]) -> gpd.GeoDataFrame:
    """The rows of each kind of place, one after the other."""
    frames = [
        frame.reindex(columns=_FIELDS).astype(dict.fromkeys(_FIELDS[:3], object)).assign(kind=kind)
        for kind, frame in layers
    ]
    return gpd.GeoDataFrame(pd.concat(frames, ignore_index=True))


def water_places(study: Study) -> gpd.GeoDataFrame:
    """The water depots that are not closed, then the satellites. A depot of no stated kind is a water depot."""
    depots = study["depots"]
    on_water = (depots["kind"] != "street") & (depots["status"] != "closed")
    return as_places([("depot", depots[on_water]), ("satellite", study["satellites"])])


def street_places(study: Study, *, customers: bool = True) -> gpd.GeoDataFrame:
    """The street depots, the satellites and the customers."""
    depots = study["depots"]
    layers = [("depot", depots[depots["kind"] != "water"]), ("satellite", study["satellites"])]
    return as_places([*layers, ("customer", study["customers"])] if customers else layers)
