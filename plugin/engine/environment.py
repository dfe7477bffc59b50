"""The variables that the engine's process gets: the user's own, less all that QGIS added for itself."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import PurePath, PurePosixPath, PureWindowsPath

from qgis.core import QgsApplication

from ..catalogue.messages import LANGUAGE_VARIABLE, language
from ..catalogue.remedies import INTERFACE_VARIABLE, QGIS
from .locations import engine_home
from .network import proxy_variables

_DROPPED_PREFIXES = ("PYTHON", "GDAL_", "PROJ_", "OGR_", "GEOTIFF_", "QT_", "QGIS_", "OSGEO4W_", "CONDA_")
_DROPPED = ("VIRTUAL_ENV", "__PYVENV_LAUNCHER__")
_SEARCH_PATHS = ("PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FRAMEWORK_PATH")
_CERTIFICATES = ("SSL_CERT_DIR", "SSL_CERT_FILE", "CURL_CA_BUNDLE", "REQUESTS_CA_BUNDLE")
OVERPASS = "https://overpass-api.de"
_SHARED_PREFIXES = ("/", "/usr", "/usr/local")


def engine_environment(address: str = OVERPASS) -> dict[str, str]:
    """``address`` is where the process may download from, since a PAC script gives each its own proxy."""
    folders = qgis_folders(QgsApplication.prefixPath(), os.environ, sys.platform)
    return {
        # Beside the bundled source, the cache's path would pass Windows' limit in a redirected profile.
        **({"NUMBA_CACHE_DIR": str(engine_home() / "kernels")} if sys.platform == "win32" else {}),
        **cleaned(os.environ, folders, sys.platform),
        **proxy_variables(address),
        LANGUAGE_VARIABLE: language(),
        INTERFACE_VARIABLE: QGIS,
        "IWLT_PARENT_ID": str(os.getpid()),
    }


def qgis_folders(prefix: str, variables: Mapping[str, str], platform: str) -> list[PurePath]:
    """The folders that belong to QGIS alone."""
    if platform == "win32":
        return [PureWindowsPath(folder) for folder in (variables.get("OSGEO4W_ROOT"), prefix) if folder]
    folder = PurePosixPath(prefix or "/")
    bundles = [parent for parent in (folder, *folder.parents) if parent.suffix == ".app"]
    return [] if str(folder) in _SHARED_PREFIXES else [*(bundles or [folder])]


def cleaned(variables: Mapping[str, str], folders: Iterable[PurePath], platform: str) -> dict[str, str]:
    """The variables without those that would lead another Python to the libraries and data of QGIS."""
    separator, as_path = (";", PureWindowsPath) if platform == "win32" else (":", PurePosixPath)
    folders = list(folders)

    def of_qgis(path: str) -> bool:
        return any(as_path(path).is_relative_to(folder) for folder in folders)

    kept = {}
    for name, value in variables.items():
        key = name.upper()
        if key.startswith(_DROPPED_PREFIXES) or key in _DROPPED or (key in _CERTIFICATES and of_qgis(value)):
            continue
        if key in _SEARCH_PATHS:
            value = separator.join(part for part in value.split(separator) if part and not of_qgis(part))
        kept[name] = value
    return {**kept, "PYTHONUTF8": "1", "PYTHONUNBUFFERED": "1", "MPLBACKEND": "Agg"}
