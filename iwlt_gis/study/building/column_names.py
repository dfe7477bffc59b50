"""Which column has a field's name, nearly has it, or suggests it."""

import re
from collections.abc import Collection
from difflib import SequenceMatcher

import pandas as pd

from iwlt_gis.core.hours import is_hours
from iwlt_gis.sources.values.cells import column_key, each_distinct, find_column, texts
from iwlt_gis.sources.values.units import header_unit, parse_quantity
from iwlt_gis.study.schema import Field, Layer

_SHAPEFILE_NAME = 10  # the letters that a shapefile keeps of a name
_ALIKE = 0.8  # difflib's ratio at which a name is taken for a typing error
_NO_TYPING_ERRORS = (("height", "weight"), ("hours", "house"))
_OUT_OF_LINE = 20  # times the median

# Other names that can mean nothing else, the likeliest first.
_NAMES = "naam nome nom nombre"
_ALIASES = {
    ("streets", "oneway_drive"): "oneway",
    ("streets", "oneway_cycle"): "oneway",
    ("profiles", "name"): "profile",
    ("structures", "can_open"): "movable moveable is_movable beweegbaar",
    ("districts", "name"): f"{_NAMES} buurt buurtnaam bu_naam neighbourhood neighborhood wijk wijknaam wk_naam "
    "quartier quartiere barrio bairro stadtteil sestiere freguesia stadsdeel district bezirk ward",
}
# Loads and money have no unit of their own, so their columns may name any. The default's comes first.
_LOOSE_UNITS = ("m3", "eur", "euro", "gbp", "usd", "kg", "t", "tonnes", "pallets", "containers", "units", "")
_DAILY = ("", "perday", "day", "daily", "d")
_DAYS_IN = {
    7.0: "week(?!_(day|end))|weekly|wk|wekelijks|woche|settimana|semaine",
    365 / 12: "month|monthly|maand|monat|mese|mois",
    365.0: "year|yearly|annual|yr|jaar|jahr|anno",
}
# Patterns in English, Dutch, Italian, German and French, the likeliest first.
_WORDS = {
    "id": (r"(^|_)id$", r"(^|_)(code|codice|nummer|number|nr|identificatie)$", "^object"),
    "name": (r"(^|_)(name|naam|nome|nom|denom)$", "name|naam", "^(adres|address|omschrijving|label|title)"),
    "kind": ("^(type|soort|tipo|amenity|tourism|shop)$", "categor", "(^|_)(type|kind)$"),
    "highway": ("^(kind|type|class|fclass)$",),
    "profile": ("(profile?|profiel|cemt)$",),
    "oneway": ("one_?way|direction|richting|senso",),
    "oneway_drive": ("one_?way|direction|richting|senso",),
    "closed": ("^(gesloten|gestremd|chiuso|gesperrt|fermé)$",),
    "speed_limit_kmh": ("^vel_max$", "speed|snelheid|^vel"),
    "max_length_m": ("max.*(len|lung)|(len|lung).*max",),
    "max_beam_m": ("beam|max.*(wid|breed|larg)|(wid|breed|larg).*max",),
    "max_draught_m": ("^(max_?)?(draught|draft|diepgang|pescaggio|tiefgang)",),
    "width_m": ("^(width|breedte|larghezza|breite|largeur|doorvaartbreedte|doorvaartwijdte)(_c?m)?$", "^span|^widest"),
    "depth_m": ("depth|diepte|profondit|tiefe",),
    "clearance_m": ("clearance|headroom|doorvaarthoogte", "min.*(height|hoogte|altezza)", "height|hoogte|altezza|höhe"),
    "hours": ("^(opening_|delivery_)?(hours|times)$|time_?window|venstertijd|(opening|bedien)s?tijd|orari|horaire",),
    "demand": (
        "demand|volume|vraag|domanda|bedarf|^(quantity|hoeveelheid)",
        "^(qty|order_(size|qty|quantity)|load|m3|pallets|roll?_?containers|kg|weight|gewicht)(_|$)",
    ),
    "service_min": ("(service|unloading|stop|dwell)_?(time|duration)|lostijd",),
    "pickup": ("empties|returns|waste|afval|retour|emballage",),
    "max_weight_t": ("weight|gewicht|peso|poids",),
    "max_height_m": ("max.*(height|hoogte|altezza)|doorrijhoogte|headroom|clearance",),
    "condition": ("^(staat|conditie|toestand|state|status|stato|zustand|état)$",),
    "length_m": ("^(length|lengte|lunghezza|länge|longueur|loa)(_|$)",),
    "beam_m": ("^(width|breedte|larghezza|breite|largeur)(_|$)",),
    "draught_m": ("^(diepgang|pescaggio|tiefgang)",),
    "air_draught_m": ("^(height|hoogte|kruiphoogte|altezza|höhe)",),
    "capacity": ("capacit|payload|laadvermogen|portata|kapazit",),
}


