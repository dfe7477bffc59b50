"""QML, the XML in which QGIS keeps a layer's style, in the dialect that 3.22 and every later version reads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from iwlt_gis.catalogue.messages import Message, stored
from iwlt_gis.core.text import without_controls

_OPTION_TYPES = {bool: "bool", int: "int", float: "double"}


@dataclass(frozen=True, slots=True)
class Style:
    renderer: str = ""
    labels: str = ""
    timed: bool = False  # follows the temporal controller


Meta = Mapping[str, Any]
# Draws one layer, given its rows and the file's meta table.
Styler = Callable[[pd.DataFrame, Meta], Style]
# By layer. Made when they are needed, since their legends are in the language of the moment.
Styles = dict[str, Style | Styler]


def tag(element: str, /, *children: str, **attributes: object) -> str:
    """A translated attribute gets a twin, ``iwlt-NAME``, from which the plugin shows it in its reader's language."""
    attributes |= {f"iwlt-{name}": stored(value) for name, value in attributes.items() if isinstance(value, Message)}
    if "label" in attributes:  # a printed legend evaluates what stands between [% and %]
        attributes["label"] = str(attributes["label"]).replace("[%", "[ %")
    written = "".join(f' {name}="{_attribute(value)}"' for name, value in attributes.items())
    return f"<{element}{written}>{''.join(children)}</{element}>"


def text(value: object) -> str:
    return escape(without_controls(str(value))).replace("\n", "&#10;").replace("\t", "&#9;")


def _attribute(value: object) -> str:
    return text(int(value) if isinstance(value, bool) else value)


def options(value: object, name: str | None = None) -> str:
    """Nested dictionaries and lists, as QGIS writes a QVariant."""
    named = {} if name is None else {"name": name}
    if isinstance(value, Mapping):
        return tag("Option", *(options(item, key) for key, item in value.items()), type="Map", **named)
    if isinstance(value, list):
        return tag("Option", *map(options, value), type="List", **named)
    written = str(value).lower() if isinstance(value, bool) else value
    return tag("Option", type=_OPTION_TYPES.get(type(value), "QString"), value=written, **named)


def literal(value: object) -> str:
    """A name as a string in a QGIS expression."""
    return "'" + str(value).replace("\\", "\\\\").replace("'", "''") + "'"


def document(style: Style, form: str) -> str:
    clock = tag("temporal", enabled=True, mode=2, startField="start_time", endField="end_time", limitMode=0)
    parts = (style.renderer, style.labels, clock if style.timed else "", form)
    return "<!DOCTYPE qgis>" + tag("qgis", *parts, version="3.22.0", labelsEnabled=bool(style.labels))
