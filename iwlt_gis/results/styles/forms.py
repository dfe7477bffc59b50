"""Edit forms for a study's layers, and readable field names for results."""

from collections.abc import Mapping

import pandas as pd

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.hours import hours_remedy
from iwlt_gis.core.hours_grammar import HOURS_PATTERN, SPACES_PATTERN
from iwlt_gis.results.styles.labels import NAME_OR_ID
from iwlt_gis.results.styles.qml import literal, options, tag, text
from iwlt_gis.study.building.defaults import DEFAULT_KINDS, PLAIN_DEFAULTS
from iwlt_gis.study.schema import NO_LIMIT, Field, Layer

Editor = tuple[str, Mapping[str, object]]  # QGIS's name for a widget, and its settings

_EMPTY = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # QGIS's code for NULL in a drop-down
_NOT_NULL = 1
_UNIQUE = 2
_EXPRESSION = 4
_ID_PREFIXES = {"structures": "B", "streets": "R", "districts": "N", "water_areas": "A", "assets": "K"}
_DRAWN_DEFAULTS: dict[str, dict[str, str | int]] = {
    "streets": {"walk": 1, "cycle": 1, "drive": 1},
    "street_vehicles": {"network": "drive"},
}
_CHOICES: dict[str | int, str] = {
    0: mark("Both ways"),
    1: mark("Along the line"),
    -1: mark("Against the line"),
    "fixed_bridge": mark("Fixed bridge"),
    "movable_bridge": mark("Movable bridge"),
    "lock": mark("Lock"),
    "barrier": mark("Barrier"),
    "turning_point": mark("Turning point"),
    "candidate": mark("Candidate"),
    "open": mark("Must open"),
    "closed": mark("Closed"),
    "water": mark("Water depot"),
    "street": mark("Street depot"),
    "walk": mark("Walking"),
    "cycle": mark("Cycling"),
    "drive": mark("Driving"),
    "quay_wall": mark("Quay wall"),
    "bridge": mark("Bridge"),
    "cellar": mark("Cellar"),
    "quay": mark("Quay"),
    "pier": mark("Pier"),
    "mooring": mark("Mooring"),
    "ferry_terminal": mark("Ferry terminal"),
}
_UNITS = {"m": "m", "km": "km", "min": "min", "kg": "kg", "t": "t", "kwh": "kWh", "kmh": "km/h"}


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
            _aliases({field.name: _label(field) for field in fields}),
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
    if words and words[-1] not in ("per", "tonne") and last in _UNITS:
        last = f"({_UNITS[last]})"
    spaced = " ".join([*words, last])
    return spaced[:1].upper() + spaced[1:]


def _label(field: Field) -> str:
    return tr("{label} ({unit})", label=tr(field.label), unit=field.unit) if field.unit else tr(field.label)


def _aliases(labels: Mapping[str, str]) -> str:
    return tag("aliases", *(tag("alias", field=field, name=label, index=-1) for field, label in labels.items()))


def _widget(name: str, kind: str, config: Mapping[str, object]) -> str:
    return tag("field", tag("editWidget", tag("config", options(config)), type=kind), name=name)


def _editor(field: Field, values: pd.Series, profiles: list[str]) -> Editor:
    # Numbers get a text box: a spin box would round them when the form is saved, and cannot easily be emptied.
    if field.type == "flag":
        yes, no = ("true", "false") if values.dtype.kind == "b" else ("1", "0")
        return _drop_down({tr("Yes"): yes, tr("No"): no})
    if field.name == "profile":
        return _drop_down({name: name for name in profiles})
    if field.choices:
        return _drop_down({tr(_CHOICES[value]): str(value) for value in field.choices})
    return "TextEdit", {"IsMultiline": False, "UseHtml": False}


def _drop_down(choices: Mapping[str, str]) -> Editor:
    return "ValueMap", {"map": [{label: value} for label, value in {**choices, tr("(not given)"): _EMPTY}.items()]}


def _check(field: Field) -> tuple[str, str] | None:
    """An expression that a value must meet, and the hint shown when it does not."""
    value = f'"{field.name}"'
    if field.type == "hours":
        typed = f"trim(regexp_replace(coalesce({value}, ''), {literal(SPACES_PATTERN)}, ' '))"
        return f"{typed} = '' OR regexp_match({typed}, {literal(HOURS_PATTERN)})", hours_remedy()
    if field.type not in ("number", "integer") or field.choices or field.may_be_negative:
        return None
    if field.is_limit:
        hint = tr("Write 0 or more, or -1 for no limit. Leave it empty if unknown.")
        return f"{value} IS NULL OR {value} >= 0 OR {value} = {NO_LIMIT}", hint
    return f"{value} IS NULL OR {value} >= 0", tr("Write 0 or more. Leave it empty if unknown.")


def _defaults(layer: Layer) -> dict[str, str]:
    values = {**PLAIN_DEFAULTS.get(layer.name, {}), **_DRAWN_DEFAULTS.get(layer.name, {})}
    if layer.name in DEFAULT_KINDS:
        values["kind"] = DEFAULT_KINDS[layer.name]
    defaults = {name: literal(value) if isinstance(value, str) else str(value) for name, value in values.items()}
    if layer.key == "id":
        prefix = _ID_PREFIXES.get(layer.name, layer.name[0].upper())
        numbered = f"""regexp_match("id", '^{prefix}[0-9]{{1,9}}$')"""
        highest = f"""aggregate(@layer, 'max', to_int(substr("id", 2)), {numbered})"""
        defaults["id"] = f"'{prefix}' || (coalesce({highest}, 0) + 1)"
    return defaults
