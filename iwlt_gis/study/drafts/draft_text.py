"""A draft recipe as settings, and as TOML with its open points in comments."""

import textwrap
from pathlib import Path

import tomli_w

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.recipes.recipe_files import map_paths, relative_path
from iwlt_gis.study.drafts.draft import Draft, Section


def draft_settings(drafts: list[Draft], folder: Path) -> dict[str, object]:
    sections: dict[str, list[Section]] = {}
    for draft in drafts:
        if draft.layer:
            section = map_paths(draft.section, lambda file: relative_path(file, folder))
            sections.setdefault(draft.layer, []).append(section)
    return {"reference_level_m": 0.0, **{name: each if each[1:] else each[0] for name, each in sections.items()}}


def draft_toml(settings: dict[str, object], drafts: list[Draft]) -> str:
    head = tr(
        "A draft recipe. Settle each UNDECIDED point, then run: {command}. Paths are relative to this file. A column "
        "that has our field's name needs no line. reference_level_m is the water level at which clearances and "
        "depths hold.",
        command="iwlt build -o study.gpkg --recipe FILE",
    )
    lines = _comment(head)
    for draft in drafts:
        if draft.layer or draft.undecided:  # otherwise it is joined to another
            lines += ["", *_comment(f"{draft.name} → {draft.layer}" if draft.layer else draft.name)]
            lines += [line for point in draft.undecided for line in _comment(f"UNDECIDED: {point}")]
            if columns := draft.columns():
                lines += _comment(tr("Its columns: {columns}", columns=", ".join(columns)))
    return "\n".join([*lines, "", tomli_w.dumps(settings)])


def _comment(text: str) -> list[str]:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.wrap(printable, 118, initial_indent="# ", subsequent_indent="#   ")
