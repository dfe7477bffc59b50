"""The scenario's keys, listed from its schema."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypedDict, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from iwlt_gis.catalogue import remedies
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario.settings import Tag

_FLEETS = ("vessel_classes", "street_vehicles", "trucks.diesel", "trucks.electric")


@dataclass(frozen=True, slots=True)
class Key:
    """Its texts are in English, as the catalogue knows them: show them through ``tr``."""

    name: str
    value: str  # as JSON
    meaning: str
    label: str
    unit: str
    tags: tuple[Tag, ...]
    choices: dict[str, str]
    is_default: bool


def keys_of(settings: BaseModel, prefix: str = "") -> Iterator[Key]:
    plain = settings.model_dump(mode="json")
    for name, field in type(settings).model_fields.items():
        value = getattr(settings, name)
        if isinstance(value, BaseModel):
            yield from keys_of(value, f"{prefix}{name}.")
        elif isinstance(value, dict) and any(isinstance(member, BaseModel) for member in value.values()):
            for key, member in value.items():
                yield from keys_of(member, f"{prefix}{name}.{key}.")
        else:
            extra = _extra(field)
            yield Key(
                prefix + name,
                json.dumps(plain[name], ensure_ascii=False),
                field.description or "",
                field.title or name,
                extra["unit"],
                tuple(extra["tags"]),
                extra["choices"],
                is_default=value == field.default,
            )


class Assumption(TypedDict):
    """A setting as a plan stores it for its report. The texts are in English, to be shown through ``tr``."""

    key: str
    label: str
    value: object
    unit: str
    choice: str | None  # the label of the value, if it has one


def assumptions(scenario: Scenario) -> list[Assumption]:
    """The main keys, and every other that differs from its default. The fleets have tables of their own."""
    return [
        {
            "key": key.name,
            "label": key.label,
            "value": json.loads(key.value),
            "unit": key.unit,
            "choice": key.choices.get(str(json.loads(key.value))),
        }
        for key in keys_of(scenario)
        if ("main" in key.tags or not key.is_default) and not key.name.startswith(_FLEETS)
    ]


def tagged_values(settings: BaseModel, tag: Tag) -> tuple[object, ...]:
    """The values of the keys with this tag, as the key of a cache. A fleet's members are asked one by one."""
    values: list[object] = []
    for name, field in type(settings).model_fields.items():
        value = getattr(settings, name)
        if isinstance(value, BaseModel):
            values += tagged_values(value, tag)
        elif tag in _extra(field)["tags"]:
            values.append(tuple(value) if isinstance(value, list) else value)
    return tuple(values)


def key_listing(scenario: Scenario) -> str:
    return "\n".join(f"{f'{key.name} = {key.value}':<52} # {tr(key.meaning)}" for key in keys_of(scenario))


def fields_at(path: Iterable[int | str]) -> dict[str, FieldInfo]:
    """The keys that the schema allows under a path."""
    model: object = Scenario
    for step in path:
        if isinstance(model, type) and issubclass(model, BaseModel):
            model = getattr(model.model_fields.get(str(step)), "annotation", None)
        else:
            model = next(reversed(get_args(model)), None)  # a fleet's member, by its name
    return dict(getattr(model, "model_fields", {}))


def field_of(key: str) -> FieldInfo | None:
    *path, last = key.split(".")
    return fields_at(path).get(last)


def setting_name(key: str) -> str:
    """How a remedy names a scenario key: as itself on the command line, and by its label in the dock."""
    field = field_of(key)
    if field is None or not remedies.asked_from_qgis():
        return key
    return remedies.quoted(tr(field.title or key))


def schema_texts(model: type[BaseModel] = Scenario) -> Iterator[str]:
    """Every label, help text and unit, for the translations."""
    for field in model.model_fields.values():
        extra = _extra(field)
        yield from filter(None, (field.title, field.description, extra["unit"], *extra["choices"].values()))
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, BaseModel):
                yield from schema_texts(inner)


def _extra(field: FieldInfo) -> dict[str, Any]:
    if not isinstance(field.json_schema_extra, dict):
        raise TypeError("Every key must be declared with key().")
    return field.json_schema_extra
