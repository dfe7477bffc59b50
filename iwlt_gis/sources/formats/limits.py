"""How much input is too much. Each limit is checked before the data is loaded."""

import os
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, existing_file

MAX_FILE_MB = 2000  # a zip counts unpacked
MAX_TEXT_MB = 500  # tables and JSON are held in memory whole; a workbook counts unpacked
MAX_FEATURES = 2_000_000
MAX_TABLE_CELLS = 50_000_000
MAX_LINE_LETTERS = 50_000_000
MAX_RASTER_CELLS = 2_000_000_000
MAX_DOWNLOAD_KM2 = 500

_TOO_MUCH = {
    "MB": mark("It has {amount:,.0f} MB; the limit is {limit:,}."),
    "MB unpacked": mark("It has {amount:,.0f} MB unpacked; the limit is {limit:,}."),
    "km²": mark("It has {amount:,.0f} km²; the limit is {limit:,}."),
    "answers": mark("It has {amount:,.0f} answers; the limit is {limit:,}."),
    "cells": mark("It has {amount:,.0f} cells; the limit is {limit:,}."),
    "cells or more": mark("It has {amount:,.0f} cells or more; the limit is {limit:,}."),
    "features": mark("It has {amount:,.0f} features; the limit is {limit:,}."),
    "features or more": mark("It has {amount:,.0f} features or more; the limit is {limit:,}."),
    "rows or more": mark("It has {amount:,.0f} rows or more; the limit is {limit:,}."),
    "ways": mark("It has {amount:,.0f} ways; the limit is {limit:,}."),
    "ways or more": mark("It has {amount:,.0f} ways or more; the limit is {limit:,}."),
    "letters or more on one line": mark("It has {amount:,.0f} letters or more on one line; the limit is {limit:,}."),
}
_ADDRESS = re.compile(r"(^|/)(https?|ftp|s3):/|^/vsi\w+")
_CHUNK_BYTES = 2**20


def within_limit(amount: float, limit: float, what: str, source: object, remedy: str = "") -> None:
    """``what`` is a key of ``_TOO_MUCH``."""
    if amount > limit:
        cause = tr(_TOO_MUCH[what], amount=amount, limit=limit)
        raise InputError(cause, remedy or tr("Cut it down to the study area first."), source, code="too-large")


def readable_file(path: PathLike, limit_mb: int | None = None) -> Path:
    """The path, once it is known to be a file that may be opened, holds something and is not too large."""
    if _ADDRESS.search(Path(path).as_posix()) and not os.access(path, os.F_OK):
        cause = tr("This is an address, and only files are read.")
        raise InputError(cause, tr("Download it, and name the file."), path, code="address-not-file")
    file = existing_file(path)
    if file.stat().st_size == 0:
        raise InputError(tr("The file is empty."), tr("Save or download it again."), file, code="empty-file")
    within_limit(file.stat().st_size / 1e6, limit_mb or MAX_FILE_MB, "MB", file)
    return file


def unpacks_within(archive: zipfile.ZipFile, limit_mb: int) -> None:
    unpacked_mb = sum(member.file_size for member in archive.infolist()) / 1e6
    within_limit(unpacked_mb, limit_mb, "MB unpacked", archive.filename)


def chunks(file: Path) -> Iterator[bytes]:
    """The file a megabyte at a time, to look through it without holding it."""
    with file.open("rb") as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            yield chunk


def few_enough(file: Path, pattern: bytes, what: str) -> None:
    """Count a text file's features by what marks each, which takes a fraction of the time that parsing does."""
    count = 0
    for chunk in chunks(file):
        count += len(re.findall(pattern, chunk))
        within_limit(count, MAX_FEATURES, f"{what} or more", file)
