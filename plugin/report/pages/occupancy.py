"""How full the berths and the canals are."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsRectangle

from ...cartography.result_file import Row
from ..charts import LANE_MM, Lane, timeline
from ..content import Block, Chart, Figures, Heading, Page, Table, Text
from ..house_style import GREY
from ..layout.map_layers import extent_of, joined, with_margin
from ..results import Quay, busiest, grouped
from .story import Story

_LANES_A_PAGE = 45
_LANES_WITH_VESSELS = 20


def call_spans(story: Story, calls: Sequence[Row]) -> list[tuple[float, float, str]]:
    return [(call["start_min"], call["end_min"], story.style.colour) for call in calls]


def occupancy(story: Story) -> list[Page]:
    say = story.say
    results = story.results
    calls = grouped(results.plan.rows("calls"), "satellite")
    every = list(results.quays.values())
    if not calls:
        return []
    shares = [quay.row["occupancy_share"] for quay in every]
    title = say(
        "Berths are in use {mean} of the time on average, and {most} at {name}",
        mean=say.percent(sum(shares) / len(shares)),
        most=say.percent(max(shares)),
        name=story.mention(every[shares.index(max(shares))]),
    )

    def lane(quay: Quay) -> Lane:
        note = f"{say.count(quay.row['calls'], 'call', 'calls')}  ·  {say.percent(quay.row['occupancy_share'])}"
        return Lane(quay.label, call_spans(story, calls[quay.row["id"]]), note)

    pages = []
    for first in range(0, len(every), _LANES_A_PAGE):
        lanes = [lane(quay) for quay in every[first : first + _LANES_A_PAGE]]
        draw = timeline(lanes, results.day, [(say("A vessel at the berth"), story.style.colour)])
        vessels = _vessel_days(story)
        height = 10 + (_shared_lane_mm(story) if vessels else LANE_MM) * len(lanes)
        blocks = [_occupancy_figures(story), Chart(f"occupancy_{first + 1}", draw, height, may_shrink=True), *vessels]
        pages.append(Page("occupancy", say("Occupancy"), title, [blocks]))
    return pages


def _shared_lane_mm(story: Story) -> float:
    return min(LANE_MM, 110 / (len(story.results.quays) + story.results.kpis["vessels"]))


def _vessel_days(story: Story) -> list[Block]:
    """Only where they fit below the quays."""
    say = story.say
    style = story.style
    plan = story.results.plan
    if len(story.results.quays) + story.results.kpis["vessels"] > _LANES_WITH_VESSELS:
        return []
    key = [(say("Under way"), GREY), (say("At the depot"), style.accent), (say("At a quay"), style.colour)]
    tables = [grouped(plan.rows(table), "vessel") for table in ("vessel_routes", "loadings", "calls")]
    lanes = [
        Lane(
            name,
            [
                (row["start_min"], row["end_min"], colour)
                for rows, (_, colour) in zip(tables, key)
                for row in rows[name]
            ],
        )
        for name in list(tables[0])
    ]
    chart = Chart(
        "vessel_days",
        timeline(lanes, story.results.day, key),
        10 + _shared_lane_mm(story) * len(lanes),
        may_shrink=True,
    )
    return [Heading(say("The day of each vessel")), chart]


def _occupancy_figures(story: Story) -> Figures:
    say = story.say
    calls = story.results.plan.rows("calls")
    stays = [call["end_min"] - call["start_min"] for call in calls]
    at_once = max(sum(one["start_min"] <= call["start_min"] < one["end_min"] for one in calls) for call in calls)
    waits = sum(call["start_min"] - call["arrival_min"] for call in calls)
    return Figures(
        [
            (say.number(len(calls)), say("vessel calls a day")),
            (say.number(sum(stays) / len(stays), 0), say("minutes at the berth, on average")),
            (say.number(max(stays), 0), say("minutes for the longest call")),
            (say.number(at_once), say("vessels moored at once, at most")),
            (say.number(waits, 0), say("minutes waiting for a berth, in all")),
        ]
    )


def canal_traffic(story: Story) -> list[Page]:
    say = story.say
    stretches = story.results.plan.rows("canal_load")
    if not stretches:
        return []
    peak = max(stretches, key=lambda row: (row["passages"], bool(row["name"])))
    passages = say.count(peak["passages"], "passage", "passages")
    title = say("The busiest water, {name}, sees {passages} a day", name=peak["name"] or peak["id"], passages=passages)
    blocks: list[Block] = [
        Text(say("A passage is one vessel going one way. Each canal is counted at its busiest stretch."))
    ]
    rows = [
        [row["name"], say.number(row["passages"]), say.number(row["load"], 0)] for row in busiest(stretches, "passages")
    ]
    if rows:
        blocks.append(Table([say("Canal"), say("Passages"), story.results.scenario["unit"]], rows, may_cut=True))
    layers = [story.quay_layer(), story.depot_layer(), story.layer("canal_load", say("Vessels passing a day"))]
    content = story.map(layers, extent=_with_all_routes(story))
    return [Page("canal passages", say("Traffic on the canals"), title, [blocks], content)]


def _with_all_routes(story: Story) -> QgsRectangle:
    """The busiest water is often that to the depot, so it is shown unless the city would shrink too far."""
    city = story.extent
    whole = joined([city, with_margin(extent_of(story.results.plan, "canal_load"))])
    return whole if max(whole.width(), whole.height()) <= 2 * max(city.width(), city.height()) else city
