"""A draft recipe, from looking at the files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.sources.formats.layers import list_layers, read_source, split_source
from iwlt_gis.sources.measures.soundings import RASTER_SUFFIXES, raster_overview
from iwlt_gis.sources.osm.reading import is_osm_file, read_osm
from iwlt_gis.sources.values.cells import code_key, texts
from iwlt_gis.sources.values.crs import WGS84, fits_degrees, has_crs
from iwlt_gis.sources.values.units import parse_number
from iwlt_gis.study.building.columns import input_fields, own_column
from iwlt_gis.study.drafts.draft_fields import draft_fields
from iwlt_gis.study.drafts.guessing import TABLE, candidate_columns, guess_layer
from iwlt_gis.study.schema import LAYERS

MOST_CODES = 30
SINGLE_SECTIONS = ("osm", "depth", "bed_level")

_ESSENTIAL = {"structures": ("clearance_m",), "depots": ("kind",), "profiles": ("name",)}
_WIDTHS = ("profile", "max_beam_m", "width_m")


@dataclass
class Draft:
    """One file or layer, and its section of the recipe."""

    source: str
    layer: str | None
    entry: dict[str, Any]
    frame: pd.DataFrame | None = None
    is_settled: bool = False  # the planner named its layer
    undecided: list[str] = field(default_factory=list)
    guessed: dict[str, Any] = field(default_factory=dict)

    def codes(self) -> dict[str, list[str]]:
        """The distinct values of each column that has few."""
        distinct = {column: texts(cells).dropna().unique() for column, cells in self._table().items()}
        return {column: sorted(values) for column, values in distinct.items() if len(values) <= MOST_CODES}

    def columns(self) -> list[str]:
        return list(self._table().columns)

    def _table(self) -> pd.DataFrame:
        return pd.DataFrame(self.frame).drop(columns="geometry", errors="ignore")

    def figures(self) -> dict[str, Any]:
        placed = self.frame if isinstance(self.frame, gpd.GeoDataFrame) else None
        return {
            "source": self.source,
            "layer": self.layer,
            "rows": None if self.frame is None else len(self.frame),
            "geometry": None if placed is None else next(iter(placed.geom_type.mode()), None),
            "crs": placed.crs.to_string() if placed is not None and has_crs(placed) else None,
            "columns": self.columns(),
            "fields": self.guessed,
            "codes": self.codes(),
            "undecided": self.undecided,
        }


def split_request(request: PathLike) -> tuple[str | None, str]:
    """``waterways=canals.shp`` settles the layer."""
    layer, _, source = str(request).partition("=")
    layer = layer.replace("-", "_")
    return (layer, source) if source and layer in (*LAYERS, *SINGLE_SECTIONS) else (None, str(request))


def draft_recipe(requests: Iterable[PathLike]) -> list[Draft]:
    drafts = [draft for request in requests for draft in _drafts(*split_request(request))]
    for draft in drafts:
        # Limits listed by canal look just like a table of profiles.
        if draft.layer in (None, "profiles") and not draft.is_settled and _join_to_a_layer(draft, drafts):
            draft.layer = None
        elif draft.layer is None:
            draft.undecided.append(_what_is_it(draft))
    taken: set[str] = set()
    for draft in drafts:
        slot = "raster" if draft.layer in ("depth", "bed_level") else str(draft.layer)
        # Two networks of one kind would lie on top of each other.
        if slot in taken and slot in ("raster", "osm", "waterways", "streets"):
            draft.undecided.append(
                f"It seems to hold {draft.layer} too, and is left out. Use it instead, if it is better."
            )
            draft.layer = None
        taken.add(slot)
        if draft.layer in LAYERS and draft.frame is not None:
            _fill_in(draft, draft.frame, str(draft.layer))
    return drafts


def _drafts(layer: str | None, source: str) -> Iterator[Draft]:
    file, chosen = split_source(source)
    entry: dict[str, Any] = {"file": str(file)}
    if layer in ("depth", "bed_level") or file.suffix.lower() in RASTER_SUFFIXES:
        yield _raster(layer, source, entry)
    elif is_osm_file(file):
        ways = read_osm(file).ways.values()
        is_outlines = not any("highway" in way.tags or way.tags.get("waterway") in ("canal", "river") for way in ways)
        yield Draft(source, layer or ("water_areas" if is_outlines else "osm"), entry)
    else:
        names = list_layers(file)
        for name in [chosen] if chosen else [layer] if layer in names else names:
            named = f"{file}|layername={name}" if len(names) > 1 else str(file)
            section = {**entry, "layer": name} if len(names) > 1 else entry
            try:
                frame = read_source(named)
            except InputError as error:
                if chosen or len(names) == 1:
                    raise
                yield Draft(named, None, section, undecided=[error.cause])
            else:
                guess = layer or guess_layer([str(name), file.stem], _dimension(frame), list(frame.columns))
                yield Draft(named, guess, section, frame, is_settled=layer is not None)


def _dimension(frame: pd.DataFrame) -> int:
    if not isinstance(frame, gpd.GeoDataFrame):
        return TABLE
    return int(next(iter(pd.Series(shapely.get_dimensions(frame.geometry.dropna())).mode()), 0))


def _raster(layer: str | None, source: str, entry: dict[str, Any]) -> Draft:
    values, crs_known = raster_overview(Path(source))
    is_level = values.size and np.median(values) < 0
    draft = Draft(source, layer or ("bed_level" if is_level else "depth"), entry)
    if draft.layer == "bed_level":
        draft.undecided.append(
            "These are taken as bed levels. Which water level do they go with? Set `reference_level_m`."
        )
    elif layer is None:
        draft.undecided.append("These are taken as depths below the reference level, in metres. Are they?")
    draft.undecided += ["The raster has no CRS. Add crs."] * (not crs_known)
    return draft


def _what_is_it(draft: Draft) -> str:
    if isinstance(draft.frame, gpd.GeoDataFrame):
        return f"Which layer is this? It is left out. Draft again with LAYER={Path(draft.source).name}."
    return "It has no coordinates and matches no other file, so it is left out. Name x and y, or join it to a layer."


def _join_to_a_layer(table: Draft, drafts: list[Draft]) -> bool:
    """A table whose key column holds mostly another layer's values is joined to that layer."""
    if table.frame is None or isinstance(table.frame, gpd.GeoDataFrame):
        return False
    keys = {column: _words(table.frame[column]) for column in table.columns() if _is_key(table.frame[column])}
    matches = [
        (len(words & _words(host.frame[on])) / len(words), host, on, key)
        for host in drafts
        if host.layer in LAYERS and isinstance(host.frame, gpd.GeoDataFrame)
        for on in host.columns()
        if not (table.layer == "profiles" and candidate_columns("profile", [on]))
        for key, words in keys.items()
    ]
    share, host, on, key = max(matches, key=lambda match: match[0], default=(0, table, "", ""))
    if share < 0.5 or host.frame is None:
        return False
    host.entry.setdefault("join", []).append({**table.entry, "on": on, "key": key})
    host.undecided.append(
        f'{Path(table.source).name} is joined: {share:.0%} of its "{key}" is found in "{on}". Is that right?'
    )
    found = table.frame.set_index(table.frame[key].map(code_key)).drop(columns=key)
    added = found[~found.index.duplicated()].reindex(host.frame[on].map(code_key)).set_axis(host.frame.index)
    host.frame = host.frame.join(added.drop(columns=host.frame.columns, errors="ignore"))
    return True


