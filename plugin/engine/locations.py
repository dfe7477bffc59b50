"""Where the engine's source and its Python are, on each system."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from qgis.core import QgsApplication

from .. import settings
from .installer import python_in


def engine_home() -> Path:
    return home_for(sys.platform, os.environ, Path(QgsApplication.qgisSettingsDirPath()))


def home_for(platform: str, variables: Mapping[str, str], profile: Path) -> Path:
    """Outside the plugin's folder, which an update deletes. On Windows a profile roams, and its path is long."""
    if platform == "win32" and variables.get("LOCALAPPDATA"):
        return Path(variables["LOCALAPPDATA"]) / "iwlt" / profile.name
    return profile / "iwlt"


def managed_python() -> Path:
    return python_in(engine_home() / "env")


def engine_python() -> str:
    """``IWLT_PYTHON``, or else the planner's choice, or else the Python that the plugin sets up."""
    return os.environ.get("IWLT_PYTHON") or settings.PYTHON.get() or str(managed_python())


def qgis_python() -> Path | None:
    """``sys.executable`` is QGIS itself on most systems."""
    candidates = (Path(sys.base_prefix, "python.exe"), Path(sys.base_prefix, "bin", "python3"))
    return next(filter(Path.is_file, candidates), None)


def qgis_libraries() -> list[Path]:
    return [Path(root, "bin") for root in [os.environ.get("OSGEO4W_ROOT")] if root]
