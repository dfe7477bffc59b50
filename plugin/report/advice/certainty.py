"""How sure we are, and what the appraisal assumes."""

from __future__ import annotations

from collections.abc import Sequence

from ...cartography.result_file import Row
from ...catalogue.colours import (
    GAIN,
    GREY,
)
from ...catalogue.messages import number, tr, tr_plural
from ...catalogue.quantities import NOTHING, figure, percent, roughly, spoken_unit
from ..appraisal import AppraisedOption
from ..charts import Span, spans
from ..content import Block, Chart, Heading, Page, Table, Text
from ..words import long_date, told
from .briefing import Briefing

PROPOSAL_FILE = "proposal.json"
_MOST_FACTORS = 7
_LONGEST_REPEATED = 30


def certainty(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    title = _how_often(appraisal.featured, appraisal.verdict(appraisal.featured))
    ranked = [one for one in appraisal.with_role("option", "reference") if appraisal.verdict(one)["comparable"]]
    left = [*_ranges(briefing, ranked), *_chances(briefing, ranked)]
    right = _factors(briefing)
    if caveats := appraisal.advice("caveat"):
        right += [Heading(tr("Bear in mind")), *(Text(text, bullet=True) for text in caveats)]
    return Page(
        "certainty", tr("How sure we are"), briefing.finding(title), [left, right], widths=(9, 10), in_letter=True
    )


def _how_often(option: AppraisedOption, verdict: Row) -> str:
    chance = verdict["chance_cheaper"] or 0
    is_dearer = (verdict["gap_per_year"] or 0) > 0
    values = {"option": option.quoted, "share": percent(1 - chance if is_dearer else chance)}
    if is_dearer:
        return tr("{option} is dearer than today in {share} of the cases that we tried", **values)
    return tr("{option} is cheaper than today in {share} of the cases that we tried", **values)


def _ranges(briefing: Briefing, options: Sequence[AppraisedOption]) -> list[Block]:
    entries = []
    for option in options:
        row = briefing.appraisal.verdict(option)
        colour = GAIN if option.row["role"] == "option" else GREY
        entries.append(
            Span(option.label, row["gap_low"], row["gap_per_year"], row["gap_high"], briefing.gap_range(option), colour)
        )
    if not entries:
        return []
    heading = tr("Cost a year against today ({currency})", currency=briefing.meta["currency"])
    return [
        Heading(heading),
        Chart("ranges", spans(entries, tr("cheaper"), tr("dearer")), 5 + 8 * len(entries), may_shrink=True),
    ]


def _chances(briefing: Briefing, options: Sequence[AppraisedOption]) -> list[Block]:
    fields = ("chance_cheaper", "chance_less_heavy", "chance_less_co2")
    rows = [[one.label, *(percent(briefing.appraisal.verdict(one)[name]) for name in fields)] for one in options]
    header = [tr("Share of the cases"), tr("Cheaper"), tr("Less heavy traffic"), tr("Less CO2e")]
    method = tr_plural(
        "Each case draws from {count} planned day, the noise of the search, and the range of every uncertain input.",
        "Each case draws from {count} planned days, the noise of the search, and the range of every uncertain input.",
        briefing.meta["days"],
    )
    table = Table(header, rows, may_cut=True, letter_caption=tr("How often each does better than today"))
    return [Text(method), table] if rows else [Text(method)]


def _factors(briefing: Briefing) -> list[Block]:
    featured = briefing.appraisal.featured
    own = [row for row in briefing.appraisal.rows("sensitivity", featured) if row["figure"] == "cost" and row["effect"]]
    rows = [
        [
            _with_unit(row),
            figure(row["value"]),
            _range(row),
            _about(row["effect"]),
            _about(row["turns_at"]),
        ]
        for row in sorted(own, key=lambda row: row["rank"])[:_MOST_FACTORS]
    ]
    effect = tr("Moves the gap by ({currency})", currency=briefing.meta["currency"])
    table = Table(
        [tr("Input"), tr("We took"), tr("Likely range"), effect, tr("Ties with today at")], rows, may_cut=True
    )
    return [Heading(tr("What matters most for {option}", option=featured.quoted)), table] if rows else []


def _range(row: Row) -> str:
    return NOTHING if row["low"] is None else f"{_about(row['low'])}–{_about(row['high'])}"


def _about(value: float | None) -> str:
    return NOTHING if value is None else figure(roughly(value, abs(value)))


def _stated(row: Row) -> str:
    """The table holds numbers as text, among other values."""
    try:
        return number(float(row["value"]), ",.10g")
    except (TypeError, ValueError):
        return told(row, "value")


def _with_unit(row: Row) -> str:
    label = told(row, "label")
    return f"{label}, {spoken_unit(row['unit'])}" if row["unit"] else label


def assumed(briefing: Briefing) -> Page:
    """For the annex."""
    appraisal = briefing.appraisal
    labels = {one.key: one.label for one in (*appraisal.planned, *appraisal.left_out)}

    def of_option(row: Row, text: str) -> str:
        return f"{labels[row['option']]}: {text}" if row["option"] else text

    rows = [
        [
            of_option(row, _with_unit(row)),
            _stated(row),
            _range(row),
            told(row, "source"),
        ]
        for row in appraisal.file.rows("assumptions")
    ]
    for row, above in reversed(list(zip(rows[1:], rows))):
        if row[-1] == above[-1] and len(row[-1]) > _LONGEST_REPEATED:
            row[-1] = tr("As above.")
    meta = briefing.meta
    run = [
        [tr("Study"), meta["study"]],
        [tr("Its fingerprint"), meta["study_fingerprint"]],
        [tr("Appraisal file"), appraisal.file.path.name],
        [tr("Planned on"), long_date(meta["created"])],
        [tr("Engine version"), meta["engine_version"]],
        [tr("Method"), meta["method"]],
    ]
    side: list[Block] = [Heading(tr("To repeat the run")), Table([tr("Setting"), tr("Value")], run, 2)]
    side.append(Text(tr("The proposal is in {file}, among this report's files.", file=PROPOSAL_FILE), small=True))
    if count := len(appraisal.file.rows("warnings")):
        warned = tr_plural(
            "Planning gave {count} warning. The appraisal file and its workbook list it.",
            "Planning gave {count} warnings. The appraisal file and its workbook list them.",
            count,
        )
        side.append(Text(warned, small=True))
    table = Table([tr("Setting"), tr("Value"), tr("Likely range"), tr("Source")], rows, text_columns=4, size=7)
    return Page(
        "assumed",
        tr("Assumptions, and how to repeat the run"),
        tr("What the appraisal rests on"),
        [[table], side],
        widths=(3, 1),
    )
