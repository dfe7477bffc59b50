"""What each option costs, and who pays."""

from __future__ import annotations

from ...catalogue.colours import (
    MANY,
)
from ...catalogue.messages import tr
from ...catalogue.quantities import NOTHING, figure, roughly
from ..charts import Stack, stacks
from ..content import Block, Chart, Heading, Page, Table, Text
from ..results import grouped, total
from ..words import told
from .briefing import Briefing


def costs(briefing: Briefing) -> Page:
    left: list[Block] = [Heading(tr("A year's cost, by item")), _by_item(briefing)]
    note = tr(
        "The fee is what each delivery would have to bring in to cover the operator's and the city's costs. "
        "The subsidy, the city's costs included, is what is missing a year if carriers pay only what they save. "
        "The present value is the extra cost of {years} years, discounted at {rate}% a year.",
        years=briefing.meta["years"],
        rate=figure(100 * briefing.meta["discount_rate"]),
    )
    right: list[Block] = [_by_payer(briefing), _gaps(briefing), Text(note)]
    title = briefing.finding(_against_today(briefing))
    return Page("costs", tr("Cost, and who pays"), title, [left, right], widths=(3, 4), in_letter=True)


def _against_today(briefing: Briefing) -> str:
    featured = briefing.appraisal.featured
    gap = briefing.appraisal.verdict(featured)["gap_rounded"] or 0
    values = {
        "option": featured.quoted,
        "gap": briefing.money(abs(gap)),
        "today": briefing.money(briefing.yearly_cost(briefing.appraisal.today)),
    }
    if gap > 0:
        return tr("{option} costs about {gap} a year more than today's {today}", **values)
    if gap < 0:
        return tr("{option} costs about {gap} a year less than today's {today}", **values)
    return tr("{option} costs about as much as today's {today} a year", **values)


def _by_item(briefing: Briefing) -> Chart:
    appraisal = briefing.appraisal
    items = {row["item"]: told(row, "label") for row in appraisal.file.rows("costs") if row["per_year"]}
    entries = []
    for option in appraisal.planned:
        own = grouped(appraisal.rows("costs", option), "item")
        text = briefing.money(briefing.yearly_cost(option))
        entries.append(Stack(option.label, [total(own[item], "per_year") for item in items], text))
    return Chart("costs", stacks(entries, list(zip(items.values(), MANY))), 11 + 16 * len(entries), may_shrink=True)


def _by_payer(briefing: Briefing) -> Table:
    appraisal = briefing.appraisal
    payers = {row["payer"]: told(row, "payer_label") for row in appraisal.file.rows("costs")}
    rows = []
    for option in appraisal.planned:
        paid = briefing.by_payer(option)
        rows.append([option.label, *(figure(paid.get(payer, 0)) for payer in payers), figure(sum(paid.values()))])
    header = [tr("Who pays, a year ({currency})", currency=briefing.meta["currency"]), *payers.values(), tr("In all")]
    return Table(header, rows, may_cut=True, letter_caption=tr("A year's cost, by who pays it"))


def _gaps(briefing: Briefing) -> Table:
    """Of the references, only those that cost more: they are the other ways to buy the same relief."""
    appraisal = briefing.appraisal
    columns = {
        "break_even_fee": tr("Fee for a delivery"),
        "subsidy_per_year": tr("Subsidy a year"),
        "present_value": tr("Present value"),
        "cost_per_heavy_passage": tr("For each heavy passage avoided"),
        "cost_per_t_co2": tr("For each tonne of CO2e avoided"),
    }
    dearer = [one for one in appraisal.with_role("reference") if (appraisal.verdict(one)["gap_low"] or 0) > 0]
    rows = [
        [one.label, *(_price(appraisal.verdict(one)[name]) for name in columns)]
        for one in (*appraisal.with_role("option"), *dearer)
    ]
    header = [tr("Against today ({currency})", currency=briefing.meta["currency"]), *columns.values()]
    return Table(header, rows, may_cut=True, letter_caption=tr("What it takes to close the gap with today"))


def _price(value: float | None) -> str:
    if value is None:
        return NOTHING
    return figure(roughly(value, abs(value)), 2 if 0 < abs(value) < 10 else 0)
