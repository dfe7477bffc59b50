"""What the city and its residents notice: weight on weak quays and bridges, and traffic by day and at night."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qgis.core import (
    QgsVectorLayer,
)

from ...cartography.result_file import Row
from ...catalogue.colours import (
    GAINS,
    HIGHLIGHT,
    LOSSES,
    VESSEL,
    VESSEL_LIGHT,
)
from ...catalogue.messages import tr
from ...catalogue.quantities import figure, percent, roughly
from ..appraisal import AppraisedOption
from ..content import Block, Page, Table, Text
from ..layout.map_layers import (
    redraw,
    stroke,
)
from ..results import peaks
from .briefing import Briefing

_MOST_LISTED = 5


def weak_assets(briefing: Briefing) -> list[Page]:
    appraisal = briefing.appraisal
    featured = appraisal.featured
    assets = [row for row in appraisal.rows("assets", featured) if row["in_area"]]
    if not assets:
        return []
    meaning: str = tr("Each passage counts with the weight of the vehicle and its load, once on every wall or bridge.")
    if briefing.meta["assets_assumed"]:
        meaning += " " + tr("The study lists no weak ones, so every street along the water and every bridge counts.")
    totals = [
        [
            one.label,
            *(
                figure(appraisal.figure(one, name, "area")["rounded"])
                for name in ("asset_tonnes", "asset_heavy_passages")
            ),
        ]
        for one in appraisal.planned
    ]
    header = [tr("A day, inside the area"), tr("Tonnes passing"), tr("Heavy passages")]
    caption = tr("Traffic over quay walls and bridges")
    blocks: list[Block] = [Text(meaning), Table(header, totals, may_cut=True, letter_caption=caption)]
    blocks += _ranked(briefing, tr("Most relieved: tonnes a day"), assets, "tonnes", -1)
    blocks += _ranked(briefing, tr("Most burdened: tonnes a day"), assets, "tonnes", 1)
    layers = [briefing.quays(featured), briefing.layer("assets", tr("Change in tonnes a day"), featured)]
    content = briefing.map(
        layers, tr("Weight on quay walls and bridges: {option} against today", option=featured.quoted)
    )
    return [
        Page(
            "weak quays",
            tr("Weak quays and bridges"),
            briefing.finding(_weight_change(briefing)),
            [blocks],
            content,
            side_mm=100,
            in_letter=True,
        )
    ]


def _weight_change(briefing: Briefing) -> str:
    appraisal = briefing.appraisal
    featured = appraisal.featured
    before, after = (appraisal.figure(one, "asset_tonnes", "area")["value"] for one in (appraisal.today, featured))
    if not before:
        load = briefing.amount(featured, "asset_tonnes", "area")
        return tr("{option} puts {load} a day on the area's quay walls and bridges", option=featured.quoted, load=load)
    values = {"option": featured.quoted, "share": percent(abs(after / before - 1))}
    if after > before:
        return tr("{option} puts {share} more weight on the area's quay walls and bridges", **values)
    return tr("{option} takes {share} of the weight off the area's quay walls and bridges", **values)


def traffic(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    featured = appraisal.featured
    streets = appraisal.rows("street_traffic", featured)
    title = tr(
        "{option} brings more traffic to {more} km of street, and less to {less} km",
        option=featured.quoted,
        more=_street_km(briefing, '"passages_change" >= 0.5'),
        less=_street_km(briefing, '"passages_change" <= -0.5'),
    )
    # The night is that of the option that is busiest then, which need not be the one that the page is about.
    nightly = max(
        appraisal.with_role("option"),
        key=lambda one: [appraisal.figure(one, "night_movements", scope)["value"] for scope in ("area", "all")],
    )
    busier = _ranked(briefing, tr("Streets with more vehicles a day"), streets, "passages", 1)
    sailed = appraisal.rows("canal_traffic", featured)
    blocks: list[Block] = [
        Text(tr("Streets and canals are counted at their busiest point, and only with these deliveries.")),
        *(replace(one, letter_caption=tr("The streets that get most extra traffic")) for one in busier),
        *_ranked(briefing, tr("Canals with more vessels a day"), sailed, "passages", 1),
        _nights(briefing),
    ]
    canals = briefing.layer("canal_traffic", tr("More vessels"), featured)
    redraw(canals, ("", '"passages_change" >= 0.5', stroke(VESSEL, 0.9)))
    layers = [briefing.quays(featured), canals, _change_layer(briefing)]
    if night := _busiest_at_night(briefing, nightly):
        blocks.append(night)
        layers[1:1] = _night_layers(briefing, nightly)
    section = tr("Who gets more traffic, and at night")
    return Page(
        "traffic", section, briefing.finding(title), [blocks], briefing.map(layers), side_mm=100, in_letter=True
    )


def _street_km(briefing: Briefing, condition: str) -> str:
    """By length, since not every city's streets have names to count by."""
    stretches = _change_layer(briefing).getFeatures(condition)
    km = sum(one.geometry().length() for one in stretches) / 1000
    return figure(roughly(km, km))


