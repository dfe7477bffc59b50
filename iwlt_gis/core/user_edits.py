"""Which files hold a planner's own work, which no run can make again."""

import json
import sqlite3
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from iwlt_gis.core.database import SQLITE_HEADER, read_only

STAMP = "# Written by IWLT Planner: "  # and the checksum of what follows
FOREIGN = "foreign"  # made by another program, or too damaged to tell


def kind_of(file: Path) -> str | None:
    """What the GeoPackage says that it is; None if there is none."""
    if not file.is_file():
        return None
    with file.open("rb") as stream:
        if stream.read(len(SQLITE_HEADER)) != SQLITE_HEADER:
            return None
    with suppress(sqlite3.Error, ValueError, TypeError), read_only(file) as database:
        return str(json.loads(database.execute("SELECT value FROM iwlt_meta WHERE key = 'kind'").fetchone()[0]))
    return FOREIGN


def stamped(text: bytes) -> bytes:
    return f"{STAMP}{sha256(text).hexdigest()[:12]}\n".encode() + text


def is_as_stamped(file: Path) -> bool:
    content = file.read_bytes()
    return content == stamped(content.partition(b"\n")[2])


def is_edited(file: Path) -> bool:
    """Whether a layer of this GeoPackage has changed since we wrote it, which we did with ``iwlt_meta`` last."""
    query = (
        "SELECT 1 FROM gpkg_contents "
        "WHERE last_change > (SELECT last_change FROM gpkg_contents WHERE table_name = 'iwlt_meta')"
    )
    with suppress(OSError, sqlite3.Error), read_only(file) as database:
        return database.execute(query).fetchone() is not None
    return False
