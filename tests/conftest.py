import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
os.environ.setdefault("MPLBACKEND", "Agg")
os.environ.pop("IWLT_LANGUAGE", None)
_LOGS = tempfile.TemporaryDirectory(prefix="iwlt-logs-")
os.environ["IWLT_LOG_DIR"] = _LOGS.name


@pytest.fixture(scope="session")
def shared():
    """The folder of real city data and benchmarks, beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("needs the real data in ../shared, which is absent")
    return SHARED


@pytest.fixture(scope="session")
def sample_study(tmp_path_factory):
    """The generated sample town, built once. Copy it before you change it."""
    import iwlt_gis

    folder = tmp_path_factory.mktemp("town")
    iwlt_gis.sample(folder)
    return iwlt_gis.build(folder / "town.gpkg", recipe=folder / "recipe.toml").output
