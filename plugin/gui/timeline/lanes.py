"""A plan's rows as lanes of bars."""

from __future__ import annotations

import re
import sqlite3
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

from ...catalogue.colours import HIGHLIGHT, MUTED, VEHICLE_LIGHT, VESSEL, VESSEL_LIGHT
from ...catalogue.messages import tr
from ...catalogue.place_names import map_labels
from ...layers import read_only_database

# For each view, the tables that it draws and the field that names the lane.
VIEWS = {
    "berths": {"calls": "satellite"},
    "vessels": {"vessel_routes": "vessel", "loadings": "vessel", "calls": "vessel"},
    "crews": {"street_routes": "vehicle", "transfers": "vehicle", "visits": "vehicle"},
}
_PARTIES = ("vessel", "vehicle", "satellite", "customer", "to_id")


class Bar(NamedTuple):
    start_min: float
    end_min: float
    table: str
    feature_id: int
    who: str


class Lane(NamedTuple):
    name: str
    bars: list[Bar]


def activities() -> dict[str, tuple[str, str]]:
    """The name and the colour of each table's bars."""
    return {
        "vessel_routes": (tr("Sailing"), VESSEL_LIGHT),
        "loadings": (tr("At the depot"), MUTED),
        "calls": (tr("At the quay"), VESSEL),
        "street_routes": (tr("On the way"), VEHICLE_LIGHT),
        "transfers": (tr("Transfer"), VESSEL),
        "visits": (tr("At a business"), HIGHLIGHT),
    }


def read_lanes(plan: Path, view: str) -> list[Lane]:
    """Safe on any thread."""
    bars = defaultdict(list)
    titles = _titles(plan)
    for table, field in VIEWS[view].items():
        for row in _rows(plan, table):
            if (lane := row.get(field)) is not None:
                who = " → ".join(titles.get(row[name], str(row[name])) for name in _PARTIES if row.get(name))
                bars[str(lane)].append(Bar(row["start_min"], row["end_min"], table, row["feature_id"], who))
    names = sorted(bars, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))
    if view == "berths":
        return [Lane(titles.get(name, name), berth) for name in names for berth in _berths(bars[name])]
    return [Lane(name, bars[name]) for name in names]


def _titles(plan: Path) -> dict[str, str]:
    """The names of businesses, depots and open quays, by id."""
    titles: dict[str, str] = {}
    for table in ("customers", "depots", "satellites"):
        places = [one for one in _rows(plan, table) if one.get("open") != 0]
        titles |= map_labels({one["id"]: one.get("name") or one["id"] for one in places})
    return titles


def _rows(plan: Path, table: str) -> list[dict[str, Any]]:
    """Not through a layer: QGIS can deadlock when two threads open layers of one GeoPackage at once."""
    with closing(read_only_database(plan)) as database:
        database.row_factory = sqlite3.Row
        if not database.execute("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", [table]).fetchone():
            return []
        query = f"SELECT rowid AS feature_id, * FROM {table}"  # nosec B608: the table's name is our own
        return [dict(row) for row in database.execute(query)]


def _berths(calls: list[Bar]) -> list[list[Bar]]:
    """Calls that overlap get a lane each."""
    berths: list[list[Bar]] = []
    for call in sorted(calls):
        free = next((berth for berth in berths if berth[-1].end_min <= call.start_min + 1e-6), None)
        if free is None:
            berths.append([call])
        else:
            free.append(call)
    return berths
