"""Fields that name a row of another layer: a waterway's profile, and a place's waterway."""

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import code_key, each_distinct
from iwlt_gis.study.schema import as_map

REGULATED = ["max_length_m", "max_beam_m", "max_draught_m", "max_air_draught_m"]
UNKNOWN_PROFILE = "unknown-profile"


def resolved(layers: dict[str, pd.DataFrame], notes: Notes) -> dict[str, pd.DataFrame]:
    """Conformed layers, in which each reference is spelled as the row that it names."""
    waterways = _with_profiles(as_map(layers["waterways"]), layers["profiles"], notes)
    layers = {**layers, "waterways": waterways}
    if "part_of" in waterways:
        for name in ("structures", "satellites", "depots"):
            layers[name] = _on_nearest_part(as_map(layers[name]), waterways)
    return {name: frame.drop(columns="part_of", errors="ignore") for name, frame in layers.items()}


def _with_profiles(waterways: gpd.GeoDataFrame, profiles: pd.DataFrame, notes: Notes) -> gpd.GeoDataFrame:
    names = set(profiles["name"])
    spellings = {code_key(name): name for name in profiles["name"]}
    named = each_distinct(
        waterways["profile"], lambda name: name if name in names else spellings.get(code_key(name), name)
    )
    # With limits of its own, a line's profile is only a label.
    lost = waterways[named.notna() & ~named.isin(names) & waterways[REGULATED].isna().all(axis=1)]
    text = tr("Its profile is not in the profiles table, so its limits are unknown.")
    notes.add("waterways", "join_miss", text, lost["id"], lost["profile"], lost.geometry, code=UNKNOWN_PROFILE)
    return waterways.assign(profile=named)


def _on_nearest_part(places: gpd.GeoDataFrame, waterways: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    places = places.copy()
    split = waterways[waterways["part_of"].duplicated(keep=False) & waterways["part_of"].notna()]
    for row in places.index[places["waterway"].isin(split["part_of"])]:
        parts = split[split["part_of"] == places.at[row, "waterway"]]
        places.at[row, "waterway"] = parts["id"].iloc[int(parts.distance(places.geometry[row]).argmin())]
    return places
