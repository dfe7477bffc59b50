"""Zipped downloads, unpacked for as long as they are read."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats import limits

_SUFFIXES = (".zip", ".shz", ".kmz")
# The first kind that a zip holds is its data: a table beside a shapefile only describes it.
_KINDS = (
    (".shp", ".gpkg", ".geojson", ".gdb", ".tab", ".mif", ".gml", ".kml", ".fgb"),
    (".csv", ".tsv", ".psv", ".xlsx", ".xlsm", ".json"),
    (".txt",),
)


@contextmanager
def data_files(file: Path) -> Iterator[list[Path]]:
    """The layers and tables in a zip, in whichever of its folders; or the file itself, if it is no zip."""
    if file.suffix.lower() not in _SUFFIXES:
        yield [file]
        return
    with tempfile.TemporaryDirectory(prefix="iwlt-", ignore_cleanup_errors=True) as folder:
        _unpack(file, folder)
        members = sorted(path for path in Path(folder).rglob("*") if not path.name.startswith("._"))  # macOS adds these
        by_kind = ([path for path in members if path.suffix.lower() in kind] for kind in _KINDS)
        try:
            yield next(filter(None, by_kind), [])
        except InputError as error:
            source = error.source.replace(folder, str(file))
            raise InputError(error.cause.replace(folder, str(file)), error.remedy, source, error.features) from error


def _unpack(file: Path, folder: str) -> None:
    try:
        with zipfile.ZipFile(file) as archive:
            limits.unpacks_within(archive, limits.MAX_FILE_MB)
            archive.extractall(folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise InputError(f"It cannot be unpacked: {error}.", "Unpack it yourself, or get it again.", file) from error
