"""The town as a city would publish it: several formats, and some fields and codes of its own."""

from io import BytesIO
from pathlib import Path

import geopandas as gpd
import pandas as pd

from iwlt_gis.catalogue.messages import mark
from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.outputs import staged
from iwlt_gis.sources.town.layers import town_layers
from iwlt_gis.sources.town.layout import PROFILES
from iwlt_gis.sources.town.survey import town_survey
from iwlt_gis.sources.values.crs import WGS84

CREDIT = mark("Generated sample data")  # as the recipe has it, so that a report can translate it
FILES = (
    "recipe.toml",
    "canals.gpkg",
    "streets.gpkg",
    "bridges.csv",
    "businesses.csv",
    "profiles.csv",
    "quays.geojson",
    "depots.geojson",
    "districts.geojson",
    "water.geojson",
    "survey.csv",
)
_RECIPE = DATA_DIR / "sample-town.toml"


def is_town(folder: Path) -> bool:
    """Whether the folder holds the sample's recipe, unchanged."""
    recipe = folder / FILES[0]
    return recipe.is_file() and recipe.read_bytes() == _RECIPE.read_bytes()


def write_town(folder: Path) -> None:
    town = town_layers()
    canals = town["waterways"].rename(columns={"id": "code", "oneway": "traffic"})
    bridges = _with_lon_lat(town["structures"]).rename(columns={"clearance_m": "headroom"})
    frames = (
        canals.assign(traffic=canals["traffic"].map({0: "both ways", 1: "one way"})),
        town["streets"],
        bridges.assign(headroom=(100 * bridges["headroom"]).round().astype("Int64")),
        _with_lon_lat(town["customers"]),
        pd.DataFrame(PROFILES, columns=["name", "max_length_m", "max_beam_m", "depth_m"]),
        *(town[name].to_crs(WGS84) for name in ("satellites", "depots", "districts", "water_areas")),
        town_survey(town["customers"]),
    )
    with staged(folder / FILES[0]) as draft:
        draft.write_bytes(_RECIPE.read_bytes())
    for name, frame in zip(FILES[1:], frames, strict=True):
        if not (folder / name).exists():  # the planner may have edited it
            with staged(folder / name) as draft:
                _write(frame, draft)


def _write(frame: pd.DataFrame, file: Path) -> None:
    if not isinstance(frame, gpd.GeoDataFrame):
        frame.to_csv(file, index=False)
        return
    content = BytesIO()  # on a full disk, GDAL would cut a file short without a word
    if file.suffix == ".gpkg":
        frame.to_file(content, driver="GPKG", layer=file.stem, dataset_options={"VERSION": "1.2"})
    else:
        frame.to_file(content, driver="GeoJSON", layer=file.stem, COORDINATE_PRECISION=7)
    file.write_bytes(content.getvalue())


def _with_lon_lat(frame: gpd.GeoDataFrame) -> pd.DataFrame:
    points = frame.geometry.to_crs(WGS84)
    return pd.DataFrame(frame.drop(columns="geometry")).assign(lon=points.x.round(7), lat=points.y.round(7))
