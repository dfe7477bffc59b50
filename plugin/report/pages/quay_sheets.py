"""The atlas: a sheet for each open quay. Its texts are the fields of a layer, where a planner can edit them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)

from ...cartography.result_file import Row
from ...cartography.safe_style import keep_texts_plain
from ...layers import open_table, write_table
from ..charts import Lane, timeline
from ..content import Block, Chart, Figures, Heading, Map, Page, Text
from ..house_style import INK, MUTED, QUAY, VEHICLE, VESSEL
from ..layout.map_layers import dot, numbered, redraw, relabel, stroke
from ..layout.typesetting import Live, text_height, text_width
from ..results import Quay, grouped, total
from ..words import NOTHING, clock
from .occupancy import call_spans
from .story import Story, short_name

_MOST_WORKERS = 6
_MARGIN_M = 35
_LEAST_RADIUS_M = 100


def quay_sheets(story: Story, folder: Path) -> tuple[Page, QgsVectorLayer]:
    """The page that each sheet fills, and the layer of catchments that the atlas steps through."""
    say = story.say
    quays = list(story.results.quays.values())
    legs, calls = (grouped(story.results.plan.rows(table), "satellite") for table in ("street_routes", "calls"))
    texts = [_texts(story, quay, legs[quay.row["id"]], calls[quay.row["id"]]) for quay in quays]
    drawings = [_timeline(story, legs[quay.row["id"]], calls[quay.row["id"]]) for quay in quays]
    coverage = story.layers.keep(_catchments(story, texts, folder / "quay_sheets.gpkg"))

    def live(field: str) -> Live:
        longest = max((own[field] for own in texts), key=lambda text: (text_height(text, 85, 9), text_width(text, 9)))
        return Live(f'"{field}"', longest)

    captions = {
        "goods": say("{unit} a day", unit=story.results.scenario["unit"]),
        "businesses": say("businesses"),
        "vessels": say("vessels a day"),
        "calls": say("vessel calls a day"),
        "occupancy": say("of the time in use"),
        "trips": say("street trips a day"),
    }
    blocks: list[Block] = [
        Figures([(live(field), caption) for field, caption in captions.items()]),
        Heading(say("What the neighbours will see")),
        Text(live("neighbours")),
        Heading(say("Vessel classes that reach it")),
        Text(live("classes")),
        Heading(say("The day at this quay")),
        Chart("quay_day", drawings[0], 48, may_shrink=True, for_sheets=drawings),
    ]
    return Page("quay sheets", live("section"), live("title"), [blocks], _map(story, coverage)), coverage


def _texts(story: Story, quay: Quay, legs: Sequence[Row], calls: Sequence[Row]) -> dict[str, str]:
    say = story.say
    row = quay.row
    served = {one["customer"] for one in story.results.plan.rows("assignments") if one["satellite"] == row["id"]}
    businesses = say.count(len(served), "business", "businesses")
    return {
        "id": row["id"],
        "section": say("Annex: quay {number} of {all}", number=quay.number, all=len(story.results.quays)),
        "title": say(
            "{name}: {load} a day for {businesses}",
            name=quay.name,
            load=story.load(row["throughput"]),
            businesses=businesses,
        ),
        "goods": say.number(row["throughput"]),
        "businesses": say.number(len(served)),
        "vessels": say.number(row["vessels"]),
        "calls": say.number(row["calls"]),
        "occupancy": say.percent(row["occupancy_share"]),
        "trips": say.number(row["street_trips"]),
        "neighbours": _neighbours(story, row["id"], legs, calls),
        "classes": _classes(story, row),
    }


def _classes(story: Story, quay: Row) -> str:
    """The reach analysis may know more classes than the plan's fleet."""
    rows = story.results.reach.rows("satellites") if story.results.reach else []
    reaching = [row["vessel_class"] for row in rows if row["id"] == quay["id"] and row["reachable"]]
    return ", ".join(dict.fromkeys([*reaching, *filter(None, (quay["vessel_classes"] or "").split(", "))])) or NOTHING


