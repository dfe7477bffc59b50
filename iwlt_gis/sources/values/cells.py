"""Single cells and column names, however they were typed."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from iwlt_gis.core.errors import InputError, choose_from

_NULLS = {"", "<null>", "null", "#n/a"}


def as_text(value: Any) -> str | None:
    """The cell as text, or None if it is empty. A whole number has no decimals, however it was stored."""
    if isinstance(value, str):
        text = value.strip()
        return None if text.lower() in _NULLS else text
    if isinstance(value, list | tuple | np.ndarray):
        return ", ".join(filter(None, map(as_text, value))) or None
    if pd.isna(value):
        return None
    if isinstance(value, bool | np.bool_):
        return str(int(value))
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def texts(values: pd.Series) -> pd.Series:
    return pd.Series([as_text(value) for value in values.tolist()], index=values.index, dtype=object)


def each_distinct(cells: pd.Series, read: Callable[[str], Any]) -> pd.Series:
    """Apply ``read`` once to each distinct text. Empty cells stay None."""
    answers = {text: read(text) for text in cells.dropna().unique()}
    return pd.Series([answers.get(text) for text in cells], index=cells.index, dtype=object)


def code_key(value: Any) -> str:
    """What is compared in a filter, a code list or a join: case and spaces do not count, and 2,0 is 2."""
    text = "".join(unicodedata.normalize("NFC", as_text(value) or "").casefold().split())
    if match := re.fullmatch(r"(-?\d+)[.,](\d*?)0*", text):
        return f"{match[1]}.{match[2]}" if match[2] else match[1]
    return {"true": "1", "false": "0"}.get(text, text)


def column_key(name: str) -> str:
    """``Clearance (m)`` and ``clearance_m`` are the same name."""
    return "_".join(re.findall(r"[^\W_]+", name.casefold()))


def find_column(columns: Iterable[str], name: str) -> str | None:
    known = list(columns)
    return name if name in known else next((c for c in known if column_key(c) == column_key(name)), None)


def required_column(frame: pd.DataFrame, name: str, source: object) -> str:
    found = find_column(frame.columns, name)
    if found is None:
        raise InputError(f'There is no column "{name}".', choose_from(name, frame.columns), source)
    return found
