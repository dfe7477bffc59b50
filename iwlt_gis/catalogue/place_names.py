"""Names of quays and depots that fit on a map, and that tell them apart."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

_LONGEST = 26


def short_name(name: str) -> str:
    """A long name stops at its first comma, or else is cut."""
    name = " ".join(name.split())
    if len(name) > _LONGEST:
        name = name.split(",")[0]
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1].rstrip() + "…"


def distinct_names(names: Mapping[str, str]) -> dict[str, str]:
    """By id. Quays often take the name of their canal, so those that share a name are followed by their id."""
    uses = Counter(name.casefold() for name in names.values())
    return {key: f"{name} ({key})" if uses[name.casefold()] > 1 else name for key, name in names.items()}


def map_labels(names: Mapping[str, str]) -> dict[str, str]:
    return distinct_names({key: short_name(name) for key, name in names.items()})
