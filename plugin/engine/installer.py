"""Give the engine an environment of its own. Each attempt starts afresh, so a retry repairs an interrupted one."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from .. import settings
from ..catalogue.messages import tr
from . import uv
from .child import Child, EngineError
from .environment import engine_environment
from .locations import CONSTRAINTS, python_in
from .runner import EngineRun, Event

PYTHON_VERSIONS = ("3.13", "3.12", "3.11")


class Installer:
    def __init__(self, home: Path, listener: Callable[[Event], None], cancelled: Callable[[], bool]) -> None:
        self.home = home
        self.listener = listener
        self.cancelled = cancelled
        self.folder = home / "env"
        self.python = python_in(self.folder)
        self.wheels = Path(settings.WHEEL_FOLDER.get()) if settings.WHEEL_FOLDER.get() else None
        self.variables = {
            **engine_environment(),
            "UV_PYTHON_INSTALL_DIR": str(home / "python"),
            "UV_SYSTEM_CERTS": "1",  # an employer's proxy signs with a certificate that only the system trusts
            "UV_HTTP_TIMEOUT": "300",
            **({"UV_OFFLINE": "1"} if self.wheels else {}),
        }

    def install(self) -> Path:
        if self.wheels and not any(self.wheels.glob("*.whl")):
            message = tr("{folder} holds no wheels. Choose another folder, or none.")
            raise EngineError(message.format(folder=self.wheels))
        self._say(tr("Making an environment"), 2)
        if self.folder.exists():
            shutil.rmtree(self.folder)
        pip = self._make_environment()
        about = EngineRun(["--describe"], str(self.python)).result(self.listener, self.cancelled)
        if Path(about["prefix"]).resolve() != self.folder.resolve():
            message = tr("The new Python leaves its environment for {folder}. Choose a Python of your own.")
            raise EngineError(message.format(folder=about["prefix"]))
        self._say(tr("Installing the engine's packages, about 1 GB"), 10)
        self._install_packages([*pip, "--only-binary=:all:", *about["requirements"]])
        return self.python

    def _make_environment(self) -> list[object]:
        """Gives the command that installs into it."""
        try:
            program = self._uv()
            self._run([program, "venv", "--no-project", "--python", ">=3.11,<3.14", self.folder])
        except EngineError as error:
            base = self._system_python()
            if base is None:
                advice = tr("Or install Python 3.11, 3.12 or 3.13, and try again.")
                raise EngineError(f"{error} {advice}", error.details) from None
            self._run([base, "-m", "venv", "--clear", self.folder])
            return [self.python, "-m", "pip", "install", "--disable-pip-version-check", "--no-input"]
        return [program, "pip", "install", "--compile-bytecode", "--python", self.python]

    def _uv(self) -> Path | str:
        if found := shutil.which(str(self.home / uv.PROGRAM)) or self._on_path("uv"):
            return found
        if self.wheels is None:
            return uv.from_index(settings.PACKAGE_INDEX.get() or uv.DEFAULT_INDEX, self.home, self.cancelled)
        if unpacked := uv.from_folder(self.wheels, self.home):
            return unpacked
        raise EngineError(tr("Add the wheel of uv to {folder}.").format(folder=self.wheels))

    def _on_path(self, name: str) -> str | None:
        """Windows looks in the working folder first, and that may be the folder of someone else's project."""
        found = shutil.which(name, path=self.variables.get("PATH"))
        return found if found and Path(found).is_absolute() else None

    def _system_python(self) -> str | None:
        for name in (*(f"python{version}" for version in PYTHON_VERSIONS), "py", "python"):
            if found := self._on_path(name):
                said = "".join(Child([found, "--version"], self.variables).lines(self.cancelled))
                if said.removeprefix("Python ").startswith(PYTHON_VERSIONS):
                    return found
        return None

    def _install_packages(self, command: list[object]) -> None:
        if self.wheels:
            self._run([*command, "--no-index", f"--find-links={self.wheels.resolve().as_uri()}"])
            return
        if index := settings.PACKAGE_INDEX.get():
            command = [*command, f"--index-url={index}"]
        # A bare name, since uv splits this value at spaces.
        shutil.copyfile(CONSTRAINTS, self.home / CONSTRAINTS.name)
        try:
            self._run([*command, f"--constraint={CONSTRAINTS.name}"])
        except EngineError:
            self._say(tr("The tested versions cannot be had here; trying others"), 10)
            self._run(command)

    def _run(self, command: Sequence[object]) -> None:
        child = Child(command, self.variables, self.home, one_channel=True)
        said = []
        for line in child.lines(self.cancelled):
            said.append(line)
            self.listener({"event": "log", "message": line.rstrip()})
        if child.failed:
            message = tr("The set-up failed: {cause} Check the connection and the free space, and try again.")
            raise EngineError(message.format(cause=" ".join(" ".join(said[-4:]).split())), "".join(said))

    def _say(self, message: str, percent: float) -> None:
        self.listener({"event": "progress", "message": message, "percent": percent})
