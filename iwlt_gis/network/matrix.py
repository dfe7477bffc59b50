"""The distance matrix: a row for each class and ordered pair of places."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress, warn
from iwlt_gis.core.hours import DAY_MIN, format_clock
from iwlt_gis.model.scenario import Scenario, VesselSettings
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.network.canals.blockers import Blocker, blocker_columns, unjoined_blockers
from iwlt_gis.network.canals.departures import Departures
from iwlt_gis.network.canals.routes import ROUTE_END, Routes
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.classes import StreetClass
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects, text_column
from iwlt_gis.network.graphs.places import as_places, street_places, water_places
from iwlt_gis.network.graphs.snapping import label, points_of, warn_of_joins
from iwlt_gis.study.study import Study

if TYPE_CHECKING:
    from iwlt_gis.network.roads.streets import StreetNetwork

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
        others: Flags = self.origins[:, None] != self.destinations
        return block[others]


@dataclass(frozen=True)
class ClassMatrix:
    """One class's part of the matrix."""

    name: str
    pairs: Pairs
    table: pd.DataFrame
    blockers: list[Blocker]  # of the rows that have no route
    lines: Objects | None

    @property
    def unverified_share(self) -> float:
        """Of the length of all its routes."""
        return float(self.table["unverified_m"].sum() / (self.table["distance_m"].sum() or 1))


@dataclass(frozen=True, slots=True)
class Request:
    """What is asked of a matrix. A side that is not given is the study's depots and satellites."""

    origins: pd.DataFrame | None = None
    destinations: pd.DataFrame | None = None
    by: str = "distance"
    depart_min: float | None = None
    with_lines: bool = False
    max_cells: int = MAX_CELLS


def make_pairs(usual: gpd.GeoDataFrame, origins: pd.DataFrame | None, destinations: pd.DataFrame | None) -> Pairs:
    """A side that is not given is the ``usual`` places. Rows with one id at one spot are one place."""
    if origins is None and destinations is None:
        return Pairs(usual, np.arange(len(usual)), np.arange(len(usual)))
    sides = [usual if side is None else as_places([("place", side)]) for side in (origins, destinations)]
    places = gpd.GeoDataFrame(pd.concat([usual, *sides], ignore_index=True))
    xy = shapely.bounds(points_of(places))[:, :2].round(1)
    keys = pd.DataFrame({"id": places["id"], "x": xy[:, 0], "y": xy[:, 1]})
    same = keys.groupby(["id", "x", "y"], sort=False, dropna=False).ngroup().to_numpy()
    _, first, row = np.unique(same[len(usual) :], return_index=True, return_inverse=True)
    kinds = places["kind"].groupby(same).transform("first")  # a satellite of the study keeps to its bank
    chosen = places.assign(kind=kinds).iloc[len(usual) + first].reset_index(drop=True)
    return Pairs(chosen, pd.unique(row[: len(sides[0])]), pd.unique(row[len(sides[0]) :]))


def matrices(
    study: Study, scenario: Scenario, classes: Mapping[str, VesselSettings | StreetClass], request: Request
) -> Iterator[ClassMatrix]:
    """The matrix of each class in turn."""
    on_water = make_pairs(water_places(study), request.origins, request.destinations)
    on_street = make_pairs(street_places(study, customers=False), request.origins, request.destinations)
    cells = sum(len(on_street if isinstance(kind, StreetClass) else on_water) for kind in classes.values())
    _check_size(cells, request.max_cells, study.source)
    water = None
    for index, (name, kind) in enumerate(classes.items()):
        progress(tr("Finding the routes of {name}", name=fleet_name(name)), index / len(classes))
        if isinstance(kind, StreetClass):
            from iwlt_gis.network.roads.streets import StreetNetwork  # slow to import

            streets = StreetNetwork(study, on_street.places, kind.access)
            warn_of_joins(streets.unjoined, streets.notes)
            yield _class_matrix(name, on_street, _StreetRoutes(streets, kind.speed_kmh), request)
            continue
        water = water or _water_network(study, scenario, on_water, request)
        passage = water.passage(name, kind)
        if request.depart_min is None:
            yield _class_matrix(name, on_water, Routes(water, passage, request.by), request)
        else:
            yield _class_matrix(name, on_water, Departures(water, passage, request.depart_min), request)


