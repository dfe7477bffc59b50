"""Find or install QGIS, and run a script in its window, in an empty profile."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from scripts.package import ROOT, package

APT_PACKAGES = ("qgis", "python3-qgis")
CONDA_QGIS = ROOT / ".venv-qgis"

# QGIS must ask no server for news, fonts or updates. The keys differ between versions.
QUIET_PROFILE = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
plugin_installer\\checkOnStart=false
projections\\promptWhenMultipleTransformsExist=false
[plugins]
automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[qgis]
checkVersion=false
[PythonPlugins]
processing=true
[locale]
overrideFlag=true
userLocale={locale}
globalLocale={locale}
"""


def as_root(*command: str) -> None:
    sudo = ["sudo"] if os.geteuid() else []
    subprocess.run([*sudo, "env", "DEBIAN_FRONTEND=noninteractive", *command], check=True, stdout=subprocess.DEVNULL)


def apt_install(*packages: str) -> None:
    print(f"Installing with apt-get: {' '.join(packages)}", flush=True)
    as_root("apt-get", "update")
    as_root("apt-get", "install", "--yes", "--no-install-recommends", *packages)


def process_fault(qgis: Path) -> str:
    """Why the qgis_process beside this QGIS cannot be used, or nothing. That of Debian 12 refuses every call."""
    program = qgis.with_name("qgis_process")
    variables = {**qgis_variables(qgis), "QT_QPA_PLATFORM": "offscreen"}
    try:
        done = subprocess.run([program, "--help"], env=variables, capture_output=True, text=True, check=False)
    except OSError as error:
        return str(error)
    return f"{program} is broken: {done.stderr.strip().rpartition(os.linesep)[2]}" if done.returncode else ""


def find_qgis(*, with_process: bool = False) -> Path:
    """The QGIS that is installed. If there is none, or ``with_process`` is not met, say so and install one."""
    found = [Path(one) for one in (shutil.which("qgis"), shutil.which("qgis", path=CONDA_QGIS / "bin")) if one]
    for qgis in found:
        if not (fault := with_process and process_fault(qgis)):
            return qgis
        print(fault, flush=True)
    if conda := shutil.which("micromamba") or shutil.which("conda"):
        print(f"Installing QGIS 3.44 (about 3 GB) from conda-forge into {CONDA_QGIS}", flush=True)
        options = ["--yes", "--quiet", "--prefix", str(CONDA_QGIS), "--override-channels", "--channel", "conda-forge"]
        if subprocess.run([conda, "create", *options, "python=3.12", "qgis=3.44"], check=False).returncode == 0:
            return CONDA_QGIS / "bin" / "qgis"
    if found:
        return found[0]
    if shutil.which("apt-get"):
        apt_install(*APT_PACKAGES)
        return Path("/usr/bin/qgis")
    sys.exit("QGIS cannot be installed here. Install 3.22 or later, and name its program with --qgis.")


def qgis_variables(qgis: Path) -> dict[str, str]:
    # QGIS takes the libraries of the first Python on the PATH.
    variables = {**os.environ, "PATH": f"{qgis.parent}{os.pathsep}{os.environ['PATH']}"}
    for name in ("PYTHONPATH", "VIRTUAL_ENV", "QT_QPA_PLATFORM"):
        variables.pop(name, None)
    prefix = qgis.parent.parent
    if (prefix / "conda-meta").is_dir():
        variables |= {
            "QGIS_PREFIX_PATH": str(prefix),
            "PYTHONPATH": str(prefix / "share/qgis/python"),
            "QT_PLUGIN_PATH": str(prefix / "plugins"),
            "PROJ_DATA": str(prefix / "share/proj"),
            "GDAL_DATA": str(prefix / "share/gdal"),
        }
    return variables


def _screen() -> list[str]:
    """A virtual screen, so that the window is the same everywhere and takes no one's mouse."""
    if sys.platform != "linux":
        return []
    if not shutil.which("xvfb-run") and shutil.which("apt-get"):
        apt_install("xvfb", "xauth", "fonts-dejavu-core")
    return ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1200x24"] if shutil.which("xvfb-run") else []


def run_in_window(
    script: Path,
    arguments: Sequence[object] = (),
    *,
    qgis: Path | None = None,
    locale: str = "en_US",
    variables: Mapping[str, str] | None = None,
) -> int:
    """Install the zip and run ``script`` as ``__main__`` in QGIS, with this Python as the engine's."""
    qgis = qgis or find_qgis()
    with tempfile.TemporaryDirectory(prefix="iwlt-window-") as scratch:
        profiles = Path(scratch, "Zoë's QGIS")
        status = Path(scratch, "status")
        settings = profiles / "profiles/default/QGIS/QGIS3.ini"
        settings.parent.mkdir(parents=True)
        settings.write_text(QUIET_PROFILE.format(locale=locale))
        job = {
            "root": ROOT,
            "zip": package(Path(scratch)),
            "argv": [script, *arguments],
            "status": status,
        }
        environment = {
            **qgis_variables(qgis),
            "IWLT_WINDOW_JOB": json.dumps(job, default=str),
            "IWLT_PYTHON": sys.executable,
            "IWLT_QGIS": str(qgis),
            "QGIS_CUSTOM_CONFIG_PATH": str(profiles),
            "XDG_RUNTIME_DIR": scratch,
            "TMPDIR": scratch,
            **(variables or {}),
        }
        options: list[str | Path] = [
            "--nologo",
            "--noversioncheck",
            "--profiles-path",
            profiles,
            "--code",
            ROOT / "scripts/window/boot.py",
        ]
        subprocess.run([*_screen(), qgis, *options], env=environment, cwd=ROOT, check=False)
        return int(status.read_text()) if status.exists() else 1  # no status: QGIS crashed