def _nights(briefing: Briefing) -> Block:
    appraisal = briefing.appraisal
    options = appraisal.with_role("today", "option")
    counts = [[appraisal.figure(one, name, "area") for name in ("night_movements", "night_visits")] for one in options]
    hours = briefing.meta["night_hours"]
    if not any(count["value"] for own in counts for count in own):
        return Text(tr("Neither today nor any option has a trip in the area at night, {hours}.", hours=hours))
    rows = [[one.label, *(figure(count["rounded"]) for count in own)] for one, own in zip(options, counts)]
    header = [tr("In the area, {hours}", hours=hours), tr("Trips"), tr("Deliveries")]
    return Table(header, rows, may_cut=True, letter_caption=tr("Inside the area, on an average night"))


def _change_layer(briefing: Briefing) -> QgsVectorLayer:
    layer = briefing.layer("street_traffic", tr("Street vehicles a day"), briefing.appraisal.featured, "change")
    return redraw(
        layer,
        (tr("Over 10 fewer"), '"passages_change" < -10', stroke(GAINS[2], 1.1)),
        (tr("Up to 10 fewer"), '"passages_change" >= -10 AND "passages_change" <= -0.5', stroke(GAINS[1], 0.5)),
        (tr("Up to 10 more"), '"passages_change" >= 0.5 AND "passages_change" <= 10', stroke(LOSSES[0], 0.5)),
        (tr("Over 10 more"), '"passages_change" > 10', stroke(LOSSES[2], 1.1)),
    )


def _busiest_at_night(briefing: Briefing, option: AppraisedOption) -> Table | None:
    ways = [
        (count, name, kind)
        for table, kind in (("street_traffic", tr("Street")), ("canal_traffic", tr("Canal")))
        for name, count in peaks(briefing.appraisal.rows(table, option), "night_passages").items()
    ]
    rows = [[name, kind, figure(count, 1)] for count, name, kind in sorted(ways, reverse=True)[:_MOST_LISTED]]
    header = [tr("At night with {option}", option=option.quoted), "", tr("Passages")]
    return Table(header, rows, text_columns=2, may_cut=True) if rows else None


def _night_layers(briefing: Briefing, option: AppraisedOption) -> list[QgsVectorLayer]:
    layers = []
    for table, title, colour in (
        ("street_traffic", tr("Vehicles at night"), HIGHLIGHT),
        ("canal_traffic", tr("Vessels at night"), VESSEL_LIGHT),
    ):
        layer = briefing.layer(table, title, option)
        layers.append(redraw(layer, ("", '"night_passages" > 0', stroke(colour, 0.5, dashed=True))))
    return layers


def _by_name(rows: Sequence[Row], field: str) -> list[tuple[str, float, float]]:
    """Each name with its value today and with the option."""
    before = peaks(rows, f"{field}_today")
    after = peaks(rows, field)
    return [(name, before.get(name, 0), after.get(name, 0)) for name in before | after]


def _ranked(briefing: Briefing, heading: str, rows: Sequence[Row], field: str, sign: int) -> list[Table]:
    """Those that gain most, or with a negative sign those that lose most."""
    moved = [one for one in _by_name(rows, field) if sign * (one[2] - one[1]) >= 0.5]
    moved.sort(key=lambda one: sign * (one[1] - one[2]))
    header = [heading, briefing.appraisal.today.label, briefing.appraisal.featured.label]
    cells = [[name, figure(before, 0), figure(after, 0)] for name, before, after in moved[:_MOST_LISTED]]
    return [Table(header, cells, may_cut=True)] if cells else []
