"""The wheel holds all that the engine needs away from the checkout."""

import os
import subprocess
import sys
import zipfile

import pytest

from scripts.environment import ROOT, lowest_versions
from tests.systems import needs_tool

MAIN_JOB = """
import iwlt_gis
iwlt_gis.sample("town")
iwlt_gis.build("town.gpkg", recipe="town/recipe.toml")
iwlt_gis.matrix("town.gpkg", "matrix.csv")
iwlt_gis.plan("town.gpkg", "plan.gpkg", preset="horeca-crews", method="greedy")
iwlt_gis.export("plan.gpkg", "plan.html")
print(iwlt_gis.check("plan.gpkg").figures["valid"], iwlt_gis.__file__)
"""


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    needs_tool("hatchling")
    folder = tmp_path_factory.mktemp("site-packages")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


def test_every_data_file_is_in_the_wheel(installed):
    def names(folder):
        return {file.relative_to(folder) for file in folder.rglob("*.*")}

    assert names(installed / "iwlt_gis/data") == names(ROOT / "data")


def test_the_main_job_runs_from_the_wheel(installed, tmp_path):
    # Kernels compiled in the checkout are of no use to another copy, and the job is the same without them.
    variables = {**os.environ, "PYTHONPATH": str(installed), "NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-c", MAIN_JOB], cwd=tmp_path, env=variables, text=True)
    assert printed.strip() == f"True {installed / 'iwlt_gis/__init__.py'}"


def test_every_requirement_has_a_lower_bound_to_test():
    assert [requirement for requirement in lowest_versions() if "==" not in requirement] == []
