"""The systems on which the engine's packages can be had."""

from __future__ import annotations

import platform
import re
import sys
from typing import NamedTuple

from ..catalogue.messages import tr

OLDEST_DARWIN = 23  # macOS 14; pyproj has no wheel for an older one
OLDEST_GLIBC = (2, 28)


class System(NamedTuple):
    name: str  # as sys.platform
    is_arm: bool
    version: tuple[int, ...]  # of Darwin on a Mac, and of glibc on Linux


def system_of(name: str, machine: str, release: str, build: str, libc: str) -> System:
    """Under Rosetta an Intel QGIS is told that the machine is Intel's, but the kernel's build still says ARM64."""
    is_arm = machine.lower() in ("arm64", "aarch64") or (name == "darwin" and "ARM64" in build)
    return System(name, is_arm, tuple(map(int, re.findall(r"\d+", release if name == "darwin" else libc)[:2])))


def this_system() -> System:
    return system_of(sys.platform, platform.machine(), platform.release(), platform.version(), platform.libc_ver()[1])


def why_unfit(system: System) -> str:
    """Empty if the engine can be set up there."""
    if system.name == "darwin" and not system.is_arm:
        return tr("The engine cannot run on a Mac with an Intel processor: its solvers are not made for one.")
    if system.name == "darwin" and system.version < (OLDEST_DARWIN,):
        return tr("The engine needs macOS 14 or later. Update macOS, and try again.")
    if system.name == "linux" and system.version < OLDEST_GLIBC:
        return tr("The engine needs a Linux with glibc 2.28 or later, such as Debian 10 or Ubuntu 20.04.")
    if system.name not in ("win32", "darwin", "linux"):
        return tr("The engine runs on Windows, macOS and Linux only.")
    return ""


def python_request(system: System) -> str:
    """Which Python uv must find or fetch. On a Mac it must be Apple's kind, and on Windows Intel's, even on Arm."""
    if system.name == "darwin":
        return "cpython-3.12-macos-aarch64-none"
    return "cpython-3.12-windows-x86_64-none" if system.name == "win32" and system.is_arm else ">=3.11,<3.14"
