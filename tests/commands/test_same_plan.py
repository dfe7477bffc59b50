"""The CRS and the row order of a city's files change neither its day's orders nor its plan."""

import geopandas as gpd
import pandas as pd
import pytest

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer

pytestmark = pytest.mark.filterwarnings("ignore::iwlt_gis.IwltWarning")

LAYERS = ("waterways", "structures", "streets", "customers", "satellites", "depots")


def planned(sample_study, folder, change):
    """The customers have no ids and no demand, so both are made on the way."""
    folder.mkdir()
    for name in LAYERS:
        layer = gpd.read_file(sample_study, layer=name)
        change(layer.drop(columns="id") if name == "customers" else layer).to_file(folder / f"{name}.gpkg")
    files = {name: folder / f"{name}.gpkg" for name in LAYERS}
    study = iwlt_gis.build(folder / "study.gpkg", profiles=sample_study, **files).output
    return iwlt_gis.plan(study, folder / "plan.gpkg", overrides={"satellites.count": 5}, method="greedy")


def test_shuffled_rows_in_degrees_give_the_same_orders_and_figures(sample_study, tmp_path):
    plain = planned(sample_study, tmp_path / "plain", lambda rows: rows)
    other = planned(sample_study, tmp_path / "other", lambda rows: rows.sample(frac=1, random_state=1).to_crs(4326))
    for layer, fields in (("customers", ["id", "name", "demand"]), ("assignments", ["customer", "satellite"])):
        ours, theirs = (read_layer(plan.output, layer)[fields] for plan in (plain, other))
        assert len(ours) > 50
        pd.testing.assert_frame_equal(ours, theirs)
    # Two grids measure one town a little differently.
    for name in ("orders", "served_share", "satellites", "vessels", "staff", "street_km", "water_km", "cost"):
        assert other.figures["kpis"][name] == pytest.approx(plain.figures["kpis"][name], rel=2e-3)
