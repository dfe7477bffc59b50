"""An appraisal's tables, each with a column for every option."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable

from ...cartography.result_file import Row
from ...catalogue.colours import GAIN, GREY, LOSS
from ...catalogue.kpis import KPI_NAMED, SHARE
from ...catalogue.messages import tr
from ...catalogue.quantities import NOTHING, figure, percent, roughly, signed
from ..tables import Cell, Cells
from .appraisal_file import TODAY, AppraisalFile, text_of

# Each with its scope. What happens in the area comes first: that is what the council is asked about.
_FIGURES = (
    ("cost", "all"),
    ("heavy_km", "area"),
    ("street_km", "area"),
    ("asset_tonnes", "area"),
    ("night_movements", "area"),
    ("co2_kg", "all"),
    ("served_share", "all"),
    ("vessels", "all"),
    ("satellites", "all"),
    ("staff", "all"),
)


def figure_label(appraisal: AppraisalFile, name: str, scope: str) -> str:
    rows = (appraisal.figure_row(option, scope, name) for option in appraisal.options)
    row = next(filter(None, rows), None)
    if row is None:
        return ""
    label = tr("{label} in the area", label=text_of(row, "label")) if scope == "area" else text_of(row, "label")
    return label if row["unit"] in (None, "", SHARE) else tr("{label} ({unit})", label=label, unit=tr(row["unit"]))


def figure_rows(appraisal: AppraisalFile) -> list[Cells]:
    def line(label: str, cell: Callable[[str], Cell]) -> Cells:
        return [label, *map(cell, appraisal.options)]

    gap = tr("Extra cost a year ({currency})", currency=appraisal.meta["currency"])
    rows = [
        line(gap, lambda option: _gap(appraisal, option)),
        line(tr("Chance of being cheaper"), lambda option: _chance(appraisal, option)),
    ]
    for name, scope in _FIGURES:
        if label := figure_label(appraisal, name, scope):
            rows.append([label, *(_figure(appraisal, option, scope, name) for option in appraisal.options)])
    return rows


def cost_rows(appraisal: AppraisalFile) -> list[Cells]:
    """A year's cost by item, in all, and by who pays."""
    costs = appraisal.file.rows("costs")
    headings: tuple[tuple[Callable[[Row], str], str], ...] = (
        (lambda cost: text_of(cost, "label"), ""),
        (lambda cost: tr("Total"), GREY),
        (lambda cost: tr("Paid by: {payer}", payer=text_of(cost, "payer_label")), ""),
    )
    rows: list[Cells] = []
    for heading_of, tint in headings:
        sums: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(appraisal.options, 0))
        for cost in costs:
            sums[heading_of(cost)][cost["option"]] += cost["per_year"]
        for heading, by_option in sums.items():
            if any(by_option.values()):
                texts = [heading, *(figure(roughly(total) or None, 0) for total in by_option.values())]
                rows.append([Cell(text, text, tint) for text in texts])
    return rows


def difference_rows(appraisal: AppraisalFile) -> list[Cells]:
    labels: dict[str, str] = {}
    values: dict[tuple[str, str], str] = {}
    for row in appraisal.file.rows("differences"):
        labels[row["key"]] = text_of(row, "label")
        values[row["key"], row["option"]] = text_of(row, "value")
        values.setdefault((row["key"], TODAY), text_of(row, "today_value"))
    return [[label, *(values.get((key, one), "") for one in appraisal.options)] for key, label in labels.items()]


def _span(low: str, high: str) -> str:
    return tr("{low} to {high}", low=low, high=high)


def _gap(appraisal: AppraisalFile, option: str) -> Cell:
    if error := text_of(appraisal.options[option], "error"):
        return Cell(tr("failed"), error, LOSS)
    verdict = appraisal.verdicts.get(option)
    if verdict is None:
        return Cell(NOTHING)
    sentence = text_of(verdict, "sentence")
    if not verdict["comparable"] or verdict["gap_rounded"] is None:
        return Cell(tr("not ranked"), sentence)
    low, high = verdict["gap_low"], verdict["gap_high"]
    span = _span(_thousands(roughly(low, high - low)), _thousands(roughly(high, high - low)))
    tint = GAIN if high < 0 else LOSS if low > 0 else ""
    return Cell(f"{signed(verdict['gap_rounded'], 0)}\n{span}", sentence, tint)


def _thousands(value: float) -> str:
    """Two yearly sums must fit in one cell."""
    return tr("{thousands}k", thousands=signed(value / 1000)) if abs(value) >= 1000 else signed(value, 0)


def _chance(appraisal: AppraisalFile, option: str) -> Cell:
    verdict = appraisal.verdicts.get(option)
    if verdict is None or not verdict["comparable"]:
        return Cell(NOTHING)
    return Cell(percent(verdict["chance_cheaper"]), text_of(verdict, "sentence"))


def _figure(appraisal: AppraisalFile, option: str, scope: str, name: str) -> Cell:
    own = appraisal.figure(option, scope, name)
    if own is None:
        return Cell(NOTHING)
    kpi = KPI_NAMED.get(name)
    if kpi is not None and kpi.unit == SHARE:
        share = (appraisal.figure_row(option, scope, name) or {})["value"]
        return Cell(percent(share))
    text = figure(own.value)
    if own.low != own.high and (kpi is None or kpi.adds_up):  # a fleet is that of the worst day
        text += "\n" + _span(figure(own.low), figure(own.high))
    today = appraisal.figure(TODAY, scope, name)
    # Whoever delivers less also drives and spends less, which is no merit.
    is_judged = bool(appraisal.verdicts.get(option, {}).get("comparable")) and (
        kpi is None or (kpi.better and kpi.adds_up)
    )
    if today is None or not is_judged:
        return Cell(text)
    if own.high < today.low:
        return Cell(f"▼ {text}", tr("Clearly less than today."), GAIN)
    if own.low > today.high:
        return Cell(f"▲ {text}", tr("Clearly more than today."), LOSS)
    return Cell(text, tr("Its range overlaps that of today."))
