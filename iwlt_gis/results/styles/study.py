"""A study's layers, drawn so that an edit shows at once."""

import pandas as pd
import shapely

from iwlt_gis.catalogue.colours import BLUES, INK, LOSS, MUTED, PAPER, VEHICLE, VESSEL, WARMS, WATER_TEXT
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.styles.base_map import CANAL, CANAL_NAMES, FERRY, IS_FERRY, STREET_LINE, STREET_NAMES
from iwlt_gis.results.styles.labels import SHORT_WHEN_FAR, point_labels
from iwlt_gis.results.styles.qml import Meta, Style, Styles
from iwlt_gis.results.styles.renderers import rules, single
from iwlt_gis.results.styles.symbols import along, arrow, cross, fill, line, marker

_OPEN = 'NOT coalesce("closed", 0)'
_UNKNOWN = (
    '"profile" IS NULL AND (coalesce("width_m", "max_beam_m") IS NULL OR coalesce("depth_m", "max_draught_m") IS NULL)'
)
_SMALL_WHEN_FAR = "clamp({0} / 2, {0} * 9000 / @map_scale, {0})"

_BRIDGE_SIZE = _SMALL_WHEN_FAR.format(2.2)
# A whole city's candidates would bury the map in names, so there only those that must open have one.
_CROWDED = """@map_scale > 10000 AND aggregate(@layer, 'count', "id") > 30"""
_QUAY_NAME = f"""if({_CROWDED} AND coalesce("status", '') <> 'open', NULL, {SHORT_WHEN_FAR})"""
_CLEARANCE = """if("clearance_m" > 0, format_number("clearance_m", 2) || ' m', NULL)"""


def _waterways() -> str:
    return rules(
        (tr("Limits known"), f"{_OPEN} AND NOT ({_UNKNOWN})", CANAL + line(BLUES[2], 0.4)),
        (tr("Width or depth unknown"), f"{_OPEN} AND {_UNKNOWN}", CANAL + line(BLUES[2], 0.4, dashed=True)),
        (tr("Fairway drawn from the water's outline"), '"derived"', line(WATER_TEXT, 0.15)),
        (tr("Covered"), '"covered"', line(MUTED, 0.9, dashed=True)),
        (tr("Closed"), '"closed"', CANAL + line(LOSS, 0.7) + along(cross(LOSS, 2))),
        (tr("One way"), '"oneway" IN (1, -1)', along(arrow(VESSEL, 2, angle='if("oneway" = -1, 180, 0)'))),
    )


def _structures() -> str:
    return rules(
        (tr("Closed, or a barrier"), """"closed" OR "kind" = 'barrier'""", cross(LOSS, 2.2)),
        (tr("Lock"), f"""{_OPEN} AND "kind" = 'lock'""", marker(INK, 2.6, "pentagon")),
        (
            tr("Movable bridge"),
            f"""{_OPEN} AND "kind" = 'movable_bridge'""",
            marker(PAPER, 2.2, "diamond", rim=INK, size=_BRIDGE_SIZE),
        ),
        (
            tr("Turning point"),
            f"""{_OPEN} AND "kind" = 'turning_point'""",
            marker(PAPER, 2.6, rim=VESSEL, rim_width=0.5),
        ),
        (tr("Fixed bridge"), "ELSE", marker(MUTED, 2.2, "diamond", size=_BRIDGE_SIZE)),
    )


def _satellites() -> str:
    return rules(
        (tr("Must open"), """"status" = 'open'""", marker(WARMS[3], 3.8, rim=INK, rim_width=0.3)),
        (tr("Candidate"), "ELSE", marker(WARMS[1], 3.2, rim=INK, rim_width=0.3)),
        (tr("Closed"), """"status" = 'closed'""", cross(MUTED, 2.2)),
    )


def _assets(assets: pd.DataFrame, _meta: Meta) -> Style:
    """They are points, lines or areas. A new layer takes lines."""
    dimensions = set(shapely.get_dimensions(assets["geometry"].to_numpy()))
    if dimensions == {0}:
        return Style(single(marker(WARMS[3], 2.6, "triangle")))
    return Style(single(fill(WARMS[3], opacity=0.4) if dimensions == {2} else line(WARMS[3], 0.9)))


def study_styles() -> Styles:
    return {
        "waterways": Style(_waterways(), CANAL_NAMES),
        "structures": Style(_structures(), point_labels(_CLEARANCE, size=7, bold=False, until_scale=4000)),
        "streets": Style(
            rules(
                (tr("Open"), "ELSE", STREET_LINE),
                (tr("Ferry"), IS_FERRY, FERRY),
                (tr("Closed"), '"closed"', line(LOSS, 0.5)),
            ),
            STREET_NAMES,
        ),
        "customers": Style(single(marker(VEHICLE, 1.4, rim_width=0, size=_SMALL_WHEN_FAR.format(1.4)))),
        "assets": _assets,
        "landings": Style(single(marker(WATER_TEXT, 1.4, "square", rim_width=0))),
        "build_notes": Style(single(marker(PAPER, 2.6, "triangle", rim=MUTED, rim_width=0.3))),
        "satellites": Style(_satellites(), point_labels(_QUAY_NAME)),
    }
