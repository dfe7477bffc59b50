"""A study, from its recipe."""

import geopandas as gpd
import pandas as pd
from pyproj import CRS

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress
from iwlt_gis.sources.formats.layers import split_source
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import CREDIT
from iwlt_gis.sources.osm.reading import is_osm_file
from iwlt_gis.sources.osm.supply import OSM_LAYERS, OsmSupply
from iwlt_gis.sources.recipes.recipe import LayerRule, Lookup, Recipe
from iwlt_gis.sources.recipes.rows import read_areas, read_rows
from iwlt_gis.sources.values.crs import study_crs
from iwlt_gis.study.building.distances import check_distances
from iwlt_gis.study.building.importing import Batch, batch_of, finished
from iwlt_gis.study.building.measuring import with_depths, with_fairways, with_widths
from iwlt_gis.study.building.options import remedy_for_no_file
from iwlt_gis.study.building.references import resolved
from iwlt_gis.study.schema import LAYERS, as_map, conformed
from iwlt_gis.study.study import Study

_DEFAULT_TABLES = ("profiles", "vessel_classes", "street_vehicles")
_WITHOUT = {
    "waterways": mark("There are none, so only the streets can be planned."),
    "structures": mark("There are none, so no bridge limits any vessel."),
    "streets": mark("There are none. Distances and reach work without streets, but a plan does not."),
    "customers": mark("There are none, so there is nobody to plan for."),
    "satellites": mark("There are none. Draw some quays, or have them suggested."),
    "depots": mark("There are none. Draw a water depot before asking for a reach or a plan."),
}


class _Sources:
    """Finds the rows for each layer: in the recipe's files, or else in OpenStreetMap or our default tables."""

    def __init__(self, recipe: Recipe, notes: Notes, refresh: bool) -> None:
        self._recipe = recipe
        self._notes = notes
        self._refresh = refresh
        self.osm: dict[str | None, OsmSupply] = {}

    def rules(self, layer: str) -> list[LayerRule]:
        if given := self._recipe.sources(layer):
            return given
        if layer in _DEFAULT_TABLES:
            return [LayerRule(file=str(DATA_DIR / f"{layer}.csv"))]
        if layer not in OSM_LAYERS:
            return []
        if self._recipe.osm.file or self._recipe.osm.has_area:
            return [LayerRule()]
        # Waterways that come from an OpenStreetMap file bring their bridges with them.
        brings = [rule.file for rule in self._recipe.waterways if layer == "structures" and _is_osm(rule)]
        return [LayerRule(file=file) for file in brings]

    def batches(self, layer: str, waterways: gpd.GeoDataFrame | None = None) -> list[Batch]:
        batches = []
        for rule in self.rules(layer):
            is_osm = _is_osm(rule)
            raw = self._from_osm(layer, rule, waterways) if is_osm else read_rows(rule, layer, self._notes)
            if len(raw):
                level_m = self._recipe.reference_level_m
                batches.append(batch_of(raw, LAYERS[layer], rule, level_m, self._notes, is_osm=is_osm))
            elif self._recipe.sources(layer):
                cause = tr("The {layer} layer is empty: the data holds none.", layer=layer_title(layer))
                raise InputError(cause, tr("Leave it out."), rule.source, code="empty-layer")
        return batches

    def _from_osm(self, layer: str, rule: LayerRule, waterways: gpd.GeoDataFrame | None) -> pd.DataFrame:
        osm = self._recipe.osm
        file = str(split_source(rule.file)[0]) if rule.file else osm.file
        if layer not in OSM_LAYERS or not (file or osm.has_area):
            cause = tr("The {layer} layer has no file.", layer=layer_title(layer))
            if rule.file:
                cause = tr("OpenStreetMap does not supply the {layer} layer.", layer=layer_title(layer))
            raise InputError(cause, remedy_for_no_file(layer), rule.file or "", code="no-file")
        if file not in self.osm:
            self.osm[file] = OsmSupply(osm.model_copy(update={"file": file}), self._notes, refresh=self._refresh)
        return self.osm[file].layer(layer, waterways)


