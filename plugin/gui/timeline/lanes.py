"""A plan's rows as lanes of bars."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from ...catalogue.colours import HIGHLIGHT, MUTED, VEHICLE_LIGHT, VESSEL, VESSEL_LIGHT
from ...catalogue.messages import tr
from ...catalogue.place_names import map_labels
from ...layers import open_table, value_of

# For each view, the tables that it draws and the field that names the lane.
VIEWS = {
    "berths": {"calls": "satellite"},
    "vessels": {"vessel_routes": "vessel", "loadings": "vessel", "calls": "vessel"},
    "crews": {"street_routes": "vehicle", "transfers": "vehicle", "visits": "vehicle"},
}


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
        layer = open_table(plan, table)
        named = [
            name for name in ("vessel", "vehicle", "satellite", "customer", "to_id") if name in layer.fields().names()
        ]
        for feature in layer.getFeatures():
            if (lane := value_of(feature, field)) is not None:
                who = " → ".join(titles.get(feature[name], str(feature[name])) for name in named if feature[name])
                bars[str(lane)].append(Bar(feature["start_min"], feature["end_min"], table, feature.id(), who))
    names = sorted(bars, key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(9), name))
    if view == "berths":
        return [Lane(titles.get(name, name), berth) for name in names for berth in _berths(bars[name])]
    return [Lane(name, bars[name]) for name in names]


def _titles(plan: Path) -> dict[str, str]:
    """The names of businesses, depots and open quays, by id."""
    titles: dict[str, str] = {}
    for table in ("customers", "depots", "satellites"):
        places = [one for one in open_table(plan, table).getFeatures() if value_of(one, "open") != 0]
        titles |= map_labels({one["id"]: value_of(one, "name") or one["id"] for one in places})
    return titles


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
