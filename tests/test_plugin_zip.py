"""The zip, against the rules of the official QGIS plugin repository."""

import ast
import configparser
import json
import subprocess
import sys
import zipfile

import pytest

import iwlt_gis
from scripts.package import TOP_FOLDER, package
from tests.systems import needs_tool

REQUIRED = ("name", "description", "version", "qgisMinimumVersion", "author", "email", "about", "tracker", "repository")
REFUSED = (".pyc", ".exe", ".dll", ".so", ".dylib", ".bat", ".sh", ".ps1", ".cmd", ".qm", ".nbi", ".nbc")


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return package(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="module")
def unpacked(archive):
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(archive.parent)
    return archive.parent / TOP_FOLDER


def scan(tool, *arguments, folder):
    done = subprocess.run([sys.executable, "-m", tool, *arguments], cwd=folder, capture_output=True, text=True)
    return json.loads(done.stdout)["results"]


def test_the_zip_is_small_has_one_folder_and_holds_nothing_that_is_refused(archive):
    with zipfile.ZipFile(archive) as opened:
        names = opened.namelist()
    assert archive.stat().st_size <= 25_000_000
    assert {name.partition("/")[0] for name in names} == {TOP_FOLDER}
    assert {f"{TOP_FOLDER}/{name}" for name in ("__init__.py", "LICENSE", "metadata.txt")} <= set(names)
    assert [
        name
        for name in names
        if name.endswith(REFUSED) or any(s in name for s in ("__pycache__", "/.git", "..", "__MACOSX", "\\"))
    ] == []


def test_the_metadata_is_complete_and_has_the_engines_version(unpacked):
    metadata = configparser.ConfigParser()
    metadata.read(unpacked / "metadata.txt", encoding="utf-8")
    general = metadata["general"]
    assert all(general[key] for key in REQUIRED)
    assert general["version"] == iwlt_gis.__version__
    assert (unpacked / general["icon"]).is_file()


def test_bandit_finds_nothing(unpacked):
    needs_tool("bandit")
    findings = scan("bandit", "--quiet", "--format=json", "--recursive", ".", folder=unpacked)
    assert [f"{one['filename']}:{one['line_number']} {one['test_id']}" for one in findings] == []


def test_detect_secrets_finds_nothing(unpacked):
    needs_tool("detect_secrets")
    assert scan("detect_secrets", "scan", "--all-files", "--no-verify", ".", folder=unpacked) == {}


def test_the_plugin_is_python_3_9_and_imports_only_qgis_and_the_standard_library(unpacked):
    imported = set()
    for file in unpacked.rglob("*.py"):
        if "bundled" not in file.parts:
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"), feature_version=(3, 9))):
                if isinstance(node, ast.Import):
                    imported |= {alias.name.partition(".")[0] for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module.partition(".")[0])
    assert imported - (sys.stdlib_module_names - {"tomllib"}) == {"qgis"}