def _is_key(column: pd.Series) -> bool:
    """Numbers match by chance, unless they are ids."""
    cells = texts(column).dropna()
    has_words = cells.map(parse_number).isna().any()
    return bool(len(cells) and cells.is_unique and (has_words or candidate_columns("id", [str(column.name)])))


def _words(column: pd.Series) -> set[str]:
    return set(map(code_key, texts(column).dropna().unique()))


def _fill_in(draft: Draft, frame: pd.DataFrame, name: str) -> None:
    layer = LAYERS[name]
    if isinstance(frame, gpd.GeoDataFrame):
        in_degrees = 2 * (fits := fits_degrees(frame)).sum() > len(fits)
        if not has_crs(frame) and in_degrees:
            draft.entry["crs"] = WGS84
            draft.undecided.append(f"It has no CRS. Its coordinates look like degrees, so {WGS84} is taken.")
        elif not has_crs(frame) or (frame.crs.is_geographic and not in_degrees):
            draft.undecided.append('Its CRS is not known. Add crs = "EPSG:…".')
    elif layer.geometry_type:
        draft.undecided.append("No coordinates were found. Name their columns as x and y, or as wkt.")
    rules, doubts = draft_fields(frame, layer)
    draft.guessed = {ours: rule["from"] for ours, rule in rules.items()}
    specs = input_fields(layer)
    plain = {ours: {"from": own_column(draft.columns(), specs[ours], layer)} for ours in rules}
    needed = {ours: rule if len(rule) > 1 else rule["from"] for ours, rule in rules.items() if rule != plain[ours]}
    draft.entry |= {"fields": needed} if needed else {}
    draft.undecided += doubts
    if lacking := [ours for ours in _ESSENTIAL.get(name, ()) if ours not in rules]:
        draft.undecided.append(f"No column was found for {_named(lacking)}.")
    if name == "waterways" and rules.keys().isdisjoint(_WIDTHS):
        draft.undecided.append(f"No column was found for any of {_named(_WIDTHS)}, so any vessel fits.")
    if name == "streets" and rules.keys().isdisjoint(("highway", "drive")):
        draft.undecided.append(
            "No column says who may use these streets, so trucks may use all. "
            "If they are footways, set `default` to no for `cycle` and `drive`."
        )


def _named(fields: Iterable[str]) -> str:
    """Backticks mark the words of a recipe, which the plugin's form shows by its own labels."""
    return ", ".join(f"`{name}`" for name in fields)
