"""Dates and times as gauges and surveys publish them: ``2012-01-31T01:00``, ``31/01/2012 1.00``, ``1-gen-83 24:00``."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.values.cells import column_key, texts

_MONTH_NAMES = (
    "jan gen ene",
    "feb fév fev",
    "mar mrt maa mär",
    "apr avr abr",
    "may mei mag mai",
    "jun giu juin",
    "jul lug juil",
    "aug ago aoû aou",
    "sep set",
    "oct okt ott out",
    "nov",
    "dec dic déc dez",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_DATE = (
    r"(?P<first>\d{1,4})[-/. ]{1,2}(?P<second>\d{1,2}|[^\W\d]{3,10})[-/. ]{1,2}(?P<third>\d{1,4})"
    r"|(?P<packed>\d{8})"
)
_CLOCK = r"(?P<hour>\d{1,2})(?:[:.hu]?(?P<minute>\d\d)(?:[:.]?\d\d(?:\.\d+)?)?)? ?(?P<half>[ap]m)?"
_OFFSET = r"(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<offset_hours>[01]\d):?(?P<offset_minutes>[0-5]\d)?)?"
_MOMENT = re.compile(rf"(?:[^\W\d]{{2,10}}[.,]? )?(?:{_DATE})(?:[t ,]{{0,2}}{_CLOCK} ?{_OFFSET})?")
_PART_WORDS = (
    "year|yyyy|jaar|anno|jahr|année|año|ano",
    "month|maand|mese|monat|mois|mes|mês",
    "day|dag|giorno|tag|jour|día|dia",
    "hour|hh|time|uur|.*tijd|ora|stunde|.*zeit|heure|hora",
)
_SPREADSHEET_EPOCH = "1899-12-30"  # the date that a sheet gives to a cell that holds only a time
_TWO_DIGIT_PIVOT = 69  # as in POSIX: 69 is 1969, and 68 is 2068


def time_columns(table: pd.DataFrame) -> list[str]:
    """The columns that together give a row's time: one, a date and a time of day, or a year, a month and so on."""
    parts = [_first_named(table.columns, words) for words in _PART_WORDS]
    dated = next((column for column in table.columns if _mostly(table[column], _is_moment)), None)
    if dated is None:
        return [part for part in parts if part] if all(parts[:3]) else []
    if _mostly(table[dated], _has_time_of_day):
        return [dated]
    clocks = [column for column in table.columns if column != dated and _mostly(table[column], _is_clock)]
    with_colon = (column for column in clocks if _mostly(table[column], lambda text: ":" in text))
    clock = _first_named(clocks, _PART_WORDS[3]) or next(with_colon, None)
    return [dated, clock] if clock else [dated]


def _first_named(columns: Iterable[str], words: str) -> str | None:
    return next((column for column in columns if re.search(f"(^|_)({words})(_|$)", column_key(column))), None)


def _mostly(values: pd.Series, holds: Callable[[str], bool]) -> bool:
    cells = texts(values.dropna().head(50)).dropna()
    return 2 * sum(holds(_tidied(text)) for text in cells) > len(cells)


def _is_moment(text: str) -> bool:
    match = _MOMENT.fullmatch(text)
    return match is not None and bool(_moment(match, True) or _moment(match, False))


def _has_time_of_day(text: str) -> bool:
    match = _MOMENT.fullmatch(text)
    return match is not None and bool(int(match["hour"] or 0) or int(match["minute"] or 0))


def _is_clock(text: str) -> bool:
    return re.fullmatch(f"{_CLOCK} ?{_OFFSET}", text) is not None


def parse_times(cells: pd.Series, source: object, *, day_first: bool | None = None) -> pd.Series:
    """Each cell as a ``datetime``, which has a zone if the cell names one; None if it cannot be read."""
    matches = {text: _MOMENT.fullmatch(_tidied(text)) for text in cells.dropna().unique()}
    if day_first is None:
        day_first = _is_day_first([match for match in matches.values() if match], source)
    moments = {text: _moment(match, day_first) for text, match in matches.items() if match}
    return pd.Series([moments.get(text) for text in cells], index=cells.index, dtype=object)