def _water_network(study: Study, scenario: Scenario, pairs: Pairs, request: Request) -> WaterNetwork:
    places = pairs.places
    is_usual = request.origins is None and request.destinations is None
    if not is_usual and scenario.turning.rule != "anywhere":
        places = _for_turning(pairs, water_places(study))
    water = WaterNetwork(study, scenario, places)
    if is_usual and (places["kind"] == "depot").any():
        water.require_depot()
    asked = {row: cause for row, cause in water.unjoined.items() if row < len(pairs.places)}
    warn_of_joins(asked, water.all_day_notes if request.depart_min is None else water.notes)
    if request.by == "time" and (untimed := int(water.limits.untimed.sum())):
        warn(
            tr_plural(
                "{count} lock or movable bridge has no delay_min, and so costs no time.",
                "{count} locks and movable bridges have no delay_min, and so cost no time.",
                untimed,
            ),
            code="no-delay",
        )
    if request.depart_min is not None and water.limits.levels and not scenario.tide:
        note = tr("The study's water levels are not used. To follow them, turn on {tide}.", tide=setting_name("tide"))
        warn(note, code="tide-not-followed")
    return water


def _for_turning(pairs: Pairs, usual: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The depots decide which way round a vessel lies at a quay. At the mere end of a route, it may lie either way."""
    places = pairs.places
    is_called_at = places.index.isin(np.intersect1d(pairs.origins, pairs.destinations))
    kinds = places["kind"].mask((places["kind"] == "place") & ~is_called_at, ROUTE_END)
    return gpd.GeoDataFrame(pd.concat([places.assign(kind=kinds), usual[usual["kind"] == "depot"]], ignore_index=True))


def _check_size(cells: int, max_cells: int, source: str) -> None:
    if not cells:
        remedy = tr(
            "Draw depots and quays, or give {origins} and {destinations}.",
            origins=option_name("matrix", "origins"),
            destinations=option_name("matrix", "destinations"),
        )
        raise InputError(tr("There are no two places to find a route between."), remedy, source, code="no-pairs")
    if cells > max_cells:
        cause = tr(
            "The table would have {rows:,d} rows (limit for this file type: {most:,d}).", rows=cells, most=max_cells
        )
        remedy = tr("Choose fewer places or classes.")
        if max_cells < MAX_CELLS:
            remedy = tr("Choose fewer places or classes, or write CSV, which takes {most:,d}.", most=MAX_CELLS)
        raise InputError(cause, remedy, source, code="matrix-too-large")


class _StreetRoutes:
    """A street network, answering as a vessel class's ``Routes`` do."""

    def __init__(self, network: "StreetNetwork", speed_kmh: float) -> None:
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
            text = tr("{place} is cut off by gaps, closures, limits or one-way streets.", place=label(kind, identifier))
            blockers[row] = Blocker(identifier, "not_connected", text)
        return [blockers[row] for row in culprits]


def _class_matrix(
    name: str, pairs: Pairs, routes: Routes | Departures | _StreetRoutes, request: Request
) -> ClassMatrix:
    origin, destination = pairs.rows()
    figures = [pairs.cells(block) for block in routes.between(pairs.origins, pairs.destinations)]
    blocked = np.isinf(figures[0])
    blockers = routes.blockers(origin[blocked], destination[blocked])
    distance_m, duration_min, unverified_m, *waits = (np.where(blocked, np.nan, values) for values in figures)
    columns: dict[str, pd.Categorical | Floats] = {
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
    if request.depart_min is not None:
        columns |= _arrival_columns(request.depart_min + duration_min)
        columns |= routes.wait_columns(*waits) if isinstance(routes, Departures) else _no_waits(blocked)
    lines = None
    if request.with_lines:
        lines = np.full(len(origin), None)
        lines[~blocked] = [path.geometry for path in routes.paths(origin[~blocked], destination[~blocked])]
    return ClassMatrix(name, pairs, pd.DataFrame(columns), blockers, lines)


def _arrival_columns(arrival_min: Floats) -> dict[str, pd.Categorical | Floats]:
    """The clock shows ``+1`` on the next day."""
    minutes, which = np.unique(arrival_min.round(), return_inverse=True)
    clocks: list[str | None] = [None] * len(minutes)
    for at in np.flatnonzero(~np.isnan(minutes)):
        days = int(minutes[at] // DAY_MIN)
        clocks[at] = f"{format_clock(minutes[at])} +{days}" if days else format_clock(minutes[at])
    return {"arrival": text_column(clocks, which), "arrival_min": arrival_min.round(2)}


def _no_waits(blocked: Flags) -> dict[str, pd.Categorical | Floats]:
    nowhere = text_column([None], np.zeros(len(blocked), dtype=np.intp))
    return {"wait_min": np.where(blocked, np.nan, 0), "wait_at": nowhere, "wait_name": nowhere, "wait_for": nowhere}
