"""Make a Scenario from a preset, a file, the study's fleet and ``--set`` overrides."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.files import PathLike, read_settings
from iwlt_gis.core.version import FORMAT_VERSION
from iwlt_gis.model.scenario import Scenario, default_trucks

Overrides = Mapping[str, Any] | Iterable[str]
Tree = dict[str, Any]

FLEET_KEYS = ("vessel_classes", "street_vehicles")


def preset_names() -> list[str]:
    return sorted(file.stem for file in (DATA_DIR / "presets").glob("*.toml"))


def read_versioned(file: PathLike, kind: str) -> Tree:
    """The keys of a scenario or a sweep. An empty file is a failed save, and no wish for the defaults."""
    settings = read_settings(file)
    if not Path(file).stat().st_size:
        raise InputError("The file is empty.", "Save it again.", file)
    if isinstance(version := settings.get("format_version"), int) and version > FORMAT_VERSION:
        cause = f"The {kind} has format version {version}; this engine reads up to version {FORMAT_VERSION}."
        raise InputError(cause, "Update IWLT Planner.", file)
    return settings


def scenario_settings(preset: str | None = None, file: PathLike | None = None) -> Tree:
    """The keys that a preset or a file sets. A file may start from a preset, with ``preset = "waste"``."""
    if preset is not None and file is not None:
        raise InputError("Both a preset and a scenario file were given.", 'Give one; the file may say preset = "...".')
    settings = {} if file is None else read_versioned(file, "scenario")
    preset = settings.pop("preset", preset)
    if preset is None:
        return settings
    if preset not in preset_names():
        raise InputError(f'There is no preset "{preset}".', choose_from(str(preset), preset_names()), file or "")
    return _merged(read_settings(DATA_DIR / "presets" / f"{preset}.toml"), settings)


def make_scenario(
    settings: Mapping[str, Any] | None = None,
    overrides: Overrides | None = None,
    *,
    study_fleet: Mapping[str, Tree] | None = None,
    source: object = "scenario",
) -> Scenario:
    """Check the settings, once the study's fleet has filled in for a missing one and the overrides are applied."""
    tree = _merged({"trucks": default_trucks()}, settings or {})
    for key in FLEET_KEYS:
        if not tree.get(key):
            tree[key] = deepcopy((study_fleet or {}).get(key, {}))
    known = {key: list(tree[key]) for key in FLEET_KEYS if isinstance(tree[key], dict)}
    for key, value in parse_overrides(overrides).items():
        _assign(tree, key, value)
    _refuse_mistyped_names(tree, known, source)
    _refuse_broken_letters(tree, source)
    try:
        return Scenario.model_validate(tree)
    except ValidationError as error:
        raise _explained(error, source) from error


def _refuse_mistyped_names(tree: Tree, known: Mapping[str, list[str]], source: object) -> None:
    """An override may add a class or type, but one that gives no more than a value or two has a slip in its name."""
    for key, names in known.items():
        for name, values in tree[key].items() if isinstance(tree[key], dict) else ():
            is_whole = isinstance(values, dict) and {"capacity", "speed_kmh"} <= values.keys()
            if names and name not in names and not is_whole:
                remedy = f"{choose_from(name, names)} To add it, give its capacity, speed and other values."
                raise InputError(f'{key} has no "{name}".', remedy, source, [name])


def _refuse_broken_letters(tree: Tree, source: object) -> None:
    """A terminal in another encoding passes on letters that no file can hold."""
    if re.search(r"[\ud800-\udfff]", json.dumps(tree, ensure_ascii=False, skipkeys=True, default=str)):
        raise InputError("A setting has letters that are not valid Unicode.", "Type it again.", source)


def parse_overrides(overrides: Overrides | None) -> Tree:
    """``KEY=VALUE`` texts as a dictionary. A value is read as in a scenario file, and needs no quotes."""
    if isinstance(overrides, Mapping):
        return dict(overrides)
    parsed = {}
    for text in [overrides] if isinstance(overrides, str) else overrides or ():
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise InputError(f'"{text}" is not a setting.', "Write it as KEY=VALUE, such as window_hours=8.", "--set")
        parsed[key] = value if _is_text(key) and value[:1] not in "\"'" and value != "null" else _parsed(value)
    return parsed


def _is_text(key: str) -> bool:
    """A district called 007 must not become a number."""
    field = _fields_at(key.split(".")[:-1]).get(key.rpartition(".")[2])
    return field is not None and field.annotation in (str, str | None)


def _parsed(value: str) -> Any:
    with suppress(ValueError, RecursionError):
        return tomllib.loads(f"value = {value}")["value"]
    with suppress(ValueError, RecursionError):
        return json.loads(value)
    if re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})", value):  # 1,500 could be either, so it stays text and is refused
        return float(value.replace(",", "."))
    return value


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Tree:
    tree = deepcopy(dict(base))
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(tree.get(key), Mapping)
        tree[key] = _merged(tree[key], value) if both_tables else deepcopy(value)
    return tree


def _assign(tree: Tree, key: str, value: Any) -> None:
    *path, last = key.split(".")
    if len(path) > 2 and path[0] in FLEET_KEYS:  # a name may hold dots
        path = [path[0], ".".join(path[1:])]
    for step in path:
        tree = tree.setdefault(step, {})
        if not isinstance(tree, dict):
            raise InputError(f'"{step}" has no keys of its own.', f"Set {step} as a whole.", f"--set {key}")
    tree[last] = deepcopy(value)


def _fields_at(path: Iterable[int | str]) -> dict[str, Any]:
    """The keys that the schema allows under a path."""
    model: Any = Scenario
    for step in path:
        if isinstance(model, type) and issubclass(model, BaseModel):
            model = getattr(model.model_fields.get(str(step)), "annotation", None)
        else:
            model = next(reversed(get_args(model)), None)
    return dict(getattr(model, "model_fields", {}))


def _explained(error: ValidationError, source: object) -> InputError:
    causes: dict[str, list[str]] = {}
    for problem in error.errors():
        # Pydantic names the branch of a union, such as constrained-int, as if it were a key.
        path = [str(step) for step in problem["loc"] if not re.match(r"constrained-|literal\[|\[key]", str(step))]
        if problem["type"] == "extra_forbidden":
            cause = f"is not a scenario key. {choose_from(path[-1], _fields_at(path[:-1])).rstrip('.')}"
        elif problem["type"] == "missing":
            cause = "is missing"
        elif problem["type"] == "value_error":
            cause = str(problem["ctx"]["error"]).rstrip(".")
        else:
            cause = f"is {problem['input']!r}, but {problem['msg'].removeprefix('Input ')}"
        causes.setdefault(".".join(path), []).append(cause)
    lines = [f"{key} {found[0]}".strip() + _alternative(found) for key, found in causes.items()]
    text = " ".join(line if line.endswith("?") else f"{line}." for line in lines)
    return InputError(text, "`iwlt scenario` lists every key.", source, features=causes)


def _alternative(causes: list[str]) -> str:
    return ', or "unlimited"' if any("'unlimited'" in cause for cause in causes[1:]) else ""
