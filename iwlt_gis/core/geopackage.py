"""Our GeoPackages: ordinary layers, and a table that says what the file is.

GDAL and pandas take a second to load, so only the functions that need them import them. ``check`` needs neither.
"""

import json
import sqlite3
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.core.database import read_only, stored_queries
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.files import PathLike, existing_file, require_gdal_path
from iwlt_gis.core.version import FORMAT_VERSION, __version__

if TYPE_CHECKING:
    import pandas as pd

META_TABLE = "iwlt_meta"
_HELD_UP = ("SQLITE_BUSY", "SQLITE_CANTOPEN", "SQLITE_READONLY")  # by a lock, or a journal that cannot be applied

_KIND_NAMES = {
    "study": mark("a study"),
    "plan": mark("a plan"),
    "appraisal": mark("an appraisal"),
    "demand": mark("a demand estimate"),
}

Layers = Mapping[str, "pd.DataFrame"]
Blobs = Callable[[], Mapping[str, bytes]]  # packs them, on another core while the layers are written


def write_geopackage(path: Path, kind: str, layers: Layers, meta: Mapping[str, Any], blobs: Blobs = dict) -> None:
    """Write a new file. ``meta`` values are stored as JSON.

    A layer that may be empty gives its type in ``frame.attrs["geometry_type"]``, so that QGIS can draw on it.
    """
    import pandas as pd
    import pyogrio

    created = datetime.now(UTC).isoformat(timespec="seconds")
    meta = {**meta, "kind": kind, "format_version": FORMAT_VERSION, "engine_version": __version__, "created": created}
    table = pd.DataFrame({"key": list(meta), "value": [json.dumps(v, ensure_ascii=False) for v in meta.values()]})
    with _as_a_draft(), ThreadPoolExecutor(1) as aside:
        packing = aside.submit(blobs)
        for name, frame in {**layers, META_TABLE: table}.items():
            pyogrio.write_dataframe(
                frame,
                path,
                layer=name,
                driver="GPKG",
                geometry_type=frame.attrs.get("geometry_type") if "geometry" in frame else None,
                dataset_options={"VERSION": "1.2"},  # the GDAL of older QGIS warns about later ones
            )
    _require_whole(path, {**layers, META_TABLE: table})
    if packed := packing.result():
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("CREATE TABLE iwlt_blobs (key TEXT PRIMARY KEY, value BLOB)")
            database.executemany("INSERT INTO iwlt_blobs VALUES (?, ?)", packed.items())


@contextmanager
def _as_a_draft() -> Iterator[None]:
    """SQLite need not wait for the disk after each layer: ``staged`` does that once, for the whole file."""
    import pyogrio

    options = {"OGR_SQLITE_SYNCHRONOUS": "OFF", "OGR_SQLITE_JOURNAL": "MEMORY"}
    before = {name: pyogrio.get_gdal_config_option(name) for name in options}
    pyogrio.set_gdal_config_options(options)
    try:
        yield
    finally:
        pyogrio.set_gdal_config_options(before)


def _require_whole(path: Path, layers: Layers) -> None:
    """GDAL makes a layer's index, and the table of an empty one, as it closes the file. It may fail without a word."""
    with read_only(path) as database:
        present = {name for (name,) in database.execute("SELECT name FROM sqlite_master")}
    indexes = {f"rtree_{name}_geom_delete" for name, frame in layers.items() if "geometry" in frame}
    if missing := {*layers, *indexes} - present:
        raise OSError(f"{listed(sorted(missing))} were not written")


def damaged(path: PathLike, cause: str) -> InputError:
    """``cause`` is a whole sentence."""
    return InputError(
        tr("The file is damaged. {cause}", cause=cause),
        tr("Undo the edits, or make the file again."),
        path,
        code="damaged-file",
    )


def _kind_name(kind: str | None) -> str:
    if kind is None:
        return tr("a file")
    return tr(_KIND_NAMES[kind]) if kind in _KIND_NAMES else tr("a {kind} file", kind=kind)


