"""Outputs are written whole or not at all, and never at the cost of another file."""

import errno
import os
import secrets
import shutil
import sqlite3
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.core.files import PathLike, require_gdal_path
from iwlt_gis.core.log import note_inputs
from iwlt_gis.core.user_edits import FOREIGN, is_as_stamped, is_edited, kind_of, stamped

_WRITERS = ("pyogrio.errors", "lxml.etree")  # they report a full disk by errors of their own


def checked_output(
    path: PathLike, *, inputs: Iterable[PathLike | None] = (), suffixes: Iterable[str] = (), is_study: bool = False
) -> Path:
    """Refuse, before the work starts, an output that cannot be written or would destroy the planner's own work."""
    target = Path(path)
    inputs = list(inputs)
    note_inputs(inputs)
    allowed = list(suffixes)
    if allowed and target.suffix.lower() not in allowed:
        raise InputError(
            tr("The output has the wrong file type."),
            tr("End its name in {suffixes}.", suffixes=listed(allowed)),
            target,
            code="output-type",
        )
    if target.suffix.lower() == ".gpkg":
        require_gdal_path(target)
    with writing_to(target):
        if any(_is_same_file(target, source) for source in filter(None, inputs)):
            raise InputError(
                tr("The output would overwrite an input."), tr("Give it another name."), target, code="output-is-input"
            )
        _require_free(target)
        spare_user_files(target, is_study=is_study)
        _scratch_beside(target).rmdir()
    return target


def spare_user_files(target: Path, *, is_study: bool) -> None:
    """A slip in a name must not cost a study, or layers from elsewhere. Only a study may replace a study."""
    found = kind_of(target)
    remedy = tr("Choose another name, or delete it first.")
    if found == FOREIGN:
        cause = tr("The output would overwrite a GeoPackage that is damaged, or not from IWLT Planner.")
        raise InputError(cause, remedy, target, code="output-is-foreign")
    if found == "study" and not is_study:
        raise InputError(tr("The output would overwrite a study."), remedy, target, code="output-is-study")


def _require_free(target: Path) -> None:
    if target.is_dir():
        raise InputError(tr("The output is a folder."), tr("Name a file."), target, code="output-is-folder")
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise InputError(
            tr("The output is write-protected."), tr("Choose another name."), target, code="output-protected"
        )
    if _is_held_open(target):
        remedy = tr("Close it there, or choose another name.")
        raise InputError(tr("The output is open in another program."), remedy, target, code="output-in-use")
    # SQLite would replay another program's journal onto the new file.
    for journal in (Path(f"{target}-wal"), Path(f"{target}-journal")):
        if journal.exists() and journal.stat().st_size > 0:
            remedy = tr(
                "Close it there, or choose another name. If nothing has it open, delete {file}.", file=journal.name
            )
            raise InputError(
                tr("The output is open in another program, probably QGIS."), remedy, target, code="output-in-use"
            )


def _is_held_open(target: Path) -> bool:
    """Windows cannot replace a file that Excel or QGIS has open. Nor can it rename one, even to its own name."""
    try:
        if sys.platform == "win32" and target.exists():
            target.rename(target)
    except PermissionError:
        return True
    return False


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
        if not (isinstance(error, OSError | sqlite3.OperationalError) or type(error).__module__ in _WRITERS):
            raise
        cause = getattr(error, "strerror", None) or tr("the disk is full, or has failed")
        is_full = getattr(error, "errno", None) in (None, errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
        remedy = tr("Free some space, or choose another folder.") if is_full else tr("Choose another folder or name.")
        raise InputError(
            tr("The output cannot be written: {cause}.", cause=cause), remedy, target, code="output-failed"
        ) from error


def _is_same_file(target: Path, source: PathLike) -> bool:
    with suppress(OSError):
        return target.samefile(str(source).partition("|")[0])
    return False


def _scratch_beside(target: Path) -> Path:
    """Not by ``mkdtemp``: on Windows its folder is private, and so is every file that is moved out of it."""
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.parent / f".iwlt-{secrets.token_hex(4)}"
    scratch.mkdir()
    return scratch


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
        _keep_a_copy(target, scratch)


def write_editable_text(target: Path, text: str) -> None:
    """A TOML file that the planner did not name, and is likely to edit."""
    with staged(target) as draft:
        draft.write_bytes(stamped(text.encode()))
        if target.exists() and not is_as_stamped(target):
            _keep_a_copy(target, draft.parent)


def _keep_a_copy(target: Path, scratch: Path) -> None:
    names = (target.with_stem(f"{target.stem}_edited_{number}") for number in count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    shutil.copy2(target, scratch / kept.name)
    (scratch / kept.name).replace(kept)
    message = tr("{file} had been edited by hand. It is kept as {kept}.", file=target.name, kept=kept.name)
    warn(message, code="edits-kept")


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
