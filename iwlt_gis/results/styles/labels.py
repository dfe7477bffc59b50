"""Names on the map. They are read from a field, so that no name is ever evaluated."""

from collections.abc import Mapping

from iwlt_gis.catalogue.colours import INK, MUTED, PAPER
from iwlt_gis.results.styles.qml import tag
from iwlt_gis.results.styles.symbols import rgba

Settings = Mapping[str, object]

NAME_OR_ID = """coalesce(nullif("name", ''), "id")"""

_WRAP_AT = 28
_LONGEST_SHORT = 22
_FIRST_PART = f"regexp_substr({NAME_OR_ID}, '^(.[^,(]*)')"
_CUT = f"if(length({_FIRST_PART}) > {_LONGEST_SHORT}, left({_FIRST_PART}, {_LONGEST_SHORT - 1}) || '…', {_FIRST_PART})"
# Seen from afar, a long name stops at its first comma or bracket, or else is cut.
SHORT_WHEN_FAR = f"if(@map_scale > 5000 AND length({NAME_OR_ID}) > {_LONGEST_SHORT}, {_CUT}, {NAME_OR_ID})"

_AROUND_POINT = 0
_OVER_POINT = 1
_CURVED = 3
_AROUND_SYMBOL = 6


def _labels(value: str, font: Settings, placement: Settings, rendering: Settings) -> str:
    halo = tag(
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.6,
        bufferColor=rgba(PAPER),
        bufferJoinStyle=128,
        bufferSizeUnits="MM",
    )
    settings = tag(
        "settings",
        tag("text-style", halo, fieldName=value, isExpression=1, fontSizeUnit="Point", multilineHeight=0.9, **font),
        tag("text-format", multilineAlign=3, autoWrapLength=_WRAP_AT, useMaxLineLengthForAutoWrap=1),
        tag("placement", distUnits="MM", **placement),
        tag("rendering", drawLabels=1, **rendering),
    )
    return tag("labeling", settings, type="simple")


def _face(*, bold: bool = False, italic: bool = False) -> dict[str, object]:
    """By name too, since Qt 6 reads the weights of Qt 5 as extra light."""
    style = {(False, False): "Regular", (True, False): "Bold", (False, True): "Italic", (True, True): "Bold Italic"}
    return {"namedStyle": style[bold, italic], "fontWeight": 75 if bold else 50, "fontItalic": italic}


def _until(scale: int | None) -> dict[str, object]:
    return {"scaleVisibility": 1, "scaleMin": 0, "scaleMax": scale} if scale else {}


def point_labels(value: str = NAME_OR_ID, *, size: float = 8, bold: bool = True, until_scale: int | None = None) -> str:
    """Beside the symbol. Labels with ``until_scale`` show only when zoomed in, and give way to the others."""
    font = {"fontSize": size, "textColor": rgba(INK), **_face(bold=bold)}
    placement = {
        "placement": _AROUND_SYMBOL,
        "offsetType": 1,
        "dist": 0.5,
        "priority": 3 if until_scale else 9,
        "predefinedPositionOrder": "TR,TL,BR,BL,R,L,T,B",
    }
    return _labels(value, font, placement, {"obstacle": not until_scale, "obstacleFactor": 2, **_until(until_scale)})


def one_label_a_spot(value: str = NAME_OR_ID) -> str:
    """For a place with a row per vessel class: labels that have one position crowd out their own repeats."""
    font = {"fontSize": 7, "textColor": rgba(INK), **_face()}
    placement = {"placement": _OVER_POINT, "quadOffset": 2, "xOffset": 1.4, "yOffset": -0.8, "offsetUnits": "MM"}
    return _labels(value, font, {**placement, "priority": 6}, {"obstacle": 0})


def line_labels(colour: str, *, italic: bool, until_scale: int | None = None, value: str = '"name"') -> str:
    """Along the line, once for adjoining lines of one name."""
    font = {"fontSize": 7, "textColor": rgba(colour), **_face(italic=italic)}
    placement = {
        "placement": _CURVED,
        "placementFlags": 15,
        "dist": 0.6,
        "priority": 2 if until_scale else 5,
        "maxCurvedCharAngleIn": 20,
        "maxCurvedCharAngleOut": -20,
    }
    return _labels(value, font, placement, {"mergeLines": 1, "obstacle": 0, **_until(until_scale)})


def area_labels() -> str:
    font = {"fontSize": 7.5, "textColor": rgba(MUTED), **_face(), "capitalization": 1}
    return _labels('"name"', font, {"placement": _AROUND_POINT, "priority": 1, "fitInPolygonOnly": 1}, {"obstacle": 0})
