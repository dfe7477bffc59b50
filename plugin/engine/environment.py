"""The variables that the engine's process gets: the user's own, less all that QGIS added for itself."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import PurePath, PurePosixPath, PureWindowsPath
from urllib.parse import quote

from qgis.core import QgsApplication, QgsAuthMethodConfig, QgsSettings

from ..catalogue.messages import LANGUAGE_VARIABLE, language
from ..catalogue.remedies import INTERFACE_VARIABLE, QGIS
from .locations import engine_home

_DROPPED_PREFIXES = ("PYTHON", "GDAL_", "PROJ_", "OGR_", "GEOTIFF_", "QT_", "QGIS_", "OSGEO4W_", "CONDA_")
_DROPPED = ("VIRTUAL_ENV", "__PYVENV_LAUNCHER__")
_SEARCH_PATHS = ("PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH", "DYLD_FRAMEWORK_PATH")
_CERTIFICATES = ("SSL_CERT_DIR", "SSL_CERT_FILE", "CURL_CA_BUNDLE", "REQUESTS_CA_BUNDLE")
_SHARED_PREFIXES = ("/", "/usr", "/usr/local")


def engine_environment() -> dict[str, str]:
    folders = qgis_folders(QgsApplication.prefixPath(), os.environ, sys.platform)
    return {
        # Beside the bundled source, the cache's path would pass Windows' limit in a redirected profile.
        **({"NUMBA_CACHE_DIR": str(engine_home() / "kernels")} if sys.platform == "win32" else {}),
        **cleaned(os.environ, folders, sys.platform),
        **proxy_variables(),
        LANGUAGE_VARIABLE: language(),
        INTERFACE_VARIABLE: QGIS,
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


def proxy_variables() -> dict[str, str]:
    """The proxy of QGIS's network options, as pip, uv and the engine's downloads read it."""
    settings = QgsSettings()

    def option(name: str) -> str:
        return str(settings.value(f"proxy/{name}", "", type=str))

    uses_system = option("proxyType") == "DefaultProxy"
    if not settings.value("proxy/proxyEnabled", False, type=bool) or uses_system or not option("proxyHost"):
        return {}
    login = [option("proxyUser"), option("proxyPassword")]
    if option("authcfg"):
        stored = QgsAuthMethodConfig()
        QgsApplication.authManager().loadAuthenticationConfig(option("authcfg"), stored, True)
        login = [stored.config("username"), stored.config("password")]
    who = ":".join(quote(part, safe="") for part in login) + "@" if login[0] else ""
    scheme = "socks5h" if option("proxyType") == "Socks5Proxy" else "http"
    address = f"{scheme}://{who}{option('proxyHost')}:{option('proxyPort')}".rstrip(":")
    # A sweep's workers talk to each other on this machine.
    direct = ",".join(filter(None, [os.environ.get("NO_PROXY"), "localhost,127.0.0.1"]))
    variables = {"HTTP_PROXY": address, "HTTPS_PROXY": address, "NO_PROXY": direct}
    return {**variables, **{name.lower(): value for name, value in variables.items()}}
