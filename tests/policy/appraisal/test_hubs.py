"""The reference without boats must not be made dear by hubs that nobody would build."""

import pandas as pd
import pytest

from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal.hubs import with_its_hubs
from iwlt_gis.study.fleet import study_scenario
from tests.planning.one_street import points, town
from tests.policy.appraisal.conftest import BIKE, COSTS, HANDLING


@pytest.mark.parametrize(
    ("keys", "hubs"),
    [
        ({}, ["West"]),  # it is the nearer for two of the three shops
        ({"depots.fixed_cost": 0}, ["East", "West"]),
        ({"depots.fixed_cost": 0, "origin": "East"}, ["East"]),  # the haul costs more than the ride that it saves
        ({"depots.use": ["Far"]}, ["Far"]),
    ],
)
def test_light_vehicles_get_the_hubs_that_pay(keys, hubs):
    depots = points([0, 1100, 2400], 8, id=["Far", "West", "East"], kind="street")
    study = town(depots=depots, street_vehicles=pd.DataFrame([BIKE | HANDLING | COSTS]))
    scenario = study_scenario(study, preset="city", overrides={"system": "light", **keys})
    assert list(with_its_hubs(Networks(study), scenario).depots.use) == hubs
