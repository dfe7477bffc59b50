"""Reading named files, with clear errors."""

import codecs
import json
import os
import tomllib
from pathlib import Path
from typing import Any

from iwlt_gis.core.errors import InputError

PathLike = str | os.PathLike[str]

MAX_SETTINGS_BYTES = 50_000_000


def existing_file(path: PathLike) -> Path:
    """The path, once it is known to be a file that may be read."""
    found = Path(path)
    try:
        if found.is_dir():
            raise InputError("This is a folder, not a file.", "Name a file in it.", found)
        if not found.is_file():
            raise InputError("The file does not exist.", "Check its name and folder.", found)
        found.open("rb").close()
    except OSError as error:
        raise InputError(f"The file cannot be read: {error.strerror}.", "Check its permissions.", found) from error
    return found


def read_settings(path: PathLike) -> dict[str, Any]:
    """A TOML or JSON file, as any text editor saves it."""
    file = existing_file(path)
    if file.stat().st_size > MAX_SETTINGS_BYTES:
        cause = f"The file is larger than the limit of {MAX_SETTINGS_BYTES // 10**6} MB."
        raise InputError(cause, "Check that it is the right file.", file)
    is_json = file.suffix.lower() == ".json"
    try:
        text = _decoded(file.read_bytes())
        settings = json.loads(text) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"This is not valid {'JSON' if is_json else 'TOML'}: {error}.", "Mend it.", file) from error
    if not isinstance(settings, dict):
        raise InputError("The file holds no keys and values.", "Put them between { and }.", file)
    return settings


def _decoded(raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252")


def require_gdal_path(path: Path) -> None:
    """Pyogrio reads a path as a URL, and would take ``new!town.gpkg`` for ``town.gpkg``."""
    from pyogrio.util import vsi_path

    if vsi_path(str(path)) != str(path):
        raise InputError('A GeoPackage cannot have "!" or ";" in its path.', "Rename the file or its folder.", path)
