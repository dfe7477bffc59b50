"""What a build would read from each section of a recipe, without building."""

from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats.layers import split_source
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.reading import is_osm_file
from iwlt_gis.sources.recipes.recipe import LayerRule, Recipe
from iwlt_gis.sources.recipes.rows import joined, read_rows
from iwlt_gis.sources.values.cells import texts
from iwlt_gis.study.building.importing import batch_of
from iwlt_gis.study.drafts.draft import Draft, Preview
from iwlt_gis.study.schema import LAYERS

_SHOWN_ROWS = 8
_MADE_BY_US = ("geometry", "limits_source", "width_source", "depth_source")


def previewed_sections(recipe: Recipe) -> Iterator[Draft]:
    """A fault in one section is its preview's ``error``, so that a form can show the others."""
    for layer in LAYERS:
        for rule in recipe.sources(layer):
            draft = Draft(rule.source, layer, {}, is_settled=True)
            if rule.file and not is_osm_file(split_source(rule.file)[0]):
                _read_into(draft, layer, rule, recipe.reference_level_m)
            yield draft


def preview_of(layer: str, rule: LayerRule) -> Preview | None:
    draft = Draft(rule.source, layer, {})
    _read_into(draft, layer, rule, 0)
    return draft.preview


def _read_into(draft: Draft, layer: str, rule: LayerRule, reference_level_m: float) -> None:
    notes = Notes()
    try:
        raw = read_rows(rule, layer, notes)
        draft.frame = _with_joined_columns(raw, layer, rule)
        batch = batch_of(raw, LAYERS[layer], rule, reference_level_m, notes)
    except InputError as error:
        fault = f"{error.cause} {error.remedy}".strip()
        draft.preview = {"kept": 0, "fields": [], "rows": [], "filled": {}, "notes": [], "error": fault}
        return
    draft.guessed = dict(batch.columns["read"]) if batch.columns else {}
    fields = [name for name in batch.frame.columns if name not in _MADE_BY_US]
    shown = [texts(batch.frame[name].head(_SHOWN_ROWS)).tolist() for name in fields]
    draft.preview = {
        "kept": len(batch.frame),
        "fields": fields,
        "rows": [list(row) for row in zip(*shown, strict=True)],
        "filled": {name: int(batch.frame[name].notna().sum()) for name in fields},
        "notes": [note.message() for note in notes.entries],
        "error": None,
    }


def _with_joined_columns(raw: pd.DataFrame, layer: str, rule: LayerRule) -> pd.DataFrame:
    """Before the filter, whose choices these columns give."""
    with suppress(InputError):  # the reading proper meets it again
        for join in rule.join:
            raw = joined(raw, join, layer, rule.source, Notes())
    return raw
