"""A draft recipe, from looking at the files. Backticks mark a recipe's words, which the dock shows by its labels."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import asked_from_qgis
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats.layers import list_layers, read_source, split_source
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.sources.measures.soundings import RASTER_SUFFIXES, raster_overview
from iwlt_gis.sources.osm.reading import is_osm_file, read_osm
from iwlt_gis.sources.recipes.recipe import LayerRule
from iwlt_gis.sources.values.crs import WGS84, fits_degrees, has_crs
from iwlt_gis.study.building.column_names import own_column
from iwlt_gis.study.drafts.draft import Draft, Section
from iwlt_gis.study.drafts.draft_fields import draft_fields
from iwlt_gis.study.drafts.guessing import guess_layer
from iwlt_gis.study.drafts.joining import join_to_a_layer
from iwlt_gis.study.drafts.preview import preview_of
from iwlt_gis.study.schema import LAYERS, input_fields

WHOLE_RECIPE = "recipe"

_RASTERS = ("depth", "bed_level")
_ONLY_ONE = ("raster", "osm", "waterways", "streets", "districts")  # two of one kind would lie on top of each other
_ESSENTIAL = {"structures": "clearance_m", "depots": "kind", "profiles": "name"}


@dataclass(frozen=True)
class Request:
    """``waterways=canals.shp`` settles the layer, and ``export.shp|title=Canals`` gives its name in a project."""

    layer: str | None
    source: str
    title: str

    @classmethod
    def of(cls, text: PathLike) -> "Request":
        named, _, title = str(text).partition("|title=")
        layer, _, source = named.partition("=")
        layer = layer.replace("-", "_")
        if source and layer in (*LAYERS, *_RASTERS, "osm", WHOLE_RECIPE):
            return cls(layer, source, title)
        return cls(None, named, title)


def draft_recipe(requests: Iterable[Request]) -> list[Draft]:
    drafts = [draft for request in requests for draft in _drafts(request)]
    for draft in drafts:
        # Limits listed by canal look just like a table of profiles.
        if draft.layer in (None, "profiles") and not draft.is_settled and join_to_a_layer(draft, drafts):
            draft.layer = None
        elif draft.layer is None and draft.frame is not None:
            draft.undecided.append(_what_is_it(draft))
    taken: set[str] = set()
    for draft in drafts:
        slot = "raster" if draft.layer in _RASTERS else str(draft.layer)
        if draft.layer and slot in taken and slot in _ONLY_ONE:
            text = tr(
                "It seems to hold {layer} too, and is left out. Use it instead, if it is better.",
                layer=layer_title(draft.layer),
            )
            draft.undecided.append(text)
            draft.layer = None
        taken.add(slot)
        if draft.layer and draft.layer in LAYERS and draft.frame is not None:
            _settle_places(draft, draft.frame, draft.layer)
            _fill_in(draft, draft.frame, draft.layer)
            draft.preview = preview_of(draft.layer, LayerRule.model_validate(draft.section))
    return drafts


def _drafts(request: Request) -> Iterator[Draft]:
    file, chosen = split_source(request.source)
    if request.layer in _RASTERS or file.suffix.lower() in RASTER_SUFFIXES:
        yield _raster(request, file)
    elif is_osm_file(file):
        ways = read_osm(file).ways.values()
        has_lines = any("highway" in way.tags or way.tags.get("waterway") in ("canal", "river") for way in ways)
        yield Draft(request.source, request.layer or ("osm" if has_lines else "water_areas"), {"file": str(file)})
    else:
        names = list_layers(file)
        wanted = chosen or (request.layer if request.layer in names else None)
        for name in [wanted] if wanted else names:
            yield _layer(request, file, name, is_alone=len(names) == 1, is_chosen=bool(chosen))


def _layer(request: Request, file: Path, name: str, *, is_alone: bool, is_chosen: bool) -> Draft:
    source = str(file) if is_alone else f"{file}|layername={name}"
    section: Section = {"file": str(file)} if is_alone else {"file": str(file), "layer": name}
    try:
        frame = read_source(source)
    except InputError as error:
        if is_chosen or is_alone:
            raise
        return Draft(source, None, section, undecided=[error.cause])
    layer = request.layer or guess_layer([request.title, name, file.stem], frame)
    return Draft(source, layer, section, frame, is_settled=request.layer is not None)


def _raster(request: Request, file: Path) -> Draft:
    values, has_own_crs = raster_overview(Path(request.source))
    is_level = values.size and np.median(values) < 0
    draft = Draft(request.source, request.layer or ("bed_level" if is_level else "depth"), {"file": str(file)})
    if draft.layer == "bed_level":
        text = tr("These are taken as bed levels. Which water level do they go with? Set `reference_level_m`.")
        draft.undecided.append(text)
    elif request.layer is None:
        draft.undecided.append(tr("These are taken as depths below the reference level, in metres. Are they?"))
    if not has_own_crs:
        draft.undecided.append(tr("Its CRS is not known. Set `crs`, such as EPSG:28992."))
    return draft


def _what_is_it(draft: Draft) -> str:
    if not isinstance(draft.frame, gpd.GeoDataFrame):
        return tr(
            "It has no coordinates and matches no other file, so it is left out. Name `x` and `y`, or join it to a "
            "layer."
        )
    if asked_from_qgis():
        return tr("Which layer is this? It is left out until you choose.")
    return tr("Which layer is this? It is left out. Draft again with LAYER={file}.", file=draft.name)


def _settle_places(draft: Draft, frame: pd.DataFrame, layer: str) -> None:
    if LAYERS[layer].geometry_type is None:
        return
    if not isinstance(frame, gpd.GeoDataFrame):
        draft.undecided.append(tr("No coordinates were found. Name their columns as `x` and `y`, or as `wkt`."))
        return
    fits = fits_degrees(frame)
    in_degrees = 2 * fits.sum() > len(fits)
    if not has_crs(frame) and in_degrees:
        draft.section["crs"] = WGS84
        draft.undecided.append(tr("It has no CRS. Its coordinates look like degrees, so {crs} is taken.", crs=WGS84))
    elif not has_crs(frame) or (frame.crs and frame.crs.is_geographic and not in_degrees):
        draft.undecided.append(tr("Its CRS is not known. Set `crs`, such as EPSG:28992."))


def _fill_in(draft: Draft, frame: pd.DataFrame, name: str) -> None:
    layer = LAYERS[name]
    rules, doubts = draft_fields(frame, layer)
    draft.guessed = {ours: rule["from"] for ours, rule in rules.items()}
    for ours, rule in rules.items():
        if rule != {"from": own_column(draft.columns(), input_fields(layer)[ours], layer)}:
            draft.section.setdefault("fields", {})[ours] = rule if len(rule) > 1 else rule["from"]
    draft.undecided += doubts
    if name in _ESSENTIAL and _ESSENTIAL[name] not in rules:
        draft.undecided.append(tr("No column was found for `{field}`.", field=_ESSENTIAL[name]))
    if name == "waterways" and rules.keys().isdisjoint(("profile", "max_beam_m", "width_m")):
        text = tr("No column was found for any of `profile`, `max_beam_m`, `width_m`, so any vessel fits.")
        draft.undecided.append(text)
    if name == "streets" and rules.keys().isdisjoint(("highway", "drive")):
        text = tr(
            "No column says who may use these streets, so trucks may use all. If they are footways, set `default` "
            "to no for `cycle` and `drive`."
        )
        draft.undecided.append(text)
