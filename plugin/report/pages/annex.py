"""Tables for the engineer: every quay, and the distances over water."""

from __future__ import annotations

from ...cartography.result_file import Row
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.place_names import short_name
from ...catalogue.quantities import NOTHING, figure, percent
from ..content import Block, Heading, Page, Table, Text
from ..results import grouped, name_of
from ..words import (
    classes_in_words,
    n_calls,
    reason_in_words,
)
from .story import Story

_NAMES_MM = 30
_LEAST_COLUMN_MM = 5.5


def annex(story: Story, width_mm: float) -> list[Page]:
    results = story.results
    if not results.quays:
        return []
    fields = ("throughput", "calls", "vessels", "street_trips", "staff", "peak_stock")
    rows = [
        [
            quay.short_label,
            classes_in_words(quay.row["vessel_classes"]),
            *(figure(quay.row[field]) for field in fields),
            percent(quay.row["occupancy_share"]),
        ]
        for quay in results.quays.values()
    ]
    unit = results.scenario["unit"]
    header = [
        tr("Quay"),
        tr("Reached by"),
        tr("{unit} a day", unit=unit),
        tr("Calls"),
        tr("Vessels"),
        tr("Street trips"),
        tr("Street staff"),
        tr("Most ashore ({unit})", unit=unit),
        tr("Berth in use"),
    ]
    blocks: list[Block] = [Table(header, rows, text_columns=2, size=8)]
    by_class = grouped(results.plan.rows("matrix"), "vessel_class")
    blocks += [block for name in results.classes for block in _matrix(story, name, by_class[name], width_mm)]
    if reasons := [[name_of(row), why] for row in results.plan.rows("satellites") if (why := reason_in_words(row))]:
        blocks.append(Table([tr("Candidate that cannot be used"), tr("Reason")], reasons, 2, may_cut=True))
    title = tr(
        "The quays handle {load} a day in {calls}",
        load=story.load(results.kpis["served"] - results.kpis["served_by_road"]),
        calls=n_calls(results.kpis["calls"]),
    )
    section = tr("The quays and the distances between them")
    return [Page("annex", section, title, [blocks])]


def _matrix(story: Story, name: str, pairs: list[Row], width_mm: float) -> list[Block]:
    results = story.results
    depots = [row for row in results.plan.rows("depots") if row["kind"] == "water"]
    places = [(row["id"], f"D{number}", short_name(name_of(row))) for number, row in enumerate(depots, start=1)]
    places += [(key, str(quay.number), quay.short_name) for key, quay in results.quays.items()]
    km = {(row["from_id"], row["to_id"]): row["distance_m"] / 1000 for row in pairs if row["distance_m"] is not None}
    reached = {key for pair in km for key in pair}
    places = [place for place in places if place[0] in reached]
    shown = places[: int((width_mm - _NAMES_MM) / _LEAST_COLUMN_MM)]
    rows = [
        [f"{mark}  {label}", *("" if key == to else figure(km.get((key, to)), 1) for to, *_ in shown)]
        for key, mark, label in shown
    ]
    column_mm = (width_mm - _NAMES_MM) / max(len(shown), 1)
    size = 7.5 if column_mm >= 12 else 6 if column_mm >= 8 else 5.5
    heading = Heading(tr("Kilometres over water for class {name}, from the row to the column", name=fleet_name(name)))
    blocks: list[Block] = [heading, Table([tr("From"), *(mark for _, mark, _ in shown)], rows, size=size)]
    if any(NOTHING in row[1:] for row in rows):
        blocks.append(Text(tr("A dash: this class has no route."), small=True))
    if len(shown) < len(places):
        blocks.append(
            Text(tr("And {n:,} more. An exported workbook has them all.", n=len(places) - len(shown)), small=True)
        )
    return blocks
