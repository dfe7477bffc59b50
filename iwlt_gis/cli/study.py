"""Commands that make a study."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

import iwlt_gis
from iwlt_gis.cli.options import Json, Output
from iwlt_gis.cli.run import run

app = typer.Typer()


def _file(text: str) -> Any:
    return Option(metavar="FILE", help=text)


@app.command()
def sample(
    folder: Annotated[Path, Argument(metavar="DIR", help="The folder to write to.")], as_json: Json = False
) -> None:
    """Write a generated canal town: its source files and recipe.toml."""
    run(lambda: iwlt_gis.sample(folder), as_json=as_json)


@app.command()
def recipe(
    files: Annotated[list[str], Argument(metavar="FILE...", help="Layers, tables, rasters; LAYER=FILE settles one.")],
    output: Output,
    as_json: Json = False,
) -> None:
    """Draft a recipe by looking at the files, and mark what is left to decide."""
    run(lambda: iwlt_gis.recipe(files, output), as_json=as_json)


@app.command()
def build(
    output: Output,
    recipe: Annotated[str | None, _file("A recipe, in TOML or JSON. Other options are laid over it.")] = None,
    osm: Annotated[str | None, _file("OpenStreetMap data: .osm.pbf, .osm or an Overpass reply.")] = None,
    area: Annotated[str | None, _file("The area to download, or to cut --osm to.")] = None,
    bbox: Annotated[str | None, Option(metavar="W,S,E,N", help="The same, as a box in degrees.")] = None,
    place: Annotated[str | None, Option(metavar="NAME", help="The same, by name.")] = None,
    streets: Annotated[str | None, _file("Street centre lines.")] = None,
    waterways: Annotated[str | None, _file("Canal centre lines.")] = None,
    profiles: Annotated[str | None, _file("A table of passage profiles.")] = None,
    structures: Annotated[str | None, _file("Bridges, locks and barriers.")] = None,
    depth: Annotated[str | None, _file("A raster of depths, positive downwards.")] = None,
    bed_level: Annotated[str | None, _file("A raster of bed levels, negative downwards.")] = None,
    water_areas: Annotated[str | None, _file("The water's outline, to measure widths from.")] = None,
    customers: Annotated[str | None, _file("Businesses, as points or outlines.")] = None,
    satellites: Annotated[str | None, _file("Quays.")] = None,
    depots: Annotated[str | None, _file("Water depots and street depots.")] = None,
    zones: Annotated[str | None, _file("Areas or lines with hours or a weight limit.")] = None,
    districts: Annotated[str | None, _file("Areas to report by.")] = None,
    vessel_classes: Annotated[str | None, _file("A table of vessel classes.")] = None,
    street_vehicles: Annotated[str | None, _file("A table of street vehicles.")] = None,
    assets: Annotated[str | None, _file("Weak quay walls, bridges and cellars.")] = None,
    water_levels: Annotated[str | None, _file("A gauge's series or a tide table.")] = None,
    fields: Annotated[
        list[str] | None, Option("--field", metavar="LAYER.OURS=THEIRS", help="Their column for one of our fields.")
    ] = None,
    crs: Annotated[list[str] | None, Option(metavar="LAYER=EPSG:N", help="The CRS of a file that lacks one.")] = None,
    reference_level_m: Annotated[float | None, Option(help="Water level of the clearances and depths.")] = None,
    join_within_m: Annotated[float | None, Option(help="A line's end joins a line this near. Default: 1.")] = None,
    overpass_url: Annotated[str | None, Option(metavar="URL", help="The server for map data.")] = None,
    nominatim_url: Annotated[str | None, Option(metavar="URL", help="The server for place names.")] = None,
    refresh: Annotated[bool, Option("--refresh", help="Download again what is in the cache.")] = False,
    as_json: Json = False,
) -> None:
    """Build a study from OpenStreetMap and the city's own files."""
    options = {name: value for name, value in locals().items() if name != "as_json"}
    run(lambda: iwlt_gis.build(**options), as_json=as_json)
