"""The scenario's keys, listed from its schema."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from pydantic import BaseModel

from iwlt_gis.model.scenario import Scenario


@dataclass(frozen=True, slots=True)
class Key:
    name: str
    value: str
    meaning: str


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
            yield Key(prefix + name, json.dumps(plain[name], ensure_ascii=False), field.description or "")


def key_listing(scenario: Scenario) -> str:
    return "\n".join(f"{f'{key.name} = {key.value}':<52} # {key.meaning}" for key in keys_of(scenario))


def setting_name(key: str) -> str:
    """How a remedy names a scenario key: as itself on the command line, and by its label in the dock."""
    return key
