"""A map of today and of each option, side by side and drawn alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qgis.core import (
    QgsSymbol,
)

from ...catalogue.colours import (
    INK,
    VEHICLE,
    VESSEL,
)
from ...catalogue.messages import joined, tr
from ..appraisal import TODAY, AppraisedOption
from ..content import Block, Heading, Map, Page, Text
from ..layout.map_layers import (
    redraw,
    stroke,
)
from ..words import n_quays, n_vessels, n_workers
from .briefing import Briefing

_WIDTHS_MM = (0.3, 0.7, 1.2)
_BOUNDS = ((2, 10), (5, 20), (10, 50))


def option_maps(briefing: Briefing) -> list[Page]:
    """Two to a page, and none alone: the last joins two others if the area is narrow, or else has today beside it."""
    shown = briefing.appraisal.with_role("today", "option")
    groups = [shown[first : first + 2] for first in range(0, len(shown), 2)]
    if len(groups[-1]) == 1 and briefing.extent.width() < briefing.extent.height():
        groups[-2:] = [groups[-2] + groups[-1]]
    elif len(groups[-1]) == 1:
        groups[-1].insert(0, briefing.appraisal.today)
    return [_page(briefing, group) for group in groups]


def _page(briefing: Briefing, options: Sequence[AppraisedOption]) -> Page:
    columns: list[list[Block]] = [
        [Heading(one.label), Text(_in_short(briefing, one), small=True), _map(briefing, one)] for one in options
    ]
    title = tr("Where the traffic goes: {options}", options=joined([one.quoted for one in options]))
    return Page("option maps", tr("The options on the map"), title, columns)


def _in_short(briefing: Briefing, option: AppraisedOption) -> str:
    quays, vessels, staff = (
        briefing.appraisal.figure(option, kpi)["value"] for kpi in ("satellites", "vessels", "staff")
    )
    parts = [n_quays(quays), n_vessels(vessels), n_workers(staff)] if vessels else [n_workers(staff)]
    driven = tr("{distance} a day on the streets of the area", distance=briefing.amount(option, "street_km", "area"))
    return f"{joined(parts)}, {option.row['hours']}\n{driven}"


def _map(briefing: Briefing, option: AppraisedOption) -> Map:
    appraisal = briefing.appraisal
    # Today's traffic stands beside that of every option.
    is_today = option.key == TODAY
    source = appraisal.featured if is_today else option
    passages, heavy = (f'"{name}_today"' if is_today else f'"{name}"' for name in ("passages", "heavy_passages"))
    streets = briefing.layer("street_traffic", tr("Street vehicles a day"), source, option.key)
    most = _most(briefing, "street_traffic")
    heavy_ones = (tr("Heavy ones among them"), f"{heavy} > 0", stroke(INK, 0.3))
    redraw(streets, *_graded(passages, most, VEHICLE), heavy_ones)
    canals = briefing.layer("canal_traffic", tr("Vessels a day"), source, option.key)
    redraw(canals, *_graded(passages, _most(briefing, "canal_traffic"), VESSEL, widen=1.3))
    layers = [briefing.depots([option]), canals, streets]
    if not is_today:
        layers = [briefing.quays(option), briefing.layer("closures", tr("Closed in this option"), option), *layers]
    return replace(briefing.map(layers), name=option.label)


def _most(briefing: Briefing, table: str) -> float:
    rows = [row for one in briefing.appraisal.with_role("option") for row in briefing.appraisal.rows(table, one)]
    return max((max(row["passages"], row["passages_today"]) for row in rows), default=0)


def _graded(value: str, most: float, colour: str, widen: float = 1) -> list[tuple[str, str, QgsSymbol]]:
    """Three widths, with bounds that hold for all the options' maps."""
    few, many = next((bounds for bounds in _BOUNDS if most <= 4 * bounds[1]), _BOUNDS[-1])
    classes = {f"≤ {few}": (0, few), f"{few}–{many}": (few, many), f"> {many}": (many, most + many)}
    return [
        (span, f"{value} > {low} AND {value} <= {high}", stroke(colour, widen * width))
        for (span, (low, high)), width in zip(classes.items(), _WIDTHS_MM)
    ]
