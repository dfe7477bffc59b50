"""Tables for the engineer: every quay, and the distances over water."""

from __future__ import annotations

from ...cartography.result_file import Row
from ..content import Block, Heading, Page, Table, Text
from ..results import grouped, name_of
from ..words import NOTHING
from .story import Story, short_name

_NAMES_MM = 30
_LEAST_COLUMN_MM = 5.5


def annex(story: Story, width_mm: float) -> list[Page]:
    say = story.say
    results = story.results
    if not results.quays:
        return []
    fields = ("throughput", "calls", "vessels", "street_trips", "staff", "peak_stock")
    rows = [
        [
            quay.label,
            quay.row["vessel_classes"] or NOTHING,
            *(say.number(quay.row[field]) for field in fields),
            say.percent(quay.row["occupancy_share"]),
        ]
        for quay in results.quays.values()
    ]
    unit = results.scenario["unit"]
    header = [
        say("Quay"),
        say("Reached by"),
        say("{unit} a day", unit=unit),
        say("Calls"),
        say("Vessels"),
        say("Street trips"),
        say("Street staff"),
        say("Most ashore ({unit})", unit=unit),
        say("Berth in use"),
    ]
    blocks: list[Block] = [Table(header, rows, text_columns=2, size=8)]
    by_class = grouped(results.plan.rows("matrix"), "vessel_class")
    blocks += [block for name in results.classes for block in _matrix(story, name, by_class[name], width_mm)]
    unusable = [row for row in results.plan.rows("satellites") if row["reason"]]
    if unusable and story.style.language == "en":  # the engine explains itself only in English
        reasons = [[name_of(row), row["reason"]] for row in unusable]
        blocks.append(Table([say("Candidate that cannot be used"), say("Reason")], reasons, 2, may_cut=True))
    title = say(
        "The quays handle {load} a day in {calls}",
        load=story.load(results.kpis["served"] - results.kpis["served_by_road"]),
        calls=say.count(results.kpis["calls"], "call", "calls"),
    )
    return [Page("annex", say("Annex: the quays and the distances between them"), title, [blocks])]


def _matrix(story: Story, name: str, pairs: list[Row], width_mm: float) -> list[Block]:
    say = story.say
    results = story.results
    depots = [row for row in results.plan.rows("depots") if row["kind"] == "water"]
    places = [(row["id"], f"D{number}", name_of(row)) for number, row in enumerate(depots, start=1)]
    places += [(key, str(quay.number), quay.name) for key, quay in results.quays.items()]
    km = {(row["from_id"], row["to_id"]): row["distance_m"] / 1000 for row in pairs if row["distance_m"] is not None}
    reached = {key for pair in km for key in pair}
    places = [place for place in places if place[0] in reached]
    shown = places[: int((width_mm - _NAMES_MM) / _LEAST_COLUMN_MM)]
    rows = [
        [f"{mark}  {short_name(label)}", *("" if key == to else say.number(km.get((key, to)), 1) for to, *_ in shown)]
        for key, mark, label in shown
    ]
    column_mm = (width_mm - _NAMES_MM) / max(len(shown), 1)
    size = 7.5 if column_mm >= 12 else 6 if column_mm >= 8 else 5.5
    heading = Heading(say("Kilometres over water for class {name}, from the row to the column", name=name))
    blocks: list[Block] = [heading, Table([say("From"), *(mark for _, mark, _ in shown)], rows, size=size)]
    if any(NOTHING in row[1:] for row in rows):
        blocks.append(Text(say("A dash: this class has no route."), small=True))
    if len(shown) < len(places):
        blocks.append(
            Text(say("And {n} more. An exported workbook has them all.", n=len(places) - len(shown)), small=True)
        )
    return blocks
