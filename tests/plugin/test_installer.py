"""The set-up, with one small package in place of the engine's gigabyte, and no server but our own."""

import hashlib
import io
import os
import platform
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
from iwlt_planner import settings
from iwlt_planner.engine import installer, locations, network, readiness, runner, systems, uv
from iwlt_planner.engine.child import Cancelled, EngineError
from iwlt_planner.engine.readiness import Status

from scripts.window.user import pause, press, wait_for_jobs

ENGINE = """
import json, sys, tiny
def main():
    with open(__file__ + ".log", "a") as log:
        print(sys.argv[1], file=log)
    print(json.dumps({"event": "result"}))
"""
# The handshake asks this whether each requirement is met.
PACKAGING = """
class Requirement:
    def __init__(self, text):
        self.name, self.specifier, self.marker = text, self, None
    def contains(self, version, prereleases):
        return True
"""


def wheel(name, files):
    info = f"{name}-1.0.dist-info"
    files = {
        **files,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: 1.0\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, text in {**files, f"{info}/RECORD": "".join(f"{path},,\n" for path in files)}.items():
            archive.writestr(path, text)
    return content.getvalue()


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A tiny engine that is not set up, and a folder with its wheel."""
    source, wheels = tmp_path / "source", tmp_path / "wheels à vendre"
    for name, text in {
        "pyproject.toml": '[project]\ndependencies = ["tiny"]',
        "iwlt_gis/__init__.py": "",
        "iwlt_gis/core/version.py": "1",
        "iwlt_gis/cli/app.py": ENGINE,
    }.items():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        (source / name).write_text(text)
    wheels.mkdir()
    (wheels / "tiny-1.0-py3-none-any.whl").write_bytes(
        wheel("tiny", {"tiny.py": "", "packaging/requirements.py": PACKAGING})
    )
    for module in (runner, readiness):
        monkeypatch.setattr(module, "SOURCE_DIR", source)
    monkeypatch.setattr(locations, "home_for", lambda *_: tmp_path / "Zoë's engine")
    monkeypatch.setenv("PATH", f"{Path(os.environ['IWLT_PYTHON']).resolve().parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.delenv("IWLT_PYTHON")
    settings.WHEEL_FOLDER.set(wheels)
    yield source
    for setting in (settings.WHEEL_FOLDER, settings.PYTHON, settings.PROVEN):
        setting.set("")


@pytest.fixture
def index(tmp_path):
    """The address of a package index on loopback, which serves the test's folder."""
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=str(tmp_path)))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    server.server_close()


def offer_uv(folder, content, checksum):
    name = f"uv-{uv.VERSION}-py3-none-manylinux_2_17_{platform.machine()}.whl"
    (folder / name).write_bytes(content)
    (folder / "uv").mkdir()
    (folder / "uv/index.html").write_text(f'<a href="../{name}#sha256={checksum}">{name}</a>')
    (folder / "home").mkdir()
    return folder / "home"


def uv_from(index, home):
    fetch = partial(network.fetched, cancelled=lambda: False)
    return uv.from_index(index, fetch(uv.page_of(index)), systems.this_system(), home, fetch)


def test_an_interrupted_set_up_says_so_one_click_repairs_it_and_an_update_is_noticed(dock, source):
    assert readiness.status() is Status.MISSING
    with pytest.raises(Cancelled):
        readiness.set_up(lambda event: None, locations.managed_python().exists)
    assert readiness.status() is Status.INTERRUPTED

    dock.workspace.jobs.changed.emit()
    pause()
    assert "did not finish" in dock.engine_state.text()
    assert not dock.tabs.isEnabled()
    press(dock, "Set up the engine")
    wait_for_jobs()
    assert readiness.status() is Status.READY
    assert dock.tabs.isEnabled()
    assert (source / "iwlt_gis/cli/app.py.log").read_text().split() == ["sample", "build", "plan", "check"]

    (source / "iwlt_gis/core/version.py").write_text("2")
    assert readiness.status() is Status.OUTDATED


def test_without_uv_the_systems_python_and_pip_do_the_work(source, monkeypatch):
    which = installer.shutil.which
    monkeypatch.setattr(installer.shutil, "which", lambda name, **more: None if name == "uv" else which(name, **more))
    readiness.set_up(lambda event: None, lambda: False)
    assert readiness.status() is Status.READY
    assert locations.managed_python().with_name("pip").exists()


def test_a_python_of_ones_own_that_lacks_a_package_is_refused_by_name(source):
    settings.PYTHON.set(installer.shutil.which("python3"))
    with pytest.raises(EngineError, match="lacks these packages: tiny"):
        readiness.set_up(lambda event: None, lambda: False)
    assert readiness.status() is Status.MISSING


def test_a_folder_without_wheels_is_named(source):
    settings.WHEEL_FOLDER.set(source)
    with pytest.raises(EngineError, match="source holds no wheels"):
        readiness.set_up(lambda event: None, lambda: False)


def test_uv_is_fetched_from_the_index_and_can_be_run(index, tmp_path):
    content = wheel("uv", {"uv-1.0.data/scripts/uv": "the program"})
    program = uv_from(index, offer_uv(tmp_path, content, hashlib.sha256(content).hexdigest()))
    assert program.read_text() == "the program"
    assert program.stat().st_mode & 0o100


def test_a_download_that_fails_its_checksum_is_not_kept(index, tmp_path):
    home = offer_uv(tmp_path, wheel("uv", {"uv-1.0.data/scripts/uv": "cut short"}), "0" * 64)
    with pytest.raises(EngineError, match="damaged"):
        uv_from(index, home)
    assert not list(home.iterdir())


def test_a_wrong_index_is_named_before_the_old_environment_goes(source, index):
    old = locations.managed_python()
    old.parent.mkdir(parents=True)
    old.touch()
    settings.WHEEL_FOLDER.set("")
    settings.PACKAGE_INDEX.set(index)
    try:
        with pytest.raises(EngineError, match="no package index at that address"):
            readiness.set_up(lambda event: None, lambda: False)
    finally:
        settings.PACKAGE_INDEX.set("")
    assert old.exists()


def test_without_uv_or_a_python_of_the_system_that_of_qgis_is_tried(source, monkeypatch):
    monkeypatch.setattr(installer.Installer, "_on_path", lambda self, name: None)
    readiness.set_up(lambda event: None, lambda: False)
    made_from = (locations.engine_home() / "env" / "pyvenv.cfg").read_text()
    assert str(locations.qgis_python().parent) in made_from
