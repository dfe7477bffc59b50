"""How much input is too much. Each limit is checked before the data is loaded."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, existing_file

MAX_FILE_MB = 2000  # a zip counts unpacked
MAX_TEXT_MB = 500  # tables and JSON are held in memory whole; a workbook counts unpacked
MAX_FEATURES = 2_000_000
MAX_TABLE_CELLS = 50_000_000
MAX_LINE_LETTERS = 50_000_000
MAX_RASTER_CELLS = 2_000_000_000
MAX_DOWNLOAD_KM2 = 500

CUT_IT = "Cut it down to the study area first."

_ADDRESS = re.compile(r"(^|/)(https?|ftp|s3):/|^/vsi\w+")
_CHUNK_BYTES = 2**20


def within_limit(amount: float, limit: float, what: str, source: object, remedy: str = CUT_IT) -> None:
    if amount > limit:
        raise InputError(f"It has {amount:,.0f} {what}; the limit is {limit:,}.", remedy, source)


def readable_file(path: PathLike, limit_mb: int | None = None) -> Path:
    """The path, once it is known to be a file that may be opened, holds something and is not too large."""
    try:
        if _ADDRESS.search(Path(path).as_posix()) and not Path(path).exists():
            raise InputError("This is an address, and only files are read.", "Download it, and name the file.", path)
        file = existing_file(path)
        file.open("rb").close()
    except OSError as error:
        cause = f"The file cannot be read: {error.strerror}."
        raise InputError(cause, "Check its name and its permissions.", path) from error
    if file.stat().st_size == 0:
        raise InputError("The file is empty.", "Save or download it again.", file)
    within_limit(file.stat().st_size / 1e6, limit_mb or MAX_FILE_MB, "MB", file)
    return file


def unpacks_within(archive: zipfile.ZipFile, limit_mb: int) -> None:
    unpacked_mb = sum(member.file_size for member in archive.infolist()) / 1e6
    within_limit(unpacked_mb, limit_mb, "MB unpacked", archive.filename)


def chunks(file: Path, start: int = 0) -> Iterator[bytes]:
    """The file a megabyte at a time, to look through it without holding it."""
    with file.open("rb") as stream:
        stream.seek(start)
        while chunk := stream.read(_CHUNK_BYTES):
            yield chunk


def few_enough(file: Path, pattern: bytes, what: str) -> None:
    """Count a text file's features by what marks each, which takes a fraction of the time that parsing does."""
    count = 0
    for chunk in chunks(file):
        count += len(re.findall(pattern, chunk))
        within_limit(count, MAX_FEATURES, f"{what} or more", file)
