"""A stored style, less all that could run code, fetch something or read beyond its layer.

QGIS acts on some parts of a style as it reads them, so it never sees the stored one. It gets a copy of only the
elements, attributes and functions listed here: the vocabulary of the engine's own styles, and little more.
"""

from __future__ import annotations

import re

from qgis.core import QgsExpression, QgsLayerMetadata, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ..catalogue.fleet_names import fleet_name
from ..catalogue.messages import restored, tr

_SECTIONS = {
    "renderer-v2": "type attr symbollevels enableorderby",
    "labeling": "type",
    "temporal": "enabled mode startField endField limitMode",
    "fieldConfiguration": "",
    "aliases": "",
    "defaults": "",
    "constraints": "",
    "constraintExpressions": "",
    "previewExpression": "",
}
_OF_ONE_FIELD = {
    "field": "name",
    "alias": "field name index",
    "default": "field expression",
    "constraint": "field constraints exp desc exp_strength notnull_strength unique_strength",
}
_PARTS = {
    **_OF_ONE_FIELD,
    **dict.fromkeys(("categories", "ranges", "symbols", "source-symbol", "orderby", "classes"), ""),
    **dict.fromkeys(("data_defined_properties", "settings", "config"), ""),
    "rules": "key",
    "rule": "key label filter symbol",
    "category": "value label symbol render",
    "range": "lower upper label symbol render",
    "orderByClause": "asc nullsFirst",
    "data-defined-size-legend": "type title",
    "class": "size label",
    "symbol": "name type alpha clip_to_extent",
    "layer": "class enabled pass",
    "Option": "name type value",
    "editWidget": "type",
    "text-style": "fieldName isExpression fontSize fontSizeUnit fontWeight fontItalic textColor capitalization "
    "multilineHeight namedStyle",
    "text-buffer": "bufferDraw bufferSize bufferSizeUnits bufferColor bufferJoinStyle",
    "text-format": "multilineAlign autoWrapLength useMaxLineLengthForAutoWrap",
    "placement": "placement placementFlags priority dist distUnits offsetType offsetUnits xOffset yOffset quadOffset "
    "predefinedPositionOrder maxCurvedCharAngleIn maxCurvedCharAngleOut fitInPolygonOnly",
    "rendering": "drawLabels obstacle obstacleFactor mergeLines scaleVisibility scaleMin scaleMax",
}
# The attribute that says what kind of thing an element is, and the kinds that name no file.
_KINDS = {
    "renderer-v2": ("type", "singleSymbol|categorizedSymbol|graduatedSymbol|RuleRenderer"),
    "labeling": ("type", "simple"),
    "layer": ("class", "SimpleMarker|SimpleLine|SimpleFill|EllipseMarker|MarkerLine|GeometryGenerator"),
    "editWidget": ("type", "|TextEdit|ValueMap|Hidden|Range|CheckBox"),
    "Option": ("type", "|invalid|Map|List|QString|bool|int|double"),
}
_EXPRESSION_ATTRIBUTES = ("attr", "filter", "fieldName", "expression", "exp")
_EXPRESSION_ELEMENTS = ("orderByClause", "previewExpression")
_FUNCTIONS = {
    *("if", "coalesce", "nullif", "var", "aggregate", "array", "array_find"),
    *("abs", "clamp", "floor", "round", "sqrt", "min", "max", "to_int", "format_number"),
    *("concat", "left", "substr", "trim", "regexp_match", "regexp_replace", "regexp_substr"),
    *("to_datetime", "format_date", "minute"),
    *("$geometry", "$currentfeature", "geometry", "length", "line_interpolate_point", "line_interpolate_angle"),
}
_VARIABLES = {"layer", "map_scale", "map_start_time"}
_QUOTED_OR_COMMENT = re.compile(r"""'(?:[^'\\]|\\.)*'|"[^"]*"|(--|/\*)""", re.DOTALL)


class _UnsafeError(Exception):
    pass


