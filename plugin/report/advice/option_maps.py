"""A map of today and of each option, side by side and drawn alike."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from qgis.core import (
    QgsSymbol,
)

from ...catalogue.colours import (
    LOSSES,
    VEHICLE,
    VESSEL,
)
from ...catalogue.messages import joined, tr
from ...catalogue.quantities import figure
from ..appraisal import TODAY, AppraisedOption
from ..content import Block, Heading, Map, Page, Text
from ..layout.map_layers import (
    redraw,
    stroke,
)
from ..words import n_quays, n_vessels, n_workers
from .briefing import Briefing

_WIDTHS_MM = (0.25, 0.55, 1.0)
_BOUNDS = ((2, 10), (5, 20), (10, 50))


def option_maps(briefing: Briefing) -> list[Page]:
    """Two to a page. Three share the last, so that none stands alone."""
    shown = briefing.appraisal.with_role("today", "option")
    groups = [shown[first : first + 2] for first in range(0, len(shown), 2)]
    if len(groups[-1]) == 1:
        groups[-2:] = [groups[-2] + groups[-1]]
    return [_page(briefing, group) for group in groups]


def _page(briefing: Briefing, options: Sequence[AppraisedOption]) -> Page:
    appraisal = briefing.appraisal
    columns: list[list[Block]] = []
    distances = []
    for option in options:
        columns.append([Heading(option.label), Text(_fleet(briefing, option), small=True), _map(briefing, option)])
        distances.append(f"{option.label} {figure(appraisal.figure(option, 'street_km', 'area')['rounded'])}")
    title = tr("Street km a day inside the area: {figures}", figures=", ".join(distances))
    return Page("option maps", tr("The options on the map"), title, columns)


def _fleet(briefing: Briefing, option: AppraisedOption) -> str:
    quays, vessels, staff = (
        briefing.appraisal.figure(option, kpi)["value"] for kpi in ("satellites", "vessels", "staff")
    )
    parts = [n_quays(quays), n_vessels(vessels), n_workers(staff)] if vessels else [n_workers(staff)]
    return f"{joined(parts)}, {option.row['hours']}"


def _map(briefing: Briefing, option: AppraisedOption) -> Map:
    appraisal = briefing.appraisal
    # Today's traffic stands beside that of every option.
    is_today = option.key == TODAY
    source = appraisal.featured if is_today else option
    passages, heavy = (f'"{name}_today"' if is_today else f'"{name}"' for name in ("passages", "heavy_passages"))
    streets = briefing.layer("street_traffic", tr("Street vehicles a day"), source, option.key)
    most = _most(briefing, "street_traffic")
    redraw(
        streets,
        *_graded(passages, most, VEHICLE, f"{heavy} = 0"),
        *_graded(passages, most, LOSSES[2], f"{heavy} > 0", lambda span: tr("{count}, heavy ones too", count=span)),
    )
    canals = briefing.layer("canal_traffic", tr("Vessels a day"), source, option.key)
    redraw(canals, *_graded(passages, _most(briefing, "canal_traffic"), VESSEL, widen=1.6))
    layers = [briefing.depots([option]), canals, streets]
    if not is_today:
        layers = [briefing.quays(option), briefing.layer("closures", tr("Closed in this option"), option), *layers]
    return replace(briefing.map(layers), name=option.label)


def _most(briefing: Briefing, table: str) -> float:
    rows = [row for one in briefing.appraisal.with_role("option") for row in briefing.appraisal.rows(table, one)]
    return max((max(row["passages"], row["passages_today"]) for row in rows), default=0)


def _graded(
    value: str, most: float, colour: str, where: str = "true", label: Callable[[str], str] = str, widen: float = 1
) -> list[tuple[str, str, QgsSymbol]]:
    """Three widths, with bounds that hold for all the options' maps."""
    few, many = next((bounds for bounds in _BOUNDS if most <= 4 * bounds[1]), _BOUNDS[-1])
    classes = {f"≤ {few}": (0, few), f"{few}–{many}": (few, many), f"> {many}": (many, most + many)}
    return [
        (label(span), f"{where} AND {value} > {low} AND {value} <= {high}", stroke(colour, widen * width))
        for (span, (low, high)), width in zip(classes.items(), _WIDTHS_MM)
    ]
