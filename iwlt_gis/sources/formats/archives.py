"""Files that are read from a copy: zipped downloads, and GML."""

import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.sources.formats import limits
from iwlt_gis.sources.formats.sidecars import sidecar

_ZIP_SUFFIXES = (".zip", ".shz", ".kmz")
# GDAL writes a GML's fields to a .gfs file beside it, and trusts that over the next delivery.
_GML_SUFFIXES = (".gml", ".xml")
# The first kind that a zip holds is its data: a table beside a shapefile only describes it.
_KINDS = (
    (".shp", ".gpkg", ".geojson", ".gdb", ".tab", ".mif", ".gml", ".kml", ".fgb", ".dxf"),
    (".csv", ".tsv", ".psv", ".xlsx", ".xlsm", ".ods", ".json"),
    (".txt",),
)


@contextmanager
def data_files(file: Path) -> Iterator[list[Path]]:
    """The layers and tables in a zip, in whichever of its folders; or the file itself, if it is no zip."""
    is_zip = file.suffix.lower() in _ZIP_SUFFIXES
    if not is_zip and file.suffix.lower() not in _GML_SUFFIXES:
        yield [file]
        return
    with tempfile.TemporaryDirectory(prefix="iwlt-", ignore_cleanup_errors=True) as folder:
        files = _unpacked(file, Path(folder)) if is_zip else [_copied(file, Path(folder))]
        try:
            yield files
        except InputError as error:
            origin = str(file if is_zip else file.parent)
            cause = error.cause.replace(folder, origin)
            source = error.source.replace(folder, origin)
            raise InputError(cause, error.remedy, source, error.features, code=error.code) from error


def _copied(file: Path, folder: Path) -> Path:
    for companion in filter(None, (sidecar(file, ".xsd"), sidecar(file, ".prj"))):
        shutil.copyfile(companion, folder / companion.name)
    return shutil.copyfile(file, folder / file.name)


def _unpacked(file: Path, folder: Path) -> list[Path]:
    try:
        with zipfile.ZipFile(file) as archive:
            limits.unpacks_within(archive, limits.MAX_FILE_MB)
            archive.extractall(folder, [name for name in archive.namelist() if not name.lower().endswith(".gfs")])
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError) as error:
        raise InputError(
            tr("It cannot be unpacked: {error}.", error=error),
            tr("Unpack it yourself, or get it again."),
            file,
            code="damaged-zip",
        ) from error
    members = sorted(path for path in folder.rglob("*") if not path.name.startswith("._"))  # macOS adds these
    for suffixes in _KINDS:
        if found := [path for path in members if path.suffix.lower() in suffixes]:
            return found
    return []
