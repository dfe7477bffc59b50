"""The quiet map under every result, drawn from the study's own layers."""

import pandas as pd
import shapely

from iwlt_gis.catalogue.colours import (
    BUILDING,
    HIGHLIGHT,
    INK,
    LAND,
    MUTED,
    PAPER,
    PARK,
    STREET,
    WARMS,
    WATER,
    WATER_TEXT,
)
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.styles.labels import area_labels, line_labels, point_labels
from iwlt_gis.results.styles.qml import Meta, Style, Styles
from iwlt_gis.results.styles.renderers import categories, rules, single
from iwlt_gis.results.styles.symbols import fill, line, marker, true_width_line

CANAL_NAMES = line_labels(WATER_TEXT, italic=True)
STREET_NAMES = line_labels(MUTED, italic=False, until_scale=4000)
STREET_LINE = true_width_line(STREET, "3", 0.1, 1.2)
FERRY = line(WATER_TEXT, 0.12, dashed=True)
IS_FERRY = """"highway" = 'ferry'"""

# Where a canal's width is unknown, the widest vessel allowed hints at it.
CANAL_WIDTH_M = 16
WIDEST_DRAWN_M = 40
BEAMS_ACROSS = 3.5
_GUESS = f'if("max_beam_m" > 0, "max_beam_m" * {BEAMS_ACROSS}, {CANAL_WIDTH_M})'
CANAL = true_width_line(WATER, f'min(if("width_m" > 0, "width_m", {_GUESS}), {WIDEST_DRAWN_M})', 0.5, 12)

WATER_DEPOT = marker(INK, 3.6, "square", rim_width=0.4) + marker(PAPER, 1.3, "square", rim_width=0)
_DEPOTS = {"water": WATER_DEPOT, "street": marker(INK, 3.6, "triangle", rim_width=0.4)}


def _waterways(waterways: pd.DataFrame, _meta: Meta) -> Style:
    """A buried river is not drawn."""
    if "covered" not in waterways:
        return Style(single(CANAL), CANAL_NAMES)
    return Style(rules((tr("Open water"), 'NOT coalesce("covered", 0)', CANAL)), CANAL_NAMES)


def _streets(streets: pd.DataFrame, _meta: Meta) -> Style:
    if "highway" not in streets or not (streets["highway"] == "ferry").any():
        return Style(single(STREET_LINE), STREET_NAMES)
    return Style(rules((tr("Street"), "ELSE", STREET_LINE), (tr("Ferry"), IS_FERRY, FERRY)), STREET_NAMES)


def _zones(zones: pd.DataFrame, _meta: Meta) -> Style:
    """A zone is an area, or a stretch of street."""
    if (shapely.get_dimensions(zones["geometry"].to_numpy()) == 1).any():
        return Style(single(line(WARMS[0], 1.2)))
    return Style(single(fill(HIGHLIGHT, opacity=0.16, rim=HIGHLIGHT)))


def base_map_styles() -> Styles:
    return {
        "parks": Style(single(fill(PARK))),
        "buildings": Style(single(fill(BUILDING))),
        "water_areas": Style(single(fill(WATER))),
        "waterways": _waterways,
        "streets": _streets,
        "districts": Style(single(fill(LAND, opacity=0, rim=MUTED, rim_style="dot")), area_labels()),
        "zones": _zones,
        "structures": Style(
            rules((tr("Bridge or lock"), "", marker(MUTED, 1.0, "square", rim_width=0))),
            point_labels('"name"', size=6.5, bold=False, until_scale=3000),
        ),
        "depots": Style(
            categories("kind", _DEPOTS, {"water": tr("Water depot"), "street": tr("Street depot")}), point_labels()
        ),
    }
