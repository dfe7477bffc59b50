"""Keep GDAL to the file that it is given, which may be someone else's.

Some of its formats only tell it what to open or run next, and others may link to a schema or a CRS on the web.
"""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError

# GDAL has no switch for the network, but curl gives up on a proxy of an unknown kind before it connects to anything.
OFFLINE_OPTIONS = {"GDAL_HTTP_PROXY": "offline://none", "GDAL_HTTPS_PROXY": "offline://none"}

_POINTER = re.compile(rb"<OGRVRTDataSource|<VRTDataset|<OGRWFSDataSource|WFS_Capabilities|gdal_streamed_alg")
_HEAD_BYTES = 2**21  # more than GDAL reads to tell a file's format


def refuse_pointer(file: Path, remedy: str) -> None:
    """GDAL goes by a file's content, whatever its name ends in."""
    with file.open("rb") as stream:
        text = stream.read(_HEAD_BYTES).partition(b"\0")[0]
    if _POINTER.search(text):
        cause = tr("It holds no data, but points to other files or servers, which are not opened.")
        raise InputError(cause, remedy, file, code="pointer-file")


@contextmanager
def no_way_round_the_proxy() -> Iterator[None]:
    hidden = {name: os.environ.pop(name) for name in ("no_proxy", "NO_PROXY") if name in os.environ}
    try:
        yield
    finally:
        os.environ.update(hidden)
