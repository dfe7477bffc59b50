"""The atlas: a sheet for each open quay. Its texts are the fields of a layer, where a planner can edit them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)

from ...cartography.result_file import Row
from ...cartography.safe_style import keep_texts_plain
from ...catalogue.colours import HIGHLIGHT, INK, MUTED, PAPER, QUAY, VEHICLE, VESSEL, translucent
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.quantities import NOTHING, clock, duration, figure, percent
from ...compat import present
from ...layers import open_table, write_table
from ..charts import Lane, timeline
from ..content import Block, Chart, Figures, Heading, Map, Page, Text
from ..layout.map_layers import dot, numbered, patch, redraw, relabel, stroke
from ..layout.typesetting import Live, text_height, text_width
from ..results import Quay, grouped, total
from ..words import n_businesses, n_workers
from .occupancy import call_spans
from .story import Story

_MOST_WORKERS = 6
_MARGIN_M = 35
_LEAST_RADIUS_M = 100


def quay_sheets(story: Story, folder: Path, section: Callable[[str], str] = str) -> tuple[Page, QgsVectorLayer]:
    """The page that each sheet fills, and the layer of catchments that the atlas steps through."""
    quays = list(story.results.quays.values())
    legs, calls = (grouped(story.results.plan.rows(table), "satellite") for table in ("street_routes", "calls"))
    texts = [_texts(story, quay, legs[quay.row["id"]], calls[quay.row["id"]]) for quay in quays]
    texts = [own | {"section": section(own["section"])} for own in texts]
    drawings = [_timeline(story, legs[quay.row["id"]], calls[quay.row["id"]]) for quay in quays]
    coverage = story.layers.keep(_catchments(story, texts, folder / "quay_sheets.gpkg"))

    def live(field: str) -> Live:
        longest = max((own[field] for own in texts), key=lambda text: (text_height(text, 85, 9), text_width(text, 9)))
        return Live(f'"{field}"', longest)

    captions = {
        "goods": tr("{unit} a day", unit=story.results.scenario["unit"]),
        "businesses": tr("Businesses"),
        "vessels": tr("Vessels a day"),
        "calls": tr("Calls a day"),
        "occupancy": tr("Berth in use"),
        "trips": tr("Street trips a day"),
    }
    blocks: list[Block] = [
        Figures([(live(field), caption) for field, caption in captions.items()]),
        Heading(tr("What the neighbours will see")),
        Text(live("neighbours")),
        Heading(tr("Vessel classes that reach it")),
        Text(live("classes")),
        Heading(tr("The day at this quay")),
        Chart("quay_day", drawings[0], 48, may_shrink=True, for_sheets=drawings),
    ]
    return Page("quay sheets", live("section"), live("title"), [blocks], _map(story, coverage)), coverage


def _texts(story: Story, quay: Quay, legs: Sequence[Row], calls: Sequence[Row]) -> dict[str, str]:
    row = quay.row
    served = {one["customer"] for one in story.results.plan.rows("assignments") if one["satellite"] == row["id"]}
    businesses = n_businesses(len(served))
    return {
        "id": row["id"],
        "section": tr("Annex: quay {number} of {all}", number=quay.number, all=len(story.results.quays)),
        "title": tr(
            "{name}: {load} a day for {businesses}",
            name=quay.name,
            load=story.load(row["throughput"]),
            businesses=businesses,
        ),
        "goods": figure(row["throughput"]),
        "businesses": figure(len(served)),
        "vessels": figure(row["vessels"]),
        "calls": figure(row["calls"]),
        "occupancy": percent(row["occupancy_share"]),
        "trips": figure(row["street_trips"]),
        "neighbours": _neighbours(row["id"], legs, calls),
        "classes": _classes(story, row),
    }


def _classes(story: Story, quay: Row) -> str:
    """The reach analysis may know more classes than the plan's fleet."""
    rows = story.results.reach.rows("satellites") if story.results.reach else []
    reaching = [row["vessel_class"] for row in rows if row["id"] == quay["id"] and row["reachable"]]
    in_fleet = filter(None, (quay["vessel_classes"] or "").split(", "))
    return ", ".join(map(fleet_name, dict.fromkeys([*reaching, *in_fleet]))) or NOTHING


