"""How full the berths and the canals are."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsRectangle

from ...cartography.result_file import Row
from ...catalogue.colours import GREY
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr, tr_plural
from ...catalogue.quantities import figure, percent
from ..charts import Lane, timeline
from ..content import Block, Chart, Figures, Heading, Page, Table, Text
from ..layout.map_layers import around, extent_of, with_margin
from ..results import Quay, busiest, grouped, name_of
from ..words import n_calls
from .story import Story

_LANE_MM = 9
_LANES_A_PAGE = 45
_LANES_WITH_VESSELS = 20


def call_spans(story: Story, calls: Sequence[Row]) -> list[tuple[float, float, str]]:
    return [(call["start_min"], call["end_min"], story.style.colour) for call in calls]


def occupancy(story: Story) -> list[Page]:
    results = story.results
    calls = grouped(results.plan.rows("calls"), "satellite")
    every = list(results.quays.values())
    if not calls:
        return []
    fullest = max(every, key=lambda quay: quay.row["occupancy_share"])
    title = tr(
        "The busiest berth, at {name}, is in use {share} of the time",
        name=fullest.short_name,
        share=percent(fullest.row["occupancy_share"]),
    )

    def lane(quay: Quay) -> Lane:
        note = f"{n_calls(quay.row['calls'])}  ·  {percent(quay.row['occupancy_share'])}"
        return Lane(quay.short_label, call_spans(story, calls[quay.row["id"]]), note)

    pages = []
    for first in range(0, len(every), _LANES_A_PAGE):
        lanes = [lane(quay) for quay in every[first : first + _LANES_A_PAGE]]
        draw = timeline(lanes, results.day, [(tr("A vessel at the berth"), story.style.colour)])
        vessels = _vessel_days(story)
        height = 10 + (_shared_lane_mm(story) if vessels else _LANE_MM) * len(lanes)
        blocks = [_occupancy_figures(story), Chart(f"occupancy_{first + 1}", draw, height, may_shrink=True), *vessels]
        pages.append(Page("occupancy", tr("Occupancy"), title, [blocks]))
    return pages


def _shared_lane_mm(story: Story) -> float:
    return min(_LANE_MM, 110 / (len(story.results.quays) + story.results.kpis["vessels"]))


def _vessel_days(story: Story) -> list[Block]:
    """Only where they fit below the quays."""
    style = story.style
    plan = story.results.plan
    if len(story.results.quays) + story.results.kpis["vessels"] > _LANES_WITH_VESSELS:
        return []
    key = [(tr("Under way"), GREY), (tr("At the depot"), style.accent), (tr("At a quay"), style.colour)]
    tables = [grouped(plan.rows(table), "vessel") for table in ("vessel_routes", "loadings", "calls")]
    lanes = [
        Lane(
            tr("Vessel {number}, {name}", number=number, name=fleet_name(tables[0][name][0]["vessel_class"])),
            [
                (row["start_min"], row["end_min"], colour)
                for rows, (_, colour) in zip(tables, key)
                for row in rows[name]
            ],
        )
        for number, name in enumerate(tables[0], start=1)
    ]
    chart = Chart(
        "vessel_days",
        timeline(lanes, story.results.day, key),
        10 + _shared_lane_mm(story) * len(lanes),
        may_shrink=True,
    )
    return [Heading(tr("The day of each vessel")), chart]


def _occupancy_figures(story: Story) -> Figures:
    calls = story.results.plan.rows("calls")
    stays = [call["end_min"] - call["start_min"] for call in calls]
    at_once = max(sum(one["start_min"] <= call["start_min"] < one["end_min"] for one in calls) for call in calls)
    waits = sum(call["start_min"] - call["arrival_min"] for call in calls)
    return Figures(
        [
            (figure(len(calls)), tr_plural("vessel call a day", "vessel calls a day", len(calls))),
            (figure(sum(stays) / len(stays), 0), tr("minutes at the berth, on average")),
            (figure(max(stays), 0), tr("minutes for the longest call")),
            (figure(at_once), tr_plural("vessel moored at once, at most", "vessels moored at once, at most", at_once)),
            (figure(waits, 0), tr("minutes waiting for a berth, in all")),
        ]
    )


def canal_traffic(story: Story) -> list[Page]:
    stretches = story.results.plan.rows("canal_load")
    if not stretches:
        return []
    peak = max(stretches, key=lambda row: (row["passages"], bool(row["name"])))
    passages = tr_plural("{count:,g} passage", "{count:,g} passages", peak["passages"])
    title = tr("The busiest water, {name}, sees {passages} a day", name=name_of(peak), passages=passages)
    blocks: list[Block] = [
        Text(tr("A passage is one vessel going one way. Each canal is counted at its busiest stretch."))
    ]
    rows = [[row["name"], figure(row["passages"]), figure(row["load"], 0)] for row in busiest(stretches, "passages")]
    if rows:
        blocks.append(
            Table(
                [tr("Canal"), tr("Passages"), story.results.scenario["unit"]],
                rows,
                may_cut=True,
                letter_caption=tr("Passages a day on the busiest canals"),
            )
        )
    layers = [story.quay_layer(), story.depot_layer(), story.layer("canal_load", tr("Vessels passing a day"))]
    content = story.map(layers, extent=_with_all_routes(story))
    return [Page("canal passages", tr("Traffic on the canals"), title, [blocks], content, in_letter=True)]


def _with_all_routes(story: Story) -> QgsRectangle:
    """The busiest water is often that to the depot, so it is shown unless the city would shrink too far."""
    city = story.extent
    whole = around([city, with_margin(extent_of(story.results.plan, "canal_load"))])
    return whole if max(whole.width(), whole.height()) <= 6 * max(city.width(), city.height()) else city
