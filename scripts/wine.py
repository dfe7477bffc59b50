"""Windows Python under Wine, with the Windows wheels of the engine's packages. Wine is not Windows: it shows faults of
paths, encodings, locks and processes, but none of access lists or policies.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from scripts.bundle import CONSTRAINTS, SYSTEMS, add_windows_python, uv
from scripts.environment import ROOT
from scripts.window.start import apt_install

HOME = ROOT / ".venv-windows"
PYTHON_FOLDER = HOME / "Zoë's Python"
TEMP_FOLDER = HOME / "tijdelijke bestanden é"
PYTHON_VERSION = "3.12"
WINE = Path("/usr/lib/wine/wine64")
COMPILER = "x86_64-w64-mingw32-gcc"
TEST_PACKAGES = ("pytest", "pytest-xdist", "hypothesis", "PyQt6<6.8")  # later ones need a library that Wine lacks

# Debian's Wine 8 lacks this library, from which Rust's programs take their random numbers.
RANDOM_SOURCE = """
#include <windows.h>
BOOLEAN NTAPI SystemFunction036(PVOID buffer, ULONG size);
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T size) { return SystemFunction036(buffer, size); }
"""
# It also lacks the call that shutil would copy files with. Without that name, shutil copies them itself.
# And Dask waits for the clock to stand still, as that of Windows does between its 64 ticks a second.
START_UP = """import _winapi; del _winapi.CopyFile2
import time; time.time = lambda fine=time.time: fine() * 64 // 1 / 64
"""


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def wine_variables() -> dict[str, str]:
    ours = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "NUMBA_"))}
    return {
        **ours,
        "WINEPREFIX": str(HOME / "prefix"),
        # The first two would make Wine download Mono and Gecko.
        "WINEDLLOVERRIDES": "mscoree,mshtml=;winedbg.exe=d;ucrtbase=n,b;wbemprox=d",
        "WINEDEBUG": "-all",
        "WINEPATH": ";".join(map(windows_path, (PYTHON_FOLDER, PYTHON_FOLDER / "Library" / "bin"))),
        "LC_ALL": "C.UTF-8",
        "PYTHONPATH": windows_path(ROOT),
        "PYTEST_DEBUG_TEMPROOT": windows_path(TEMP_FOLDER),
        "NUMBA_CACHE_DIR": windows_path(HOME / "kernels"),
    }


def set_up() -> None:
    stamp = HOME / f"installed-{hashlib.sha256(CONSTRAINTS.read_bytes()).hexdigest()[:16]}"
    if stamp.exists():
        return
    if not (WINE.exists() and shutil.which(COMPILER)):
        apt_install("wine", "wine64", "gcc-mingw-w64-x86-64-win32")
    shutil.rmtree(HOME, ignore_errors=True)
    TEMP_FOLDER.mkdir(parents=True)
    if not add_windows_python(HOME / "python", PYTHON_VERSION):
        sys.exit("Windows Python comes from conda-forge. Install micromamba, and run this again.")
    (HOME / "python").rename(PYTHON_FOLDER)
    target = [f"--python-platform={SYSTEMS['windows'].uv_platform}", f"--python-version={PYTHON_VERSION}"]
    packages = ["--requirement=pyproject.toml", f"--constraint={CONSTRAINTS.relative_to(ROOT)}", *TEST_PACKAGES]
    uv("pip", "install", "--quiet", *target, f"--target={PYTHON_FOLDER / 'Lib' / 'site-packages'}", *packages)
    library = ["-shared", "-o", str(PYTHON_FOLDER / "bcryptprimitives.dll"), "-x", "c", "-", "-ladvapi32"]
    subprocess.run([COMPILER, *library], input=RANDOM_SOURCE, text=True, check=True)
    subprocess.run([WINE, "winecfg", "-v", "win10"], env=wine_variables(), capture_output=True, check=True)
    shutil.copy(PYTHON_FOLDER / "bcryptprimitives.dll", HOME / "prefix" / "drive_c" / "windows" / "system32")
    (PYTHON_FOLDER / "Lib" / "site-packages" / "wine.pth").write_text(START_UP)
    stamp.touch()


def python_succeeds(arguments: Sequence[str]) -> bool:
    """Through pipes, which are the only standard streams that this Wine handles well."""
    set_up()
    command: list[str | Path] = [WINE, PYTHON_FOLDER / "python.exe", "-u", *arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, cwd=ROOT, env=wine_variables(), stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
    ) as run:
        for line in run.stdout or ():
            print(line.decode("cp1252", "replace").rstrip(), flush=True)
    return run.returncode == 0
