"""Get uv, which makes an environment in seconds, needs no pip, and fetches a Python if the computer has none."""

from __future__ import annotations

import hashlib
import html
import io
import platform
import re
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from urllib.parse import urljoin

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ..catalogue.messages import tr
from .child import Cancelled, EngineError

VERSION = "0.13.15"
DEFAULT_INDEX = "https://pypi.org/simple"
PROGRAM = "uv.exe" if sys.platform == "win32" else "uv"


def wheel_pattern(system: str = sys.platform, machine: str = platform.machine()) -> str:
    """Matches the end of the name of this computer's wheel."""
    arm = machine.lower() in ("arm64", "aarch64")
    if system == "win32":
        return r"win_amd64\.whl"  # Windows on Arm runs it too, and the engine's packages have no other
    if system == "darwin":
        return rf"macosx_\w+_{'arm64' if arm else 'x86_64'}\.whl"
    return rf"manylinux[\w.]+_{'aarch64' if arm else 'x86_64'}\.whl"


def from_folder(wheels: Path, home: Path) -> Path | None:
    found = [file for file in sorted(wheels.glob("uv-*.whl")) if re.search(wheel_pattern(), file.name)]
    return _unpacked(found[-1].read_bytes(), home) if found else None


def from_index(index: str, home: Path, cancelled: Callable[[], bool]) -> Path:
    """Through the network settings of QGIS, and checked against the index's own checksum."""
    page = f"{index.rstrip('/')}/uv/"
    link = rf'href="([^"]*uv-{re.escape(VERSION)}-py3-none-{wheel_pattern()})#sha256=(\w+)"'
    found = re.search(link, _fetched(page, cancelled).decode("utf-8", "replace"))
    if found is None:
        raise EngineError(tr("{address} has no uv for this computer.").format(address=page))
    wheel = _fetched(urljoin(page, html.unescape(found[1])), cancelled)
    if hashlib.sha256(wheel).hexdigest() != found[2]:
        raise EngineError(tr("The download of uv is damaged. Try again."))
    return _unpacked(wheel, home)


def _fetched(address: str, cancelled: Callable[[], bool]) -> bytes:
    request = QgsBlockingNetworkRequest()
    feedback = QgsFeedback()
    watch = QTimer()
    watch.timeout.connect(lambda: feedback.cancel() if cancelled() else None)
    watch.start(100)
    outcome = request.get(QNetworkRequest(QUrl(address)), True, feedback)
    watch.stop()
    if cancelled():
        raise Cancelled
    if outcome != QgsBlockingNetworkRequest.ErrorCode.NoError:
        message = tr("{address} cannot be reached: {cause}. Check the proxy in the network options of QGIS.")
        raise EngineError(message.format(address=address, cause=request.errorMessage()))
    return bytes(request.reply().content())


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
