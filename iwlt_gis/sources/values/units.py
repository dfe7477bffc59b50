"""Numbers as people write them: ``2,5``, ``250 cm``, ``8'2"``, ``5 knots``."""

import math
import re

from iwlt_gis.sources.values.cells import column_key

_FOOT_M = 0.3048
_INCH_M = 0.0254


def _spelled(*units: tuple[float, str]) -> dict[str, float]:
    return {word: factor for factor, words in units for word in words.split()}


_METRES = _spelled(
    (1, "m meter meters metre metres metri mt"),
    (0.1, "dm"),
    (0.01, "cm"),
    (0.001, "mm"),
    (1000, "km"),
    (1609.344, "mi"),
    (1852, "nmi"),
    (_FOOT_M, "ft foot feet '"),
    (_INCH_M, 'in inch inches "'),
)
# For each of our units, what one of each other unit is worth in it.
_FACTORS = {
    "m": _METRES,
    "km": {word: metres / 1000 for word, metres in _METRES.items()},
    "t": _spelled((1, "t ton tons tonne tonnes"), (0.001, "kg"), (0.00045359237, "lb lbs"), (0.90718474, "st")),
    "km/h": _spelled((1, "km/h kmh kph km/u"), (1.852, "kn kt kts knot knots"), (1.609344, "mph"), (3.6, "m/s")),
    "min": _spelled((1, "min mins minute minutes"), (60, "h hr hour hours"), (1 / 60, "s sec seconds")),
    "": _spelled((1, "m3 m³ € eur $ £")),  # loads and money are in the scenario's own units
}
_QUANTITY = re.compile(r"[€$£]?\s*([-+]?[\d.,][\d., ]*(?:e[-+]?\d+)?)\s*([^\d\s.,][^\s]*?)?\.?", re.ASCII)
_FEET_AND_INCHES = re.compile(r"(\d+)\s*(?:'|ft|feet)\s*(\d+(?:\.\d+)?)\s*(?:\"|''|in|inch|inches)?", re.ASCII)
_GROUPED = re.compile(r"([-+]?\d{1,3}([., ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_TYPOGRAPHY = str.maketrans("−’′”″\u00a0\u202f", "-''\"\"  ")
_TYPOGRAPHY |= {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # the full-width forms of East Asian keyboards


def parse_number(text: str) -> float:
    """A plain number, or NaN. A single comma or point is the decimal mark."""
    text = text.translate(_TYPOGRAPHY).strip()
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[3] or grouped[2] == " " or text.count(grouped[2]) > 1):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return math.nan
    return number if math.isfinite(number) and "_" not in text else math.nan


def parse_quantity(text: str, unit: str = "") -> float:
    """The amount in ``unit``, or NaN if it cannot be read. Of several, split by semicolons, the least."""
    amounts = [_one_quantity(part.translate(_TYPOGRAPHY).strip().lower(), unit) for part in text.split(";")]
    return min(amounts) if all(map(math.isfinite, amounts)) else math.nan


def _one_quantity(text: str, unit: str) -> float:
    if len(text) > 100:
        return math.nan
    if unit == "m" and (match := _FEET_AND_INCHES.fullmatch(text)):
        return round(int(match[1]) * _FOOT_M + float(match[2]) * _INCH_M, 9)
    match = _QUANTITY.fullmatch(text)
    if match is None:
        return math.nan
    number = parse_number(match[1])
    if match[2] is None or match[2] == unit.lower():
        return number
    return round(number * _FACTORS.get(unit, {}).get(match[2], math.nan), 9)


def header_unit(column: str, unit: str) -> tuple[str, float] | None:
    """For ``Height (cm)``, the name without its unit and the unit's worth in ``unit``."""
    name = column_key(column)
    for word, factor in sorted(_FACTORS.get(unit, {}).items(), key=lambda item: -len(item[0])) if unit else ():
        suffix = f"_{column_key(word)}"
        # "in", "st" and "mt" end too many names that have no unit.
        if word not in ("in", "st", "mt") and len(suffix) > 1 and name.endswith(suffix):
            return name.removesuffix(suffix), factor
    return None
