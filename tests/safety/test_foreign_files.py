"""What someone else has stored in a study or a result stays data."""

import json
import shutil
from pathlib import Path
from xml.dom.minidom import parseString

import pytest

import iwlt_gis
from iwlt_gis import InputError
from iwlt_gis.core.geopackage import read_layer
from tests.safety.every_command import calls, contents, edit

FOREVER = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i AS key, i AS value FROM n"
NAME = r"""=a $\nonsense{$ [% 1+1 %] '); "<b> {0} %s"""


@pytest.mark.parametrize("table", ["iwlt_meta", "gpkg_contents", "depots"])
def test_a_query_that_is_stored_in_place_of_a_table_is_not_run(table):
    edit("town.gpkg", f"DROP TABLE {table}; CREATE VIEW {table} AS {FOREVER}")
    with pytest.raises(InputError, match=rf"town\.gpkg.*{table}.*(not a plain table|stored query)"):
        iwlt_gis.inspect("town.gpkg")


def test_the_charts_that_a_result_names_lead_to_no_other_file():
    shutil.copy("town.gpkg", "reach_mine.png")
    charts = json.dumps({"mine": "reach_mine.png", "../town.gpkg": "town.gpkg", "\0": 1})
    edit("reach.gpkg", "INSERT INTO iwlt_meta (key, value) VALUES ('charts', ?)", charts)
    given = contents().keys()
    iwlt_gis.reach("town.gpkg", "reach.gpkg", quick=True)
    assert contents().keys() == given


def test_names_stay_text_in_charts_pictures_and_legends():
    for layer in ("satellites", "waterways", "depots"):
        edit("town.gpkg", f"UPDATE {layer} SET name = ?", NAME)
    edit("town.gpkg", "UPDATE vessel_classes SET name = ? || name", NAME)
    Path("scenario.toml").write_text(f"unit = {json.dumps(NAME)}\n{Path('scenario.toml').read_text()}")
    calls("plan.gpkg")[0].run("plan.gpkg")
    assert calls("export.png")[0].run().output.exists()
    styles = map(parseString, read_layer("plan.gpkg", "layer_styles")["styleQML"])
    labels = [part.getAttribute("label") for style in styles for part in style.getElementsByTagName("*")]
    assert any("nonsense" in label for label in labels) and not any("[%" in label for label in labels)
