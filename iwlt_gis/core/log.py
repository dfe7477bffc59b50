"""The engine's log, and the file that a bug leaves behind."""

import json
import logging
import os
import platform
import sys
import traceback
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from platformdirs import user_log_path

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.version import __version__

LOG_VARIABLE = "IWLT_LOG_DIR"
KEPT_LOGS = 30
KEPT_BUG_FILES = 5
MAX_COPIED_BYTES = 300_000_000  # of all inputs together

logger = logging.getLogger("iwlt_gis")
logger.addHandler(logging.NullHandler())

_inputs: set[Path] = set()


class BugWithEvidence(RuntimeError):
    """A bug, with files that show it even if it depends on the clock."""

    def __init__(self, message: str, evidence: Mapping[str, bytes] | None = None) -> None:
        super().__init__(message)
        self.evidence = evidence or {}


def log_folder() -> Path:
    return Path(os.environ.get(LOG_VARIABLE) or user_log_path("iwlt", appauthor=False))


def note_inputs(paths: Iterable[object]) -> None:
    """Remember what a command reads, so that a bug's file can hold it."""
    _inputs.update(Path(str(path).partition("|")[0]).absolute() for path in paths if path)


@contextmanager
def logging_to_file() -> Iterator[None]:
    """A file for each run, since Windows cannot rotate one that another run holds. No run fails for want of a log."""
    handler: logging.Handler = logging.NullHandler()
    with suppress(OSError):
        handler = logging.FileHandler(_new_file("run", ".log", KEPT_LOGS), encoding="utf-8", errors="replace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logging.raiseExceptions = False  # a full disk is told by the output that it stops
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logger.info("iwlt %s on %s, in %s: %s", __version__, sys.platform, Path.cwd(), sys.argv[1:])
    try:
        yield
    finally:
        logger.removeHandler(handler)
        with suppress(OSError):
            handler.close()


def report_bug(error: BaseException, arguments: Sequence[str] | None = None) -> str:
    """Save all that is needed to meet the bug again, and give the message that tells of it."""
    logger.error("A bug", exc_info=error)
    try:
        file = _save_bug(error, sys.argv[1:] if arguments is None else arguments)
    except OSError:
        return tr("This is a bug in IWLT Planner; please report it: {error}", error=repr(error))
    return tr(
        "This is a bug in IWLT Planner: {error}. Please report it with {file}, which holds a copy of your input files.",
        error=repr(error),
        file=file,
    )


def _save_bug(error: BaseException, arguments: Sequence[str]) -> Path:
    from importlib import metadata

    note_inputs(argument.rpartition("=")[2] for argument in arguments)
    copied, left_out = _files_to_copy()
    run = {
        "arguments": list(arguments),
        "folder": Path.cwd().as_posix(),
        "files": {file.as_posix(): _name_in_zip(file) for file in copied},
        "too_large": [file.as_posix() for file in left_out],
        "version": __version__,
        "system": platform.platform(),
        "python": sys.version,
        "packages": sorted(f"{one.name}=={one.version}" for one in metadata.distributions()),
    }
    target = _new_file("bug", ".zip", KEPT_BUG_FILES)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("run.json", json.dumps(run, indent=1))
        archive.writestr("traceback.txt", "".join(traceback.format_exception(error)).encode(errors="replace"))
        for name, content in (error.evidence if isinstance(error, BugWithEvidence) else {}).items():
            archive.writestr(name, content)
        for handler in logger.handlers:
            if isinstance(handler, logging.FileHandler):
                archive.write(handler.baseFilename, "run.log")
        for file in copied:
            archive.write(file, _name_in_zip(file))
    return target


def _files_to_copy() -> tuple[list[Path], list[Path]]:
    """The inputs that fit, smallest first, and those that do not."""
    files = {path for path in _inputs if os.path.isfile(path)}  # noqa: PTH113 (an argument may be no path at all)
    shapefiles = [path for path in files if path.suffix.lower() == ".shp"]
    files |= {part for path in shapefiles for part in path.parent.iterdir() if part.stem == path.stem}
    copied: list[Path] = []
    room = MAX_COPIED_BYTES
    for file in sorted(files, key=lambda path: path.stat().st_size):
        room -= file.stat().st_size
        if room >= 0:
            copied.append(file)
    return copied, sorted(files - set(copied))


def _name_in_zip(file: Path) -> str:
    """The whole path, so that a recipe still finds its sources beside it."""
    return "/".join(["files", *Path(os.path.normpath(file)).parts[1:]])


def _new_file(kind: str, suffix: str, kept: int) -> Path:
    folder = log_folder()
    folder.mkdir(parents=True, exist_ok=True)
    for old in sorted(folder.glob(f"iwlt-{kind}-*{suffix}"), reverse=True)[kept - 1 :]:
        with suppress(OSError):
            old.unlink()
    return folder / f"iwlt-{kind}-{datetime.now():%Y%m%d-%H%M%S}-{os.getpid()}{suffix}"
