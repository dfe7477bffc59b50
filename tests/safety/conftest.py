import shutil

import pytest

import iwlt_gis
from iwlt_gis.policy.sweeps.running import Runner
from tests.commands.test_solve import instance
from tests.results.test_letter import letter_draft
from tests.safety.every_command import QUICK


@pytest.fixture(scope="session")
def inputs(sample_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    iwlt_gis.sample(folder)
    study = shutil.copy(sample_study, folder / "town.gpkg")
    instance(folder)
    letter_draft(folder)
    (folder / "scenario.toml").write_text("demand.chance = 0.03\nsatellites.count = 2\n")
    (folder / "proposal.toml").write_text('days = 1\ncommon.demand.chance = 0.03\noptions.Trucks.system = "trucks"\n')
    (folder / "sweep.toml").write_text('scenario = "scenario.toml"\npareto = ["staff", "cost"]\n')
    iwlt_gis.plan(study, folder / "plan.gpkg", scenario=folder / "scenario.toml", **QUICK)
    shutil.copy(folder / "plan.gpkg", folder / "other.gpkg")
    iwlt_gis.reach(study, folder / "reach.gpkg", quick=True)
    return folder


@pytest.fixture(autouse=True)
def desk(inputs, tmp_path, monkeypatch):
    """The test runs in its own copy of the inputs. A sweep's plans are made here, to spare starting a cluster."""
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "desk"))
    monkeypatch.setattr(Runner, "finished", Runner._finished_here)


@pytest.fixture(autouse=True)
def warned():
    messages = []
    with iwlt_gis.listening(lambda event: event["event"] == "warning" and messages.append(event["message"])):
        yield messages
