"""Run every check and test. Given Python 3.11, it makes its own environment, and installs QGIS if there is none."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from ctypes.util import find_library
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.environment import ROOT, run_inside
from scripts.window.start import apt_install, find_qgis, process_fault, run_in_window

Steps = dict[str, Callable[[], bool]]
Outcome = tuple[str, bool, float]  # a step's name, whether it passed, and its seconds

PYTEST_MODULES = ("pytest", "_pytest", "py", "pluggy", "iniconfig", "packaging", "pygments")
# That tests call, and their Debian packages.
PROGRAMS = {"chromium": "chromium", "pdftotext": "poppler-utils", "soffice": "libreoffice-writer"}
LIBRARIES = {"EGL": "libegl1", "GL": "libgl1", "xkbcommon": "libxkbcommon0"}  # that PyQt6 loads
# The rules, the search, the promises and the words: what most changes break, and what is quick to run.
QUICK_TESTS = (
    "tests/catalogue",
    "tests/core",
    "tests/model",
    "tests/planning",
    "tests/promises",
    "tests/solvers/search",
    "tests/solvers/test_scope.py",
    "tests/cli/test_catalogue.py",
)


def succeeds(tool: str, *arguments: object) -> bool:
    scripts = Path(sys.executable).parent
    variables = {**os.environ, "PATH": f"{scripts}{os.pathsep}{os.environ['PATH']}"}
    command = [str(scripts / tool), *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=variables, check=False).returncode == 0


def pytest_passes(run: Callable[[list[str]], bool], arguments: Sequence[str]) -> bool:
    """In CI with the real data at hand, nothing has a reason to skip, so a skip fails."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch, "report.xml")
        if not run(["-q", "--durations=8", f"--junitxml={report}", *arguments]):
            return False
        skips = [one for one in ElementTree.parse(report).iter("skipped") if one.get("type") != "pytest.xfail"]
    if skips and os.environ.get("CI") and (ROOT.parent / "shared").is_dir():
        print(f"{len(skips)} tests were skipped, which CI does not allow.")
        return False
    return True


def compile_kernels() -> bool:
    """Once, rather than in each test worker at the same time."""
    with tempfile.TemporaryDirectory() as scratch:
        town = Path(scratch, "town")
        study = Path(scratch, "town.gpkg")
        return (
            succeeds("iwlt", "sample", town)
            and succeeds("iwlt", "build", "-o", study, "--recipe", town / "recipe.toml")
            and succeeds("iwlt", "plan", study, "-o", Path(scratch, "plan.gpkg"), "--iterations", 200, "--workers", 1)
        )


def plugin_tests(arguments: list[str], qgis: Path | None) -> bool:
    """The Python of QGIS borrows our pytest, which is pure Python, and none of the engine's libraries."""
    qgis = qgis or find_qgis(with_process=True)
    variables = {"IWLT_QGIS_PROCESS_FAULT": process_fault(qgis)}
    with tempfile.TemporaryDirectory() as borrowed:
        for spec in filter(None, map(find_spec, PYTEST_MODULES)):
            file = Path(str(spec.origin))
            if spec.submodule_search_locations:
                shutil.copytree(file.parent, Path(borrowed, spec.name))
            else:
                shutil.copy(file, borrowed)
        return (
            run_in_window(
                ROOT / "scripts/window/pytest_main.py", [borrowed, *arguments], qgis=qgis, variables=variables
            )
            == 0
        )


def install_programs() -> None:
    missing = [package for program, package in PROGRAMS.items() if not shutil.which(program)]
    missing += [package for library, package in LIBRARIES.items() if not find_library(library)]
    if missing and shutil.which("apt-get"):
        apt_install(*missing)


def lint_steps() -> Steps:
    return {
        "ruff check": lambda: succeeds("ruff", "check"),
        "ruff format": lambda: succeeds("ruff", "format", "--check"),
        "mypy": lambda: succeeds("mypy"),
        "import-linter": lambda: succeeds("lint-imports"),
    }


def engine_tests(arguments: list[str]) -> bool:
    return succeeds("pytest", "-n", "auto", "--maxprocesses=8", "--dist=loadfile", *arguments)


def windows_tests(arguments: list[str]) -> bool:
    from scripts import wine  # it needs the environment's uv

    return wine.python_succeeds(["-m", "pytest", "-q", "-n", "auto", "--maxprocesses=4", *arguments])


def started_aside(part: str, pytest_arguments: Sequence[str], folder: Path) -> Callable[[], bool]:
    """Start a part in another process. The step that is returned waits for it, and shows its output."""
    log = folder / f"{part}.log"
    command = [sys.executable, __file__, "--this-python", "--only", part, "--", *pytest_arguments]
    with log.open("wb") as output:
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)

    def passes() -> bool:
        status = process.wait()
        print(log.read_text(errors="replace"), flush=True)
        return status == 0

    return passes


def timed(steps: Steps) -> list[Outcome]:
    outcomes = []
    for name, step in steps.items():
        print(f"\n== {name}", flush=True)
        start = time.monotonic()
        outcomes.append((name, step(), time.monotonic() - start))
    return outcomes


def quick_outcomes(arguments: list[str]) -> list[Outcome]:
    with tempfile.TemporaryDirectory() as logs:
        lint = started_aside("lint", [], Path(logs))
        return timed({"quick tests": lambda: engine_tests([*QUICK_TESTS, "-q", *arguments]), "waiting for lint": lint})


def run(options: argparse.Namespace) -> list[Outcome]:
    kernels: Steps = {"solver kernels": compile_kernels}
    engine: Steps = {"engine tests": lambda: pytest_passes(engine_tests, options.pytest)}
    plugin: Steps = {"plugin tests": lambda: pytest_passes(partial(plugin_tests, qgis=options.qgis), options.pytest)}
    if options.quick:
        return quick_outcomes(options.pytest)
    if options.only == "windows":
        return timed({"engine tests under Wine": lambda: windows_tests(options.pytest)})
    if options.only:
        return timed({"lint": lint_steps(), "engine": kernels | engine, "plugin": kernels | plugin}[options.only])
    # Compiling, and the one QGIS window, each keep only one core busy.
    with tempfile.TemporaryDirectory() as logs:
        lint = started_aside("lint", [], Path(logs))
        outcomes = timed(kernels)
        tests = started_aside("engine", options.pytest, Path(logs))
        return outcomes + timed(plugin | {"waiting for lint": lint, "waiting for the engine tests": tests})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("lint", "engine", "plugin", "windows"), help="run one part")
    parser.add_argument("--quick", action="store_true", help="run lint and the tests that matter most")
    parser.add_argument("--qgis", type=Path, help="the QGIS program to test in")
    parser.add_argument("--this-python", action="store_true", help="use this Python as it is, and make no .venv")
    parser.add_argument("--lowest", action="store_true", help="use the oldest libraries that pyproject.toml allows")
    parser.add_argument("pytest", nargs="*", help="after --, arguments for pytest")
    options = parser.parse_args()
    if not options.this_python:
        run_inside(dev=True, lowest=options.lowest)
    if options.only in (None, "engine", "plugin") and not options.quick:
        install_programs()
    # The tests start the engine hundreds of times, and would compile its source each time.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    outcomes = run(options)
    print()
    for name, passed, seconds in outcomes:
        print(f"{'passed' if passed else 'FAILED'}  {name} ({seconds:.0f} s)")
    return 0 if all(passed for _, passed, _ in outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
