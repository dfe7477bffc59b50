"""The demand that ``iwlt demand`` estimated for each business, on the day that is planned."""

import datetime
import hashlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, get_args

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import existing_file
from iwlt_gis.core.geopackage import damaged, read_layer, read_meta
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.scenario import Scenario, Season
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.sources.values.cells import column_key
from iwlt_gis.sources.values.crs import has_crs

DEMAND_LAYER = "demand"
DAY_TYPES = ("weekday", "weekend")
SEASONS: tuple[str, ...] = get_args(Season)
PERIODS = [(day_type, season) for day_type in DAY_TYPES for season in SEASONS]

_SAME_BUSINESS_M = 100  # ids such as C1 recur in every study, so the place must agree too


class Estimates(NamedTuple):
    """A value for each business; NaN where there is no estimate."""

    per_day: Floats  # the mean, over days with an order and days without
    chance: Floats


def period_of(date: datetime.date) -> tuple[str, str]:
    return DAY_TYPES[date.weekday() >= 5], SEASONS[date.month % 12 // 3]


def period_column(period: tuple[str, str]) -> str:
    return "_".join(period)


def estimates_for(customers: gpd.GeoDataFrame, scenario: Scenario) -> Estimates:
    if not scenario.demand.file or customers.crs is None:
        return Estimates(*np.full((2, len(customers)), np.nan))
    file = existing_file(scenario.demand.file)
    table, unit = _read(file.absolute(), estimates_fingerprint(scenario))
    if unit and column_key(unit) != column_key(scenario.unit):
        cause = tr("The estimates are in {theirs}, but the scenario is in {ours}.", theirs=unit, ours=scenario.unit)
        remedy = tr("Change {setting}, or convert the survey.", setting=setting_name("unit"))
        raise InputError(cause, remedy, file, code="other-unit")
    rows = table.to_crs(customers.crs).reindex(customers["id"])
    is_same = rows.geometry.distance(customers.geometry, align=False).to_numpy() <= _SAME_BUSINESS_M
    if len(customers) and not is_same.any():
        cause = tr("None of these businesses has an estimate: the file was made for another study.")
        remedy = tr("Run {command} on this study.", command=command_name("demand"))
        raise InputError(cause, remedy, file, code="other-study")
    per_day = np.where(is_same, rows[period_column(period_of(scenario.date))], np.nan)
    return Estimates(per_day, np.where(np.isnan(per_day), np.nan, rows["chance"].fillna(1)))


def estimates_fingerprint(scenario: Scenario) -> str:
    """For whatever keeps plans by their scenario: the file may change under the same name."""
    if not scenario.demand.file:
        return ""
    file = existing_file(scenario.demand.file)
    # QGIS keeps saved edits in the second file for as long as the layer is open.
    parts = [part for part in (file, Path(f"{file}-wal")) if part.is_file()]
    return hashlib.sha256(b"".join(part.read_bytes() for part in parts)).hexdigest()[:16]


@lru_cache(maxsize=2)
def _read(file: Path, _fingerprint: str) -> tuple[gpd.GeoDataFrame, str]:
    """The planner may have edited the layer, so every value is checked."""
    unit = read_meta(file, "demand").get("unit")
    table = read_layer(file, DEMAND_LAYER)
    amounts = ["chance", *map(period_column, PERIODS)]
    if not (isinstance(table, gpd.GeoDataFrame) and has_crs(table) and {"id", *amounts} <= set(table.columns)):
        raise damaged(file, tr("Its layer demand lacks a field or its CRS."))
    numbers = table[amounts].apply(pd.to_numeric, errors="coerce").astype(float)
    is_unusable = table[amounts].notna() & ~(np.isfinite(numbers) & (numbers >= 0))
    is_wrong = is_unusable.any(axis=1) | (numbers["chance"] > 1) | (numbers["chance"] == 0)
    is_wrong |= table["id"].duplicated()
    if is_wrong.any():
        cause = tr(
            'At "{id}", the id is a duplicate, an amount is not 0 or more, or the chance is not above 0 and at most 1.',
            id=table["id"][is_wrong].iloc[0],
        )
        raise damaged(file, cause)
    checked = gpd.GeoDataFrame(numbers, geometry=table.geometry).set_axis(table["id"].astype(str))
    return checked, unit if isinstance(unit, str) else ""
