"""Make a Scenario from a preset, a file, the study's fleet and ``--set`` overrides."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.files import PathLike, read_settings
from iwlt_gis.core.version import FORMAT_VERSION
from iwlt_gis.model.scenario import Scenario, default_trucks
from iwlt_gis.model.scenario.settings import Hours, SettingClash
from iwlt_gis.model.scenario_keys import field_of, fields_at, setting_name

Overrides = Mapping[str, Any] | Iterable[str]
Tree = dict[str, Any]

FLEET_KEYS = ("vessel_classes", "street_vehicles")

# Pydantic names the branch of a union, such as constrained-int, as if it were a key.
_UNION_BRANCH = re.compile(r"constrained-|literal\[|function-|list\[|\[key]|str$")
# By the type of pydantic's error, or by its first word.
_WANTED = {
    "greater_than": mark("greater than {gt}"),
    "greater_than_equal": mark("greater than or equal to {ge}"),
    "less_than": mark("less than {lt}"),
    "less_than_equal": mark("less than or equal to {le}"),
    "too_short": mark("a list of at least {min_length}"),
    "too_long": mark("a list of at most {max_length}"),
    "finite": mark("a finite number"),
    "float": mark("a valid number"),
    "int": mark("a whole number"),
    "bool": mark("true or false"),
    "string": mark("a text"),
    "date": mark("a date, such as 2026-06-02"),
    "list": mark("a list, such as [1, 2]"),
    "dict": mark("a table of keys and values"),
    "model": mark("a table of keys and values"),
}


def preset_names() -> list[str]:
    return sorted(file.stem for file in (DATA_DIR / "presets").glob("*.toml"))


def read_versioned(file: PathLike, kind: str) -> Tree:
    """The keys of a scenario or a sweep. An empty file is a failed save, and no wish for the defaults."""
    settings = read_settings(file)
    if not Path(file).stat().st_size:
        raise InputError(tr("The file is empty."), tr("Save it again."), file, code="empty-file")
    if isinstance(version := settings.get("format_version"), int) and version > FORMAT_VERSION:
        cause = tr(
            "The file has format version {version}; this engine reads up to version {latest}.",
            version=version,
            latest=FORMAT_VERSION,
        )
        raise InputError(cause, tr("Update IWLT Planner."), file, [kind], code="newer-format")
    _anchor_demand_files(settings, Path(file).absolute().parent)
    return settings


def _anchor_demand_files(tree: Tree, folder: Path, parent: str = "") -> None:
    """A demand file's name is relative to the file that names it, in whichever of its tables."""
    for name, value in tree.items():
        if isinstance(value, dict):
            _anchor_demand_files(value, folder, name)
        elif "demand.file" in (name, f"{parent}.{name}") and value:
            paths = [str(folder / str(each)) for each in (value if isinstance(value, list) else [value])]
            tree[name] = paths if isinstance(value, list) else paths[0]


def scenario_settings(preset: str | None = None, file: PathLike | None = None) -> Tree:
    """The keys that a preset or a file sets. A file may start from a preset, with ``preset = "waste"``."""
    if preset is not None and file is not None:
        cause = tr("Both a preset and a scenario file were given.")
        raise InputError(cause, tr('Give one; the file may say preset = "...".'), code="preset-and-scenario")
    settings = {} if file is None else read_versioned(file, "scenario")
    preset = settings.pop("preset", preset)
    if preset is None:
        return settings
    if preset not in preset_names():
        cause = tr('There is no preset "{name}".', name=preset)
        raise InputError(cause, choose_from(str(preset), preset_names()), file or "", code="unknown-preset")
    return merged(read_settings(DATA_DIR / "presets" / f"{preset}.toml"), settings)


def make_scenario(
    settings: Mapping[str, Any] | None = None,
    overrides: Overrides | None = None,
    *,
    study_fleet: Mapping[str, Tree] | None = None,
    source: object = "scenario",
) -> Scenario:
    """Check the settings, once the study's fleet has filled in for a missing one and the overrides are applied."""
    tree = merged({"trucks": default_trucks()}, settings or {})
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
                cause = tr('{setting} has no "{name}".', setting=setting_name(key), name=name)
                remedy = tr(
                    "{hint} To add it, give its capacity, speed and other values.", hint=choose_from(name, names)
                )
                raise InputError(cause, remedy, source, [name], code="unknown-fleet-member")


