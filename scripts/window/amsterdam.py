"""The prepared files of Amsterdam, in ``../shared``."""

import shutil
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT.parent / "shared/cities/amsterdam"
OLD_CENTRE = ("Kop Zeedijk", "Oude Kerk e.o.", "Burgwallen Oost", "Lastage", "Nieuwmarkt", "Zuiderkerkbuurt")
FILES = {
    "OSM": "centre.osm.pbf",
    "WATERWAYS": "canals.gpkg",
    "STRUCTURES": "bridges.gpkg",
    "CUSTOMERS": "customers.geojson",
    "SATELLITES": "satellites.geojson",
    "DEPOTS": "depots.geojson",
    "VESSEL_CLASSES": "vessel_classes.csv",
}


def build_parameters() -> dict[str, str]:
    return {name: str(FOLDER / file) for name, file in FILES.items()}


def build_arguments() -> list[str]:
    return [f"--{name.lower().replace('_', '-')}={file}" for name, file in build_parameters().items()]


def worked_recipe_in(folder: Path) -> Path:
    """The manual's recipe for the raw files, beside the folders that it names."""
    for source in (FOLDER, FOLDER.with_name("as-saved")):
        (folder / source.name).symlink_to(source.resolve())
    return Path(shutil.copy(ROOT / "docs/recipes/amsterdam.toml", folder))