def _neighbours(story: Story, key: str, legs: Sequence[Row], calls: Sequence[Row]) -> str:
    say = story.say
    if not calls:
        return say("The quay is open, but no vessel calls on this day.")
    moored = say(
        "Vessels lie here for {hours} hours in all, between {first} and {last}.",
        hours=say.number(sum(call["end_min"] - call["start_min"] for call in calls) / 60, 1),
        first=clock(min(call["start_min"] for call in calls)),
        last=clock(max(call["end_min"] for call in calls)),
    )
    moves = [
        (leg[time], leg["vehicle_type"])
        for leg in legs
        for end, time in (("from", "start_min"), ("to", "end_min"))
        if (leg[f"{end}_kind"], leg[f"{end}_id"]) == ("satellite", key)
    ]
    if not moves:
        return moored
    [(hour, most)] = Counter(int(minute // 60) for minute, _ in moves).most_common(1)
    by_type = Counter(name for _, name in moves).most_common()
    traffic = say(
        "Street vehicles arrive or leave {n} times ({types}), at most {most} times in the hour from {hour}. "
        "Their trips add up to {km} km.",
        n=len(moves),
        types=", ".join(f"{name}: {say.number(count)}" if len(by_type) > 1 else name for name, count in by_type),
        most=most,
        hour=clock(60 * hour),
        km=total(legs, "length_m") / 1000,
    )
    return f"{moored} {traffic}"


def _timeline(story: Story, legs: Sequence[Row], calls: Sequence[Row]) -> Callable[[float, float], str]:
    say = story.say
    accent = story.style.accent
    lanes = []
    for number, own in enumerate(grouped(legs, "vehicle").values(), start=1):
        trips = grouped(own, "trip").values()
        spans = [(min(leg["start_min"] for leg in trip), max(leg["end_min"] for leg in trip), accent) for trip in trips]
        lanes.append(Lane(say("Worker {n}", n=number), spans))
    if len(lanes) > _MOST_WORKERS:
        lanes = [Lane(say.count(len(lanes), "worker", "workers"), [span for lane in lanes for span in lane.spans])]
    key = [(say("A vessel at the berth"), story.style.colour), (say("A street trip"), accent)]
    return timeline([Lane(say("Berth"), call_spans(story, calls)), *lanes], story.results.day, key)


def _catchments(story: Story, texts: list[dict[str, str]], file: Path) -> QgsVectorLayer:
    plan = story.results.plan
    points = {}
    satellites = open_table(plan.path, "satellites")
    for place in satellites.getFeatures():
        points[place["id"]] = [QgsPointXY(vertex) for vertex in place.geometry().vertices()]
    for line in open_table(plan.path, "assignments").getFeatures():
        points[line["satellite"]] += map(QgsPointXY, line.geometry().vertices())
    fields = "".join(f"&field={name}:string(0)" for name in texts[0])
    sheets = QgsVectorLayer(f"Polygon?field=number:integer{fields}", "sheets", "memory")
    sheets.setCrs(satellites.crs())
    for number, own in enumerate(texts, start=1):
        hull = QgsGeometry.fromMultiPointXY(points[own["id"]]).convexHull()
        feature = QgsFeature(sheets.fields())
        feature.setGeometry(hull.buffer(max(_MARGIN_M, _LEAST_RADIUS_M - hull.length() / 6), 8))
        feature.setAttributes([number, *own.values()])
        sheets.dataProvider().addFeature(feature)
    write_table(sheets, file, "quay_sheets")
    layer = open_table(file, "quay_sheets")
    layer.setName(story.say("Catchment"))
    keep_texts_plain(layer)
    return layer


def _map(story: Story, coverage: QgsVectorLayer) -> Map:
    say = story.say
    quays = story.results.quays
    is_this, of_this = (f""""{field}" = attribute(@atlas_feature, 'id')""" for field in ("id", "satellite"))

    marks = story.layer("satellites", say("Quays"), '"open"', "sheet")
    redraw(
        marks,
        (say("This quay"), is_this, dot(QUAY, 5.5, INK, 0.5)),
        (say("Other quay"), "ELSE", dot("#ffffff", 4, MUTED, 0.3)),
    )
    numbered(relabel(marks, {key: short_name(quay.name) for key, quay in quays.items()}), story.quay_numbers)
    businesses = story.layer("customers", say("Businesses it serves"), "", "sheet")
    routes = story.layer("street_routes", say("Its street routes"), "", "sheet")
    canals = story.layer("canal_load", say("Vessel routes"), "", "sheet")
    sailed = (say("Limits known"), 'NOT "unverified"', stroke(VESSEL, 0.8))
    unverified = (say("Unverified water"), '"unverified"', stroke(VESSEL, 0.8, dashed=True))
    area = QgsFillSymbol.createSimple(
        {"color": "#f9f0d8", "outline_color": "#c99a2a", "outline_style": "dash", "outline_width": "0.25"}
    )
    layers = [
        marks,
        redraw(businesses, ("", of_this, dot(INK, 1.5, "#ffffff", 0.15))),
        redraw(routes, ("", of_this, stroke(VEHICLE, 0.45))),
        redraw(canals, sailed, unverified),
        redraw(coverage, ("", is_this, area)),
    ]
    caption = story.caption(story.results.plan, story.results.classes)
    return replace(story.map(layers, caption=caption), follows_atlas=True)
