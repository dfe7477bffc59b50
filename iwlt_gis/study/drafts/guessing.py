"""Which layer of a study a file probably holds, judged by its name and its columns."""

import re
from collections.abc import Collection

import geopandas as gpd
import pandas as pd
import shapely

from iwlt_gis.sources.values.cells import column_key
from iwlt_gis.sources.values.times import time_columns
from iwlt_gis.study.building.column_names import own_column
from iwlt_gis.study.schema import LAYERS, input_fields

_POINTS = 0
_LINES = 1
_AREAS = 2
_TABLE = -1
_ANY = (_POINTS, _LINES, _AREAS)

# Each layer, the geometry it can be made from, and words in English, Dutch, Italian, German and French. First wins.
_LAYER_WORDS = (
    ("assets", _ANY, "asset|quay_?wall|kademu|kwetsba|kelder|cellar|weak"),
    ("structures", _ANY, "bridge|brug|pont|brücke|(^|_)lock|sluis|sluiz|schleuse|écluse|structure"),
    ("zones", (_LINES, _AREAS), "zone|window|venstertijd|ztl"),
    ("water_areas", (_AREAS,), "water|acqua|wasser|canal|gracht|(^|_)eau"),
    ("waterways", (_LINES,), "cana[lu]|waterway|gracht|vaar|river|rivi|fairway|kana|rii|water"),
    ("streets", (_LINES,), "street|road|stra[adßst]|wegen|wegvak|call[ei]|rue"),
    ("depots", (_POINTS, _AREAS), "d[eé]p[oô]t|hub|garage|terminal|warehouse|magazzin"),
    ("satellites", _ANY, "satellite|qua[iy]|kade|landing|mooring|berth|approd|rive|opstap|afmeer|aanleg|steiger"),
    ("districts", (_AREAS,), "district|neighbo|buurt|wijk|stadsde|sestier|quarti|bezirk|ward|gebied"),
    ("buildings", (_AREAS,), "building|gebouw|pand|edific|gebäude|bâtiment"),
    ("parks", (_AREAS,), "(^|_)par[kc](s|en|hi)?($|_)|groen|green"),
    ("customers", (_POINTS, _AREAS), "customer|business|bedrij|klant|shop|horeca|hotel|restaurant|permit|winkel|poi"),
    ("vessel_classes", (_TABLE,), "vessel|boat|ship|fleet|schepen|scheep|boten|vloot|barche"),
    ("street_vehicles", (_TABLE,), "vehicle|voertuig|veicoli"),
)
_LEVEL_WORDS = "tide|getij|gauge|level|waterstand|peil|marea|livell|pegel|marée"


def guess_layer(names: Collection[str], frame: pd.DataFrame) -> str | None:
    """By the layer's or the file's name, or else by the columns that have our names. None if neither tells."""
    dimension = _dimension(frame)
    words_about = " ".join(map(column_key, (*names, *frame.columns)))
    if dimension in (_TABLE, _POINTS) and re.search(_LEVEL_WORDS, words_about) and _is_series(frame):
        return "water_levels"
    suited = [(layer, words) for layer, dimensions, words in _LAYER_WORDS if dimension in dimensions]
    for name in map(column_key, names):
        if name in LAYERS and name != "landings":  # a city's own landings are its quays
            return name
        if found := next((layer for layer, words in suited if re.search(words, name)), None):
            return found
    candidates = [layer for layer, _ in suited if not LAYERS[layer].is_later]
    candidates += ["profiles"] if dimension == _TABLE else []
    scores = {layer: _telling_columns(layer, frame.columns) for layer in candidates}
    first, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    return first if scores[first] > scores[second] else None


def _dimension(frame: pd.DataFrame) -> int:
    if not isinstance(frame, gpd.GeoDataFrame):
        return _TABLE
    return int(next(iter(pd.Series(shapely.get_dimensions(frame.geometry.dropna())).mode()), _POINTS))


def _is_series(frame: pd.DataFrame) -> bool:
    """Times at one place: a gauge may repeat its coordinates in each row."""
    is_one_place = not isinstance(frame, gpd.GeoDataFrame) or frame.geometry.to_wkb().nunique() == 1
    return is_one_place and bool(time_columns(frame))


def _telling_columns(name: str, columns: Collection[str]) -> int:
    layer = LAYERS[name]
    specs = [spec for spec in input_fields(layer).values() if spec.name not in ("id", "name", "kind", "hours")]
    return sum(own_column(columns, spec, layer) is not None for spec in specs if not spec.is_later)
