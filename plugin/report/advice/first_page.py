"""The page that a councillor reads: what was looked at, what we advise, and what would change that."""

from __future__ import annotations

from ...catalogue.colours import (
    INK,
    PAPER,
    QUAY,
    VEHICLE,
    VESSEL,
)
from ...catalogue.messages import tr
from ...catalogue.quantities import amount
from ..content import Block, Heading, Map, Page, Table, Text
from ..layout.map_layers import (
    dot,
    one_of,
    redraw,
    relabel,
    stroke,
)
from ..words import n_businesses
from .briefing import Briefing


def first_page(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    blocks: list[Block] = [Text(_scope(briefing)), _options(briefing), Heading(tr("Why"))]
    blocks += [Text(reason, bullet=True) for reason in appraisal.advice("reason")]
    if changes := appraisal.advice("change"):
        blocks += [Heading(tr("What would change the advice")), *(Text(text, bullet=True) for text in changes)]
    blocks += [Heading(tr("The rule")), *map(Text, appraisal.advice("rule"))]
    title = appraisal.advice("headline")[0].rstrip(".")
    return Page("advice", briefing.title, title, [blocks], _map(briefing), side_mm=146, in_letter=True)


def _scope(briefing: Briefing) -> str:
    appraisal = briefing.appraisal
    return tr(
        "The appraisal covers {businesses} in {area}, which take about {load} a day. All goods start at {origin}.",
        businesses=n_businesses(briefing.meta["businesses"]),
        area=briefing.area_in_words,
        load=amount(appraisal.figure(appraisal.today, "demand")["rounded"], briefing.meta["unit"]),
        origin=briefing.meta["origin_name"] or briefing.meta["origin"],
    )


def _options(briefing: Briefing) -> Table:
    appraisal = briefing.appraisal
    header = [
        tr("Against today, {hours}", hours=appraisal.today.row["hours"]),
        tr("Hours"),
        tr("Heavy km in the area"),
        tr("All km in the area"),
        tr("CO2e overall"),
        tr("Cost a year ({currency}), and its range", currency=briefing.meta["currency"]),
    ]
    rows = [
        [
            option.label,
            option.row["hours"],
            briefing.against_today(option, "heavy_km", "area"),
            briefing.against_today(option, "street_km", "area"),
            briefing.against_today(option, "co2_kg", "all"),
            briefing.gap(option),
        ]
        for option in appraisal.with_role("option", "reference")
    ]
    return Table(
        header,
        rows,
        text_columns=2,
        size=7,
        may_cut=len(rows) > 7,
        letter_caption=tr("The options, and the ways that need no boat, against today"),
    )


def _map(briefing: Briefing) -> Map:
    """The quays of every option, and the routes of the one that comes first."""
    appraisal = briefing.appraisal
    featured = appraisal.featured
    options = appraisal.with_role("option")
    own = {row["id"] for row in appraisal.rows("quays", featured)}
    # A quay has a row for each option that uses it, and is drawn once.
    others = {row["id"]: row["fid"] for one in options for row in appraisal.rows("quays", one) if row["id"] not in own}
    other_quays = briefing.layers.get(
        appraisal.file, "quays", tr("Quay of another option"), one_of("fid", others.values())
    )
    relabel(redraw(other_quays, ("", "", dot(PAPER, 2.4, INK, 0.25))), briefing.quay_names, size=6)
    quays = briefing.layer("quays", tr("Quay of {option}", option=featured.quoted), featured)
    relabel(redraw(quays, ("", "", dot(QUAY, 3.4, INK, 0.25))), briefing.quay_names)
    businesses = redraw(briefing.layer("customers", tr("Business")), ("", "", dot(VEHICLE, 0.7)))
    sailed = briefing.layer("canal_traffic", tr("Vessels of {option}", option=featured.quoted), featured)
    redraw(sailed, ("", '"passages" > 0', stroke(VESSEL, 0.7)))
    layers = [quays, other_quays, briefing.depots([appraisal.today, *options]), businesses, sailed]
    return briefing.map(layers, tr("The area, the depot and the quays of the options"))
