"""The sheets of a workbook, as their maker sees them."""

import posixpath
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING
from xml.etree.ElementTree import Element  # nosec B405: only the type; defusedxml parses

import pandas as pd
from defusedxml.ElementTree import fromstring, iterparse

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.tables import table_of
from iwlt_gis.sources.notes import Notes

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.worksheet.worksheet import Worksheet

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, SyntaxError, OSError)
_RELATION_ID = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}id"


@contextmanager
def _workbook(file: Path) -> Iterator["Workbook"]:
    import openpyxl

    try:
        with zipfile.ZipFile(file) as archive:
            limits.unpacks_within(archive, limits.MAX_TEXT_MB)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            with closing(openpyxl.load_workbook(file, read_only=True, data_only=True)) as book:
                for sheet in book.worksheets:
                    sheet.reset_dimensions()  # some programs record them wrongly
                yield book
    except InputError:
        raise
    except _DAMAGE as error:
        cause = tr("This is not a readable workbook: {error}.", error=error)
        raise InputError(cause, tr("Save it again as .xlsx."), file, code="damaged-workbook") from error


def sheet_names(file: Path, *, only_tables: bool = False) -> list[str]:
    """The sheets that hold something. A hidden sheet is no table, and nor is one column of remarks."""
    with _workbook(file) as book:
        if only_tables:
            return [sheet.title for sheet in book.worksheets if sheet.sheet_state == "visible" and _width(sheet) > 1]
        return [sheet.title for sheet in book.worksheets if _width(sheet)]


def _width(sheet: "Worksheet") -> int:
    return max((len(row) - row.count(None) for row in islice(sheet.values, 100)), default=0)


def read_sheet(file: Path, name: str, layer: str, notes: Notes) -> pd.DataFrame:
    with _workbook(file) as book:
        merged = _merged_ranges(file, name)
        rows = [[_shown(cell.value, cell.number_format) for cell in row] for row in book[name].iter_rows()]
        filled = [cells for cells in merged if _fill_down(rows, cells)]
        text = tr("A merged cell of {file} holds for each of its rows.", file=file.name)
        notes.add(layer, "assumed", text, filled, code="merged-cells")
        return table_of(rows, file, layer, notes, is_text=False)


def _shown(value: object, number_format: str) -> object:
    """An id that is stored as 7 may be shown as 007."""
    if type(value) is int and re.fullmatch("00+", number_format):
        return str(value).zfill(len(number_format))
    return value


def _merged_ranges(file: Path, sheet: str) -> list[str]:
    """Also refuses a sheet that is too large or not calculated: openpyxl tells none of this without loading it."""
    from openpyxl.utils.cell import coordinate_to_tuple

    merged: list[str] = []
    uncalculated: list[str] = []
    cells = 0
    with zipfile.ZipFile(file) as archive, archive.open(_sheet_member(archive, sheet)) as stream:
        for _, element in iterparse(stream):
            if element.tag.endswith("}mergeCell"):
                merged.append(element.attrib["ref"])
            elif element.tag.endswith("}row"):
                uncalculated += [cell.get("r", "?") for cell in element if _is_uncalculated(cell)]
                last = element[-1].get("r") if len(element) else None
                cells += coordinate_to_tuple(last)[1] if last else len(element)
                limits.within_limit(cells, limits.MAX_TABLE_CELLS, "cells or more", file)
                limits.within_limit(float(element.get("r", 0)), limits.MAX_FEATURES, "rows or more", file)
                element.clear()
    if uncalculated:
        cause = tr("The formulas in {cells} were saved without their results.", cells=listed(uncalculated))
        remedy = tr("Open it in Excel or LibreOffice, and save it again.")
        raise InputError(cause, remedy, file, uncalculated, code="uncalculated-formulas")
    return merged


def _sheet_member(archive: zipfile.ZipFile, name: str) -> str:
    """The file in the workbook's zip that holds this sheet."""
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    relation = {sheet.get("name"): sheet.get(_RELATION_ID) for sheet in sheets}[name]
    targets = {each.get("Id"): each.get("Target") for each in fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    return posixpath.normpath(posixpath.join("/xl", str(targets[relation]))).lstrip("/")


def _is_uncalculated(cell: Element) -> bool:
    parts = {part.tag.rpartition("}")[2]: part.text for part in cell}
    return "f" in parts and not parts.get("v") and cell.get("t") != "str"


def _fill_down(rows: list[list[object]], cells: str) -> bool:
    """Repeat a merged cell in the rows that it spans and that hold something. Tells whether there were any."""
    from openpyxl.utils.cell import range_boundaries

    column, top, _, bottom = range_boundaries(cells)
    if not (column and top) or top > len(rows) or column > len(rows[top - 1]):
        return False
    value = rows[top - 1][column - 1]
    below = [row for row in rows[top:bottom] if value is not None and row.count(None) < len(row)]
    for row in below:
        row += [None] * (column - len(row))
        row[column - 1] = value
    return bool(below)
