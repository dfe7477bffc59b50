"""The table in the rows of a text file or a sheet. Cells come out as text, in an index of row numbers."""

import math
from collections import Counter
from collections.abc import Iterable
from itertools import islice, zip_longest
from pathlib import Path

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import as_text, column_key
from iwlt_gis.sources.values.units import parse_number

Cells = list[str | None]

_TOTALS = ("total", "totals", "grand_total", "sum", "totaal", "totale", "summe", "gesamt")
_PLAIN_UNITS = ("m", "m3", "m³", "t", "min", "km/h", "€", "eur", "deg", "°")  # ours, or a coordinate's
_CONVERTED_UNITS = ("mm", "cm", "dm", "km", "ft", "kg", "lb", "kn", "knots", "mph", "m/s", "h", "s")


def table_of(lines: Iterable[Iterable[object]], file: Path, layer: str, notes: Notes, *, is_text: bool) -> pd.DataFrame:
    """The rows under the header, less the empty ones and a total at the foot."""
    rows: dict[int, Cells] = {}
    blank = []
    for number, line in enumerate(lines, 1):
        row = [as_text(cell) for cell in line]
        if any(row):
            rows[number] = row
        elif is_text and len(row) > 1:
            blank.append(number)
    if not rows:
        return pd.DataFrame()
    first = _header_row(dict(islice(rows.items(), 30)))
    header = rows[first]
    body = {number: row for number, row in rows.items() if number > first}
    width = len(header)
    if is_text and (long := [number for number, row in body.items() if any(row[width:])]):
        cause = tr("Rows {rows} have more cells than the header, in row {header}.", rows=listed(long), header=first)
        remedy = tr("Put quotation marks around cells that hold the separator.")
        raise InputError(cause, remedy, file, long, code="ragged-rows")
    limits.within_limit(width * len(body), limits.MAX_TABLE_CELLS, "cells", file)
    empty = [row_label(number) for number in blank if number > first]
    notes.add(layer, "skipped", tr("An empty row is left out."), empty, code="empty-row")
    if len(body) > 1 and _is_total(body[max(body)]):
        total = row_label(body.popitem()[0])
        notes.add(layer, "skipped", tr("A row with a total is left out."), [total], code="total-row")
    if len(body) > 1 and (units := _units_in(body[min(body)])):
        text = tr("A row of units is applied to the numbers below it.")
        notes.add(layer, "assumed", text, [row_label(min(body))], code="units-row")
        body = {number: _with_units(row, units) for number, row in islice(body.items(), 1, None)}
    if twice := [name for name, count in Counter(header).items() if name and count > 1]:
        text = tr(
            '{file} has several columns called {names}. The later ones are named "{first} 2" and so on.',
            file=file.name,
            names=listed(twice),
            first=twice[0],
        )
        notes.remark(layer, "renamed", text, code="duplicate-column")
    padded = [(row + [None] * width)[:width] for row in body.values()]
    table = pd.DataFrame(padded, index=list(body), columns=_column_names(header), dtype=object)
    return table.loc[:, [bool(name) or table.iloc[:, n].notna().any() for n, name in enumerate(header)]]


def row_label(number: object) -> str:
    """Names a row that has no id."""
    return tr("row {number}", number=str(number))


def _is_word(cell: str | None) -> bool:
    return cell is not None and math.isnan(parse_number(cell))


def _header_row(rows: dict[int, Cells]) -> int:
    """The first row that is full and holds no numbers: titles above it are shorter."""
    filled = {number: sum(map(bool, row)) for number, row in rows.items()}
    full = [number for number in rows if filled[number] >= 0.6 * max(filled.values())]
    worded = [n for n in full if all(_is_word(cell) for cell in rows[n] if cell)]
    if not worded:
        return full[0]
    # The header is among the rows of words at the top: later ones are data.
    top = [n for rank, n in enumerate(worded) if full.index(n) == full.index(worded[0]) + rank]
    most = max(filled[n] for n in top)
    return next(n for n in top if filled[n] + (rows[n][0] is None) >= most)


def _is_total(row: Cells) -> bool:
    """The word, and then only numbers: a filling station called Total has an id before it, or a kind after it."""
    label, *rest = filter(None, row)
    return column_key(label) in _TOTALS and not any(map(_is_word, rest))


def _units_in(row: Cells) -> list[str]:
    """For a row such as ``-, [cm], min``, each cell's unit. Empty for any other row."""
    units = [(cell or "").strip("[]()- ").lower() for cell in row]
    return units if any(units) and set(units) <= {"", *_PLAIN_UNITS, *_CONVERTED_UNITS} else []


def _with_units(row: Cells, units: list[str]) -> Cells:
    return [
        f"{cell} {unit}" if cell and unit in _CONVERTED_UNITS and not _is_word(cell) else cell
        for cell, unit in zip_longest(row, units)
    ]


def _column_names(header: Cells) -> list[str]:
    names: list[str] = []
    seen: Counter[str] = Counter()
    for number, cell in enumerate(header, 1):
        name = " ".join((cell or f"column {number}").split())
        while seen[name]:
            seen[name] += 1
            name = f"{name} {seen[name]}"
        seen[name] = 1
        names.append(name)
    return names
