"""What an existing file is, so that an output replaces only an earlier one of its own kind."""

import json
import re
import sqlite3
import zipfile
from contextlib import suppress
from pathlib import Path

from iwlt_gis.core.database import SQLITE_HEADER, read_only

FOREIGN = "foreign"  # made by another program, or too damaged to tell

_HEAD_BYTES = 1_000_000
_STAMP = re.compile(rb"IWLT Planner \((\w+)\)")
_SETTINGS_SIGNS = {
    "solution": rb'"vessel_routes"',
    "benchmark instance": rb'"customers"\s*:\s*\[\s*{\s*"id"',
    "recipe": rb'\b(reference_level_m|file)"?\s*[=:]',
    "sweep": rb'\[(grid|vary)]|"(grid|vary)"\s*:',
    "scenario": rb'\b(format_version|preset|window_hours)"?\s*[=:]',
    FOREIGN: rb"[={]",
}
# For the files that bear no stamp: the first pattern that is found tells the kind.
_SIGNS = {
    ".csv": {"matrix": rb"\Avessel_class,from_id,to_id,", "findings": rb"\Aseverity,kind,layer,", FOREIGN: rb"[,;\t]"},
    ".toml": _SETTINGS_SIGNS,
    ".json": _SETTINGS_SIGNS,
    ".png": {FOREIGN: rb"\A.PNG"},
    ".html": {FOREIGN: rb"<"},
    ".graphml": {FOREIGN: rb"<"},
}


def stamp(kind: str) -> str:
    """The mark that a workbook, picture, page or graph bears in its properties."""
    return f"IWLT Planner ({kind})"


def kind_of(file: Path) -> str | None:
    """None if there is nothing to lose: no file, or one that is not even of the type that its name says."""
    if not file.is_file():
        return None
    with file.open("rb") as stream:
        head = stream.read(_HEAD_BYTES)
        stream.seek(max(file.stat().st_size - _HEAD_BYTES, 0))
        tail = stream.read()  # where GraphML has its properties
    if head.startswith(SQLITE_HEADER):
        return _stated_kind(file)
    if head.startswith(b"PK\3\4"):
        return _stamped_kind(_workbook_properties(file)) or FOREIGN
    signs = _SIGNS.get(file.suffix.lower(), {})
    return _stamped_kind(head + tail) or next((kind for kind, sign in signs.items() if re.search(sign, head)), None)


def is_edited(file: Path) -> bool:
    """Whether a layer of this GeoPackage has changed since we wrote it, which we did with ``iwlt_meta`` last."""
    written = "SELECT last_change FROM gpkg_contents WHERE table_name = 'iwlt_meta'"
    query = f"SELECT 1 FROM gpkg_contents WHERE last_change > ({written})"  # nosec B608
    with suppress(OSError, sqlite3.Error), read_only(file) as database:
        return database.execute(query).fetchone() is not None
    return False


def _stated_kind(file: Path) -> str:
    with suppress(sqlite3.Error, ValueError, TypeError), read_only(file) as database:
        return str(json.loads(database.execute("SELECT value FROM iwlt_meta WHERE key = 'kind'").fetchone()[0]))
    return FOREIGN


def _stamped_kind(content: bytes) -> str | None:
    found = _STAMP.search(content)
    return found[1].decode() if found else None


def _workbook_properties(file: Path) -> bytes:
    with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(file) as book, book.open("docProps/core.xml") as part:
        return part.read(_HEAD_BYTES)
    return b""