def on_local_clock(moments: pd.Series, written_in: str | None, local: str | None) -> pd.Series:
    """The moments as the city's clocks show them. Without a ``local`` zone they stay as they were written."""

    def converted(moment: datetime | None) -> datetime | None:
        if moment is None:
            return None
        if moment.tzinfo is None and written_in:
            moment = moment.replace(tzinfo=time_zone(written_in))
        if moment.tzinfo and local:
            moment = moment.astimezone(time_zone(local))
        return moment.replace(tzinfo=None)

    return pd.Series([converted(moment) for moment in moments], index=moments.index, dtype="datetime64[s]")


@cache
def time_zone(name: str) -> timezone | ZoneInfo:
    """``Europe/Rome``, ``UTC``, or ``+01:00`` for a clock that keeps no summer time."""
    if (match := re.fullmatch(_OFFSET, name.lower())) and (zone := _zone(match)):
        return zone
    try:
        return ZoneInfo(name)
    except (LookupError, ValueError, OSError) as error:
        raise InputError(
            tr('There is no time zone "{name}".', name=name),
            tr("Write it as Europe/Rome, UTC or +01:00."),
            code="unknown-time-zone",
        ) from error


def _tidied(text: str) -> str:
    """A sheet's date comes with a midnight, which gives way to the time from the next column."""
    words = text[:80].lower().split()
    if len(words) > 2 and words[1] == "00:00:00" and words[2][0].isdigit():
        del words[1]
    return " ".join(word for word in words if word != _SPREADSHEET_EPOCH)


def _is_day_first(matches: list[re.Match[str]], source: object) -> bool:
    dates = [match for match in matches if match["first"] and len(match["first"]) <= 2 and match["second"].isdigit()]
    if any(int(date["first"]) > 12 for date in dates):
        return True
    if any(int(date["second"]) > 12 for date in dates):
        return False
    doubtful = [date[0] for date in dates if int(date["first"]) != int(date["second"])]
    if doubtful:
        raise InputError(
            tr("In dates such as {dates}, either the day or the month may come first.", dates=listed(doubtful[:2])),
            tr("Write them as 2026-06-30, or set day_first to true or false in a recipe."),
            source,
            code="ambiguous-date",
        )
    return True


def _moment(match: re.Match[str], day_first: bool) -> datetime | None:
    hour = int(match["hour"] or 0)
    minute = int(match["minute"] or 0)
    if match["half"]:
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    if minute > 59 or (hour, minute) > (24, 0):
        return None
    try:
        midnight = datetime(*_year_month_day(match, day_first), tzinfo=_zone(match))
    except ValueError:
        return None
    return midnight + timedelta(hours=hour, minutes=minute) if 1800 <= midnight.year <= 2200 else None


def _year_month_day(match: re.Match[str], day_first: bool) -> tuple[int, int, int]:
    if packed := match["packed"]:
        return int(packed[:4]), int(packed[4:6]), int(packed[6:])
    first, second, third = match["first"], match["second"], match["third"]
    middle = int(second) if second.isdigit() else _MONTHS.get(second[:4], _MONTHS.get(second[:3], 0))
    if len(first) == 4:
        return int(first), middle, int(third)
    year = int(third)
    if len(third) == 2:
        year += 1900 if year >= _TWO_DIGIT_PIVOT else 2000
    if day_first or not second.isdigit():
        return year, middle, int(first)
    return year, int(first), middle


def _zone(match: re.Match[str]) -> timezone | None:
    if not (match["utc"] or match["sign"]):
        return None
    offset = timedelta(hours=int(match["offset_hours"] or 0), minutes=int(match["offset_minutes"] or 0))
    return timezone(-offset if match["sign"] == "-" else offset)