def assemble(recipe: Recipe, notes: Notes, *, refresh: bool = False) -> Study:
    """Read, check and measure everything that the recipe names. ``refresh`` downloads again what is cached."""
    sources = _Sources(recipe, notes, refresh)
    batches: dict[str, list[Batch]] = {}
    for number, name in enumerate(LAYERS):
        progress(tr("Reading {layer}", layer=layer_title(name)), 0.6 * number / len(LAYERS))
        if name != "structures":  # they are placed on the finished waterways
            batches[name] = sources.batches(name)
    if not any(batches[name] for name in ("waterways", "water_areas", "streets")):
        cause = tr("There are no waterways and no streets.")
        remedy = tr("Give a layer of waterways or streets, an OpenStreetMap file, or an area that has some.")
        raise InputError(cause, remedy, recipe.osm.file or "", code="no-network")
    crs = _crs_for(batches, recipe)

    progress(tr("Placing the layers"), 0.6)
    layers = {name: conformed(None, layer, crs) for name, layer in LAYERS.items()}
    layers |= {name: finished(own, crs) for name, own in batches.items() if own}
    # A city's own lines say where vessels may go, so nothing is added to those.
    if len(layers["water_areas"]) and all(map(_is_osm, sources.rules("waterways"))):
        progress(tr("Deriving fairways from the water areas"), 0.65)
        layers["waterways"] = with_fairways(as_map(layers["waterways"]), as_map(layers["water_areas"]), notes)
    batches["structures"] = sources.batches("structures", as_map(layers["waterways"]))
    if batches["structures"]:
        layers["structures"] = finished(batches["structures"], crs, layers["waterways"])
    maps = {name: as_map(frame) for name, frame in layers.items() if LAYERS[name].geometry_type}
    check_distances(maps, {name: each[0].report.source for name, each in batches.items() if each}, notes)

    progress(tr("Measuring widths and depths"), 0.75)
    layers = resolved(layers, notes)
    sounded = with_depths(as_map(layers["waterways"]), recipe, notes)
    layers["waterways"] = with_widths(sounded, layers["profiles"], as_map(layers["water_areas"]))
    for name, consequence in _WITHOUT.items():
        if layers[name].empty:
            notes.remark(name, "missing", tr(consequence), code="empty-layer")
    columns = [batch.columns for name in LAYERS for batch in batches[name] if batch.columns and recipe.sources(name)]
    about = {**_about(recipe, list(sources.osm.values())), "crs": crs.to_string(), "columns": columns}
    return Study(crs, layers, recipe.reference_level_m, recipe.join_within_m, about=about)


def _crs_for(batches: dict[str, list[Batch]], recipe: Recipe) -> CRS:
    frames = [as_map(batch.frame) for name in batches if LAYERS[name].geometry_type for batch in batches[name]]
    placed = [frame for frame in frames if frame.bounds.notna().any(axis=None)]
    if not placed:
        raise InputError(tr("No row has usable coordinates."), tr("Check the files."), code="empty-layer")
    if recipe.crs:
        return study_crs(placed, recipe.crs)
    # The files that are read later, or only clipped to, may be the only ones on the national grid.
    outlines = [rule.within for name in LAYERS for rule in recipe.sources(name) if rule.within]
    outlines += [Lookup(file=recipe.osm.area)] if recipe.osm.area else []
    others = [read_areas(outline).crs for outline in {each.source: each for each in outlines}.values()]
    bridges = [read_rows(rule, "structures") for rule in recipe.structures if not _is_osm(rule)]
    others += [frame.crs for frame in bridges if isinstance(frame, gpd.GeoDataFrame)]
    return study_crs(placed, others=[crs for crs in others if crs])


def _is_osm(rule: LayerRule) -> bool:
    return rule.file is None or is_osm_file(split_source(rule.file)[0])


def _about(recipe: Recipe, osm: list[OsmSupply]) -> dict[str, object]:
    rules = [rule for name in LAYERS for rule in recipe.sources(name)]
    credits = [*recipe.credits, *(rule.credit for rule in rules)]
    credits += [raster.credit for raster in (recipe.depth, recipe.bed_level) if raster]
    credits += [CREDIT] if osm else []
    return {
        "name": recipe.name,
        "recipe": recipe.settings(),
        "credits": list(dict.fromkeys(filter(None, credits))),
        "data_date": recipe.data_date or min(filter(None, (supply.data.date for supply in osm)), default=None),
    }
