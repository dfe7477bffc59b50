"""The planned day: its quays, its routes and its fleet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...cartography.result_file import Row
from ..charts import Bar, bars
from ..content import Block, Chart, Heading, Page, Table, Text
from ..house_style import MUTED
from ..layout.discs import let_shift
from ..layout.map_layers import dot, numbered, redraw
from ..results import grouped, name_of, total
from ..words import clock
from .story import Story

_GRADED_DISC_MM = 5.4  # larger ones may overlap, but not each other's numbers


def quays(story: Story) -> list[Page]:
    say = story.say
    results = story.results
    if not results.quays:
        return []
    candidates = results.plan.rows("satellites")
    first = next(iter(results.quays.values()))
    title = say(
        "The plan opens {open} of {candidates}; {name} handles most, {load} a day",
        open=len(results.quays),
        candidates=say.count(len(candidates), "candidate quay", "candidate quays"),
        name=story.mention(first),
        load=story.load(first.row["throughput"]),
    )
    unusable = sum(bool(row["reason"]) for row in candidates)
    notes = [say("Each line joins a business to the quay that serves it.")]
    if others := len(candidates) - len(results.quays) - unusable:
        notes.append(say("Passed over: {quays}.", quays=say.count(others, "candidate quay", "candidate quays")))
    if unusable:
        notes.append(say("Ruled out: {quays}.", quays=say.count(unusable, "candidate quay", "candidate quays")))
    served = grouped(results.plan.rows("assignments"), "satellite")
    rows = [
        [quay.label, *map(say.number, (len({row["customer"] for row in served[key]}), quay.row["throughput"]))]
        for key, quay in results.quays.items()
    ]
    table = Table([say("Quay"), say("Businesses"), results.scenario["unit"]], rows, may_cut=True)
    marks = let_shift(story.name_quays(story.layer("satellites", say("Quays"), variant="graded")))
    # A marker that shifts, or holds a number, would cost the legend its samples of size.
    listed = story.layer("satellites", say("Quays"), variant="legend")
    numbers = redraw(story.layer("satellites", say("Quays"), '"open"', "numbers"), ("", "", dot("0,0,0,0", 1)))
    numbered(numbers, story.quay_numbers, light_when='"occupancy_share" > 0.75').setLabelsEnabled(False)
    content = story.map([listed], below=[story.layer("assignments", say("Catchments"))])
    content = replace(content, drawn_instead=[numbers, marks], disc_mm=_GRADED_DISC_MM)
    return [Page("quays", say("Quays"), title, [[Text(" ".join(notes)), table]], content)]


def the_day(story: Story) -> list[Page]:
    say, results, kpis = story.say, story.results, story.results.kpis
    sailed = results.plan.rows("vessel_routes")
    driven = results.plan.rows("street_routes")
    if not sailed and not driven:
        return []
    values = {"street": kpis["street_km"], "staff": say.count(kpis["staff"], "worker", "workers")}
    if sailed:
        vessels = say.count(kpis["vessels"], "vessel", "vessels")
        title = say(
            "{water} km on the water with {vessels}, and {street} km on the street with {staff}",
            water=kpis["water_km"],
            vessels=vessels,
            **values,
        )
    else:
        title = say("{street} km on the street with {staff}", **values)
    legs = [*sailed, *driven, *results.plan.rows("loadings")]
    hours = say(
        "On {date} the window is open from {opens} to {closes}. "
        "Work starts at {first}, and the last are home at {last}.",
        date=say.date(results.scenario["date"]),
        opens=clock(results.day[0]),
        closes=clock(results.day[1]),
        first=clock(min(leg["start_min"] for leg in legs)),
        last=clock(max(leg["end_min"] for leg in legs)),
    )
    bases = {row["depot"] for row in results.plan.rows("loadings")}
    if names := [name_of(row) for row in results.plan.rows("depots") if row["id"] in bases]:
        hours += " " + say("The vessels are based at {depots}.", depots=say.listing(names))
    fleet = _fleet_rows(story, sailed, "vessel_class", "vessel") + _fleet_rows(story, driven, "vehicle_type", "vehicle")
    blocks: list[Block] = [Text(hours), Table([say("Fleet"), say("In use"), say("Trips"), "km"], fleet)]
    for side, heading in (
        ("water", say("How vessels spend the day")),
        ("street", say("How street staff spend the day")),
    ):
        blocks += _time_split(story, side, heading)
    if sailed:
        bounds = say(
            "With these quays, no plan can do with fewer than {vessels} and {staff}.",
            vessels=say.count(kpis["bound_vessels"], "vessel", "vessels"),
            staff=say.count(kpis["bound_staff"], "worker", "workers"),
        )
        blocks.append(Text(bounds, small=True))
    layers = [
        story.quay_layer(),
        story.depot_layer(),
        story.layer("vessel_routes", say("Vessel routes")),
        story.street_routes,
    ]
    return [Page("routes", say("The day"), title, [blocks], story.map(layers))]


def _fleet_rows(story: Story, legs: Sequence[Row], kind: str, mover: str) -> list[list[str]]:
    rows = []
    for name, own in grouped(legs, kind).items():
        counts = len({leg[mover] for leg in own}), len({(leg[mover], leg["trip"]) for leg in own})
        label = story.say("Vessel, {name}", name=name) if mover == "vessel" else name[:1].upper() + name[1:]
        rows.append([label, *map(story.say.number, counts), story.say.number(total(own, "length_m") / 1000, 1)])
    return rows


def _time_split(story: Story, side: str, heading: str) -> list[Block]:
    say = story.say
    style = story.style
    parts = (
        ("travel", say("Under way"), style.colour),
        ("handling", say("Handling"), style.accent),
        ("waiting", say("Waiting"), MUTED),
    )
    minutes = [max(story.results.kpis[f"{side}_{part}_min"], 0) for part, *_ in parts]
    if not sum(minutes):
        return []
    entries = [
        Bar(
            label,
            spent,
            say(
                "{hours} h ({share})",
                hours=say.number(spent / 60, 1),
                share=say.percent(round(spent / sum(minutes), 4)),
            ),
            colour,
        )
        for (_, label, colour), spent in zip(parts, minutes)
    ]
    return [Heading(heading), Chart(f"time_{side}", bars(entries), 17)]
