"""CSV files as people save them: in any encoding, and with any separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import encoding_of
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.letters import note_guessed_encoding
from iwlt_gis.sources.formats.tables import table_of
from iwlt_gis.sources.notes import Notes

TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".psv")

_SAMPLE_LETTERS = 1_000_000


def read_text_table(file: Path, encoding: str | None, layer: str, notes: Notes) -> pd.DataFrame:
    csv.field_size_limit(2**31 - 1)  # an outline in WKT is one cell
    taken = encoding or encoding_of(file.read_bytes(), file)
    try:
        with file.open(encoding=taken, newline="") as stream:
            separator = _separator(stream.read(_SAMPLE_LETTERS).lstrip("\ufeff"))
            _refuse_if_large(_rows(stream, separator, file), file)
            table = table_of(_rows(stream, separator, file), file, layer, notes, is_text=True)
            stream.seek(0)
            if not encoding:
                note_guessed_encoding(
                    next((line for line in stream if not line.isascii()), ""), taken, file, layer, notes
                )
    except UnicodeError as error:
        cause = tr('It cannot be read as "{encoding}": {error}.', encoding=taken, error=error)
        raise InputError(cause, tr("Give its encoding in a recipe."), file, code="wrong-encoding") from error
    return table


def _separator(text: str) -> str:
    if declared := re.match(r'"?sep=([^"\r\n])"?\s*\n', text):
        return declared[1]
    even_rows = {mark: _even_rows(text, mark) for mark in "\t;|,"}
    return max(even_rows, key=even_rows.__getitem__) if any(even_rows.values()) else ","


def _even_rows(text: str, separator: str) -> int:
    """How many of the first rows this separator cuts into the same number of cells."""
    rows = islice(csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True), 200)
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


def _rows(stream: io.TextIOWrapper, separator: str, file: Path) -> Iterator[list[str]]:
    def lines() -> Iterator[str]:
        stream.seek(0)
        while line := stream.readline(limits.MAX_LINE_LETTERS + 1):
            limits.within_limit(len(line), limits.MAX_LINE_LETTERS, "letters or more on one line", file)
            yield line.lstrip("\ufeff")

    reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        yield from reader
    except csv.Error as error:
        cause = tr("Line {line} cannot be read: {error}.", line=reader.line_num, error=error)
        remedy = tr("Look for a quotation mark that is not closed, on or before it.")
        raise InputError(cause, remedy, file, code="unclosed-quote") from error


def _refuse_if_large(rows: Iterator[list[str]], file: Path) -> None:
    filled = -1  # the header is no feature
    cells = 0
    for row in rows:
        filled += any(row)
        cells += len(row)
        if filled > limits.MAX_FEATURES or cells > limits.MAX_TABLE_CELLS:
            break
    limits.within_limit(filled, limits.MAX_FEATURES, "rows or more", file)
    limits.within_limit(cells, limits.MAX_TABLE_CELLS, "cells or more", file)
