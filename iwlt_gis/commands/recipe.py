"""``iwlt recipe``: a draft recipe, from looking at the files."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.recipes.recipe_files import files_of, map_paths, read_recipe, relative_path
from iwlt_gis.study.drafts.draft import Draft, SourceFigures
from iwlt_gis.study.drafts.draft_text import draft_settings, draft_toml
from iwlt_gis.study.drafts.drafting import WHOLE_RECIPE, Request, draft_recipe
from iwlt_gis.study.drafts.preview import previewed_sections
from iwlt_gis.study.schema import LAYERS, Field, input_fields


class FieldFigures(TypedDict):
    name: str
    label: str
    type: str
    unit: str
    choices: Sequence[str | int]
    is_limit: bool


class RecipeFigures(TypedDict):
    recipe: dict[str, object]
    undecided: list[str]
    sources: list[SourceFigures]
    schema: dict[str, list[FieldFigures]]


def recipe(files: Sequence[PathLike] | PathLike, output: PathLike) -> Result[RecipeFigures]:
    """Draft a recipe, and mark what the files alone do not decide.

    Parameters
    ----------
    files
        Layers, tables, rasters and OpenStreetMap files. ``"waterways=canals.shp"`` settles which layer a file is.
        ``"recipe=city.toml"``, alone, guesses nothing and previews that recipe.
    output
        The draft: TOML, with the open points as comments, or JSON.

    Returns
    -------
    Result
        Its figures are ``recipe`` (the draft), ``undecided`` (the open points), ``schema`` (our fields by layer) and
        ``sources``: for each file its ``layer``, ``rows``, ``geometry``, ``crs``, ``columns``, guessed ``fields``,
        distinct ``codes`` by column, ``undecided`` points, and a ``preview`` of what a build would read.
    """
    requests = [Request.of(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    inputs = [request.source for request in requests]
    if any(request.layer == WHOLE_RECIPE for request in requests):
        if len(requests) > 1:
            cause = tr("A recipe is previewed on its own.")
            raise InputError(cause, tr("Leave the other files out."), code="invalid-option")
        given = read_recipe(inputs[0])
        target = checked_output(output, inputs=[*inputs, *files_of(given)], suffixes=[".toml", ".json"])
        drafts = list(previewed_sections(given))
        settings = map_paths(given.settings(), lambda file: relative_path(file, target.parent))
    else:
        target = checked_output(output, inputs=inputs, suffixes=[".toml", ".json"])
        drafts = draft_recipe(requests)
        settings = draft_settings(drafts, target.parent)
    is_json = target.suffix.lower() == ".json"
    with staged(target) as file:
        file.write_text(json.dumps(settings, indent=2) if is_json else draft_toml(settings, drafts), "utf-8")
    return _result(target, settings, drafts)


def _result(target: Path, settings: dict[str, object], drafts: list[Draft]) -> Result[RecipeFigures]:
    undecided = [f"{draft.name}: {point}" for draft in drafts for point in draft.undecided]
    lines = [line for draft in drafts if draft.layer for line in _source_lines(draft, draft.layer)]
    if undecided:
        lines += [tr("Left to decide:"), *(f"  {point}" for point in undecided)]
    elif not any(draft.preview and draft.preview["error"] for draft in drafts):
        lines.append(tr("Nothing is left to decide."))
    figures: RecipeFigures = {
        "recipe": settings,
        "undecided": undecided,
        "sources": [draft.figures() for draft in drafts],
        "schema": {name: list(map(_described, input_fields(layer).values())) for name, layer in LAYERS.items()},
    }
    return Result(target, "\n".join(lines), figures)


def _source_lines(draft: Draft, layer: str) -> list[str]:
    lines: list[str] = [tr("{file} → {layer}", file=draft.name, layer=layer_title(layer))]
    if draft.preview and draft.preview["error"]:
        lines.append("  " + tr("It cannot be built yet. {reason}", reason=draft.preview["error"]))
    elif draft.preview:
        filled = ", ".join(f"{name} {count}" for name, count in draft.preview["filled"].items())
        lines.append("  " + tr("Rows: {count:,}. Filled: {fields}.", count=draft.preview["kept"], fields=filled or "-"))
    return lines


def _described(spec: Field) -> FieldFigures:
    return {
        "name": spec.name,
        "label": tr(spec.label),
        "type": spec.type,
        "unit": spec.unit,
        "choices": spec.choices,
        "is_limit": spec.is_limit,
    }
