"""Finding the layer that a table belongs to."""

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.values.cells import code_key, texts
from iwlt_gis.sources.values.units import parse_number
from iwlt_gis.study.building.column_names import candidate_columns
from iwlt_gis.study.drafts.draft import Draft
from iwlt_gis.study.schema import LAYERS

_LEAST_SHARE = 0.5


def join_to_a_layer(table: Draft, drafts: list[Draft]) -> bool:
    """A table whose key column holds mostly another layer's values is joined to that layer."""
    if table.frame is None or isinstance(table.frame, gpd.GeoDataFrame):
        return False
    keys = {column: _words(table.frame[column]) for column in table.columns() if _is_key(table.frame[column])}
    matches = []
    for host in drafts:
        if not keys or host.layer not in LAYERS or not isinstance(host.frame, gpd.GeoDataFrame):
            continue
        for on in host.columns():
            # Profiles are looked up by a waterway's profile, not joined to it.
            if not (table.layer == "profiles" and candidate_columns("profile", [on])):
                theirs = _words(host.frame[on])
                matches += [(len(words & theirs) / len(words), host, on, key) for key, words in keys.items()]
    share, host, on, key = max(matches, key=lambda match: match[0], default=(0.0, table, "", ""))
    if share < _LEAST_SHARE or host.frame is None:
        return False
    host.section.setdefault("join", []).append({**table.section, "on": on, "key": key})
    question = tr(
        '{file} is joined: {share:.0%} of its "{key}" is found in "{column}". Is that right?',
        file=table.name,
        share=share,
        key=key,
        column=on,
    )
    host.undecided.append(question)
    found = table.frame.set_index(table.frame[key].map(code_key)).drop(columns=key)
    added = found[~found.index.duplicated()].reindex(host.frame[on].map(code_key)).set_axis(host.frame.index)
    host.frame = host.frame.join(added.drop(columns=host.frame.columns, errors="ignore"))
    return True


def _is_key(column: pd.Series) -> bool:
    """Numbers match by chance, unless they are ids."""
    cells = texts(column).dropna()
    has_words = cells.map(parse_number).isna().any()
    return bool(len(cells) and cells.is_unique and (has_words or candidate_columns("id", [str(column.name)])))


def _words(column: pd.Series) -> set[str]:
    return set(map(code_key, texts(column).dropna().unique()))
