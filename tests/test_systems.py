import pytest

from scripts.bundle import CONSTRAINTS, PYTHON_VERSIONS, SYSTEMS, pinned_packages
from tests.systems import needs_tool


@pytest.mark.parametrize("python", PYTHON_VERSIONS)
@pytest.mark.parametrize("system", SYSTEMS)
def test_every_package_is_pinned_and_has_a_wheel_for_each_system_that_we_claim(system, python):
    needs_tool("uv")
    pins = {line.split()[0] for line in CONSTRAINTS.read_text(encoding="utf-8").splitlines()}
    packages = pinned_packages(system, python)
    assert any(package.startswith("numba==") for package in packages)
    assert sorted(set(packages) - pins) == []
