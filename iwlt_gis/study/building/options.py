"""The options of ``build``, laid over a recipe."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.sources.recipes.recipe import Recipe, parse_recipe
from iwlt_gis.study.schema import LAYERS

Assignments = Iterable[str] | Mapping[str, str]

_RASTERS = ("depth", "bed_level")
_AREAS = ("area", "bbox", "place")


def with_options(
    recipe: Recipe, files: Mapping[str, Any], osm: Mapping[str, Any], fields: Assignments, crs: Assignments, **top: Any
) -> Recipe:
    """A file given as an option replaces the recipe's whole entry for that layer. None changes nothing."""
    settings = recipe.settings() | {key: value for key, value in top.items() if value is not None}
    if any(files.get(name) for name in _RASTERS):
        settings = {key: value for key, value in settings.items() if key not in _RASTERS}
    for name, file in files.items():
        if file is not None:
            settings[name] = {"file": str(file)} if name in _RASTERS else [{"file": str(file)}]
    given = {key: _bbox(value) if key == "bbox" else str(value) for key, value in osm.items() if value is not None}
    if given:
        replaced = _AREAS if given.keys() & set(_AREAS) else ()
        settings["osm"] = {key: value for key, value in settings.get("osm", {}).items() if key not in replaced} | given
    for target, column in _pairs(fields, "--field", "waterways.name=NAAM"):
        layer, _, field = target.partition(".")
        for entry in _entries(settings, layer, "--field", LAYERS):
            entry.setdefault("fields", {}).setdefault(field, {})["from"] = column
    for layer, code in _pairs(crs, "--crs", "streets=EPSG:4326"):
        for entry in _entries(settings, layer, "--crs", [*LAYERS, *_RASTERS]):
            entry["crs"] = code
    return parse_recipe(settings, "options")


def _bbox(value: str | Sequence[float]) -> list[Any]:
    sides = value.split(",") if isinstance(value, str) else list(value)
    if len(sides) != 4:
        raise InputError(f'--bbox "{value}" is not four numbers.', "Write west,south,east,north in degrees.")
    return sides


def _pairs(assignments: Assignments, option: str, example: str) -> list[tuple[str, str]]:
    if isinstance(assignments, Mapping):
        return list(assignments.items())
    pairs = []
    for text in [assignments] if isinstance(assignments, str) else assignments:
        target, _, value = text.partition("=")
        if not value.strip():
            raise InputError(f'{option} "{text}" cannot be read.', f"Write it as {option} {example}.")
        pairs.append((target.strip(), value.strip()))
    return pairs


def _entries(settings: dict[str, Any], layer: str, option: str, known: Iterable[str]) -> list[dict[str, Any]]:
    name = layer.replace("-", "_")
    if name not in known:
        raise InputError(f'{option}: there is no layer "{layer}".', choose_from(name, known))
    if not settings.get(name):
        raise InputError(f"{option} names {name}, which has no file.", f"Add --{name.replace('_', '-')} FILE.")
    return [settings[name]] if name in _RASTERS else settings[name]