def stem(spec: Field) -> str:
    """The field's name without its unit."""
    named = header_unit(spec.name, spec.unit)
    return named[0] if named else spec.name


def own_column(columns: Collection[str], spec: Field, layer: Layer) -> str | None:
    """The column that has the field's name: however it is spelled, with any unit, or cut short by a shapefile."""
    if found := find_column(columns, spec.name):
        return found
    short = spec.name[:_SHAPEFILE_NAME]
    is_unique = [other.name[:_SHAPEFILE_NAME] for other in layer.fields].count(short) <= 1
    for column in columns:
        named = header_unit(column, spec.unit)
        if (named and _squeezed(named[0]) == _squeezed(stem(spec))) or (is_unique and column.lower() == short):
            return column
    spellings = {_squeezed(column): column for column in reversed(list(columns))}
    return next((spellings[name] for name in _other_names(spec, layer) if name in spellings), None)


def load_unit(column: str, spec: Field) -> str | None:
    """The unit in ``Demand (kg)``, unless it is the default's or money."""
    if spec.name in ("demand", "pickup", "capacity", "storage", "max_throughput"):
        return next((word for word in column_key(column).split("_") if word in _LOOSE_UNITS[5:]), None)
    return None


def days_covered(column: str) -> float | None:
    """7 for ``Volume per week``. None unless the name speaks of more than a day."""
    return next(
        (days for days, words in _DAYS_IN.items() if re.search(f"(^|_)({words})(_|$)", column_key(column))), None
    )


def _squeezed(name: str) -> str:
    return column_key(name).replace("_", "").replace("draft", "draught").removesuffix("s")


def _other_names(spec: Field, layer: Layer) -> list[str]:
    aliases = _ALIASES.get((layer.name, spec.name), _NAMES if spec.name == "name" else "")
    names = [spec.name, *aliases.split()]
    if spec.type == "number" and not spec.unit:
        names += [spec.name + unit + daily for unit in _LOOSE_UNITS for daily in _DAILY]
    return [_squeezed(name) for name in names]


def candidate_columns(field: str, columns: Collection[str]) -> list[str]:
    """The columns whose names suggest this field, the likeliest first."""
    patterns = _WORDS.get(field, ())
    return list(dict.fromkeys(c for pattern in patterns for c in columns if re.search(pattern, column_key(c))))


def likely_columns(frame: pd.DataFrame, columns: Collection[str], spec: Field) -> list[str]:
    """The columns that could hold the field, by their names and their values, the likeliest first."""
    ours = stem(spec)
    same = [column for column in columns if _squeezed(column) == _squeezed(ours)]
    near: list[str] = []
    if spec.type != "text" or spec.name == "closed_to":  # "name" and "kind" are part of too many other names
        near = [column for column in columns if _is_near(column_key(column), ours, spec.name)]
    found = dict.fromkeys([*same, *candidate_columns(spec.name, columns), *near])
    return [column for column in found if _suits(frame[column], spec)]


def _is_near(key: str, ours: str, full: str) -> bool:
    is_mistyped = any(SequenceMatcher(None, key, name).ratio() >= _ALIKE for name in (ours, full))
    if any(all(word in f"{key} {ours}" for word in pair) for pair in _NO_TYPING_ERRORS):
        return False
    return f"_{ours}_" in f"_{key}_" or (is_mistyped and len(ours) > 4)


def _suits(values: pd.Series, spec: Field) -> bool:
    cells = texts(values.dropna().head(2000)).dropna()
    if cells.empty:
        return False
    if spec.name == "id":
        return cells.nunique() >= 0.9 * len(cells)
    if spec.choices or spec.type == "flag":
        return cells.nunique() <= (30 if spec.choices else 4)
    if spec.type == "hours":
        spans = [is_hours(text) or re.search(r"\d[:.]\d\d\D+\d+[:.]\d\d", text) for text in cells]
        return 2 * sum(map(bool, spans)) > len(spans)
    return spec.type == "text" or amounts_in(cells, spec).notna().mean() > 0.5


def amounts_in(cells: pd.Series, spec: Field) -> pd.Series:
    """The cells that are not empty, as numbers in the field's unit."""
    return each_distinct(cells.dropna(), lambda text: parse_quantity(text, spec.unit)).astype(float)


def out_of_line(amounts: pd.Series, median: float | None = None) -> pd.Series:
    """Which are so large beside the rest that they must be placeholders or slips."""
    return amounts > _OUT_OF_LINE * abs(amounts[amounts > 0].median() if median is None else median)
