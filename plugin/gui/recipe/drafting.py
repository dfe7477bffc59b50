"""Between the form's sources and the engine's recipes."""

from __future__ import annotations

import json
import os
from collections import Counter
from pathlib import Path

from ...drafts import write_whole
from ...engine.runner import Event
from .source import JOIN, Section, Source


def take_draft(sources: list[Source], draft: Event) -> list[Source]:
    """Give each source what ``iwlt recipe`` found. A file of several layers becomes several sources."""
    waiting = list(sources)
    found = []
    seen: Counter[str] = Counter()
    for facts in draft["sources"]:
        name, _, table = facts["source"].partition("|title=")[0].partition("|layername=")
        file = Path(name)
        source = _first_of(waiting, file, table) or Source(file.name, file)
        waiting = [one for one in waiting if one is not source]
        if table and not source.table:
            source.table = table
            source.title = f"{source.title}: {table}"
        source.facts = facts
        source.drafted = {}
        if role := facts["layer"]:
            sections = draft["recipe"][role]
            source.drafted = sections[seen[role]] if isinstance(sections, list) else sections
            seen[role] += 1
        if not source.is_settled:
            source.role = role
        found.append(source)
    _take_joins(found, Path(draft["output"]).parent)
    return found + waiting


def _first_of(sources: list[Source], file: Path, table: str) -> Source | None:
    same_file = [one for one in sources if one.file.resolve() == file.resolve()]
    return next((one for one in same_file if one.table == table or not (one.table and table)), None)


def _take_joins(sources: list[Source], folder: Path) -> None:
    for target in sources:
        for join in target.drafted.get("join", []):
            table = _first_of(sources, folder / join["file"], join.get("layer", ""))
            if table is not None and not table.is_settled:
                table.role = JOIN
                table.joined_to = target
                table.join = {"on": join["on"], "key": join.get("key") or join["on"]}


def write_recipe(recipe: Section, file: Path) -> None:
    """Paths become relative to the file, so that a folder can be moved whole."""

    def relative(path: Path) -> str:
        folder = file.parent.resolve()
        on_one_drive = path.resolve().anchor == folder.anchor
        return Path(os.path.relpath(path.resolve(), folder) if on_one_drive else path).as_posix()

    write_whole(file, json.dumps(recipe, indent=2, ensure_ascii=False, default=relative))