def _refuse_broken_letters(tree: Tree, source: object) -> None:
    """A terminal in another encoding passes on letters that no file can hold."""
    if re.search(r"[\ud800-\udfff]", json.dumps(tree, ensure_ascii=False, skipkeys=True, default=str)):
        cause = tr("A setting has letters that are not valid Unicode.")
        raise InputError(cause, tr("Type it again."), source, code="broken-letters")


def parse_overrides(overrides: Overrides | None) -> Tree:
    """``KEY=VALUE`` texts as a dictionary. A value is read as in a scenario file, and needs no quotes."""
    if isinstance(overrides, Mapping):
        return dict(overrides)
    parsed = {}
    for text in [overrides] if isinstance(overrides, str) else overrides or ():
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals):
            cause = tr('"{text}" is not a setting.', text=text)
            raise InputError(cause, tr("Write it as KEY=VALUE, such as window_hours=8."), "--set", code="bad-override")
        parsed[key] = value if _is_text(key, value) else _parsed(value)
    return parsed


def _is_text(key: str, value: str) -> bool:
    """A district called 007 must not become a number."""
    field = field_of(key)
    if field is None or value[:1] in "\"'" or value == "null":
        return False
    if field.annotation in (list[str], str | list[str] | None, Hours, Hours | None):
        return not value.startswith("[")
    return field.annotation in (str, str | None)


def _parsed(value: str) -> Any:
    with suppress(ValueError, RecursionError):
        return tomllib.loads(f"value = {value}")["value"]
    with suppress(ValueError, RecursionError):
        return json.loads(value)
    if re.fullmatch(r"-?\d+,(\d{1,2}|\d{4,})", value):  # 1,500 could be either, so it stays text and is refused
        return float(value.replace(",", "."))
    return value


def merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Tree:
    tree = deepcopy(dict(base))
    for key, value in changes.items():
        both_tables = isinstance(value, Mapping) and isinstance(tree.get(key), Mapping)
        tree[key] = merged(tree[key], value) if both_tables else deepcopy(value)
    return tree


def _assign(tree: Tree, key: str, value: Any) -> None:
    *path, last = key.split(".")
    if len(path) > 2 and path[0] in FLEET_KEYS:  # a name may hold dots
        path = [path[0], ".".join(path[1:])]
    for step in path:
        tree = tree.setdefault(step, {})
        if not isinstance(tree, dict):
            cause = tr('"{setting}" has no keys of its own.', setting=step)
            raise InputError(cause, tr("Set {setting} as a whole.", setting=step), f"--set {key}", code="bad-override")
    tree[last] = deepcopy(value)


def _explained(error: ValidationError, source: object) -> InputError:
    faults: dict[str, list[ErrorDetails]] = {}
    for fault in error.errors():
        if isinstance(clash := fault.get("ctx", {}).get("error"), SettingClash):
            remedy = tr("Set {setting}={value}.", setting=setting_name(clash.name), value=clash.value)
            return InputError(str(clash), remedy, source, [clash.name], code="settings-clash")
        path = [str(step) for step in fault["loc"] if not _UNION_BRANCH.match(str(step))]
        faults.setdefault(".".join(path), []).append(fault)
    cause = " ".join(_fault_of(key, found) for key, found in faults.items())
    remedy = tr("{command} lists every key.", command=command_name("scenario"))
    return InputError(cause, remedy, source, faults, code="bad-setting")


def _fault_of(key: str, faults: list[ErrorDetails]) -> str:
    """A key whose type is a union has a fault for each branch."""
    fault = next((one for one in faults if one["type"] == "value_error"), faults[0])
    name = setting_name(key)
    if fault["type"] == "extra_forbidden":
        *path, last = key.split(".")
        return tr("{setting} is not a scenario key. {hint}", setting=key, hint=choose_from(last, fields_at(path)))
    if fault["type"] == "missing":
        return tr("{setting} is missing.", setting=name)
    if fault["type"] == "value_error":
        return f"{name}: {fault['ctx']['error']}"
    values = {"setting": name, "value": repr(fault["input"]), "wanted": wanted_value(fault)}
    if any("'unlimited'" in other["msg"] for other in faults[1:]):
        return tr('{setting} is {value}, but should be {wanted}, or "unlimited".', **values)
    return tr("{setting} is {value}, but should be {wanted}.", **values)


def wanted_value(fault: ErrorDetails) -> str:
    """Pydantic's own messages are in English only."""
    limits = fault.get("ctx", {})
    if fault["type"] == "literal_error":
        return tr("one of {choices}", choices=limits["expected"].replace(" or ", ", "))
    wording = _WANTED.get(fault["type"]) or _WANTED.get(fault["type"].partition("_")[0])
    return tr(wording, **limits) if wording else tr("of another kind")
