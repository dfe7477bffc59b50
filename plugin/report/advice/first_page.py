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
from ...catalogue.quantities import NOTHING, amount, figure, percent, signed
from ..appraisal import AppraisedOption
from ..content import Block, Heading, Map, Page, Strong, Subhead, Table, Text
from ..layout.map_layers import (
    dot,
    one_of,
    redraw,
    relabel,
    stroke,
)
from ..maps import with_overview
from ..words import n_businesses
from .briefing import Briefing

_MEASURES = (("heavy_km", "area"), ("street_km", "area"), ("co2_kg", "all"))
_MOST_ROWS = 12


def first_page(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    options = _options(briefing)
    blocks: list[Block] = [Text(_scope(briefing)), options, Text(f"{options.letter_caption}.", small=True)]
    blocks.append(Heading(tr("Why")))
    blocks += [Text(reason, bullet=True) for reason in appraisal.advice("reason")]
    if changes := appraisal.advice("change"):
        blocks += [Heading(tr("What would change the advice")), *(Text(text, bullet=True) for text in changes)]
    blocks += [Heading(tr("The rule")), *map(Text, appraisal.advice("rule"))]
    title = appraisal.advice("headline")[0].rstrip(".")
    return Page("advice", briefing.title, title, [blocks], _map(briefing), side_mm=160, in_letter=True)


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
    """Today's own figures, and under them how each of the others differs."""
    appraisal = briefing.appraisal
    today = appraisal.today
    header = [
        "",
        tr("Hours"),
        tr("Heavy traffic in the area"),
        tr("All traffic in the area"),
        tr("CO2e overall"),
        tr("Cost a year ({currency})", currency=briefing.meta["currency"]),
        tr("Likely range"),
    ]
    amounts = [briefing.amount(today, *measure) for measure in _MEASURES]
    rows = [[today.label, today.row["hours"], *amounts, figure(briefing.yearly_cost(today)), ""]]
    for role, heading in (("option", tr("The options")), ("reference", tr("Without boats"))):
        if own := appraisal.with_role(role):
            rows += [Subhead([heading, *[""] * (len(header) - 1)]), *(_row(briefing, one) for one in own)]
    caption = tr("Today's traffic and CO2e on one day and its cost in a year, and how the others differ from it")
    return Table(header, rows, text_columns=2, size=7, may_cut=len(rows) > _MOST_ROWS, letter_caption=caption)


def _row(briefing: Briefing, option: AppraisedOption) -> list[str]:
    verdict = briefing.appraisal.verdict(option)
    cost = [signed(verdict["gap_rounded"]), briefing.gap_range(option)]
    if not verdict["comparable"]:
        served = percent(briefing.appraisal.figure(option, "served_share")["value"])
        cost = [NOTHING, tr("delivers {share}", share=served)]
    row = [option.label, option.row["hours"], *(briefing.against_today(option, *one) for one in _MEASURES), *cost]
    return Strong(row) if option.key == briefing.meta.get("recommended") else row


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
    content = briefing.map(layers, tr("The area, the depot and the quays of the options"))
    routes = briefing.layer("canal_traffic", tr("Vessel routes"), featured, "overview")
    return with_overview(content, briefing.layers, appraisal.file, routes)
