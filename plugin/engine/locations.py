"""Where the engine's source and its Python are, on each system."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from qgis.core import QgsApplication

from .. import settings
from ..catalogue import PLUGIN_DIR
from ..catalogue import SOURCE_DIR as SOURCE_DIR

LAUNCHER = PLUGIN_DIR / "engine" / "launcher.py"
CONSTRAINTS = PLUGIN_DIR / "engine" / "constraints.txt"


def engine_home() -> Path:
    return home_for(sys.platform, os.environ, Path(QgsApplication.qgisSettingsDirPath()))


def home_for(platform: str, variables: Mapping[str, str], profile: Path) -> Path:
    """Outside the plugin's folder, which an update deletes. On Windows a profile roams, and its path is long."""
    if platform == "win32" and variables.get("LOCALAPPDATA"):
        return Path(variables["LOCALAPPDATA"]) / "iwlt" / profile.name
    return profile / "iwlt"


def python_in(environment: Path, platform: str = sys.platform) -> Path:
    return environment / "Scripts" / "python.exe" if platform == "win32" else environment / "bin" / "python"


def managed_python() -> Path:
    return python_in(engine_home() / "env")


def engine_python() -> str:
    """``IWLT_PYTHON``, or else the planner's choice, or else the Python that the plugin sets up."""
    return os.environ.get("IWLT_PYTHON") or settings.PYTHON.get() or str(managed_python())
