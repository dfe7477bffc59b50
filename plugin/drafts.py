"""Files that are written together: all of them whole, or none."""

from __future__ import annotations

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .catalogue.messages import tr
from .engine.child import EngineError


class Drafts:
    """Each file is written in a hidden folder beside its place, and moves there when the ``with`` block ends well."""

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        self._inputs = [file for file in inputs if file.is_file()]
        self._hidden: dict[Path, Path] = {}
        self._drafts: dict[Path, Path] = {}

    def __enter__(self) -> Drafts:
        return self

    def __exit__(self, kind: object, error: BaseException | None, _trace: object) -> None:
        try:
            if error is None:
                self._publish()
            elif isinstance(error, EngineError):
                error.args = (self._with_final_names(str(error)),)
        finally:
            for folder in self._hidden.values():
                shutil.rmtree(folder, ignore_errors=True)

    def of(self, file: Path) -> Path:
        """Where to write ``file``. Ask before the work starts: one that cannot or must not be written is refused."""
        with writing(file):
            if file.is_dir():
                raise EngineError(tr("{file} is a folder. Name a file.", file=file))
            if file.exists() and any(map(file.samefile, self._inputs)):
                raise EngineError(tr("{file} is also an input. Give the output another name.", file=file))
            if file.parent not in self._hidden:
                file.parent.mkdir(parents=True, exist_ok=True)
                # Not by mkdtemp: on Windows its folder is private, and so is every file that is moved out of it.
                hidden = file.parent / f".iwlt-{secrets.token_hex(4)}"
                hidden.mkdir()
                self._hidden[file.parent] = hidden
        return self._drafts.setdefault(file, self._hidden[file.parent] / file.name)

    def _publish(self) -> None:
        for file, draft in self._drafts.items():
            with writing(file), draft.open("rb+") as written:
                os.fsync(written.fileno())
                if file.exists():
                    file.open("rb+").close()  # fails if it is read-only, or on Windows if a program holds it
        for file, draft in self._drafts.items():
            with writing(file):
                draft.replace(file)

    def _with_final_names(self, message: str) -> str:
        for folder, hidden in self._hidden.items():
            message = message.replace(str(hidden), str(folder))
        return message


def unwritable(file: Path, cause: str | None = None) -> EngineError:
    message = tr(
        "{file} cannot be written. Close it in other programs, free some space, or choose another folder.", file=file
    )
    return EngineError(message + (f" ({cause})" if cause else ""))


@contextmanager
def writing(file: Path) -> Iterator[None]:
    """The system's errors name the wrong file, or none."""
    try:
        yield
    except OSError as error:
        raise unwritable(file, error.strerror) from error


def write_whole(file: Path, text: str) -> None:
    with Drafts() as drafts, writing(file):
        drafts.of(file).write_text(text, encoding="utf-8")
