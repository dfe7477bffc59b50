"""Numbers such as ``1,200`` and ``1.200``, which may be a thousand times more than they seem."""

import re

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import listed
from iwlt_gis.sources.values.cells import each_distinct

_OTHER_MARK = {",": ".", ".": ","}
_DOUBTFUL = re.compile(r"[€$£\s+-]*[1-9]\d{0,2}([.,])\d{3}(?![\d.,e])\D*3?")
_DECIMAL = re.compile(r"[€$£\s+-]*(?:[\d.,]*\d([.,])(?:\d{1,2}|\d{4,})|(?:0|\d{4,})([.,])\d{3})(?![\d.,])\D*3?")


def settled_thousands(table: pd.DataFrame, column: str, *, may_be_large: bool) -> tuple[pd.Series, list[str]]:
    """The column, and a remark for each mark whose meaning its own cells leave open.

    The mark groups thousands only in a field that may be so large, and in a table whose decimals all have the other.
    """
    cells = table[column]
    remarks: list[str] = []
    distinct = _distinct_texts(cells)
    for mark, other in _OTHER_MARK.items():
        doubtful = [text for text in distinct if (match := _DOUBTFUL.fullmatch(text)) and match[1] == mark]
        if not doubtful or mark in _decimal_marks(distinct):
            continue
        used = set().union(*(_decimal_marks(_distinct_texts(values)) for _, values in table.items()))
        if mark == "." and other not in used and (mark in used or not may_be_large):
            continue
        names = {"column": column, "mark": mark, "cells": listed(doubtful, 3)}
        if may_be_large and used == {other}:
            cells = _without(mark, doubtful, cells)
            remarks.append(tr('In column "{column}", the "{mark}" of {cells} is read as a thousands mark.', **names))
        else:
            remarks.append(tr('In column "{column}", the "{mark}" of {cells} is read as a decimal mark.', **names))
    return cells, remarks


def _distinct_texts(cells: pd.Series) -> list[str]:
    if pd.api.types.is_numeric_dtype(cells):
        return []
    return list(dict.fromkeys(cell for cell in cells.tolist() if isinstance(cell, str)))


def _decimal_marks(texts: list[str]) -> set[str]:
    return {match[1] or match[2] for text in texts if len(text) < 40 and (match := _DECIMAL.fullmatch(text))}


def _without(mark: str, doubtful: list[str], cells: pd.Series) -> pd.Series:
    plain = {text: text.replace(mark, "", 1) for text in doubtful}
    return each_distinct(cells, lambda text: plain.get(text, text))
