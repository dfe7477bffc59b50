"""Tables for spreadsheets, in which a name is never taken for a formula."""

import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from math import isfinite
from typing import Any

import pandas as pd

from iwlt_gis.catalogue.colours import PAPER, VESSEL
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import staged
from iwlt_gis.core.text import without_controls

MAX_ROWS = 1_048_575  # Excel's, less the header
MAX_COLUMNS = 16_384
_MAX_NAME = 31
# Where a comma is the decimal sign, a spreadsheet starts a cell after each semicolon and line break, quoted or not.
# An id such as -12 or -12a can run nothing.
_FORMULA = re.compile(r"""(?:\A|(?<=[;\t\r\n]))(?=[ "]{0,99}(?:[=@]|[+-](?![\w.]*\Z)))""")


def write_workbook(path: PathLike, sheets: Mapping[str, pd.DataFrame]) -> None:
    """A sheet for each frame. An index is written only if it has a name, and geometry never."""
    from openpyxl import Workbook

    tables = [_plain(frame) for frame in sheets.values()]
    for name, table in zip(sheets, tables, strict=True):
        if len(table) > MAX_ROWS or len(table.columns) > MAX_COLUMNS:
            cause = tr(
                'Table "{name}" has {rows:,} rows and {columns:,} columns: too many for a sheet.',
                name=name,
                rows=len(table),
                columns=len(table.columns),
            )
            raise InputError(cause, tr("Write CSV or a GeoPackage instead."), path, code="too-large-for-a-sheet")
    with staged(path) as draft:
        book = Workbook(write_only=True)
        book.properties.creator = "IWLT Planner"
        for name, table in zip(sheet_names(sheets), tables, strict=True):
            _fill(book.create_sheet(name), table)
        book.save(draft)


def write_csv(path: PathLike, frame: pd.DataFrame) -> None:
    """Comma-separated UTF-8. Text that a spreadsheet would run gets a leading apostrophe, as CSV has no types."""
    table = _plain(frame).rename(columns=_defused)
    for position, dtype in enumerate(table.dtypes):
        if dtype.kind == "O":
            column = table.iloc[:, position]
            if changes := {value: _defused(value) for value in column.dropna().unique() if _defused(value) != value}:
                table.isetitem(position, column.astype(object).replace(changes).to_numpy())
    with staged(path) as draft:
        table.to_csv(draft, index=False, encoding="utf-8", lineterminator="\n")


def sheet_names(wishes: Iterable[str]) -> list[str]:
    """The nearest names that Excel accepts: short, distinct whatever the case, and without its reserved signs."""
    names: list[str] = []
    taken = {"history"}
    for wish in wishes:
        stem = re.sub(r"[\\/?*\[\]:\x00-\x1f]", "_", wish)[:_MAX_NAME].strip("' ") or "Sheet"
        name = stem
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem[: _MAX_NAME - len(str(number)) - 1]} {number}"
        taken.add(name.casefold())
        names.append(name)
    return names


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(frame).loc[:, [dtype.name != "geometry" for dtype in frame.dtypes]]
    return table.reset_index(allow_duplicates=True) if any(table.index.names) else table


def _defused(value: Any) -> Any:
    return _FORMULA.sub("'", value) if isinstance(value, str) else value


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, without_controls(text))
        cell.data_type = "s"
        return cell

    def content(value: Any) -> Any:
        if isinstance(value, int | float):
            return value if isfinite(value) else None
        if value is None or value is pd.NA or value is pd.NaT:
            return None
        return value.replace(tzinfo=None) if isinstance(value, datetime) else text_cell(str(value))

    header = [text_cell(str(column)) for column in table.columns]
    for position, cell in enumerate(header):
        cell.font = Font(bold=True, color=PAPER[1:])
        cell.fill = PatternFill("solid", fgColor=VESSEL[1:])
        longest = max(len(str(value)) for value in (cell.value, *table.iloc[:200, position]))
        sheet.column_dimensions[get_column_letter(position + 1)].width = min(longest + 3, 60)
    sheet.freeze_panes = "A2"
    sheet.append(header)
    for row in table.astype(object).itertuples(index=False, name=None):
        sheet.append([content(value) for value in row])
