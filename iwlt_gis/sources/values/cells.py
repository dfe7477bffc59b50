"""Single cells and column names, however they were typed."""

import re
import unicodedata
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from

_NULLS = {"", "<null>", "null", "#n/a"}


def as_text(value: object) -> str | None:
    """The cell as text, or None if it is empty. A whole number has no decimals, however it was stored."""
    if isinstance(value, str):
        text = value.strip()
        return None if text.lower() in _NULLS else text
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(filter(None, map(as_text, value))) or None
    if value is None or value is pd.NA or value != value:  # NaN and NaT differ from themselves
        return None
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def texts(values: pd.Series) -> pd.Series:
    return pd.Series([as_text(value) for value in values.tolist()], index=values.index, dtype=object)


def each_distinct(cells: pd.Series, read: Callable[[str], object]) -> pd.Series:
    """Apply ``read`` once to each distinct text. Empty cells stay None."""
    answers = {text: read(text) for text in cells.dropna().unique()}
    return pd.Series([answers.get(text) for text in cells], index=cells.index, dtype=object)


def code_key(value: object) -> str:
    """What is compared in a filter, a code list or a join: case and spaces do not count, and 2,0 is 2."""
    text = "".join(unicodedata.normalize("NFC", as_text(value) or "").casefold().split())
    if match := re.fullmatch(r"(-?\d+)[.,](\d*?)0*", text):
        return f"{match[1]}.{match[2]}" if match[2] else match[1]
    return {"true": "1", "false": "0"}.get(text, text)


def column_key(name: str) -> str:
    """``Clearance (m)`` and ``clearance_m`` are the same name."""
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def find_column(columns: Iterable[str], name: str) -> str | None:
    known = list(columns)
    return name if name in known else next((c for c in known if column_key(c) == column_key(name)), None)


def required_column(frame: pd.DataFrame, name: str, source: object) -> str:
    found = find_column(frame.columns, name)
    if found is None:
        cause = tr('There is no column "{name}".', name=name)
        raise InputError(cause, choose_from(name, frame.columns), source, code="unknown-column")
    return found
