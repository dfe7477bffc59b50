"""The planned day: its quays, its routes and its fleet."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...cartography.result_file import Row
from ...catalogue.colours import MUTED
from ...catalogue.fleet_names import capitalised, fleet_name
from ...catalogue.messages import joined, tr, tr_plural
from ...catalogue.quantities import NOTHING, clock, figure, percent
from ..charts import Bar, bars
from ..content import Block, Chart, Heading, Page, Table, Text
from ..layout.discs import let_shift
from ..layout.map_layers import dot, numbered, redraw
from ..results import grouped, name_of, total
from ..words import long_date, n_vessels, n_workers
from .story import Story

_GRADED_DISC_MM = 5.4  # larger ones may overlap, but not each other's numbers


def quays(story: Story) -> list[Page]:
    results = story.results
    if not results.quays:
        return []
    candidates = results.plan.rows("satellites")
    first = next(iter(results.quays.values()))
    title = tr_plural(
        "The plan opens {count} of {candidates}; {name} handles {load} a day",
        "The plan opens {count} of {candidates}; {name} handles most, {load} a day",
        len(results.quays),
        candidates=tr_plural("{count:,g} candidate quay", "{count:,g} candidate quays", len(candidates)),
        name=first.short_name,
        load=story.load(first.row["throughput"]),
    )
    unusable = sum(bool(row["reason"]) for row in candidates)
    notes = [tr("Each line joins a business to the quay that serves it.")]
    if others := len(candidates) - len(results.quays) - unusable:
        notes.append(
            tr(
                "Passed over: {quays}.",
                quays=tr_plural("{count:,g} candidate quay", "{count:,g} candidate quays", others),
            )
        )
    if unusable:
        notes.append(
            tr(
                "Ruled out: {quays}.",
                quays=tr_plural("{count:,g} candidate quay", "{count:,g} candidate quays", unusable),
            )
        )
    served = grouped(results.plan.rows("assignments"), "satellite")
    rows = [
        [quay.label, *map(figure, (len({row["customer"] for row in served[key]}), quay.row["throughput"]))]
        for key, quay in results.quays.items()
    ]
    table = Table(
        [tr("Quay"), tr("Businesses"), results.scenario["unit"]],
        rows,
        may_cut=True,
        letter_caption=tr("The quays, and what each handles a day"),
    )
    marks = let_shift(story.name_quays(story.layer("satellites", tr("Quays"), variant="graded")))
    # A marker that shifts, or holds a number, would cost the legend its samples of size.
    listed = story.layer("satellites", tr("Quays"), variant="legend")
    numbers = redraw(story.layer("satellites", tr("Quays"), '"open"', "numbers"), ("", "", dot("0,0,0,0", 1)))
    numbered(numbers, story.quay_numbers, light_when='"occupancy_share" > 0.75').setLabelsEnabled(False)
    content = story.map([listed], below=[story.layer("assignments", tr("Catchments"))])
    content = replace(content, drawn_instead=[numbers, marks], disc_mm=_GRADED_DISC_MM)
    return [Page("quays", tr("Quays"), title, [[Text(" ".join(notes), small=True), table]], content, in_letter=True)]


def the_day(story: Story) -> list[Page]:
    results = story.results
    kpis = story.results.kpis
    sailed = results.plan.rows("vessel_routes")
    driven = results.plan.rows("street_routes")
    if not sailed and not driven:
        return []
    values = {"street": figure(kpis["street_km"]), "staff": n_workers(kpis["staff"])}
    if sailed:
        vessels = n_vessels(kpis["vessels"])
        title = tr(
            "{water} km on the water with {vessels}, and {street} km on the street with {staff}",
            water=figure(kpis["water_km"]),
            vessels=vessels,
            **values,
        )
    else:
        title = tr("{street} km on the street with {staff}", **values)
    legs = [*sailed, *driven, *results.plan.rows("loadings")]
    hours: str = tr(
        "On {date} the window is open from {opens} to {closes}. "
        "Work starts at {first}, and the last are home at {last}.",
        date=long_date(results.scenario["date"]),
        opens=clock(results.day[0]),
        closes=clock(results.day[1]),
        first=clock(min(leg["start_min"] for leg in legs)),
        last=clock(max(leg["end_min"] for leg in legs)),
    )
    bases = {row["depot"] for row in results.plan.rows("loadings")}
    if names := [name_of(row) for row in results.plan.rows("depots") if row["id"] in bases]:
        hours += " " + tr("The vessels are based at {depots}.", depots=joined(names))
    fleet = _fleet_rows(sailed, "vessel_class", "vessel") + _fleet_rows(driven, "vehicle_type", "vehicle")
    if hauls := results.plan.rows("haul_routes"):
        haul_km = sum(2 * row["trips"] * row["length_m"] for row in hauls) / 1000
        fleet.append([tr("Haul from the origin"), NOTHING, figure(total(hauls, "trips"), 0), figure(haul_km, 1)])
    blocks: list[Block] = [
        Text(hours),
        Table([tr("Fleet"), tr("In use"), tr("Trips"), "km"], fleet, letter_caption=tr("The fleet")),
    ]
    on_water = (kpis["water_travel_min"], kpis["water_handling_min"], kpis["water_waiting_min"])
    on_street = (kpis["street_travel_min"], kpis["street_handling_min"], kpis["street_waiting_min"])
    blocks += _time_split(story, "water", tr("How vessels spend the day"), on_water)
    blocks += _time_split(story, "street", tr("How street staff spend the day"), on_street)
    if sailed and kpis["bound_vessels"]:
        bounds = tr(
            "With these quays, no plan can do with fewer than {vessels} and {staff}.",
            vessels=n_vessels(kpis["bound_vessels"]),
            staff=n_workers(kpis["bound_staff"]),
        )
        blocks.append(Text(bounds, small=True))
    layers = [
        story.quay_layer(),
        story.depot_layer(),
        story.layer("vessel_routes", tr("Vessel routes")),
        story.street_routes,
    ]
    return [Page("routes", tr("The day"), title, [blocks], story.map(layers), in_letter=True)]


def _fleet_rows(legs: Sequence[Row], kind: str, mover: str) -> list[list[str]]:
    rows = []
    for name, own in grouped(legs, kind).items():
        counts = len({leg[mover] for leg in own}), len({(leg[mover], leg["trip"]) for leg in own})
        label = tr("Vessel, {name}", name=fleet_name(name)) if mover == "vessel" else capitalised(fleet_name(name))
        rows.append([label, *map(figure, counts), figure(total(own, "length_m") / 1000, 1)])
    return rows


def _time_split(story: Story, side: str, heading: str, spent_min: Sequence[float]) -> list[Block]:
    style = story.style
    parts = (
        (tr("Under way"), style.colour),
        (tr("Handling"), style.accent),
        (tr("Waiting"), MUTED),
    )
    minutes = [max(spent, 0) for spent in spent_min]
    if not sum(minutes):
        return []
    entries = [
        Bar(
            label,
            spent,
            tr(
                "{hours} h ({share})",
                hours=figure(spent / 60, 1),
                share=percent(round(spent / sum(minutes), 4)),
            ),
            colour,
        )
        for (label, colour), spent in zip(parts, minutes)
    ]
    return [Heading(heading), Chart(f"time_{side}", bars(entries), 17)]