def _neighbours(key: str, legs: Sequence[Row], calls: Sequence[Row]) -> str:
    if not calls:
        return tr("The quay is open, but no vessel calls on this day.")
    moored = tr(
        "Vessels lie here for {duration} in all, between {first} and {last}.",
        duration=duration(sum(call["end_min"] - call["start_min"] for call in calls)),
        first=clock(min(call["start_min"] for call in calls)),
        last=clock(max(call["end_min"] for call in calls)),
    )
    moves = [
        (leg[time], fleet_name(leg["vehicle_type"]))
        for leg in legs
        for end, time in (("from", "start_min"), ("to", "end_min"))
        if (leg[f"{end}_kind"], leg[f"{end}_id"]) == ("satellite", key)
    ]
    if not moves:
        return moored
    [(hour, most)] = Counter(int(minute // 60) for minute, _ in moves).most_common(1)
    by_type = Counter(name for _, name in moves).most_common()
    traffic = tr(
        "Street vehicles arrive or leave {n} times ({types}), at most {most} times in the hour from {hour}. "
        "Their trips add up to {km} km.",
        n=len(moves),
        types=", ".join(f"{name}: {figure(count)}" if len(by_type) > 1 else name for name, count in by_type),
        most=most,
        hour=clock(60 * hour),
        km=figure(total(legs, "length_m") / 1000),
    )
    return f"{moored} {traffic}"


def _timeline(story: Story, legs: Sequence[Row], calls: Sequence[Row]) -> Callable[[float, float], str]:
    accent = story.style.accent
    lanes = []
    for number, own in enumerate(grouped(legs, "vehicle").values(), start=1):
        trips = grouped(own, "trip").values()
        spans = [(min(leg["start_min"] for leg in trip), max(leg["end_min"] for leg in trip), accent) for trip in trips]
        lanes.append(Lane(tr("Worker {n}", n=number), spans))
    if len(lanes) > _MOST_WORKERS:
        lanes = [Lane(n_workers(len(lanes)), [span for lane in lanes for span in lane.spans])]
    key = [(tr("A vessel at the berth"), story.style.colour), (tr("A street trip"), accent)]
    return timeline([Lane(tr("Berth"), call_spans(story, calls)), *lanes], story.results.day, key)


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
        feature.setAttributes([number, *map(str, own.values())])  # QGIS 3.22 refuses a subclass of str
        present(sheets.dataProvider()).addFeature(feature)
    write_table(sheets, file, "quay_sheets")
    layer = open_table(file, "quay_sheets")
    layer.setName(tr("Catchment"))
    keep_texts_plain(layer)
    return layer


def _map(story: Story, coverage: QgsVectorLayer) -> Map:
    quays = story.results.quays
    is_this, of_this = (f""""{field}" = attribute(@atlas_feature, 'id')""" for field in ("id", "satellite"))

    marks = story.layer("satellites", tr("Quays"), '"open"', "sheet")
    redraw(
        marks,
        (tr("This quay"), is_this, dot(QUAY, 5.5, INK, 0.5)),
        (tr("Other quay"), "ELSE", dot(PAPER, 4, MUTED, 0.3)),
    )
    numbered(relabel(marks, {key: quay.short_name for key, quay in quays.items()}), story.quay_numbers)
    businesses = story.layer("customers", tr("Businesses it serves"), "", "sheet")
    routes = story.layer("street_routes", tr("Its street routes"), "", "sheet")
    canals = story.layer("canal_load", tr("Vessel routes"), "", "sheet")
    sailed = (tr("Limits known"), 'NOT "unverified"', stroke(VESSEL, 0.8))
    unverified = (tr("Unverified water"), '"unverified"', stroke(VESSEL, 0.8, dashed=True))
    catchment = redraw(coverage, ("", is_this, patch(translucent(HIGHLIGHT, 0.16), HIGHLIGHT)))
    layers = [
        marks,
        redraw(businesses, ("", of_this, dot(INK, 1.5, PAPER, 0.15))),
        redraw(routes, ("", of_this, stroke(VEHICLE, 0.45))),
        redraw(canals, sailed, unverified),
    ]
    return replace(story.map(layers, ground=[catchment]), follows_atlas=True)