def safe_style(qml: str) -> tuple[QDomDocument, list[str]]:
    """The copy, and the sections and fields' settings that had to be left out of it whole."""
    stored = QDomDocument()
    copy = QDomDocument()
    refused = list[str]()
    stored.setContent(qml)
    root = copy.createElement("qgis")
    root.setAttribute("version", "3.22.0")
    root.setAttribute("labelsEnabled", stored.documentElement().attribute("labelsEnabled", "0"))
    copy.appendChild(root)
    _copy_children(stored.documentElement(), root, _SECTIONS, refused)
    return copy, refused


def _copy_children(source: QDomElement, target: QDomElement, allowed: dict[str, str], refused: list[str]) -> None:
    child = source.firstChildElement()
    while not child.isNull():
        tag = child.tagName()
        try:
            if tag in allowed:
                copy = _bare_copy(child, allowed[tag].split(), target.ownerDocument())
                _copy_children(child, copy, _PARTS, refused)
                target.appendChild(copy)
        except (_UnsafeError, RecursionError):
            if tag not in _SECTIONS and tag not in _OF_ONE_FIELD:
                raise
            refused.append(tag)
        child = child.nextSiblingElement()


def _bare_copy(element: QDomElement, attributes: list[str], document: QDomDocument) -> QDomElement:
    tag = element.tagName()
    values = {name: _translated(element, name) for name in attributes if element.hasAttribute(name)}
    text = element.text() if tag in _EXPRESSION_ELEMENTS else ""
    if not (_is_known_kind(tag, values) and all(map(_is_harmless, [text, *_expressions(tag, values)]))):
        raise _UnsafeError
    if _shows_html(tag, values):
        raise _UnsafeError
    copy = document.createElement(tag)
    for name, value in values.items():
        copy.setAttribute(name, inert(value) if name in ("label", "title") else value)
    if text:
        copy.appendChild(document.createTextNode(text))
    return copy


def _translated(element: QDomElement, name: str) -> str:
    """An attribute, in the reader's language whatever language made the file."""
    if element.hasAttribute(f"iwlt-{name}"):
        return restored(element.attribute(f"iwlt-{name}"))
    value = element.attribute(name)
    # Release 0.1 stored its legends in English alone.
    if name not in ("label", "title"):
        return value
    return fleet_name(value) if element.tagName() == "category" else tr(value)


def _is_known_kind(tag: str, values: dict[str, str]) -> bool:
    return tag not in _KINDS or values.get(_KINDS[tag][0], "") in _KINDS[tag][1].split("|")


def _expressions(tag: str, values: dict[str, str]) -> list[str]:
    if tag == "Option" and re.search("expression$|^geometryModifier$", values.get("name", "")):
        return [values.get("value", "")]
    return [values[name] for name in _EXPRESSION_ATTRIBUTES if name in values]


def _shows_html(tag: str, values: dict[str, str]) -> bool:
    if tag == "Option":
        return values.get("name") == "UseHtml" and values.get("value") not in ("false", "0")
    return "<" in values.get("name" if tag == "alias" else "desc", "")


def _is_harmless(text: str) -> bool:
    if text in ("", "ELSE"):
        return True
    expression = QgsExpression(text)
    # QGIS joins the filters of a renderer into one, where half an expression or a comment would change the rest.
    if expression.hasParserError() or any(_QUOTED_OR_COMMENT.findall(text)):
        return False
    return set(expression.referencedFunctions()) <= _FUNCTIONS and set(expression.referencedVariables()) <= _VARIABLES


def inert(label: str) -> str:
    """It looks the same, but a print layout's legend does not evaluate its ``[% … %]``."""
    return label.replace("[%", "[\N{WORD JOINER}%")


def keep_texts_plain(layer: QgsVectorLayer) -> None:
    """Without a map tip of its own, QGIS shows a feature's name as a web page. So it does the file's metadata."""
    names = "".join(f'"{name}", ' for name in ("name", "id") if name in layer.fields().names())
    layer.setMapTipTemplate(f"[% replace(replace(to_string(coalesce({names}$id)), '&', '&amp;'), '<', '&lt;') %]")
    layer.setMetadata(QgsLayerMetadata())