@contextmanager
def _reading(path: PathLike, kind: str | None = None) -> Iterator[sqlite3.Connection]:
    file = existing_file(path)
    try:
        with read_only(file) as database:
            yield database
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorname", "").startswith(_HELD_UP):
            remedy = tr(
                "Close it there. If its folder is read-only, copy it elsewhere with the files of the same name."
            )
            raise InputError(
                tr("Another program has changes to this file under way."), remedy, file, code="file-busy"
            ) from error
        cause = tr(
            "This is not {kind} made by IWLT Planner, or it is damaged ({error}).", kind=_kind_name(kind), error=error
        )
        raise InputError(
            cause, tr("Choose {kind}, or make it again.", kind=_kind_name(kind)), file, code="foreign-file"
        ) from error


def read_meta(path: PathLike, kind: str | None = None) -> dict[str, Any]:
    """What the file says about itself, once it is known to be of this kind and of a format we can read."""
    with _reading(path, kind) as database:
        texts = {str(key): value for key, value in database.execute("SELECT key, value FROM iwlt_meta")}
    version = _meta_value(texts, "format_version", path)
    if type(version) is not int or version < 1:
        raise damaged(path, tr("In {table}, format_version is {value}.", table=META_TABLE, value=repr(version)))
    if version > FORMAT_VERSION:
        cause = tr(
            "The file has format version {version}; this engine reads up to version {newest}.",
            version=version,
            newest=FORMAT_VERSION,
        )
        raise InputError(cause, tr("Update IWLT Planner."), path, code="newer-format")
    found = _meta_value(texts, "kind", path)
    if kind is not None and found != kind:
        cause = tr("This is {found}, not {kind}.", found=_kind_name(str(found)), kind=_kind_name(kind))
        raise InputError(cause, tr("Choose {kind}.", kind=_kind_name(kind)), path, code="wrong-kind-of-file")
    return {key: _meta_value(texts, key, path) for key in texts} | {"kind": str(found)}


def _meta_value(texts: Mapping[str, Any], key: str, path: PathLike) -> Any:
    if key not in texts:
        raise damaged(path, tr("In {table}, {key} is missing.", table=META_TABLE, key=key))
    try:
        value = json.loads(texts[key])
        json.dumps(value, ensure_ascii=False).encode()  # JSON can spell half a character, which no file can hold
    except (ValueError, TypeError, RecursionError) as error:
        raise damaged(path, tr("In {table}, {key} is not JSON.", table=META_TABLE, key=key)) from error
    return value


def read_blob(path: PathLike, key: str) -> bytes:
    with _reading(path, "plan") as database:
        row = database.execute("SELECT value FROM iwlt_blobs WHERE key = ?", (key,)).fetchone()
    if not (row and isinstance(row[0], bytes)):
        raise damaged(path, tr("It has lost its {key}.", key=key))
    return row[0]


def layer_names(path: PathLike) -> list[str]:
    with _reading(path) as database:
        return [str(name) for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]


def read_rows(path: PathLike, name: str) -> tuple[list[str], list[tuple[Any, ...]]]:
    """The fields and rows of a layer, as SQLite holds them."""
    _require_plain_table(path, name)
    quoted = name.replace('"', '""')
    with _reading(path) as database:
        try:
            cursor = database.execute(f'SELECT * FROM "{quoted}"')  # nosec B608
            return [column[0] for column in cursor.description], cursor.fetchall()
        except sqlite3.Error as error:
            raise _unreadable(path, name, error) from error


def read_layer(path: PathLike, name: str, *, geometry: bool = True) -> "pd.DataFrame":
    """A layer as a GeoDataFrame, or a table as a DataFrame."""
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError
    from pyproj.exceptions import CRSError
    from shapely.errors import GEOSException

    file = Path(path).absolute()
    require_gdal_path(file)
    _require_plain_table(path, name)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*WAL-enabled database")  # in a read-only folder; GDAL then manages
            layer: pd.DataFrame = pyogrio.read_dataframe(file, layer=name, read_geometry=geometry)
    except (DataLayerError, DataSourceError, GEOSException, CRSError, ValueError) as error:
        raise _unreadable(path, name, error) from error
    return layer


def _require_plain_table(path: PathLike, name: str) -> None:
    with _reading(path) as database:
        if name.lower() in stored_queries(database):
            cause = tr('Layer "{layer}" is a stored query, not a table.', layer=name)
            raise InputError(cause, tr("Save it as an ordinary layer."), path, code="stored-query")


def _unreadable(path: PathLike, name: str, error: Exception) -> InputError:
    return damaged(path, tr('Layer "{layer}" cannot be read ({error}).', layer=name, error=str(error).rstrip(".")))
