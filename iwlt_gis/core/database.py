"""A GeoPackage opened as the SQLite database that it is, without changing or running anything in it."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

SQLITE_HEADER = b"SQLite format 3\0"
_WRITE_VERSION_AT = 18
_WAL_MODE = b"\2"


def read_only(file: Path) -> "closing[sqlite3.Connection]":
    """Raises ``sqlite3.Error`` if a table that describes the file is a stored query instead."""
    with file.open("rb") as stream:
        stream.seek(_WRITE_VERSION_AT)
        is_wal = stream.read(1) == _WAL_MODE
    # With no log, nobody has it open. SQLite would start one, which it cannot in a read-only folder.
    is_at_rest = is_wal and not Path(f"{file.resolve()}-wal").exists()
    # SQLite takes no host in an address, so a file on a network share must start with four slashes.
    address = re.sub("^file://(?!/)", "file:////", file.resolve().as_uri())
    database = sqlite3.connect(f"{address}?mode=ro&immutable={int(is_at_rest)}", uri=True)
    try:
        for name in stored_queries(database):
            if name.startswith(("iwlt_", "gpkg_")):
                raise sqlite3.DatabaseError(f"{name} is not a plain table")
    except sqlite3.Error:
        database.close()
        raise
    return closing(database)


def stored_queries(database: sqlite3.Connection) -> list[str]:
    """Views and virtual tables, in lower case. To read one is to run its author's SQL, which may never end."""
    query = "SELECT lower(name) FROM sqlite_master WHERE type IN ('view', 'table') AND NOT coalesce(rootpage, 0)"
    return [name for (name,) in database.execute(query)]
