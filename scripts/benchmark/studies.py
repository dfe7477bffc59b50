"""The real studies on which the benchmarks run, and the Problem of a day in a study."""

from pathlib import Path
from typing import Any

import iwlt_gis
from iwlt_gis.model.problem import Problem
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.study.fleet import study_scenario
from scripts.window import amsterdam

RECIPES = Path(__file__).resolve().parents[2] / "docs" / "recipes"


def amsterdam_in(folder: Path, depots: str = "depots") -> Path:
    """The study with the depots of that file, built unless the folder holds it already."""
    study = folder / f"amsterdam_{depots}.gpkg"
    files: dict[str, Any] = {layer.lower(): file for layer, file in amsterdam.build_parameters().items()}
    files["depots"] = amsterdam.FOLDER / f"{depots}.geojson"
    if not study.exists():
        iwlt_gis.build(study, **files)
    return study


def study_in(folder: Path, city: str, name: str = "", **more: Any) -> Path:
    """Built from the manual's recipe, beside links to the cities' files."""
    study = folder / f"{name or city}.gpkg"
    for source in (*amsterdam.FOLDER.parent.iterdir(), *RECIPES.glob("*.csv")):
        if not (folder / source.name).exists():
            (folder / source.name).symlink_to(source)
    if not study.exists():
        (recipe := folder / f"{city}.toml").write_bytes((RECIPES / f"{city}.toml").read_bytes())
        iwlt_gis.build(study, recipe=recipe, **more)
    return study


def porto_in(folder: Path) -> Path:
    """From its extract, with a generated depot up the river and the quays that ``suggest`` finds."""
    study = folder / "porto.gpkg"
    if not study.exists():
        depot = folder / "porto-depot.csv"
        depot.write_text("id,kind,lon,lat,waterway\nD,water,-8.58243,41.14366,Rio Douro\n", encoding="utf-8")
        files: dict[str, Any] = {"osm": amsterdam.FOLDER.with_name("others") / "porto.osm.pbf", "depots": depot}
        iwlt_gis.build(study, **files)
        iwlt_gis.suggest(study, quays := folder / "porto-quays.gpkg")
        iwlt_gis.build(study, **files, satellites=f"{quays}|layername=satellites")
    return study


def problem_of_day(networks: Networks, preset: str, *overrides: str) -> Problem:
    return make_day(networks, study_scenario(networks.study, preset=preset, overrides=overrides)).problem
