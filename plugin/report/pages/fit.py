"""Where each vessel class can sail, and what stops it."""

from __future__ import annotations

from qgis.core import QgsRectangle, QgsVectorLayer

from ...cartography.result_file import ResultFile, Row
from ...catalogue.colours import HIGHLIGHT
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.place_names import distinct_names, map_labels, short_name
from ...catalogue.quantities import NOTHING, figure, percent
from ..content import Block, Figures, Heading, Map, Page, Table, Text
from ..layout.map_layers import around, equals, extent_of, redraw, relabel, stroke, with_margin
from ..maps import credits
from ..results import grouped, name_of, total
from ..words import n_quays, told, unbroken
from .story import Story

_MOST_LISTED = 8


def _limit_names() -> dict[str, str]:
    return {
        "closed": tr("closed"),
        "barrier": tr("barrier"),
        "closed_to": tr("class barred"),
        "hours": tr("opening hours"),
        "max_length_m": tr("length rule"),
        "max_beam_m": tr("beam rule"),
        "max_draught_m": tr("draught rule"),
        "max_air_draught_m": tr("height rule"),
        "clearance_m": tr("clearance"),
        "open_clearance_m": tr("clearance when open"),
        "width_m": tr("width"),
        "depth_m": tr("depth"),
        "oneway": tr("one-way rule"),
        "unknown": tr("unknown limits"),
        "not_connected": tr("no waterway leads there"),
        "no_room_to_turn": tr("no room to turn"),
        "not_joined": tr("too far from the water"),
    }


def reach_map(story: Story, reach: ResultFile, name: str, *above: QgsVectorLayer) -> Map:
    """It holds the plan's area, every quay, and the layers ``above``."""
    of_class = equals("vessel_class", name)
    quays = story.layers.get(reach, "satellites", tr("Candidate quays"), of_class)
    water = story.layers.get(reach, "waterways", tr("Water within reach"), of_class)
    barred = [row for row in grouped(reach.rows("satellites"), "vessel_class")[name] if not row["reachable"]]
    relabel(quays, map_labels({row["id"]: name_of(row) for row in barred}) if len(barred) <= 3 else {})
    water.setLabelsEnabled(False)  # the base map names the canals
    extent = around([story.extent, with_margin(extent_of(reach, "satellites")), *map(_around, above)])
    layers = [*above, quays, story.layers.get(reach, "depots", tr("Water depot")), water]
    return story.map(layers, extent=extent, caption=credits(reach, [name]))


def _around(layer: QgsVectorLayer) -> QgsRectangle:
    return with_margin(around(one.geometry().boundingBox() for one in layer.getFeatures() if one.hasGeometry()))


def what_fits(story: Story) -> list[Page]:
    reach = story.results.reach
    return [_class_page(story, reach, name) for name in reach.meta["vessel_classes"]] if reach else []


def _class_page(story: Story, reach: ResultFile, name: str) -> Page:
    vessel = reach.meta["vessel_classes"][name]
    quays, lines = (grouped(reach.rows(table), "vessel_class")[name] for table in ("satellites", "waterways"))
    open_water = [row for row in lines if row["reachable"]]
    barred = [row for row in quays if not row["reachable"]]
    km = total(open_water, "length_m") / 1000
    title = tr(
        "Class {name} reaches {reached} of {quays}, and {km} of the {all} km of waterway",
        name=fleet_name(name),
        reached=len(quays) - len(barred),
        quays=n_quays(len(quays)),
        km=figure(km),
        all=figure(total(lines, "length_m") / 1000),
    )
    sizes = (
        ("length_m", tr("m long")),
        ("beam_m", tr("m wide")),
        ("draught_m", tr("m deep")),
        ("air_draught_m", tr("m above the water")),
    )
    figures = [(figure(vessel[key]), caption) for key, caption in sizes]
    figures.append((figure(vessel["capacity"]), tr("{unit} of load", unit=story.results.scenario["unit"])))
    unverified = total((row for row in open_water if row["unverified"]), "length_m") / 1000
    figures.append((percent(unverified / km if km else 0), tr("of its water is unverified")))
    meaning = tr(
        "Within reach means there and back from a water depot. "
        "Dashed water has a width, depth or clearance that is not known."
    )
    blocks: list[Block] = [Figures(figures), Text(meaning)]
    if not barred:
        blocks.append(Text(tr("Every candidate quay is within reach.")))
    else:
        names = distinct_names({row["id"]: name_of(row) for row in barred})
        rows = [[names[row["id"]], _stopped_by(row)] for row in barred]
        blocks += [Heading(tr("Quays out of reach")), Table([tr("Quay"), tr("Stopped by")], rows, 2, may_cut=True)]
    return Page(f"reach {name}", tr("What fits where"), title, [blocks], reach_map(story, reach, name))


