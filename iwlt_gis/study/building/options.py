"""The options of ``build``, laid over a recipe."""

from collections.abc import Iterable, Mapping
from typing import Any

from iwlt_gis.catalogue.commands import COMMANDS
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.recipes.recipe import Recipe, parse_recipe
from iwlt_gis.study.schema import LAYERS

Assignments = Iterable[str] | Mapping[str, str]

_RASTERS = ("depth", "bed_level")
_AREAS = ("area", "bbox", "place")


def with_options(
    recipe: Recipe,
    files: Mapping[str, PathLike | None],
    osm: Mapping[str, object],
    fields: Assignments,
    crs: Assignments,
    **top: float | None,
) -> Recipe:
    """A file given as an option replaces the recipe's whole entry for that layer. None changes nothing."""
    settings = recipe.settings()
    settings.update({key: value for key, value in top.items() if value is not None})
    if any(files.get(name) for name in _RASTERS):
        settings = {key: value for key, value in settings.items() if key not in _RASTERS}
    for name, file in files.items():
        if file is not None:
            settings[name] = {"file": str(file)} if name in _RASTERS else [{"file": str(file)}]
    given = {key: _bbox(value) if key == "bbox" else str(value) for key, value in osm.items() if value is not None}
    if given:
        replaced = _AREAS if given.keys() & set(_AREAS) else ()
        settings["osm"] = {key: value for key, value in settings.get("osm", {}).items() if key not in replaced} | given
    for target, column in _pairs(fields, "fields", "waterways.name=NAAM"):
        layer, _, field = target.partition(".")
        for entry in _entries(settings, layer, "fields", LAYERS):
            entry.setdefault("fields", {}).setdefault(field, {})["from"] = column
    for layer, code in _pairs(crs, "crs", "streets=EPSG:4326"):
        for entry in _entries(settings, layer, "crs", [*LAYERS, *_RASTERS]):
            entry["crs"] = code
    return parse_recipe(settings, "options")


def _bbox(value: object) -> list[object]:
    sides: list[object] = list(value) if isinstance(value, Iterable) else []
    if isinstance(value, str):
        sides = [*value.split(",")]
    if len(sides) != 4:
        cause = tr('{option} "{text}" is not four numbers.', option=option_name("build", "bbox"), text=value)
        raise InputError(cause, tr("Write west,south,east,north in degrees."), code="invalid-option")
    return sides


def _pairs(assignments: Assignments, option: str, example: str) -> list[tuple[str, str]]:
    if isinstance(assignments, Mapping):
        return list(assignments.items())
    pairs = []
    for text in [assignments] if isinstance(assignments, str) else assignments:
        target, _, value = text.partition("=")
        if not value.strip():
            cause = tr('{option} "{text}" cannot be read.', option=option_name("build", option), text=text)
            raise InputError(cause, tr("Write it as {example}.", example=example), code="invalid-option")
        pairs.append((target.strip(), value.strip()))
    return pairs


def _entries(settings: dict[str, Any], layer: str, option: str, known: Iterable[str]) -> list[dict[str, Any]]:
    name = layer.replace("-", "_")
    names = {"option": option_name("build", option), "layer": layer}
    if name not in known:
        cause = tr('There is no layer "{layer}" for {option}.', **names)
        raise InputError(cause, choose_from(name, known), code="unknown-layer")
    if not settings.get(name):
        cause = tr("{option} names {layer}, which has no file.", **names)
        raise InputError(cause, remedy_for_no_file(name), code="no-file")
    entries: list[dict[str, Any]] = [settings[name]] if name in _RASTERS else settings[name]
    return entries


def remedy_for_no_file(layer: str) -> str:
    if any(option.name == layer for option in COMMANDS["build"].options):
        return tr("Give one with {option}, or as file in the recipe.", option=option_name("build", layer))
    return tr("Give one as file in the recipe.")
