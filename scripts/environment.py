"""The checkout's own Python environment, made on first use. Needs only the standard library."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run_inside(*, dev: bool = False, lowest: bool = False) -> None:
    """Return if this script runs in the checkout's environment; otherwise run it there, and exit with its status.

    With ``dev`` it has the tools that test the engine; with ``lowest``, the oldest libraries that are allowed.
    """
    if sys.version_info[:2] < (3, 11):  # noqa: UP036
        sys.exit(f"IWLT Planner needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    folder = ROOT / (".venv-lowest" if lowest else ".venv")
    python = _ensure_environment(folder, ["-e", ".[dev]" if dev else ".", *(lowest_versions() if lowest else [])])
    if Path(sys.prefix).resolve() != folder.resolve():
        sys.exit(subprocess.run([python, *sys.argv], check=False).returncode)


def lowest_versions() -> list[str]:
    """Each of the engine's requirements, pinned to its lower bound."""
    import tomllib  # after the check of Python's version

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    return [re.sub(r">=([^,;]+)[^;]*", r"==\1", requirement) for requirement in project["dependencies"]]


def _ensure_environment(folder: Path, requirements: list[str]) -> Path:
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    made_by = folder / f"python-{sys.version_info.major}.{sys.version_info.minor}"
    if not (python.exists() and made_by.exists()):
        venv.create(folder, clear=True, symlinks=os.name != "nt")
        made_by.touch()
    wanted = (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT) + " ".join(requirements).encode()
    stamp = folder / f"installed-{hashlib.sha256(wanted).hexdigest()[:16]}"
    if not stamp.exists():
        print(f"Installing the engine and its packages (about 1 GB) into {folder}", flush=True)
        if not _install(python, requirements):
            sys.exit("The packages could not be installed; the cause is above. Run this again to go on.")
        stamp.touch()  # last, so that an interrupted install is done again
    return python


def _install(python: Path, requirements: list[str]) -> bool:
    """With uv if it is there, since that takes seconds where pip takes minutes."""
    uv = shutil.which("uv")
    if uv and _succeeds(uv, "pip", "install", "--quiet", "--compile-bytecode", "--python", python, *requirements):
        return True
    return _succeeds(python, "-m", "ensurepip") and _succeeds(python, "-m", "pip", "install", "--quiet", *requirements)


def _succeeds(*command: str | Path) -> bool:
    return subprocess.run(command, cwd=ROOT, check=False).returncode == 0
