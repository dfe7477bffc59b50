"""Where each vessel class can sail, and what stops it."""

from __future__ import annotations

from qgis.core import QgsRectangle, QgsVectorLayer

from ...cartography.result_file import ResultFile, Row
from ..content import Block, Figures, Heading, Map, Page, Table, Text
from ..layout.map_layers import equals, extent_of, joined, relabel, with_margin
from ..results import grouped, name_of, total
from ..words import NOTHING, Words, unbroken
from .story import Story, short_name

_MOST_LISTED = 8


def _limit_names(say: Words) -> dict[str, str]:
    return {
        "closed": say("closed"),
        "barrier": say("barrier"),
        "closed_to": say("class barred"),
        "hours": say("opening hours"),
        "max_length_m": say("length rule"),
        "max_beam_m": say("beam rule"),
        "max_draught_m": say("draught rule"),
        "max_air_draught_m": say("height rule"),
        "clearance_m": say("clearance"),
        "open_clearance_m": say("clearance when open"),
        "width_m": say("width"),
        "depth_m": say("depth"),
        "oneway": say("one-way rule"),
        "unknown": say("unknown limits"),
        "not_connected": say("no waterway leads there"),
        "not_joined": say("too far from the water"),
    }


def _reach_map(story: Story, reach: ResultFile, name: str, *above: QgsVectorLayer) -> Map:
    """It holds the plan's area, every quay, and the layers ``above``."""
    say = story.say
    of_class = equals("vessel_class", name)
    quays = story.layers.get(reach, "satellites", say("Candidate quays"), of_class)
    water = story.layers.get(reach, "waterways", say("Water within reach"), of_class)
    barred = [row for row in grouped(reach.rows("satellites"), "vessel_class")[name] if not row["reachable"]]
    relabel(quays, {row["id"]: short_name(name_of(row)) for row in barred} if len(barred) <= 3 else {})
    water.setLabelsEnabled(False)  # the base map names the canals
    extent = joined([story.extent, with_margin(extent_of(reach, "satellites")), *map(_around, above)])
    layers = [*above, quays, story.layers.get(reach, "depots", say("Water depot")), water]
    return story.map(layers, extent=extent, caption=story.caption(reach, [name]))


def _around(layer: QgsVectorLayer) -> QgsRectangle:
    return with_margin(joined(one.geometry().boundingBox() for one in layer.getFeatures() if one.hasGeometry()))


def what_fits(story: Story) -> list[Page]:
    reach = story.results.reach
    return [_class_page(story, reach, name) for name in reach.meta["vessel_classes"]] if reach else []


def _class_page(story: Story, reach: ResultFile, name: str) -> Page:
    say = story.say
    vessel = reach.meta["vessel_classes"][name]
    quays, lines = (grouped(reach.rows(table), "vessel_class")[name] for table in ("satellites", "waterways"))
    open_water = [row for row in lines if row["reachable"]]
    barred = [row for row in quays if not row["reachable"]]
    km = total(open_water, "length_m") / 1000
    title = say(
        "Class {name} reaches {reached} of {quays}, and {km} of the {all} km of waterway",
        name=name,
        reached=len(quays) - len(barred),
        quays=say.count(len(quays), "quay", "quays"),
        km=km,
        all=total(lines, "length_m") / 1000,
    )
    sizes = (
        ("length_m", say("m long")),
        ("beam_m", say("m wide")),
        ("draught_m", say("m deep")),
        ("air_draught_m", say("m above the water")),
    )
    figures = [(say.number(vessel[key]), caption) for key, caption in sizes]
    figures.append((say.number(vessel["capacity"]), say("{unit} of load", unit=story.results.scenario["unit"])))
    unverified = total((row for row in open_water if row["unverified"]), "length_m") / 1000
    figures.append((say.percent(unverified / km if km else 0), say("of its water is unverified")))
    meaning = say(
        "Within reach means there and back from a water depot. "
        "Dashed water has a width, depth or clearance that is not known."
    )
    blocks: list[Block] = [Figures(figures), Text(meaning)]
    if not barred:
        blocks.append(Text(say("Every candidate quay is within reach.")))
    else:
        rows = [[name_of(row), _stopped_by(say, row)] for row in barred]
        blocks += [Heading(say("Quays out of reach")), Table([say("Quay"), say("Stopped by")], rows, 2, may_cut=True)]
    return Page(f"reach {name}", say("What fits where"), title, [blocks], _reach_map(story, reach, name))


def _stopped_by(say: Words, row: Row) -> str:
    limit = _limit_names(say).get(row["blocked_limit"], NOTHING)
    if row["needed_m"] is None or row["available_m"] is None:
        return limit
    return say("{limit}: {room} m, needs {needed} m", limit=limit, room=row["available_m"], needed=row["needed_m"])


def bottlenecks(story: Story) -> list[Page]:
    """The map is for a class that sails in the plan, unless only others have quays to gain."""
    say = story.say
    reach = story.results.reach
    if reach is None or not reach.rows("bottlenecks"):
        return []

    def worth(row: Row) -> tuple[float, ...]:
        in_plan = row["vessel_class"] in story.results.classes
        return row["satellites_gained"] > 0, in_plan, row["satellites_gained"], -row["rank"]

    best = max(reach.rows("bottlenecks"), key=worth)
    name = best["vessel_class"]
    by_class = grouped(reach.rows("bottlenecks"), "vessel_class")
    values = {"name": name, "place": short_name(name_of(best)), "km": best["waterway_km_gained"]}
    if best["satellites_gained"]:
        quays = say.count(best["satellites_gained"], "quay", "quays")
        title = say("One change at {place} would open {quays} to class {name}", quays=quays, **values)
    else:
        title = say("No single change opens another quay; one at {place} would open {km} km to class {name}", **values)
    blocks: list[Block] = [Text(say("Each row is one change on its own, so the gains cannot be added up."))]
    header = [say("Where"), say("Limit"), say("Short by (m)"), say("Quays gained"), say("Customers gained")]
    for key in sorted(by_class, key=lambda key: key != name):
        rows = [
            row for row in by_class[key] if (key == name and row["rank"] <= _MOST_LISTED) or row["satellites_gained"]
        ]
        if rows:
            table = Table(header, [_bottleneck_row(say, row, key == name) for row in rows], 2, may_cut=True, size=7)
            blocks += [Heading(say("Class {name}", name=key)), table]
    listed = f'{equals("vessel_class", name)} AND ("rank" <= {_MOST_LISTED} OR "satellites_gained" > 0)'
    marks = story.layers.get(reach, "bottlenecks", say("Bottlenecks"), listed)
    named = {row["id"]: str(row["rank"]) for row in by_class[name]}
    return [
        Page(
            "bottlenecks",
            say("Bottlenecks"),
            title,
            [blocks],
            _reach_map(story, reach, name, relabel(marks, named, size=9)),
        )
    ]


def _bottleneck_row(say: Words, row: Row, on_map: bool) -> list[str]:
    place = unbroken(f"{row['rank']} ") * on_map + short_name(name_of(row))
    numbers = (say.number(row[field]) for field in ("shortfall_m", "satellites_gained", "customers_gained"))
    return [place, _limit_names(say).get(row["limit"], NOTHING), *numbers]
