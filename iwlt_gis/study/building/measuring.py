"""What the waterways lack: depths from a raster, and widths or the lines themselves from the water's outline."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.sources.measures.basins import missing_fairways
from iwlt_gis.sources.measures.soundings import sounded_depths
from iwlt_gis.sources.measures.widths import measured_widths
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import Recipe
from iwlt_gis.study.schema import LAYERS, as_map, conformed


def with_fairways(waterways: gpd.GeoDataFrame, areas: gpd.GeoDataFrame, notes: Notes) -> gpd.GeoDataFrame:
    """With lines through the water that has none. Each takes the name of its area."""
    fairways = missing_fairways(areas, waterways)
    if not fairways:
        return waterways
    lines = gpd.GeoSeries([fairway.line for fairway in fairways], crs=areas.crs)
    line, area = areas.sindex.query(lines.interpolate(0.5, normalized=True), predicate="within")
    names = pd.Series(areas["name"].to_numpy()[area]).groupby(line).first().reindex(lines.index)
    ids = pd.Series([f"F{number}" for number in lines.index + 1], dtype=object)
    is_in_gap = pd.Series([fairway.is_in_gap for fairway in fairways], dtype=bool)
    fields = {"id": ids, "name": names, "derived": 1.0, "covered": is_in_gap}
    text = tr(
        "Where the water has no line, {length_km:,.1f} km of fairway is derived from the water areas. It knows no "
        "rules or depths, and no bridges but those in the layer of structures.",
        length_km=lines.length.sum() / 1000,
    )
    notes.remark("waterways", "assumed", text, code="derived-fairways")
    text = tr("The water stops here and goes on a little farther, as at a bridge. If it is a dam, close this line.")
    shapes = gpd.GeoSeries(lines[is_in_gap])
    notes.add("waterways", "assumed", text, ids[is_in_gap], None, shapes, code="assumed-bridge", field="closed")
    derived = conformed(gpd.GeoDataFrame(fields, geometry=lines), LAYERS["waterways"], CRS(areas.crs))
    return as_map(pd.concat([waterways, derived], ignore_index=True) if len(waterways) else derived)


def with_depths(waterways: gpd.GeoDataFrame, recipe: Recipe, notes: Notes) -> gpd.GeoDataFrame:
    """The city's soundings beat OpenStreetMap's tags, but not a depth in the city's own layer."""
    rule = recipe.depth or recipe.bed_level
    if rule is None or waterways.empty:
        return waterways
    name = Path(rule.file).name
    depth_m = sounded_depths(waterways.geometry, rule, recipe.reference_level_m if recipe.bed_level else None)
    own = waterways["depth_m"].notna() & (waterways["depth_source"] != "OpenStreetMap")
    text = tr(
        "The raster {name} gives a depth to {sounded:,} of {total:,} lines.",
        name=name,
        sounded=(depth_m.notna() & ~own).sum(),
        total=len(waterways),
    )
    notes.remark("waterways", "assumed", text, code="depths-from-raster")
    if own.any():
        text = tr_plural("One line keeps a depth of its own.", "{count:,} lines keep a depth of their own.", own.sum())
        notes.remark("waterways", "assumed", text, code="own-depths-kept")
    sample = f"percentile {rule.percentile:g}" if rule.percentile else "shallowest"
    return _filled(waterways, "depth", depth_m[~own].dropna(), f"{name}, {sample}")


def with_widths(waterways: gpd.GeoDataFrame, profiles: pd.DataFrame, areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A drawn outline is too rough to overrule the beam that the waterway's authority allows."""
    has_beam = waterways["max_beam_m"].notna() | waterways["profile"].isin(profiles.dropna(subset="max_beam_m")["name"])
    lacking = waterways[waterways["width_m"].isna() & ~has_beam]
    # The straight lines that close a partial outline are no banks.
    in_partial = areas[areas["partial"] == 1].sindex.query(lacking.geometry, predicate="intersects")[0]
    lacking = lacking.drop(index=lacking.index[in_partial])
    if lacking.empty or areas.empty:
        return waterways
    return _filled(waterways, "width", measured_widths(lacking.geometry, areas.geometry).dropna(), "water areas")


def _filled(waterways: gpd.GeoDataFrame, measure: str, values: "pd.Series[float]", source: str) -> gpd.GeoDataFrame:
    waterways = waterways.copy()
    waterways.loc[values.index, f"{measure}_m"] = values
    waterways.loc[values.index, f"{measure}_source"] = source
    return waterways
