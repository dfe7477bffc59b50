"""Get uv, which makes an environment in seconds, needs no pip, and fetches a Python if the computer has none."""

from __future__ import annotations

import hashlib
import html
import io
import re
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from urllib.parse import urljoin

from ..catalogue.messages import tr
from .child import EngineError
from .systems import System

VERSION = "0.13.15"
DEFAULT_INDEX = "https://pypi.org/simple"
PROGRAM = "uv.exe" if sys.platform == "win32" else "uv"


def wheel_pattern(system: System) -> str:
    """Matches the end of the name of that system's wheel."""
    if system.name == "win32":
        return r"win_amd64\.whl"  # Windows on Arm runs it too, and the engine's packages have no other
    if system.name == "darwin":
        return r"macosx_\w+_arm64\.whl"
    return rf"manylinux[\w.]+_{'aarch64' if system.is_arm else 'x86_64'}\.whl"


def page_of(index: str) -> str:
    return f"{(index or DEFAULT_INDEX).rstrip('/')}/uv/"


def from_folder(wheels: Path, system: System, home: Path) -> Path | None:
    found = [file for file in sorted(wheels.glob("uv-*.whl")) if re.search(wheel_pattern(system), file.name)]
    return _unpacked(found[-1].read_bytes(), home) if found else None


def from_index(index: str, listing: bytes, system: System, home: Path, fetch: Callable[[str], bytes]) -> Path:
    """``listing`` is the index's page, against whose checksum the download is held."""
    link = rf'href="([^"]*uv-{re.escape(VERSION)}-py3-none-{wheel_pattern(system)})#sha256=(\w+)"'
    found = re.search(link, listing.decode("utf-8", "replace"))
    if found is None:
        raise EngineError(tr("{address} has no uv for this computer.", address=page_of(index)))
    wheel = fetch(urljoin(page_of(index), html.unescape(found[1])))
    if hashlib.sha256(wheel).hexdigest() != found[2]:
        raise EngineError(tr("The download of uv is damaged. Try again."))
    return _unpacked(wheel, home)


def _unpacked(wheel: bytes, home: Path) -> Path:
    try:
        with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
            [name] = [one for one in archive.namelist() if PurePosixPath(one).parts[-2:] == ("scripts", PROGRAM)]
            program = archive.read(name)
    except (zipfile.BadZipFile, ValueError):
        raise EngineError(tr("The download of uv is damaged. Try again.")) from None
    draft = home / f"{PROGRAM}.part"
    draft.write_bytes(program)
    draft.chmod(0o700)
    return draft.replace(home / PROGRAM)
