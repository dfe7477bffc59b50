import shutil

import pyogrio
import pytest

import iwlt_gis

NAME = "=SUM(1)<b>[% 1+1 %]'\""
SCRIPT = "</script><script>document.title = 'ran'</script> $style"


@pytest.fixture(scope="session")
def planned(sample_study, tmp_path_factory):
    """Three satellites, of which two have names that could be taken for code."""
    study = shutil.copy(sample_study, tmp_path_factory.mktemp("export") / "town.gpkg")
    satellites = pyogrio.read_dataframe(study, layer="satellites")
    satellites.loc[:1, "name"], satellites.loc[:1, "status"] = [NAME, SCRIPT], "open"
    pyogrio.write_dataframe(satellites, study, layer="satellites")
    return iwlt_gis.plan(study, study.with_name("plan.gpkg"), method="greedy", overrides={"satellites.count": 3})
