"""Reading named files, with clear errors."""

import json
import os
import tomllib
from pathlib import Path
from typing import Any

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.errors import InputError

PathLike = str | os.PathLike[str]

MAX_SETTINGS_BYTES = 50_000_000


def existing_file(path: PathLike) -> Path:
    """The path, once it is known to be a file that may be read."""
    found = Path(path)
    try:
        if found.is_dir():
            raise InputError(tr("This is a folder, not a file."), tr("Name a file in it."), found, code="not-a-file")
        if not found.is_file():
            cause = tr("The file does not exist.")
            raise InputError(cause, tr("Check its name and folder."), found, code="missing-file")
        found.open("rb").close()
    except OSError as error:
        cause = tr("The file cannot be read: {reason}.", reason=error.strerror)
        raise InputError(cause, tr("Check its name and its permissions."), found, code="unreadable-file") from error
    return found


def encoding_of(raw: bytes, source: object) -> str:
    """All the bytes are looked at, since a table's only accent may be in its last row."""
    import chardet

    raw += b"\n\n"  # an accent in the last byte would pass for UTF-8 that was cut short
    encoding = chardet.detect(raw, encoding_era=chardet.EncodingEra.MODERN_WEB, max_bytes=len(raw))["encoding"]
    if encoding is None:
        raise InputError(tr("The file does not hold text."), tr("Save it again as UTF-8."), source, code="not-text")
    return encoding


def read_settings(path: PathLike) -> dict[str, Any]:
    """A TOML or JSON file, as any text editor saves it."""
    file = existing_file(path)
    if file.stat().st_size > MAX_SETTINGS_BYTES:
        cause = tr("The file is larger than the limit of {limit} MB.", limit=MAX_SETTINGS_BYTES // 10**6)
        raise InputError(cause, tr("Check that it is the right file."), file, code="too-large")
    is_json = file.suffix.lower() == ".json"
    raw = file.read_bytes()
    encoding = "utf-8" if file.is_relative_to(DATA_DIR) else encoding_of(raw, file)
    try:
        settings = json.loads(raw.decode(encoding)) if is_json else tomllib.loads(raw.decode(encoding))
    except (ValueError, RecursionError) as error:
        cause = tr("This is not valid {syntax}: {error}.", syntax="JSON" if is_json else "TOML", error=error)
        raise InputError(cause, tr("Mend it."), file, code="invalid-syntax") from error
    if not isinstance(settings, dict):
        cause = tr("The file holds no keys and values.")
        raise InputError(cause, tr("Put them between { and }."), file, code="invalid-syntax")
    return settings


def require_gdal_path(path: Path) -> None:
    """Pyogrio reads a path as a URL, and would take ``new!town.gpkg`` for ``town.gpkg``."""
    from pyogrio.util import vsi_path

    if vsi_path(str(path)) != str(path):
        cause = tr('A map file cannot have "!" or ";" in its path.')
        raise InputError(cause, tr("Rename the file or its folder."), path, code="unusable-path")
