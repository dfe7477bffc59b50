"""A survey as it was saved: a row for each answer, or for each business with a column for each season and day."""

import re
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.files import PathLike
from iwlt_gis.policy.demand.periods import period_in_name, periods_of
from iwlt_gis.sources.formats.layers import read_source
from iwlt_gis.sources.formats.limits import within_limit
from iwlt_gis.sources.formats.tables import row_label
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import code_key, column_key, find_column, texts
from iwlt_gis.sources.values.coordinates import PLACE_CELLS, PlaceCells
from iwlt_gis.sources.values.crs import has_crs
from iwlt_gis.sources.values.thousands import settled_thousands
from iwlt_gis.study.building.column_names import days_covered, likely_columns, load_unit, own_column
from iwlt_gis.study.building.report import LayerReport
from iwlt_gis.study.building.values import typed
from iwlt_gis.study.schema import PLACE_WITHIN_M, Field, Layer

MAX_ANSWERS = 50_000

_DEMAND = Field("demand", mark("Demand"))
_SURVEY = Layer("survey", None, (Field("id", mark("Id"), "text"), _DEMAND))
_FARTHEST_M = 50_000
_PER_DELIVERY = "(per|each|m3|kg)_(delivery|drop|order|shipment|levering|zending)(_|$)|(drop|order)_size"
_DELIVERIES = "deliveries|drops|shipments|frequen|leveringen|zendingen"
_COLUMNS = {
    "id": "id business_id customer_id business customer bedrijf",
    "kind": "kind type business_type category soort categorie",
    "day": "day day_type weekday_or_weekend weekday dag dagsoort",
    "weekend": "weekend is_weekend",
    "season": "season seizoen",
    "date": "date datum data",
}


@dataclass(frozen=True)
class Survey:
    # business, kind, day_type, season, x, y and demand. A day or season that was not asked is "", a place NaN.
    answers: pd.DataFrame
    unit: str | None  # if the demand's column names one
    columns: dict[str, str]  # the column that gave each thing
    unread: list[str]


def read_survey(source: PathLike, customers: gpd.GeoDataFrame, notes: Notes) -> Survey:
    """An answer with the id of one of the study's businesses takes that one's kind and place, if it lacks its own."""
    report = LayerReport(_SURVEY, str(source), "import", notes)
    table = read_source(source, prefer="survey", notes=notes)
    amounts = _demand_columns(table, report)
    within_limit(len(table) * len(amounts), MAX_ANSWERS, "answers", source, tr("Add up the answers by month."))
    others = [column for column in table.columns if column not in amounts]
    columns = {name: found for name, words in _COLUMNS.items() if (found := _first_of(others, words))}
    if re.search(_PER_DELIVERY, column_key(amounts[0])):
        columns["deliveries"] = _deliveries_column(others, amounts[0], report)
    ids = texts(table[columns["id"]]) if "id" in columns else pd.Series(None, index=table.index, dtype=object)
    businesses = _businesses(table, ids, columns, customers, report)
    periods = periods_of(table.assign(id=ids), columns, report)
    parts = []
    for column in amounts:
        day_type, season = period_in_name(column)
        when = periods.assign(day_type=day_type or periods["day_type"], season=season or periods["season"])
        demand = _a_day(table, column, ids, report)
        if "deliveries" in columns:
            demand *= _a_day(table, columns["deliveries"], ids, report)
        parts.append(businesses.join(when).assign(demand=demand))
    answers = pd.concat(parts, ignore_index=True).dropna(subset="demand")
    # In one order, so that the order of the file's rows does not change the split or the fit.
    answers = answers.sort_values(list(answers.columns), ignore_index=True)
    unread = [column for column in others if column not in (*columns.values(), "geometry", *_place_columns(table))]
    return Survey(answers, _unit(amounts[0]), {"demand": " + ".join(amounts), **columns}, unread)


def _first_of(columns: list[str], names: str) -> str | None:
    return next(filter(None, (find_column(columns, name) for name in names.split())), None)


def _place_columns(table: pd.DataFrame) -> tuple[str, ...]:
    place: PlaceCells = table.attrs.get(PLACE_CELLS, PlaceCells())
    return place.columns


def _unit(column: str) -> str | None:
    return "m³" if "m3" in column_key(column).split("_") else load_unit(column, _DEMAND)


def _demand_columns(table: pd.DataFrame, report: LayerReport) -> list[str]:
    if own := own_column(table.columns, _DEMAND, _SURVEY):
        return [own]
    by_period = [column for column in table.columns if any(period_in_name(column))]
    if len(by_period) > 1:
        return by_period
    likely = likely_columns(table, table.columns, _DEMAND)
    if len(likely) == 1:
        return likely
    cause = tr("Which column holds the demand? The columns are {columns}.", columns=listed(likely or table.columns))
    raise InputError(cause, tr('Call it "demand".'), report.source, code="no-column")


