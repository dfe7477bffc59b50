"""Water levels, as gauges publish them."""

import pandas as pd
import pytest

from tests.sources.city import values

CLOCKS = ["2012-01-31 00:00", "2012-01-31 01:00", "2012-02-01 00:00"]


@pytest.mark.parametrize(
    "text",
    [
        "time,level_m\n2012-02-01T00:00,0.3\n2012-01-31T00:00,0.1\n2012-01-31T01:00,-0.2",
        "Data;Ora solare;Livello (cm)\n31/01/2012;0.00;10\n31/01/2012;1.00;-20\n31-gen-12;24.00;30",
        "year,month,day,hour,height\n-,-,-,-,cm\n2012,1,31,0,10\n2012,1,31,1,-20\n2012,2,1,0,30",
    ],
)
def test_a_series_is_the_same_however_it_is_published(city, text):
    levels = city.read(water_levels=city.text("tide.csv", text))["water_levels"]
    assert levels["time"].tolist() == list(map(pd.Timestamp, CLOCKS))
    assert values(levels, "level_m") == [0.1, -0.2, 0.3]


def test_a_gauge_s_clock_and_zero_become_the_city_s_and_its_gaps_stay_unknown(city):
    city.text("tide.csv", "time,level_m\n2012-07-01 00:00,0.5\n2012-07-01 01:00,-999")
    fields = {"time": {"from_zone": "UTC", "to_zone": "Europe/Rome"}, "level_m": {"offset": -0.24}}
    levels = city.cook(water_levels={"file": "tide.csv", "fields": fields})["water_levels"]
    assert (levels["time"].dt.hour.tolist(), values(levels, "level_m")) == ([2, 3], [0.26, None])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,level\n01/02/2012 00:00,0.1\n01/03/2012 00:00,0.2", "day or the month"),
        ("time,level\n2012-01-01 00:00,-40\n2012-01-01 06:00,85", "probably in cm"),
        ("time,a,b\n2012-01-01 00:00,0.1,0.2", "Which column"),
    ],
)
def test_a_series_that_could_be_misread_is_refused(city, text, words):
    assert words in city.refusal(water_levels=city.text("tide.csv", text))
