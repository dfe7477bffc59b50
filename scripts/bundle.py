"""Make a folder from which the plugin sets up its engine without a connection: ``scripts/bundle.py windows FOLDER``."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from scripts.environment import ROOT, run_inside
from scripts.package import package

CONSTRAINTS = ROOT / "plugin/engine/constraints.txt"
PYTHON_VERSIONS = ("3.11", "3.12", "3.13")


class Target(NamedTuple):
    uv_platform: str
    wheel_tags: tuple[str, ...]


def _manylinux(machine: str) -> tuple[str, ...]:
    return (f"manylinux2014_{machine}", *(f"manylinux_2_{minor}_{machine}" for minor in range(17, 29)))


SYSTEMS = {
    "windows": Target("x86_64-pc-windows-msvc", ("win_amd64",)),
    "macos": Target("aarch64-apple-darwin", ("macosx_14_0_arm64",)),
    "linux": Target("x86_64-manylinux_2_28", _manylinux("x86_64")),
    "linux-arm": Target("aarch64-manylinux_2_28", _manylinux("aarch64")),
}


def uv(*arguments: object) -> str:
    variables = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": "14.0", "UV_PYTHON_DOWNLOADS": "never"}
    command = [sys.executable, "-m", "uv", *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=variables, stdout=subprocess.PIPE, text=True, check=True).stdout


def pinned_packages(system: str, python: str) -> list[str]:
    """The tested version of each package, of which that system must have a wheel."""
    target = [f"--python-platform={SYSTEMS[system].uv_platform}", f"--python-version={python}", "--only-binary=:all:"]
    constraints = f"--constraint={CONSTRAINTS.relative_to(ROOT)}"
    return uv(
        "pip", "compile", "pyproject.toml", constraints, *target, "--quiet", "--no-header", "--no-annotate"
    ).split()


def add_windows_python(folder: Path, python: str) -> bool:
    """conda-forge's build for Windows runs wherever it is copied to. Those for other systems do not."""
    if not shutil.which("micromamba"):
        return False
    channel = ["--override-channels", "--channel=conda-forge", "--platform=win-64"]
    options = ["--yes", "--quiet", "--no-pyc", "--always-copy", f"--prefix={folder}"]
    return subprocess.run(["micromamba", "create", *channel, *options, f"python={python}"], check=False).returncode == 0


def bundle(system: str, folder: Path, python: str) -> None:
    tags = [f"--platform={tag}" for tag in SYSTEMS[system].wheel_tags]
    options = ["--quiet", "--no-deps", "--only-binary=:all:", f"--python-version={python}", f"--dest={folder}"]
    subprocess.run(
        [sys.executable, "-m", "pip", "download", *tags, *options, "uv", *pinned_packages(system, python)], check=True
    )
    package(folder)
    has_python = system == "windows" and add_windows_python(folder.resolve() / "python", python)
    size_mb = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file()) / 1e6
    print(f"{folder} holds the plugin and the engine's packages, {size_mb:.0f} MB in all.")
    print("It holds Python too." if has_python else f"The computer must have Python {python}; that of QGIS will do.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=SYSTEMS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--python", choices=PYTHON_VERSIONS, default="3.12", help="the Python on that computer")
    options = parser.parse_args()
    run_inside(dev=True)
    bundle(options.system, options.folder, options.python)
