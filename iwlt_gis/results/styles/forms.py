"""Edit forms for a study's layers, and readable field names for results."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from iwlt_gis.results.styles.labels import NAME_OR_ID
from iwlt_gis.results.styles.qml import literal, options, tag, text
from iwlt_gis.study.schema import NO_LIMIT, Field, Layer

_EMPTY = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # QGIS's code for NULL in a drop-down
_NOT_NULL = 1
_UNIQUE = 2
_EXPRESSION = 4
_DIRECTIONS = {0: "Both ways", 1: "Along the line", -1: "Against the line"}
_ID_PREFIXES = {"structures": "B", "streets": "R", "districts": "N", "water_areas": "A", "assets": "K"}
_DEFAULTS: dict[str, dict[str, str | int]] = {
    "waterways": {"oneway": 0, "closed": 0},
    "structures": {"kind": "fixed_bridge", "closed": 0},
    "streets": {"closed": 0, "walk": 1, "cycle": 1, "drive": 1, "oneway_cycle": 0, "oneway_drive": 0},
    "satellites": {"status": "candidate"},
    "depots": {"kind": "water"},
    "street_vehicles": {"network": "drive"},
}
_CLOCK = " *[0-9]{1,2}([:.h][0-9]{2}(:00)?)? *"
_HOURS = f"^{_CLOCK}[-–—]{_CLOCK}([,;]{_CLOCK}[-–—]{_CLOCK})*$"


def edit_form(layer: Layer, layers: Mapping[str, pd.DataFrame]) -> str:
    frame = layers[layer.name]
    fields = [field for field in layer.fields if field.name in frame]
    profiles = list(layers["profiles"]["name"].dropna()) if "profiles" in layers else []
    widgets = [_widget(field.name, *_editor(field, frame[field.name], profiles)) for field in fields]
    checks = {field.name: check for field in fields if (check := _check(field))}
    constraints = [tag("constraint", field=name, constraints=_EXPRESSION, exp_strength=1) for name in checks]
    key = tag("constraint", field=layer.key, constraints=_NOT_NULL | _UNIQUE, notnull_strength=1, unique_strength=1)
    expressions = (tag("constraint", field=name, exp=rule, desc=hint) for name, (rule, hint) in checks.items())
    defaults = (tag("default", field=name, expression=value) for name, value in _defaults(layer).items())
    return "".join(
        (
            tag("fieldConfiguration", _widget("fid", "Hidden", {}), *widgets),
            _aliases({field.name: f"{field.label} ({field.unit})" if field.unit else field.label for field in fields}),
            tag("defaults", *defaults),
            tag("constraints", key, *constraints),
            tag("constraintExpressions", *expressions),
            tag("previewExpression", text(NAME_OR_ID if layer.key == "id" else f'"{layer.key}"')),
        )
    )


def result_form(frame: pd.DataFrame) -> str:
    names = [str(name) for name in frame.columns if name != "geometry"]
    preview = tag("previewExpression", text(NAME_OR_ID)) if {"id", "name"} <= set(names) else ""
    return _aliases({name: heading(name) for name in names}) + preview


def heading(field: str) -> str:
    """``length_m`` as ``Length (m)``."""
    *words, last = field.split("_")
    if words and words[-1] not in ("per", "tonne") and last in ("m", "km", "min", "kg", "t", "kwh", "kmh"):
        last = f"({last.replace('kwh', 'kWh').replace('kmh', 'km/h')})"
    return " ".join([*words, last])[:1].upper() + " ".join([*words, last])[1:]


def _aliases(labels: Mapping[str, str]) -> str:
    return tag("aliases", *(tag("alias", field=field, name=label, index=-1) for field, label in labels.items()))


def _widget(name: str, kind: str, config: Mapping[str, Any]) -> str:
    return tag("field", tag("editWidget", tag("config", options(config)), type=kind), name=name)


def _editor(field: Field, values: pd.Series, profiles: list[str]) -> tuple[str, dict[str, Any]]:
    # Numbers get a text box: a spin box would round them when the form is saved, and cannot easily be emptied.
    if field.type == "flag":
        yes, no = ("true", "false") if values.dtype.kind == "b" else ("1", "0")
        return _drop_down({"Yes": yes, "No": no})
    if field.name == "profile":
        return _drop_down({name: name for name in profiles})
    if field.choices:
        return _drop_down({_choice(value): str(value) for value in field.choices})
    return "TextEdit", {"IsMultiline": False, "UseHtml": False}


def _choice(value: str | int) -> str:
    return _DIRECTIONS[value] if isinstance(value, int) else heading(value)


def _drop_down(choices: Mapping[str, str]) -> tuple[str, dict[str, Any]]:
    return "ValueMap", {"map": [{label: value} for label, value in {**choices, "(not given)": _EMPTY}.items()]}


def _check(field: Field) -> tuple[str, str] | None:
    """An expression that a value must meet, and the hint shown when it does not."""
    value = f'"{field.name}"'
    if field.type == "hours":
        return f"coalesce({value}, '') = '' OR regexp_match({value}, '{_HOURS}')", "Such as 07:00-11:00, 20:00-02:00"
    if field.type not in ("number", "integer") or field.choices or field.name in ("level", "level_m"):
        return None
    if field.is_limit:
        hint = f"0 or more; {NO_LIMIT} for no limit; empty if unknown"
        return f"{value} IS NULL OR {value} >= 0 OR {value} = {NO_LIMIT}", hint
    return f"{value} IS NULL OR {value} >= 0", "0 or more; empty if unknown"


def _defaults(layer: Layer) -> dict[str, str]:
    defaults = {name: literal(v) if isinstance(v, str) else str(v) for name, v in _DEFAULTS.get(layer.name, {}).items()}
    if layer.key == "id":
        prefix = _ID_PREFIXES.get(layer.name, layer.name[0].upper())
        numbered = f"""regexp_match("id", '^{prefix}[0-9]{{1,9}}$')"""
        highest = f"""aggregate(@layer, 'max', to_int(substr("id", 2)), {numbered})"""
        defaults["id"] = f"'{prefix}' || (coalesce({highest}, 0) + 1)"
    return defaults
