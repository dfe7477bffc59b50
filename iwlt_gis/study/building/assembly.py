"""A study, from its recipe."""

import geopandas as gpd
import pandas as pd

from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress
from iwlt_gis.sources.formats.layers import split_source
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.data import CREDIT
from iwlt_gis.sources.osm.reading import is_osm_file
from iwlt_gis.sources.osm.supply import OSM_LAYERS, OsmSupply
from iwlt_gis.sources.recipes.recipe import LayerRule, Recipe
from iwlt_gis.sources.recipes.rows import read_rows
from iwlt_gis.sources.values.crs import study_crs
from iwlt_gis.study.building.distances import check_distances
from iwlt_gis.study.building.importing import Batch, batch_of, finished
from iwlt_gis.study.building.measuring import with_depths, with_widths
from iwlt_gis.study.building.references import resolved
from iwlt_gis.study.schema import LAYERS, conformed
from iwlt_gis.study.study import Study

_DEFAULT_TABLES = ("profiles", "vessel_classes", "street_vehicles")
_WITHOUT = {
    "waterways": "only the streets can be planned",
    "structures": "no bridge limits any vessel",
    "streets": "matrix and reach work, but plan does not",
    "customers": "there is nobody to plan for",
    "satellites": "draw some, or have them suggested",
    "depots": "draw a water depot before asking for a reach or a plan",
}


class _Sources:
    """Finds the rows for each layer: in the recipe's files, or else in OpenStreetMap or our default tables."""

    def __init__(self, recipe: Recipe, notes: Notes, refresh: bool) -> None:
        self._recipe = recipe
        self._notes = notes
        self._refresh = refresh
        self.osm: dict[str | None, OsmSupply] = {}

    def rules(self, layer: str) -> list[LayerRule]:
        if given := getattr(self._recipe, layer):
            return given
        if layer in _DEFAULT_TABLES:
            return [LayerRule(file=str(DATA_DIR / f"{layer}.csv"))]
        if layer not in OSM_LAYERS:
            return []
        if self._recipe.osm.file or self._recipe.osm.has_area:
            return [LayerRule()]
        # Waterways that come from an OpenStreetMap file bring their bridges with them.
        brings = [rule.file for rule in self._recipe.waterways if layer == "structures" and self._is_osm(rule)]
        return [LayerRule(file=file) for file in brings]

    def batches(self, layer: str, waterways: gpd.GeoDataFrame | None = None) -> list[Batch]:
        batches = []
        for rule in self.rules(layer):
            raw = self._from_osm(layer, rule, waterways) if self._is_osm(rule) else read_rows(rule, layer, self._notes)
            if len(raw):
                batches.append(batch_of(raw, LAYERS[layer], rule, self._recipe.reference_level_m, self._notes))
            elif getattr(self._recipe, layer):
                raise InputError(f"The {layer} layer is empty: the data holds none.", "Leave it out.", rule.source)
        return batches

    def _is_osm(self, rule: LayerRule) -> bool:
        return rule.file is None or is_osm_file(split_source(rule.file)[0])

    def _from_osm(self, layer: str, rule: LayerRule, waterways: gpd.GeoDataFrame | None) -> pd.DataFrame:
        osm = self._recipe.osm
        file = str(split_source(rule.file)[0]) if rule.file else osm.file
        if layer not in OSM_LAYERS or not (file or osm.has_area):
            lack = "no file" if rule.file is None else "no file of its own: this is OpenStreetMap"
            remedy = f"Give one with --{layer.replace('_', '-')}, or as file in the recipe."
            raise InputError(f"The {layer} layer has {lack}.", remedy, rule.file or "")
        if file not in self.osm:
            self.osm[file] = OsmSupply(osm.model_copy(update={"file": file}), self._notes, refresh=self._refresh)
        return self.osm[file].layer(layer, waterways)


def assemble(recipe: Recipe, notes: Notes, *, refresh: bool = False) -> Study:
    """Read, check and measure everything that the recipe names. ``refresh`` downloads again what is cached."""
    sources = _Sources(recipe, notes, refresh)
    batches = {}
    for number, name in enumerate(LAYERS):
        progress(f"Reading {name.replace('_', ' ')}", 0.6 * number / len(LAYERS))
        if name != "structures":  # they are placed on the finished waterways
            batches[name] = sources.batches(name)
    if not batches["waterways"] and not batches["streets"]:
        remedy = "Give a layer of waterways or streets, an OpenStreetMap file, or an area that has some."
        raise InputError("There are no waterways and no streets.", remedy, recipe.osm.file or "")
    frames = [batch.frame for name in batches if LAYERS[name].geometry_type for batch in batches[name]]
    placed = [frame for frame in frames if frame.bounds.notna().any(axis=None)]
    if not placed:
        raise InputError("No row has usable coordinates.", "Check the files.")
    crs = study_crs(placed, recipe.crs)

    progress("Placing the layers", 0.6)
    layers: dict[str, pd.DataFrame] = {}
    for name, layer in LAYERS.items():
        if name == "structures":
            batches[name] = sources.batches(name, layers["waterways"])
        layers[name] = (
            finished(batches[name], crs, layers.get("waterways")) if batches[name] else conformed(None, layer, crs)
        )
    check_distances(layers, {name: each[0].report.source for name, each in batches.items() if each}, notes)

    progress("Measuring widths and depths", 0.75)
    layers = resolved(layers, notes)
    sounded = with_depths(layers["waterways"], recipe, notes)
    layers["waterways"] = with_widths(sounded, layers["profiles"], layers["water_areas"])
    for name, consequence in _WITHOUT.items():
        if layers[name].empty:
            notes.remark(name, "missing", f"there are none; {consequence}")
    about = _about(recipe, list(sources.osm.values()))
    return Study(crs, layers, recipe.reference_level_m, recipe.join_within_m, about=about, notes=notes.frame(crs))


def _about(recipe: Recipe, osm: list[OsmSupply]) -> dict[str, object]:
    rules = [*(rule for name in LAYERS for rule in getattr(recipe, name)), recipe.depth, recipe.bed_level]
    credits = [*recipe.credits, *(rule.credit for rule in rules if rule and rule.credit), *[CREDIT] * bool(osm)]
    return {
        "name": recipe.name,
        "recipe": recipe.settings(),
        "credits": list(dict.fromkeys(credits)),
        "data_date": recipe.data_date or min(filter(None, (supply.data.date for supply in osm)), default=None),
    }
