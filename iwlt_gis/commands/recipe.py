"""``iwlt recipe``: a draft recipe, from looking at the files."""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from iwlt_gis.commands.result import Result
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.study.building.columns import input_fields
from iwlt_gis.study.drafts.draft_text import draft_settings, draft_toml
from iwlt_gis.study.drafts.drafting import draft_recipe, split_request
from iwlt_gis.study.schema import LAYERS


def recipe(files: Sequence[PathLike] | PathLike, output: PathLike) -> Result:
    """Draft a recipe, and mark what the files alone do not decide.

    Parameters
    ----------
    files
        Layers, tables, rasters and OpenStreetMap files. ``"waterways=canals.shp"`` settles which layer a file is.
    output
        The draft: TOML, with the open points as comments, or JSON.

    Returns
    -------
    Result
        Its figures are ``recipe`` (the draft), ``undecided`` (the open points), ``schema`` (our fields by layer) and
        ``sources``: for each file its ``layer``, ``rows``, ``geometry``, ``crs``, ``columns``, guessed ``fields``,
        distinct ``codes`` by column, and ``undecided`` points.
    """
    requests = [files] if isinstance(files, str | os.PathLike) else list(files)
    inputs = [split_request(request)[1] for request in requests]
    target = checked_output(output, inputs=inputs, suffixes=[".toml", ".json"])
    drafts = draft_recipe(requests)
    settings = draft_settings(drafts, target.parent)
    is_json = target.suffix.lower() == ".json"
    with staged(target) as file:
        file.write_text(json.dumps(settings, indent=2) if is_json else draft_toml(drafts, target.parent), "utf-8")
    undecided = [f"{Path(draft.source).name}: {point}" for draft in drafts for point in draft.undecided]
    lines = [f"{Path(draft.source).name} → {draft.layer}" for draft in drafts if draft.layer]
    lines += (
        ["Left to decide:", *(f"  {point}" for point in undecided)] if undecided else ["Nothing is left to decide."]
    )
    figures = {
        "recipe": settings,
        "undecided": undecided,
        "sources": [draft.figures() for draft in drafts],
        "schema": {name: [asdict(spec) for spec in input_fields(layer).values()] for name, layer in LAYERS.items()},
    }
    return Result(target, "\n".join(lines), figures)