def _deliveries_column(columns: list[str], amount: str, report: LayerReport) -> str:
    found = [column for column in columns if re.search(_DELIVERIES, column_key(column))]
    if len(found) == 1 and (days_covered(found[0]) or re.search("day|daily|dag", column_key(found[0]))):
        return found[0]
    cause = tr('Column "{column}" is for one delivery, and no column tells how often they come.', column=amount)
    raise InputError(cause, tr('Add a column "deliveries per week".'), report.source, code="no-column")


def _a_day(table: pd.DataFrame, column: str, ids: pd.Series, report: LayerReport) -> pd.Series:
    """The column's numbers, divided by the days that its name speaks of."""
    days = days_covered(column)
    if days:
        text = tr('Column "{column}" is divided by {days:.0f}, to give an average day.', column=column, days=days)
        report.remark("assumed", "load-period", text)
    cells, remarks = settled_thousands(table, column, may_be_large=True)
    for remark in remarks:
        report.remark("assumed", "thousands-mark", remark)
    answers = pd.DataFrame({"id": ids, "demand": cells})
    text = tr('A row without an answer in "{column}" is left out. Write 0 for no delivery.', column=column)
    report.note("skipped", "no-answer", text, answers[texts(cells).isna()])
    return typed(answers, report)["demand"] / (days or 1)


def _businesses(
    table: pd.DataFrame, ids: pd.Series, columns: dict[str, str], customers: gpd.GeoDataFrame, report: LayerReport
) -> pd.DataFrame:
    """For each row: which business answered, its kind, and its place."""
    known = pd.DataFrame({"kind": customers["kind"], "x": customers.geometry.x, "y": customers.geometry.y})
    in_study = known.set_axis(customers["id"]).reindex(ids).set_axis(table.index)
    own = _own_places(table, customers, report)
    # The survey's "1" need not be the study's "1". Where it gives a place, that must agree.
    is_other = np.hypot(own["x"] - in_study["x"], own["y"] - in_study["y"]) > PLACE_WITHIN_M
    in_study = in_study.mask(is_other)
    kinds = texts(table[columns["kind"]]) if "kind" in columns else in_study["kind"]
    # Estimates are made for the study's kinds, so its word for a business beats the survey's.
    kinds = in_study["kind"].where(in_study["kind"].notna(), kinds)
    places = own.fillna(in_study[["x", "y"]])
    if "kind" not in columns and places["x"].isna().all():
        cause = tr("The survey says neither what kind each business is nor where it lies.")
        remedy = tr("Add the columns kind, lon and lat, or a column id with the study's ids.")
        raise InputError(cause, remedy, report.source, code="no-column")
    rows = table.assign(id=ids)[places["x"].isna()]
    if places["x"].notna().any():
        text = tr("The business has no place, and is taken to lie in the middle of the others.")
        report.note("assumed", "no-place", text, pd.DataFrame(rows).drop_duplicates("id"))
    by_place = [f"{x:.0f} {y:.0f}" if np.isfinite(x) else row_label(row) for row, x, y in places.itertuples()]
    business = ids.where(ids.notna(), pd.Series(by_place, index=table.index))
    return pd.DataFrame({"business": business, "kind": [code_key(kind) for kind in kinds]}).join(places)


def _own_places(table: pd.DataFrame, customers: gpd.GeoDataFrame, report: LayerReport) -> pd.DataFrame:
    if not isinstance(table, gpd.GeoDataFrame) or customers.crs is None:
        return pd.DataFrame({"x": np.nan, "y": np.nan}, index=table.index)
    if not has_crs(table):
        report.remark("assumed", "study-crs", tr("The survey has no CRS, so it is taken to have the study's."))
        table = table.set_crs(customers.crs, allow_override=True)
    points = table.geometry.to_crs(customers.crs).centroid
    places = pd.DataFrame({"x": points.x, "y": points.y})
    away_m = np.hypot(places["x"] - customers.geometry.x.median(), places["y"] - customers.geometry.y.median())
    is_far = places["x"].notna() & ~(away_m < _FARTHEST_M)
    if is_far.sum() > places["x"].count() / 2:
        cause = tr("The survey's places lie over {limit_km:.0f} km from the study.", limit_km=_FARTHEST_M / 1000)
        remedy = tr(
            "Check its CRS, and whether longitude and latitude are swapped. To use its kinds alone, delete them."
        )
        raise InputError(cause, remedy, report.source, code="wrong-crs")
    return places.mask(is_far)
