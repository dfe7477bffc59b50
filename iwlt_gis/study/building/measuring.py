"""Depths from a raster and widths from the water's outline, for waterways that have none of their own."""

from pathlib import Path

import geopandas as gpd
import pandas as pd

from iwlt_gis.sources.measures.soundings import sounded_depths
from iwlt_gis.sources.measures.widths import measured_widths
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import Recipe


def with_depths(waterways: gpd.GeoDataFrame, recipe: Recipe, notes: Notes) -> gpd.GeoDataFrame:
    """The city's soundings beat OpenStreetMap's tags, but not a depth in the city's own layer."""
    rule = recipe.depth or recipe.bed_level
    if rule is None or waterways.empty:
        return waterways
    name = Path(rule.file).name
    depth_m = sounded_depths(waterways.geometry, rule, recipe.reference_level_m if recipe.bed_level else None)
    own = waterways["depth_m"].notna() & (waterways["depth_source"] != "OpenStreetMap")
    text = f"the raster {name} gives a depth to {(depth_m.notna() & ~own).sum():,} of {len(waterways):,} lines"
    notes.remark("waterways", "assumed", text + f"; {own.sum():,} keep a depth of their own" * bool(own.any()))
    sample = f"percentile {rule.percentile:g}" if rule.percentile else "shallowest"
    return _filled(waterways, "depth", depth_m[~own].dropna(), f"{name}, {sample}")


def with_widths(waterways: gpd.GeoDataFrame, profiles: pd.DataFrame, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A drawn outline is too rough to overrule the beam that the waterway's authority allows."""
    has_beam = waterways["max_beam_m"].notna() | waterways["profile"].isin(profiles.dropna(subset="max_beam_m")["name"])
    lacking = waterways[waterways["width_m"].isna() & ~has_beam]
    if lacking.empty or areas.empty:
        return waterways
    return _filled(waterways, "width", measured_widths(lacking.geometry, areas.geometry).dropna(), "water areas")


def _filled(waterways: gpd.GeoDataFrame, measure: str, values: pd.Series, source: str) -> gpd.GeoDataFrame:
    waterways = waterways.copy()
    waterways.loc[values.index, f"{measure}_m"] = values
    waterways.loc[values.index, f"{measure}_source"] = source
    return waterways
