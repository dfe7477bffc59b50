"""The distance matrix: a row for each class and ordered pair of places."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.network.canals.blockers import Blocker, blocker_columns, unjoined_blockers
from iwlt_gis.network.canals.water import Routes, WaterNetwork
from iwlt_gis.network.classes import StreetClass
from iwlt_gis.network.graphs.arrays import Floats, Indices, Objects, text_column
from iwlt_gis.network.graphs.places import as_places, street_places, water_places
from iwlt_gis.network.graphs.snapping import label, points_of, warn_of_joins
from iwlt_gis.network.roads.streets import StreetNetwork
from iwlt_gis.study.study import Study

MAX_CELLS = 20_000_000
MAX_ROUTE_LINES = 250_000


@dataclass(frozen=True)
class Pairs:
    """Every origin with every destination but itself. Both are rows of ``places``."""

    places: gpd.GeoDataFrame
    origins: Indices
    destinations: Indices

    def __len__(self) -> int:
        return len(self.origins) * len(self.destinations) - int(np.isin(self.origins, self.destinations).sum())

    def rows(self) -> tuple[Indices, Indices]:
        origin, destination = np.nonzero(self.origins[:, None] != self.destinations)
        return self.origins[origin], self.destinations[destination]

    def cells(self, block: Floats) -> Floats:
        return block[self.origins[:, None] != self.destinations]


@dataclass(frozen=True)
class ClassMatrix:
    """One class's part of the matrix."""

    name: str
    pairs: Pairs
    table: pd.DataFrame
    blockers: Counter[Blocker]  # with the number of pairs that each stops
    lines: Objects | None


def make_pairs(usual: gpd.GeoDataFrame, origins: pd.DataFrame | None, destinations: pd.DataFrame | None) -> Pairs:
    """A side that is not given is the ``usual`` places. Rows with one id at one spot are one place."""
    sides = [usual if side is None else as_places([("place", side)]) for side in (origins, destinations)]
    places = pd.concat([usual, *sides], ignore_index=True)
    xy = shapely.bounds(points_of(places))[:, :2].round(1)
    keys = pd.DataFrame({"id": places["id"], "x": xy[:, 0], "y": xy[:, 1]})
    same = keys.groupby(["id", "x", "y"], sort=False, dropna=False).ngroup().to_numpy()
    if origins is None and destinations is None:
        return Pairs(usual, np.arange(len(usual)), np.arange(len(usual)))
    _, first, row = np.unique(same[len(usual) :], return_index=True, return_inverse=True)
    kinds = places["kind"].groupby(same).transform("first")  # a satellite of the study keeps to its bank
    chosen = places.assign(kind=kinds).iloc[len(usual) + first].reset_index(drop=True)
    return Pairs(chosen, pd.unique(row[: len(sides[0])]), pd.unique(row[len(sides[0]) :]))


def matrices(
    study: Study,
    scenario: Scenario,
    classes: Mapping[str, VesselSettings | StreetClass],
    sides: tuple[pd.DataFrame | None, pd.DataFrame | None] = (None, None),
    *,
    by: str = "distance",
    with_lines: bool = False,
    max_cells: int = MAX_CELLS,
) -> Iterator[ClassMatrix]:
    """The matrix of each class in turn, from the first of ``sides`` to the second."""
    on_water = make_pairs(water_places(study), *sides)
    on_street = make_pairs(street_places(study, customers=False), *sides)
    pairs = {name: on_street if isinstance(kind, StreetClass) else on_water for name, kind in classes.items()}
    _check_size(sum(map(len, pairs.values())), max_cells, study.source)
    water = None
    for index, (name, kind) in enumerate(classes.items()):
        progress(f"Finding the routes of {name}", index / len(classes))
        if isinstance(kind, StreetClass):
            streets = StreetNetwork(study, on_street.places, kind.access)
            warn_of_joins(streets.unjoined, streets.notes)
            yield _class_matrix(name, on_street, _StreetRoutes(streets, kind.speed_kmh), with_lines)
            continue
        if water is None:
            water = WaterNetwork(study, scenario, on_water.places)
            if all(side is None for side in sides) and (on_water.places["kind"] == "depot").any():
                water.require_depot()
            warn_of_joins(water.unjoined, water.notes)
            if by == "time" and (untimed := water.limits.untimed.sum()):
                warn(f"{untimed} locks and movable bridges have no delay_min, and so cost no time.")
        yield _class_matrix(name, on_water, water.routes(name, kind, by), with_lines)


def _check_size(cells: int, max_cells: int, source: str) -> None:
    if not cells:
        remedy = "Draw depots and satellites, or give --from and --to."
        raise InputError("There are no two places to find a route between.", remedy, source)
    if cells > max_cells:
        other_format = f", or write CSV, which takes {MAX_CELLS:,}" if max_cells < MAX_CELLS else ""
        cause = f"The matrix would have {cells:,} rows (limit for this file type: {max_cells:,})."
        raise InputError(cause, f"Choose fewer places or classes{other_format}.", source)


class _StreetRoutes:
    """A street network, answering as a vessel class's ``Routes`` do."""

    def __init__(self, network: StreetNetwork, speed_kmh: float) -> None:
        self.network = network
        self.speed_kmh = speed_kmh
        self.paths = network.paths

    def between(self, origins: Indices, destinations: Indices) -> list[Floats]:
        length_m = self.network.lengths_m(origins, destinations)
        return [length_m, length_m * 60 / (1000 * self.speed_kmh), np.zeros_like(length_m)]

    def blockers(self, origins: Indices, destinations: Indices) -> list[Blocker]:
        """The place that lies on the smaller piece of the network is the one cut off."""
        network = self.network
        part = network.graph.strong_parts(network.open_arcs)
        size = np.r_[np.bincount(part)[part], 0][network.graph.place_node]
        culprits = np.where(size[origins] < size[destinations], origins, destinations).tolist()
        blockers = unjoined_blockers(network.places, network.unjoined)
        for row in set(culprits) - set(blockers):
            kind, identifier = network.places[["kind", "id"]].iloc[row]
            text = f"{label(kind, identifier)} is cut off by gaps, closures, limits or one-way streets."
            blockers[row] = Blocker(identifier, "not_connected", text)
        return [blockers[row] for row in culprits]


def _class_matrix(name: str, pairs: Pairs, routes: Routes | _StreetRoutes, with_lines: bool) -> ClassMatrix:
    origin, destination = pairs.rows()
    figures = [pairs.cells(block) for block in routes.between(pairs.origins, pairs.destinations)]
    blocked = np.isinf(figures[0])
    blockers = routes.blockers(origin[blocked], destination[blocked])
    distance_m, duration_min, unverified_m = (np.where(blocked, np.nan, values) for values in figures)
    columns: dict[str, Any] = {
        "vessel_class": text_column([name], np.zeros_like(origin)),
        "from_id": text_column(pairs.places["id"], origin),
        "to_id": text_column(pairs.places["id"], destination),
        "distance_m": distance_m.round(1),
        "duration_min": duration_min.round(2),
        "unverified_m": unverified_m.round(1),
        **blocker_columns(blocked, blockers),
        "from_kind": text_column(pairs.places["kind"], origin),
        "to_kind": text_column(pairs.places["kind"], destination),
    }
    lines = None
    if with_lines:
        lines = np.full(len(origin), None)
        lines[~blocked] = [path.geometry for path in routes.paths(origin[~blocked], destination[~blocked])]
    return ClassMatrix(name, pairs, pd.DataFrame(columns), Counter(blockers), lines)
