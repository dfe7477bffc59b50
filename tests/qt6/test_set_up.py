"""The installer, the launcher and their processes, with one small package in place of the engine's."""

import os
import re
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import psutil
import pytest

from plugin.engine import installer, uv
from plugin.engine.causes import known_cause
from plugin.engine.child import Cancelled, Child, EngineError
from plugin.engine.systems import System, python_request, system_of, why_unfit

SLEEPER = "import os, time\ndef main():\n    print(os.getpid(), flush=True)\n    time.sleep(60)"
ROSETTA = ("darwin", "x86_64", "23.6.0", "root:xnu-10063/RELEASE_ARM64_T6000", "")


@pytest.fixture
def source(tmp_path):
    source = tmp_path / "Zoë's source"
    (source / "iwlt_gis" / "cli").mkdir(parents=True)
    (source / "pyproject.toml").write_text('[project]\ndependencies = ["tiny"]')
    (source / "iwlt_gis" / "__init__.py").touch()
    (source / "iwlt_gis" / "cli" / "app.py").write_text(SLEEPER)
    return source


@pytest.fixture
def set_up(source, tmp_path):
    bundle, home = tmp_path / "clé usb", tmp_path / "Zoë's engine"
    bundle.mkdir()
    home.mkdir()
    with zipfile.ZipFile(bundle / "tiny-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "")
        wheel.writestr("tiny-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tiny\nVersion: 1.0\n")
        wheel.writestr("tiny-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n")
        wheel.writestr("tiny-1.0.dist-info/RECORD", "")
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | {"PATH": ""}
    python = Path(sys._base_executable)
    return installer.Installer(
        home,
        source,
        variables,
        pytest.fail,
        lambda *_: None,
        lambda: False,
        bundle,
        qgis_python=python,
        qgis_libraries=[python.parent, python.parent / "Library" / "bin"],
    )


def test_an_offline_set_up_works_in_folders_with_spaces_and_accents(set_up):
    assert subprocess.run([set_up.install(), "-c", "import tiny, ssl, sqlite3"], capture_output=True).returncode == 0


def test_an_unfit_system_or_a_full_disk_is_told_before_anything_is_fetched(set_up, monkeypatch):
    set_up.bundle = None
    monkeypatch.setattr(installer, "NEEDED_BYTES", 2 * shutil.disk_usage(set_up.home).total)
    with pytest.raises(EngineError, match="GB is free"):
        set_up.install()
    set_up.system = System("darwin", False, (23, 1))
    with pytest.raises(EngineError, match="Intel processor"):
        set_up.install()


@pytest.mark.parametrize(
    ("about", "cause"),
    [
        (("darwin", "x86_64", "23.6.0", "root:xnu-10063/RELEASE_X86_64", ""), "Intel"),
        (("darwin", "arm64", "22.6.0", "RELEASE_ARM64_T8103", ""), "macOS 14"),
        (("linux", "x86_64", "3.10", "", "2.17"), "glibc 2.28"),
        (ROSETTA, "^$"),
        (("win32", "ARM64", "11", "", ""), "^$"),
        (("linux", "aarch64", "6.1", "", "2.36"), "^$"),
    ],
)
def test_a_system_without_wheels_is_told_so(about, cause):
    assert re.search(cause, why_unfit(system_of(*about)))


def test_an_intel_qgis_on_apple_silicon_gets_an_engine_for_arm():
    assert "aarch64" in python_request(system_of(*ROSETTA))
    assert re.fullmatch(uv.wheel_pattern(system_of(*ROSETTA)), "macosx_11_0_arm64.whl")


@pytest.mark.parametrize(
    ("system", "ending"),
    [
        (System("win32", True, ()), "win_amd64.whl"),
        (System("linux", False, ()), "manylinux_2_17_x86_64.manylinux2014_x86_64.whl"),
        (System("linux", True, ()), "manylinux_2_17_aarch64.manylinux2014_aarch64.musllinux_1_1_aarch64.whl"),
    ],
)
def test_each_system_picks_its_own_uv(system, ending):
    assert re.fullmatch(uv.wheel_pattern(system), ending)
    assert not re.fullmatch(uv.wheel_pattern(system), "manylinux_2_17_i686.whl")


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("Failed to extract: No space left on device (os error 28)", "disk is full"),
        ("This program is blocked by group policy. (os error 1260)", "policy"),
        ("error sending request: invalid peer certificate: UnknownIssuer", "certificate"),
        ("ProxyError: Tunnel connection failed: 407\nNo matching distribution found", "login"),
        ("Failed to establish a new connection\nNo matching distribution found", "cannot be reached"),
        ("No solution found when resolving dependencies", "package is missing"),
        ("ImportError: DLL load failed while importing _typeconv", "Visual C++"),
    ],
)
def test_a_failure_is_told_by_its_real_cause(output, cause):
    assert cause in known_cause(output)


def has_ended(pid):
    for _ in range(100):
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.1)
    return False


def test_cancelling_ends_the_engine(source):
    said = []
    child = Child([sys.executable, installer.LAUNCHER, source / "iwlt_gis", "plan"], os.environ)
    with pytest.raises(Cancelled):
        for line in child.lines(lambda: bool(said)):
            said.append(line)
    assert has_ended(int(said[0]))


def test_the_engine_does_not_outlive_a_qgis_that_crashes(source):
    script = "import os, subprocess, sys; os.environ['IWLT_PARENT_ID'] = str(os.getpid()); subprocess.run(sys.argv[1:])"
    command = [sys.executable, "-c", script, sys.executable, installer.LAUNCHER, source / "iwlt_gis", "plan"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as qgis:
        engine = int(qgis.stdout.readline())
        qgis.kill()
        assert has_ended(engine)
