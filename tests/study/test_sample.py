import pytest

import iwlt_gis
from iwlt_gis.catalogue.messages import speaking, tr
from iwlt_gis.sources.town.files import CREDIT
from iwlt_gis.study.study import read_study


def test_the_sample_builds_without_a_note_and_has_what_a_town_has(sample_study):
    town = read_study(sample_study, strict=False)
    assert town.notes.empty
    assert set(town["structures"]["kind"]) == {"fixed_bridge", "movable_bridge", "lock"}
    assert town["waterways"]["oneway"].any()
    assert town["streets"]["oneway_drive"].any()
    assert not town["customers"].intersects(town["water_areas"].geometry[0]).any()


def test_each_class_reaches_fewer_quays_than_the_one_below(sample_study, tmp_path):
    classes = iwlt_gis.reach(sample_study, tmp_path / "reach.gpkg").figures["classes"]
    assert [each["satellites"] for each in classes.values()] == [14, 12, 2]


def test_a_second_sample_is_the_same_town(sample_study, tmp_path):
    for _ in range(2):
        iwlt_gis.sample(tmp_path)
    again = iwlt_gis.build(tmp_path / "town.gpkg", recipe=tmp_path / "recipe.toml").output
    assert read_study(again).fingerprint() == read_study(sample_study).fingerprint()


def test_a_planner_s_own_files_are_not_overwritten(tmp_path):
    (tmp_path / "bridges.csv").write_text("mine")
    with pytest.raises(iwlt_gis.InputError, match="would overwrite"):
        iwlt_gis.sample(tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]


def test_the_samples_credit_can_be_read_in_dutch(sample_study):
    assert read_study(sample_study).about["credits"] == [CREDIT]
    with speaking("nl"):
        assert tr(CREDIT) == "Gegenereerde voorbeeldgegevens"
