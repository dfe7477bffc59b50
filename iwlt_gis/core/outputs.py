"""Outputs are written whole or not at all, and never at the cost of another file."""

import errno
import os
import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.core.files import PathLike, require_gdal_path
from iwlt_gis.core.handwork import FOREIGN, is_edited, kind_of


def checked_output(
    path: PathLike, *, inputs: Iterable[PathLike | None] = (), suffixes: Iterable[str] = (), is_study: bool = False
) -> Path:
    """Refuse, before the work starts, an output that cannot be written or would destroy the planner's own work."""
    target = Path(path)
    allowed = list(suffixes)
    if allowed and target.suffix.lower() not in allowed:
        raise InputError("The output has the wrong file type.", f"End its name in {listed(allowed)}.", target)
    if target.suffix.lower() == ".gpkg":
        require_gdal_path(target)
    with writing_to(target):
        if any(_is_same_file(target, source) for source in filter(None, inputs)):
            raise InputError("The output would overwrite an input.", "Give it another name.", target)
        _require_free(target)
        spare_handwork(target, is_study=is_study)
        _scratch_beside(target).rmdir()
    return target


def spare_handwork(target: Path, *, is_study: bool) -> None:
    """A slip in a name must not cost a study, or layers from elsewhere. Only a study may replace a study."""
    found = kind_of(target)
    if found == FOREIGN or (found == "study" and not is_study):
        what = "a GeoPackage that is damaged, or not from IWLT Planner" if found == FOREIGN else "a study"
        raise InputError(f"The output would overwrite {what}.", "Choose another name, or delete it first.", target)


def _require_free(target: Path) -> None:
    if target.is_dir():
        raise InputError("The output is a folder.", "Name a file.", target)
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError("The output is write-protected.", "Choose another name.", target)
    # SQLite would replay another program's journal onto the new file.
    for journal in (Path(f"{target}-wal"), Path(f"{target}-journal")):
        if journal.exists() and journal.stat().st_size > 0:
            remedy = f"Close it there, or choose another name. If nothing has it open, delete {journal.name}."
            raise InputError("The output is open in another program, probably QGIS.", remedy, target)


@contextmanager
def staged(path: PathLike, *, beside: Sequence[Path] = (), outdated: Iterable[Path] = ()) -> Iterator[Path]:
    """A path to write to, which takes the place of ``path`` only if the block ends well.

    The files ``beside`` it are written in the same folder as that draft, and the ``outdated`` ones go. Whenever the run
    ends, ``path`` has none but its own beside it. ``outdated`` is read only when the draft is whole.
    """
    target = Path(path)
    with writing_to(target):
        scratch = _scratch_beside(target)
        try:
            yield scratch / target.name
            for file in (target, *beside):
                with (scratch / file.name).open("rb+") as draft:
                    os.fsync(draft.fileno())
            with _in_turn(target.parent):
                _require_free(target)
                _keep_edits(target, scratch)
                _swap(target, beside, outdated, scratch)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def writing_to(target: Path) -> Iterator[None]:
    """Whatever the system or a library refuses inside is told as a fault of this output."""
    try:
        yield
    except Exception as error:
        if not (isinstance(error, OSError | sqlite3.OperationalError) or type(error).__module__ == "pyogrio.errors"):
            raise
        cause = getattr(error, "strerror", None) or "the disk is full, or has failed"
        is_full = getattr(error, "errno", None) in (None, errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = "Free some space, or choose another folder." if is_full else "Choose another folder or name."
        raise InputError(f"The output cannot be written: {cause}.", remedy, target) from error


def _is_same_file(target: Path, source: PathLike) -> bool:
    with suppress(OSError):
        return target.samefile(str(source).partition("|")[0])
    return False


def _scratch_beside(target: Path) -> Path:
    target.parent.mkdir(parents=True, exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=".iwlt-", dir=target.parent))


@contextmanager
def _in_turn(folder: Path) -> Iterator[None]:
    """Two runs that end at once must not mix their files. Windows and some shared disks cannot lock a folder."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield


def _keep_edits(target: Path, scratch: Path) -> None:
    """A run can make its result again, but not what the planner has changed in it by hand."""
    if target.suffix.lower() == ".gpkg" and is_edited(target):
        names = (target.with_stem(f"{target.stem}_edited_{number}") for number in count(1))
        kept = next(name for name in names if not os.path.lexists(name))
        shutil.copy2(target, scratch / kept.name)
        (scratch / kept.name).replace(kept)
        warn(f"{target.name} had been edited by hand. It is kept as {kept.name}.")


def _swap(target: Path, beside: Sequence[Path], outdated: Iterable[Path], scratch: Path) -> None:
    """Several files cannot be renamed at once. So the earlier side files go first, and the new ones come last."""
    draft = scratch / target.name
    aside = {file: scratch / f"earlier {file.name}" for file in (*beside, *outdated)}
    later = {file: scratch / file.name for file in beside}
    try:
        for file in filter(Path.exists, aside):
            file.replace(aside[file])
        draft.replace(target)
        _put_in_place(later)
    except BaseException:
        _put_in_place(aside if draft.exists() else later)
        raise


def _put_in_place(sources: Mapping[Path, Path]) -> None:
    for file, source in sources.items():
        if source.exists():
            source.replace(file)
