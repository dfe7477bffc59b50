"""The scenario that every option starts from, with the schema that describes its keys."""

from __future__ import annotations

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from .proposal import Settings

Schema = dict[str, Any]  # JSON Schema, as `iwlt scenario` gives it

FLEETS = ("vessel_classes", "street_vehicles")
_NO_SETTINGS = ("format_version", "name", "plan_for")


def path_of(key: str) -> list[str]:
    steps = key.split(".")
    if steps[0] in FLEETS and len(steps) > 3:  # a class's name may hold dots
        return [steps[0], ".".join(steps[1:-1]), steps[-1]]
    return steps


@dataclass(frozen=True)
class Defaults:
    schema: Schema
    values: Settings  # as nested tables

    def schema_of(self, key: str) -> Schema:
        """Empty for a key that the scenario lacks."""
        schema = self.schema
        for step in path_of(key) if key else ():
            schema = schema["properties"].get(step, {}) if "properties" in schema else _entries(schema)
            definition = self.schema["$defs"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else {}
            schema = {**definition, **schema}
        return schema

    def is_group(self, key: str) -> bool:
        return key in FLEETS or "properties" in self.schema_of(key)

    def with_settings(self, *layers: Mapping[str, object]) -> Settings:
        tree = deepcopy(self.values)
        for settings in layers:
            for key, value in settings.items():
                *groups, last = path_of(key)
                table = tree
                for group in groups:
                    if not isinstance(table.get(group), dict):
                        table[group] = {}
                    table = table[group]
                table[last] = deepcopy(value)
        return tree

    def dotted(self, tree: Mapping[str, object], prefix: str = "") -> Settings:
        settings: Settings = {}
        for name, value in tree.items():
            key = prefix + name
            if isinstance(value, dict) and self.is_group(key):
                settings |= self.dotted(value, f"{key}.")
            elif key not in _NO_SETTINGS:
                settings[key] = value
        return settings

    def differences(self, scenario: Mapping[str, Any], common: Settings) -> Settings:
        """The settings that turn the defaults and ``common`` into this whole scenario."""
        start = self.with_settings(common)
        usual = self.dotted(start)
        changed = {key: value for key, value in self.dotted(scenario).items() if usual.get(key) != value}
        for fleet in FLEETS:
            absent = [name for name in start[fleet] if scenario.get(fleet) and name not in scenario[fleet]]
            changed |= {f"{fleet}.{name}.count": 0 for name in absent}
        return changed


def _entries(schema: Schema) -> Schema:
    entries = schema.get("additionalProperties")
    return entries if isinstance(entries, dict) else {}


def value_in(tree: Settings, key: str) -> Any:
    value: Any = tree
    for step in path_of(key) if key else ():
        value = value.get(step) if isinstance(value, dict) else None
    return value
