"""The build's notes in the study's file. Each holds for as long as what it speaks of stays as it was built."""

import hashlib
from collections.abc import Mapping
from functools import cache

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import restored
from iwlt_gis.sources.notes import NOTE_COLUMNS
from iwlt_gis.sources.values.cells import as_text, texts
from iwlt_gis.study.building.references import UNKNOWN_PROFILE
from iwlt_gis.study.building.values import DOUBTFUL_HOURS
from iwlt_gis.study.schema import LAYERS, as_map

_FOUND_AT_EVERY_READING = (UNKNOWN_PROFILE, DOUBTFUL_HOURS, "level-spike")
# Release 0.1 stored only the English text.
_CODES_OF_OLD_TEXTS = {"its profile is not in the profiles table": UNKNOWN_PROFILE, "there are none": "empty-layer"}


def with_built_state(notes: gpd.GeoDataFrame, layers: Mapping[str, pd.DataFrame]) -> gpd.GeoDataFrame:
    return notes.assign(built_as=pd.Series(_states(notes, layers), index=notes.index, dtype=object))


def standing_notes(built: gpd.GeoDataFrame, layers: Mapping[str, pd.DataFrame]) -> gpd.GeoDataFrame:
    """The stored notes that the planner has not dealt with, in the present language."""
    notes = as_map(built.reindex(columns=[*NOTE_COLUMNS, "built_as", "geometry"]))
    for column in (*NOTE_COLUMNS, "built_as"):
        notes[column] = texts(notes[column])
    notes = notes[notes[["layer", "kind", "message"]].notna().all(axis=1)]
    if "built_as" in built:
        stands = [now == then for now, then in zip(_states(notes, layers), notes["built_as"], strict=True)]
    else:
        notes = _from_first_release(notes)
        stands = [not field or now == "()" for field, now in zip(notes["field"], _states(notes, layers), strict=True)]
    notes = notes[pd.Series(stands, index=notes.index, dtype=bool) & ~notes["code"].isin(_FOUND_AT_EVERY_READING)]
    kept = zip(notes["stored_message"], notes["message"], strict=True)
    notes = notes.assign(message=[restored(data) if data else text for data, text in kept])
    return as_map(notes.drop(columns="built_as"))


def _from_first_release(notes: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """A cell that could not be read was stored empty, and its note begins with the field's name."""
    codes: list[str] = []
    fields: list[str | None] = []
    for kind, message in zip(notes["kind"], notes["message"].str.lower(), strict=True):
        codes.append(next((code for text, code in _CODES_OF_OLD_TEXTS.items() if message.startswith(text)), kind))
        is_emptied = "is read as empty" in message or "is read as unknown" in message
        fields.append(message.split()[0] if is_emptied else None)
    return notes.assign(code=codes, field=pd.Series(fields, index=notes.index, dtype=object), feature=notes["id"])


def _states(notes: pd.DataFrame, layers: Mapping[str, pd.DataFrame]) -> list[str | None]:
    """For a feature its cell in brackets, or None if it is absent; for a whole layer, a digest of the field."""

    @cache
    def cells_of(layer: str, field: str | None) -> dict[str | None, str]:
        frame = layers[layer]
        keys = texts(frame[LAYERS[layer].key])
        values = frame[field].tolist() if field in frame else [None] * len(frame)
        return {key: f"({as_text(value) or ''})" for key, value in zip(keys, values, strict=True)}

    states: list[str | None] = []
    for layer, feature, field in zip(notes["layer"], texts(notes["feature"]), texts(notes["field"]), strict=True):
        if layer not in layers or not (feature or field):
            states.append(None)
        elif feature:
            states.append(cells_of(layer, field).get(feature))
        else:
            filled = [cell for cell in cells_of(layer, field).values() if cell != "()"]
            states.append(hashlib.sha256("".join(filled).encode()).hexdigest()[:12])
    return states
