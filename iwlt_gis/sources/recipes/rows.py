"""A recipe's steps on whole rows: reading, filtering and joining."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import cast

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.formats.layers import read_source
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.recipes.recipe import Cell, Exclusion, FileRule, Join, LayerRule, Lookup
from iwlt_gis.sources.values.cells import code_key, find_column, required_column, texts
from iwlt_gis.sources.values.crs import require_crs


def read_rows(rule: FileRule, prefer: str | None = None, notes: Notes | None = None) -> pd.DataFrame:
    hints = rule.model_dump(include={"crs", "encoding", "x", "y", "wkt"})
    return read_source(rule.source, prefer=prefer, notes=notes, **hints)


def selected(frame: pd.DataFrame, rule: LayerRule, layer: str, notes: Notes) -> pd.DataFrame:
    """The rows that the recipe asks for, with the joined columns."""
    total = len(frame)
    # A filter on the layer's own columns comes first, so that rows left out are no misses of a join.
    own = {column: wanted for column, wanted in rule.where.items() if find_column(frame.columns, column)}
    frame = _filtered(frame, own, rule.source)
    if rule.within and isinstance(frame, gpd.GeoDataFrame):
        frame = _within(frame, rule.within, rule.source)
    for join in rule.join:
        frame = joined(frame, join, layer, rule.source, notes)
    frame = _filtered(frame, {column: v for column, v in rule.where.items() if column not in own}, rule.source)
    if len(frame) < total:
        file = Path(rule.source).name
        text = tr("The recipe keeps {kept:,} of {total:,} rows of {file}.", kept=len(frame), total=total, file=file)
        notes.remark(layer, "filtered", text, code="filtered")
    return frame


def _filtered(frame: pd.DataFrame, where: Mapping[str, Exclusion | list[Cell]], source: str) -> pd.DataFrame:
    for name, wanted in where.items():
        cells = texts(frame[required_column(frame, name, source)])
        excludes = isinstance(wanted, Exclusion)
        codes = {code_key(code) for code in (wanted.values if isinstance(wanted, Exclusion) else wanted)}
        frame = frame[np.array([(code_key(cell) in codes) != excludes for cell in cells], dtype=bool)]
        if frame.shape[0] == 0:
            cause = tr('The layer is empty after the filter on "{column}".', column=name)
            remedy = tr("Its values are {values}.", values=listed(cells.dropna().unique()))
            raise InputError(cause, remedy, source, code="empty-after-filter")
    return frame


def read_areas(rule: Lookup) -> gpd.GeoSeries:
    """The areas in a file, for use as an outline."""
    frame = _filtered(read_rows(rule), rule.where, rule.source)
    if not isinstance(frame, gpd.GeoDataFrame) or not (shapely.get_dimensions(frame.geometry) == 2).any():
        raise InputError(tr("The layer holds no areas."), tr("Choose a polygon layer."), rule.source, code="no-areas")
    require_crs(frame, "area", rule.source)
    areas: gpd.GeoSeries = frame.geometry[shapely.get_dimensions(frame.geometry) == 2].make_valid()
    return areas


def _within(frame: gpd.GeoDataFrame, areas: Lookup, source: str) -> gpd.GeoDataFrame:
    inside = frame.intersects(read_areas(areas).to_crs(cast(CRS, frame.crs)).make_valid().union_all())
    if not inside.any():
        cause = tr("No feature lies within {areas}.", areas=areas.source)
        raise InputError(cause, tr("Check the CRS of both."), source, code="empty-after-clip")
    return frame[inside | frame.bounds["minx"].isna()]  # rows without a place are listed later


def joined(frame: pd.DataFrame, join: Join, layer: str, source: str, notes: Notes) -> pd.DataFrame:
    rows = _filtered(read_rows(join, notes=notes), join.where, join.source)
    table = pd.DataFrame(rows).drop(columns="geometry", errors="ignore")
    theirs = texts(table.pop(required_column(table, join.key or join.on, join.source))).dropna()
    ours = texts(frame[required_column(frame, join.on, source)])
    table = table.loc[theirs.index].assign(_key=theirs.map(code_key)).drop_duplicates().set_index("_key")
    if table.index.has_duplicates:
        twice = theirs[theirs.map(code_key).isin(table.index[table.index.duplicated()])].unique()
        cause = tr("The keys {keys} have rows that differ.", keys=listed(twice))
        raise InputError(cause, tr("Keep one row for each."), join.source, twice, code="duplicate-join-key")
    aliases = {code_key(name): code_key(alias) for name, alias in join.aliases.items()}
    keys = pd.Series([aliases.get(key, key) for key in map(code_key, ours)], index=ours.index)
    lone_ours = sorted(set(ours[~keys.isin(table.index)].dropna()))
    lone_theirs = sorted(set(theirs[~theirs.map(code_key).isin(keys)]))
    names = {"file": Path(join.source).name, "column": join.on}
    text = tr("{file} has no row for this {column}.", **names)
    near = _near_matches(lone_ours, lone_theirs)
    notes.add(layer, "join_miss", text, lone_ours, near, code="join-lacks-row")
    text = tr("This row of {file} matches no {column}.", **names)
    near = _near_matches(lone_theirs, sorted(set(ours.dropna())))
    notes.add(layer, "join_miss", text, lone_theirs, near, code="join-row-unused")
    frame = frame.copy()
    added = table.reindex(keys).set_axis(frame.index)
    for column in added.columns:
        values = added[column]
        # The table is laid over the layer: where it says nothing, the layer's own value stays.
        own = find_column(frame.columns, column)
        frame[own or column] = values.astype(object).where(values.notna(), frame[own]) if own else values
    return frame


def _near_matches(misses: list[str], others: list[str]) -> list[str]:
    if len(misses) * len(others) > 1_000_000:
        return [""] * len(misses)
    spellings = {code_key(other): other for other in others}
    found = (get_close_matches(code_key(miss), spellings, n=1, cutoff=0.8) for miss in misses)
    return [tr('nearly "{name}"', name=spellings[near[0]]) if near else "" for near in found]
