"""Give the engine an environment of its own. Each attempt starts afresh, so a retry repairs an interrupted one.

This module needs Qt, but not QGIS.
"""

from __future__ import annotations

import json
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..catalogue.messages import tr
from . import uv
from .causes import known_cause, lacks_only_a_wheel
from .child import Child, EngineError
from .systems import System, python_request, this_system, why_unfit

LAUNCHER = Path(__file__).with_name("launcher.py")
CONSTRAINTS = Path(__file__).with_name("constraints.txt")
PYTHON_VERSIONS = ("3.13", "3.12", "3.11")
NEEDED_BYTES = 3 * 10**9  # the packages, their downloads and a Python


def python_in(environment: Path, platform: str = sys.platform) -> Path:
    return environment / "Scripts" / "python.exe" if platform == "win32" else environment / "bin" / "python"


@dataclass
class Installer:
    home: Path
    source: Path  # the folder that holds the engine's package and its pyproject.toml
    variables: Mapping[str, str]
    fetch: Callable[[str], bytes]
    say: Callable[[str, float | None], None]  # a step with its percentage, or a line of the log without one
    cancelled: Callable[[], bool]
    bundle: Path | None = None  # a folder of wheels, for a set-up without a connection
    index: str = ""
    qgis_python: Path | None = None
    qgis_libraries: Sequence[Path] = ()  # where that Python finds its own DLLs
    system: System = field(default_factory=this_system)

    @property
    def folder(self) -> Path:
        return self.home / "env"

    @property
    def python(self) -> Path:
        return python_in(self.folder)

    def install(self) -> Path:
        self.say(tr("Checking this computer and the connection"), 1)
        listing = self._check_first()
        self.say(tr("Making an environment"), 2)
        if self.folder.exists():
            shutil.rmtree(self.folder)
        pip = self._make_environment(listing)
        about = json.loads(self._run([self.python, LAUNCHER, self.source / "iwlt_gis", "--describe"]).splitlines()[-1])
        if Path(about["prefix"]).resolve() != self.folder.resolve():
            raise EngineError(
                tr(
                    "The new Python leaves its environment for {folder}. Choose a Python of your own.",
                    folder=about["prefix"],
                )
            )
        self.say(tr("Installing the engine's packages, about 1 GB"), 10)
        self._install_packages([*pip, "--only-binary=:all:", *about["requirements"]])
        return self.python

    def _check_first(self) -> bytes:
        """Before anything is downloaded or removed. Gives the index's page of uv, which proves the way there."""
        if cause := why_unfit(self.system):
            raise EngineError(cause)
        free_bytes = shutil.disk_usage(self.home).free + sum(file.lstat().st_size for file in self.folder.rglob("*"))
        if free_bytes < NEEDED_BYTES:
            raise EngineError(
                tr(
                    "The set-up needs {needed_gb:g} GB in {folder}, and {free_gb:.1f} GB is free. Free some space.",
                    needed_gb=NEEDED_BYTES / 1e9,
                    folder=self.home,
                    free_gb=free_bytes / 1e9,
                )
            )
        if self.bundle is None:
            return self.fetch(uv.page_of(self.index))
        if not any(self.bundle.glob("*.whl")):
            raise EngineError(tr("{folder} holds no wheels. Choose another folder, or none.", folder=self.bundle))
        return b""

    def _make_environment(self, listing: bytes) -> list[object]:
        """Gives the command that installs into it."""
        if self.bundle and (self.bundle / "python" / "python.exe").is_file() and self.system.name == "win32":
            # A copy, since the bundle may lie on a stick.
            own = shutil.copytree(self.bundle / "python", self.home / "python" / "bundled", dirs_exist_ok=True)
            return self._with_pip(own / "python.exe", [own, own / "Library" / "bin"])
        try:
            program = self._uv(listing)
            self._run([program, "venv", "--no-project", "--python", self._python_wanted(), self.folder])
        except EngineError as error:
            for base, libraries in self._other_pythons():
                return self._with_pip(base, libraries)
            advice = tr("Or install Python 3.11, 3.12 or 3.13, and try again.")
            raise EngineError(f"{error} {advice}", error.details) from None
        return [program, "pip", "install", "--compile-bytecode", "--python", self.python]

    def _python_wanted(self) -> str:
        """A bundle's wheels are for one version."""
        for version in PYTHON_VERSIONS if self.bundle else ():
            if self.bundle and any(self.bundle.glob(f"numpy-*-cp{version.replace('.', '')}-*.whl")):
                return version
        return python_request(self.system)

    def _with_pip(self, base: Path, libraries: Sequence[Path]) -> list[object]:
        self._run([base, "-m", "venv", "--clear", "--without-pip", self.folder])
        if self.system.name == "win32":
            # Python reads this file as it starts, and does not look for DLLs on the PATH.
            lines = [f"import os; os.add_dll_directory({str(folder)!a})\n" for folder in libraries if folder.is_dir()]
            (self.folder / "Lib" / "site-packages" / "iwlt-libraries.pth").write_text("".join(lines), encoding="ascii")
        self._run([self.python, "-m", "ensurepip", "--default-pip"])
        return [self.python, "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]

    def _uv(self, listing: bytes) -> Path | str:
        if found := shutil.which(str(self.home / uv.PROGRAM)) or self._on_path("uv"):
            return found
        if self.bundle is None:
            return uv.from_index(self.index, listing, self.system, self.home, self.fetch)
        if unpacked := uv.from_folder(self.bundle, self.system, self.home):
            return unpacked
        raise EngineError(tr("Add the wheel of uv to {folder}.", folder=self.bundle))

    def _on_path(self, name: str) -> str | None:
        """Windows looks in the working folder first, and that may be the folder of someone else's project."""
        found = shutil.which(name, path=self.variables.get("PATH"))
        return found if found and Path(found).is_absolute() else None

    def _other_pythons(self) -> Iterator[tuple[Path, Sequence[Path]]]:
        """Those of the system, and then that of QGIS, which is allowed to run wherever QGIS is."""
        for name in (*(f"python{version}" for version in PYTHON_VERSIONS), "py", "python"):
            if (found := self._on_path(name)) and self._is_recent(Path(found)):
                yield Path(found), ()
        if self.qgis_python and self._is_recent(self.qgis_python):
            yield self.qgis_python, self.qgis_libraries

    def _is_recent(self, python: Path) -> bool:
        try:
            return self._run([python, "--version"]).removeprefix("Python ").startswith(PYTHON_VERSIONS)
        except EngineError:
            return False

    def _install_packages(self, command: list[object]) -> None:
        if self.bundle:
            self._run([*command, "--no-index", f"--find-links={self.bundle.resolve().as_uri()}"])
            return
        if self.index:
            command = [*command, f"--index-url={self.index}"]
        # A bare name, since uv splits this value at spaces.
        shutil.copyfile(CONSTRAINTS, self.home / CONSTRAINTS.name)
        try:
            self._run([*command, f"--constraint={CONSTRAINTS.name}"])
        except EngineError as error:
            if not lacks_only_a_wheel(error.details):
                raise
            self.say(tr("The tested versions cannot be had here; trying others"), 10)
            self._run(command)

    def _run(self, command: Sequence[object]) -> str:
        variables = {
            **self.variables,
            "UV_PYTHON_INSTALL_DIR": str(self.home / "python"),
            "UV_SYSTEM_CERTS": "1",  # an employer's proxy signs with a certificate that only the system trusts
            "UV_HTTP_TIMEOUT": "300",
            **({"UV_OFFLINE": "1"} if self.bundle else {}),
        }
        child = Child(command, variables, self.home, one_channel=True)
        lines = []
        for line in child.lines(self.cancelled):
            lines.append(line)
            self.say(line.rstrip(), None)
        output = "".join(lines)
        if child.failed:
            cause = known_cause(output) or " ".join(" ".join(lines[-4:]).split())
            raise EngineError(tr("The set-up failed. {cause}", cause=cause), output)
        return output