def _stopped_by(row: Row) -> str:
    limit = _limit_names().get(row["blocked_limit"], NOTHING)
    if row["needed_m"] is None or row["available_m"] is None:
        return limit
    return tr(
        "{limit}: {room} m, needs {needed} m",
        limit=limit,
        room=figure(row["available_m"]),
        needed=figure(row["needed_m"]),
    )


def bottlenecks(story: Story) -> list[Page]:
    """The map is for a class that sails in the plan, unless only others have quays to gain."""
    reach = story.results.reach
    if reach is None or not reach.rows("bottlenecks"):
        return []

    def worth(row: Row) -> tuple[float, ...]:
        in_plan = row["vessel_class"] in story.results.classes
        return row["satellites_gained"] > 0, in_plan, row["satellites_gained"], -row["rank"]

    best = max(reach.rows("bottlenecks"), key=worth)
    name = best["vessel_class"]
    by_class = grouped(reach.rows("bottlenecks"), "vessel_class")
    values = {"name": fleet_name(name), "place": _bottleneck_name(best), "km": figure(best["waterway_km_gained"])}
    if best["satellites_gained"]:
        quays = n_quays(best["satellites_gained"])
        title = tr("One change would open {quays} to class {name}: {place}", quays=quays, **values)
    else:
        title = tr("No single change opens another quay. One would open {km} km to class {name}: {place}", **values)
    blocks: list[Block] = [Text(tr("Each row is one change on its own, so the gains cannot be added up."))]
    header = [tr("Where"), tr("Limit"), tr("Short by (m)"), tr("Quays gained"), tr("Businesses gained")]
    for key in sorted(by_class, key=lambda key: key != name):
        rows = [
            row for row in by_class[key] if (key == name and row["rank"] <= _MOST_LISTED) or row["satellites_gained"]
        ]
        if rows:
            table = Table(header, [_bottleneck_row(row, key == name) for row in rows], 2, may_cut=True, size=7)
            blocks += [Heading(tr("Class {name}", name=fleet_name(key))), table]
    listed = f'{equals("vessel_class", name)} AND ("rank" <= {_MOST_LISTED} OR "satellites_gained" > 0)'
    marks = story.layers.get(reach, "bottlenecks", tr("Bottlenecks"), listed)
    named = {row["id"]: str(row["rank"]) for row in by_class[name]}
    above = [relabel(marks, named, size=9)]
    if "bottleneck_lines" in reach.tables:
        first = f'{equals("vessel_class", name)} AND "rank" = {int(best["rank"])}'
        water = story.layers.get(reach, "bottleneck_lines", tr("Water of change {rank}", rank=best["rank"]), first)
        water.setLabelsEnabled(False)
        above.append(redraw(water, ("", "", stroke(HIGHLIGHT, 1.3))))
    return [Page("bottlenecks", tr("Bottlenecks"), title, [blocks], reach_map(story, reach, name, *above), side_mm=100)]


def _bottleneck_name(row: Row) -> str:
    """That of a rule says on how many canals it holds, and so is never cut."""
    return told(row, "name") if row.get("scope") == "rule" else short_name(name_of(row))


def _bottleneck_row(row: Row, on_map: bool) -> list[str]:
    place = _bottleneck_name(row)
    if on_map:
        place = unbroken(f"{row['rank']} ") + place
    numbers = (figure(row[field]) for field in ("shortfall_m", "satellites_gained", "customers_gained"))
    return [place, _limit_names().get(row["limit"], NOTHING), *numbers]
