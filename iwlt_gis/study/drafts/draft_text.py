"""A draft recipe as settings, and as TOML with its open points in comments."""

import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from iwlt_gis.sources.recipes.recipe_files import map_paths, relative_path
from iwlt_gis.study.drafts.drafting import Draft

_HEAD = """# A draft recipe. Settle each UNDECIDED point, then: iwlt build -o study.gpkg --recipe THIS_FILE
# Paths are relative to this file. A column that has our field's name needs no line.
reference_level_m = 0.0 # the water level at which clearances and depths hold
"""


def draft_settings(drafts: list[Draft], folder: Path) -> dict[str, Any]:
    sections: dict[str, list[dict[str, Any]]] = {}
    for draft in drafts:
        if draft.layer:
            sections.setdefault(draft.layer, []).append(_entry(draft, folder))
    return {"reference_level_m": 0.0, **{name: each if each[1:] else each[0] for name, each in sections.items()}}


def draft_toml(drafts: list[Draft], folder: Path) -> str:
    layers = [draft.layer for draft in drafts]
    blocks = [_HEAD]
    for draft in drafts:
        if draft.layer:
            title = f"[[{draft.layer}]]" if layers.count(draft.layer) > 1 else f"[{draft.layer}]"
            lines = [title, *_assignments(_entry(draft, folder))]
        elif draft.undecided:
            lines = _comment(Path(draft.source).name)
        else:
            continue  # joined to another
        lines += [line for point in draft.undecided for line in _comment(f"UNDECIDED: {point}")]
        lines += _comment(f"Its columns: {', '.join(draft.columns())}") if draft.columns() else []
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)


def _entry(draft: Draft, folder: Path) -> dict[str, Any]:
    return map_paths(draft.entry, lambda file: relative_path(file, folder))


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, 118, initial_indent="# ", subsequent_indent="#   ")


def _assignments(entry: dict[str, Any]) -> Iterator[str]:
    for key, value in entry.items():
        if key == "fields":
            yield from (f"fields.{name} = {_inline(rule)}" for name, rule in value.items())
        else:
            yield f"{key} = {_inline(value)}"


def _inline(value: Any) -> str:
    """One line for each field, which tomli-w cannot do: it gives every nested table a heading."""
    if isinstance(value, dict):
        pairs = (f"{k if re.fullmatch('[A-Za-z0-9_]+', k) else _inline(k)} = {_inline(v)}" for k, v in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
