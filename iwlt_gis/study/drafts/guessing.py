"""What a file and its columns probably hold, judged by their names."""

import re
from collections.abc import Collection

import pandas as pd

from iwlt_gis.sources.values.cells import column_key, each_distinct
from iwlt_gis.sources.values.units import parse_quantity
from iwlt_gis.study.building.columns import input_fields, own_column
from iwlt_gis.study.schema import LAYERS, Field

_OUT_OF_LINE = 20  # times the median

POINTS = 0
LINES = 1
AREAS = 2
TABLE = -1

# Each layer, the geometry it can be made from, and words in English, Dutch, Italian, German and French. First wins.
_LAYER_WORDS = (
    ("structures", (POINTS, LINES, AREAS), "bridge|brug|pont|brücke|lock|sluis|sluiz|schleuse|structure"),
    ("zones", (LINES, AREAS), "zone|window|venstertijd|ztl"),
    ("water_areas", (AREAS,), "water|acqua|wasser|canal|gracht"),
    ("waterways", (LINES,), "canal|waterway|gracht|vaar|river|fairway|kana|rii|water"),
    ("streets", (LINES,), "street|road|stra[adßs]|wegen|call[ei]|rue"),
    ("depots", (POINTS, AREAS), "depot|hub|garage|terminal"),
    ("satellites", (POINTS, LINES, AREAS), "satellite|qua[iy]|kade|landing|mooring|berth|approd|rive"),
    ("districts", (AREAS,), "district|neighbo|buurt|wijk|stadsde|sestier|quarti|bezirk|ward"),
    ("customers", (POINTS, AREAS), "customer|business|shop|horeca|hotel|restaurant|permit|winkel|building|poi"),
    ("vessel_classes", (TABLE,), "vessel|boat|ship|fleet|schepen|barche"),
    ("street_vehicles", (TABLE,), "vehicle|voertuig|veicoli"),
)
# Patterns for column names, the likeliest first.
_COLUMN_WORDS = {
    "id": (r"(^|_)id$", r"(^|_)(code|codice|nummer|number|nr|identificatie)$", "^object"),
    "name": (r"(^|_)(name|naam|nome|nom|denom)$", "name|naam", "^(adres|address)"),
    "kind": ("^(type|soort|tipo|amenity|tourism|shop)$", "categor", "(^|_)(type|kind)$"),
    "highway": ("^(kind|type|class|fclass)$",),
    "profile": ("(profile?|profiel|cemt)$",),
    "oneway": ("one_?way|direction|richting|senso",),
    "oneway_drive": ("one_?way|direction|richting|senso",),
    "speed_limit_kmh": ("^vel_max$", "speed|snelheid|^vel"),
    "max_length_m": ("max.*(len|lung)|(len|lung).*max",),
    "max_beam_m": ("beam|max.*(wid|breed|larg)|(wid|breed|larg).*max",),
    "max_draught_m": ("^(max_?)?(draught|draft|diepgang|pescaggio|tiefgang)",),
    "width_m": ("^(width|breedte|larghezza|breite|largeur|doorvaartbreedte)(_c?m)?$", "^span"),
    "depth_m": ("depth|diepte|profondit|tiefe",),
    "clearance_m": ("clearance|headroom|doorvaarthoogte", "min.*(height|hoogte|altezza)", "height|hoogte|altezza|höhe"),
    "hours": ("^(opening_)?hours$|venstertijd|orari",),
    "demand": ("demand|volume|vraag",),
    "max_weight_t": ("weight|gewicht|peso",),
}


def guess_layer(names: Collection[str], dimension: int, columns: Collection[str]) -> str | None:
    """By the layer's or the file's name, or else by the columns that have our names. None if neither tells."""
    suited = [(layer, words) for layer, dimensions, words in _LAYER_WORDS if dimension in dimensions]
    for name in map(column_key, names):
        if name in LAYERS:
            return name
        if found := next((layer for layer, words in suited if re.search(words, name)), None):
            return found
    scores = {layer: _telling_columns(layer, columns) for layer, _ in suited}
    if dimension == TABLE:
        scores["profiles"] = _telling_columns("profiles", columns)
    first, second = sorted(scores, key=scores.__getitem__, reverse=True)[:2]
    return first if scores[first] > scores[second] else None


def _telling_columns(name: str, columns: Collection[str]) -> int:
    layer = LAYERS[name]
    specs = [spec for spec in input_fields(layer).values() if spec.name not in ("id", "name", "kind", "hours")]
    return sum(own_column(columns, spec, layer) is not None for spec in specs)


def candidate_columns(field: str, columns: Collection[str]) -> list[str]:
    """The columns whose names suggest this field, the likeliest first."""
    patterns = _COLUMN_WORDS.get(field, ())
    return list(dict.fromkeys(c for pattern in patterns for c in columns if re.search(pattern, column_key(c))))


def amounts_in(cells: pd.Series, spec: Field) -> pd.Series:
    """The cells that are not empty, as numbers in the field's unit."""
    return each_distinct(cells.dropna(), lambda text: parse_quantity(text, spec.unit)).astype(float)


def out_of_line(amounts: pd.Series, median: float | None = None) -> pd.Series:
    """Which are so large beside the rest that they must be placeholders or slips."""
    return amounts > _OUT_OF_LINE * abs(amounts[amounts > 0].median() if median is None else median)
