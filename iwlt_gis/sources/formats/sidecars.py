"""The files that lie beside a file and belong to it."""

from pathlib import Path


def sidecar(file: Path, suffix: str) -> Path | None:
    """The file of the same name with this ending, in lower or upper case."""
    return next(filter(Path.is_file, map(file.with_suffix, (suffix.lower(), suffix.upper()))), None)
