"""``iwlt build``: from people's files to a study."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import listed
from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.results.files import write_result
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.osm.download import refuse_unnamed_servers
from iwlt_gis.sources.recipes.recipe import Recipe
from iwlt_gis.sources.recipes.recipe_files import files_of, map_paths, read_recipe, relative_path
from iwlt_gis.study.building.accounting import ColumnUse
from iwlt_gis.study.building.assembly import assemble
from iwlt_gis.study.building.options import Assignments, with_options
from iwlt_gis.study.schema import NOTES_LAYER
from iwlt_gis.study.stored_notes import with_built_state
from iwlt_gis.study.study import Study
from iwlt_gis.study.writing import stored_layers


class BuildFigures(TypedDict):
    layers: dict[str, int]
    crs: str
    notes: int
    credits: list[str]
    data_date: str | None
    columns: list[ColumnUse]


def build(
    output: PathLike,
    *,
    recipe: PathLike | None = None,
    osm: PathLike | None = None,
    area: PathLike | None = None,
    bbox: str | Sequence[float] | None = None,
    place: str | None = None,
    streets: PathLike | None = None,
    waterways: PathLike | None = None,
    profiles: PathLike | None = None,
    structures: PathLike | None = None,
    depth: PathLike | None = None,
    bed_level: PathLike | None = None,
    water_areas: PathLike | None = None,
    customers: PathLike | None = None,
    satellites: PathLike | None = None,
    depots: PathLike | None = None,
    zones: PathLike | None = None,
    districts: PathLike | None = None,
    vessel_classes: PathLike | None = None,
    street_vehicles: PathLike | None = None,
    assets: PathLike | None = None,
    water_levels: PathLike | None = None,
    fields: Assignments | None = None,
    crs: Assignments | None = None,
    reference_level_m: float | None = None,
    join_within_m: float | None = None,
    overpass_url: str | None = None,
    nominatim_url: str | None = None,
    refresh: bool = False,
) -> Result[BuildFigures]:
    """Build a study from OpenStreetMap and the city's own files.

    Parameters
    ----------
    output
        The GeoPackage to write.
    recipe
        A recipe in TOML or JSON. The other options are laid over it.
    osm
        A ``.osm.pbf`` or ``.osm`` file, or a saved Overpass reply.
    area, bbox, place
        A file of polygons, ``west,south,east,north`` in degrees, or a place name. It cuts ``osm`` to size; without
        ``osm``, it is downloaded.
    streets, waterways, profiles, structures, water_areas, customers, satellites, depots, zones, districts
        Any vector file or table, ``file.gpkg|layername=x`` included. It replaces what OpenStreetMap would supply.
    vessel_classes, street_vehicles
        Tables of the fleet. Default: ours.
    assets
        The quay walls, bridges and cellars that heavy traffic harms.
    water_levels
        A gauge's series or a tide table.
    depth, bed_level
        A raster of depths, or one of bed levels on the city's datum.
    fields
        Their column for one of our fields, each as ``"waterways.name=NAAM"``.
    crs
        The CRS of a file that lacks one, each as ``"streets=EPSG:4326"``.
    reference_level_m
        The water level at which clearances and depths hold. Default: 0.
    join_within_m
        A line's end joins another line this near. Default: 1.
    overpass_url, nominatim_url
        The servers to download from.
    refresh
        Download again what is in the cache.

    Returns
    -------
    Result
        Its figures are ``layers`` (the number of rows in each), ``crs``, ``notes``, ``credits``, ``data_date``
        and ``columns``: for each file its ``layer`` and ``source``, the column ``read`` for each field, and those
        left ``unread``.
    """
    files = {
        "streets": streets,
        "waterways": waterways,
        "profiles": profiles,
        "structures": structures,
        "depth": depth,
        "bed_level": bed_level,
        "water_areas": water_areas,
        "customers": customers,
        "satellites": satellites,
        "depots": depots,
        "zones": zones,
        "districts": districts,
        "vessel_classes": vessel_classes,
        "street_vehicles": street_vehicles,
        "assets": assets,
        "water_levels": water_levels,
    }
    servers = {"overpass_url": overpass_url, "nominatim_url": nominatim_url}
    whole = with_options(
        read_recipe(recipe) if recipe else Recipe(),
        files,
        {"file": osm, "area": area, "bbox": bbox, "place": place, **servers},
        fields or (),
        crs or (),
        reference_level_m=reference_level_m,
        join_within_m=join_within_m,
    )
    refuse_unnamed_servers(whole.osm, servers, recipe)
    target = checked_output(output, inputs=[recipe, *files_of(whole)], suffixes=[".gpkg"], is_study=True)
    notes = Notes()
    study = assemble(whole, notes, refresh=refresh)
    progress(tr("Writing the study"), 0.85)
    meta = {**study.meta(), "recipe": map_paths(whole.settings(), lambda file: relative_path(file, target.parent))}
    noted = with_built_state(notes.frame(study.crs), study.layers)
    write_result(target, "study", {**stored_layers(study), NOTES_LAYER: noted}, meta)
    notes.announce()
    return _result(target, study, len(noted))


def _result(target: Path, study: Study, noted: int) -> Result[BuildFigures]:
    figures: BuildFigures = {
        "layers": {name: len(frame) for name, frame in study.layers.items()},
        "crs": study.crs.to_string(),
        "notes": noted,
        "credits": study.about["credits"],
        "data_date": study.about["data_date"],
        "columns": study.about["columns"],
    }
    lines: list[str] = [tr("A study in {code} ({name}):", code=figures["crs"], name=study.crs.name)]
    for name, count in figures["layers"].items():
        if count:
            lines.append(f"  {_layer_line(study, name)}")
            lines += [
                f"    {line}" for use in figures["columns"] if use["layer"] == name for line in _column_lines(use)
            ]
    if noted:
        lines.append(
            tr_plural(
                "There is {count:,} note on the data. {command} shows it.",
                "There are {count:,} notes on the data. {command} shows them.",
                noted,
                command=command_name("inspect"),
            )
        )
    return Result(target, "\n".join(lines), figures)


def _layer_line(study: Study, name: str) -> str:
    frame = study[name]
    if name in ("waterways", "streets"):
        length_km = frame.length.sum() / 1000
        return tr(
            "{layer}: {count:,} ({length_km:,.1f} km)", layer=layer_title(name), count=len(frame), length_km=length_km
        )
    return tr("{layer}: {count:,}", layer=layer_title(name), count=len(frame))


def _column_lines(use: ColumnUse) -> list[str]:
    lines: list[str] = []
    if use["read"]:
        pairs = (field if column == field else f'{field} ← "{column}"' for field, column in use["read"].items())
        lines.append(tr("Read from {file}: {fields}.", file=use["source"], fields=", ".join(pairs)))
    if use["unread"]:
        lines.append(tr("Not read from {file}: {columns}.", file=use["source"], columns=listed(use["unread"], 20)))
    return lines
