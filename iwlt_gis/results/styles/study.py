"""A study's layers, drawn so that an edit shows at once."""

from iwlt_gis.results.pictures import palette
from iwlt_gis.results.styles.base_map import BASE_MAP, CANAL, CANAL_NAMES, STREET, STREET_NAMES
from iwlt_gis.results.styles.labels import SHORT_WHEN_FAR, point_labels
from iwlt_gis.results.styles.qml import Style
from iwlt_gis.results.styles.renderers import rules, single
from iwlt_gis.results.styles.symbols import along, arrow, cross, line, marker

_OPEN = 'NOT coalesce("closed", 0)'
_UNKNOWN = (
    '"profile" IS NULL AND (coalesce("width_m", "max_beam_m") IS NULL OR coalesce("depth_m", "max_draught_m") IS NULL)'
)
_SMALL_WHEN_FAR = "clamp({0} / 2, {0} * 9000 / @map_scale, {0})"

_WATERWAYS = rules(
    ("Limits known", f"{_OPEN} AND NOT ({_UNKNOWN})", CANAL + line(palette.BLUES[2], 0.4)),
    ("Width or depth unknown", f"{_OPEN} AND {_UNKNOWN}", CANAL + line(palette.BLUES[2], 0.4, dashed=True)),
    ("Closed", '"closed"', CANAL + line(palette.LOSS, 0.7) + along(cross(palette.LOSS, 2))),
    ("One way", '"oneway" IN (1, -1)', along(arrow(palette.VESSEL, 2, angle='if("oneway" = -1, 180, 0)'))),
)
_BRIDGE_SIZE = _SMALL_WHEN_FAR.format(2.2)
_STRUCTURES = rules(
    ("Closed, or a barrier", """"closed" OR "kind" = 'barrier'""", cross(palette.LOSS, 2.2)),
    ("Lock", f"""{_OPEN} AND "kind" = 'lock'""", marker(palette.INK, 2.6, "pentagon")),
    (
        "Movable bridge",
        f"""{_OPEN} AND "kind" = 'movable_bridge'""",
        marker(palette.PAPER, 2.2, "diamond", rim=palette.INK, size=_BRIDGE_SIZE),
    ),
    ("Fixed bridge", "ELSE", marker(palette.MUTED, 2.2, "diamond", size=_BRIDGE_SIZE)),
)
_SATELLITES = rules(
    ("Must open", """"status" = 'open'""", marker(palette.WARMS[3], 3.8, rim=palette.INK, rim_width=0.3)),
    ("Candidate", "ELSE", marker(palette.WARMS[1], 3.2, rim=palette.INK, rim_width=0.3)),
    ("Closed", """"status" = 'closed'""", cross(palette.MUTED, 2.2)),
)
# A whole city's candidates would bury the map in names, so there only those that must open have one.
_CROWDED = """@map_scale > 10000 AND aggregate(@layer, 'count', "id") > 30"""
_QUAY_NAME = f"""if({_CROWDED} AND coalesce("status", '') <> 'open', NULL, {SHORT_WHEN_FAR})"""
_CLEARANCE = """if("clearance_m" > 0, format_number("clearance_m", 2) || ' m', NULL)"""

STUDY = {
    **BASE_MAP,
    "waterways": Style(_WATERWAYS, CANAL_NAMES),
    "structures": Style(_STRUCTURES, point_labels(_CLEARANCE, size=7, bold=False, until_scale=4000)),
    "streets": Style(rules(("Open", "ELSE", STREET), ("Closed", '"closed"', line(palette.LOSS, 0.5))), STREET_NAMES),
    "customers": Style(single(marker(palette.VEHICLE, 1.4, rim_width=0, size=_SMALL_WHEN_FAR.format(1.4)))),
    "build_notes": Style(single(marker(palette.PAPER, 2.6, "triangle", rim=palette.MUTED, rim_width=0.3))),
    "satellites": Style(_SATELLITES, point_labels(_QUAY_NAME)),
}
