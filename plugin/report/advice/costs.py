"""What each option costs, and who pays."""

from __future__ import annotations

from collections.abc import Mapping

from ...catalogue.colours import (
    MANY,
)
from ...catalogue.messages import tr
from ...catalogue.quantities import NOTHING, figure, roughly
from ..appraisal import TODAY, AppraisedOption
from ..charts import Stack, stacks
from ..content import Block, Chart, Heading, Page, Table, Text
from ..results import grouped, total
from ..words import told
from .briefing import Briefing


def costs(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    featured = appraisal.featured
    yearly = {one.key: total(appraisal.rows("costs", one), "per_year") for one in appraisal.planned}
    title = tr(
        "{option} costs about {cost} a year, against {today} today",
        option=featured.quoted,
        cost=briefing.money(_rounded(briefing, featured, yearly[featured.key])),
        today=briefing.money(_rounded(briefing, appraisal.today, yearly[TODAY])),
    )
    left: list[Block] = [Heading(tr("A year's cost, by item")), _by_item(briefing, yearly)]
    note = tr(
        "The fee is what each delivery would have to bring in for the operator to break even. The subsidy is what is "
        "missing a year if carriers pay only what they save. The present value is the extra cost of {years} years, "
        "discounted at {rate}% a year.",
        years=briefing.meta["years"],
        rate=figure(100 * briefing.meta["discount_rate"]),
    )
    right: list[Block] = [_by_payer(briefing), _gaps(briefing), Text(note)]
    return Page(
        "costs", tr("Cost, and who pays"), briefing.finding(title), [left, right], widths=(5, 6), in_letter=True
    )


def _rounded(briefing: Briefing, option: AppraisedOption, per_year: float) -> float:
    cost = briefing.appraisal.figure(option, "cost")
    return roughly(per_year, (cost["high"] - cost["low"]) * briefing.meta["days_per_year"])


def _by_item(briefing: Briefing, yearly: Mapping[str, float]) -> Chart:
    appraisal = briefing.appraisal
    items = {row["item"]: told(row, "label") for row in appraisal.file.rows("costs") if row["per_year"]}
    entries = []
    for option in appraisal.planned:
        own = grouped(appraisal.rows("costs", option), "item")
        text = briefing.money(_rounded(briefing, option, yearly[option.key]))
        entries.append(Stack(option.label, [total(own[item], "per_year") for item in items], text))
    return Chart("costs", stacks(entries, list(zip(items.values(), MANY))), 11 + 16 * len(entries), may_shrink=True)


def _by_payer(briefing: Briefing) -> Table:
    appraisal = briefing.appraisal
    payers = {row["payer"]: told(row, "payer_label") for row in appraisal.file.rows("costs")}
    rows = []
    for option in appraisal.planned:
        own = grouped(appraisal.rows("costs", option), "payer")
        sums = [total(own[payer], "per_year") for payer in payers]
        rows.append([option.label, *(figure(roughly(one, one)) for one in sums)])
    first = tr("Who pays, a year ({currency})", currency=briefing.meta["currency"])
    return Table([first, *payers.values()], rows, may_cut=True, letter_caption=tr("A year's cost, by who pays it"))


def _gaps(briefing: Briefing) -> Table:
    columns = {
        "break_even_fee": tr("Fee for a delivery"),
        "subsidy_per_year": tr("Subsidy a year"),
        "present_value": tr("Present value"),
        "cost_per_heavy_passage": tr("For each heavy passage avoided"),
        "cost_per_t_co2": tr("For each tonne of CO2e avoided"),
    }
    rows = []
    for option in briefing.appraisal.with_role("option"):
        values = [briefing.appraisal.verdict(option)[name] for name in columns]
        rows.append([option.label, *(NOTHING if one is None else figure(roughly(one, abs(one))) for one in values)])
    header = [tr("Against today ({currency})", currency=briefing.meta["currency"]), *columns.values()]
    return Table(header, rows, may_cut=True, letter_caption=tr("What it takes to close the gap with today"))
