"""How the options differ, and what each changes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...cartography.result_file import Row
from ...catalogue.colours import (
    VEHICLE,
)
from ...catalogue.kpis import SHARE
from ...catalogue.messages import joined, mark, tr, tr_plural
from ...catalogue.quantities import NOTHING, figure, percent
from ..appraisal import Appraisal, AppraisedOption
from ..charts import Lane, timeline
from ..content import Block, Chart, Heading, Page, Subhead, Table, Text
from ..results import grouped
from ..words import told
from .briefing import Briefing

Spell = tuple[float, float]  # minutes

_MOST_COLUMNS = 9
_DAY_MIN = 1440
# Each with the scenario's keys that it stands for.
_TOPICS = {
    mark("how the goods travel"): {"system", "flow"},
    mark("their hours"): {"start", "window_hours", "window_covers", "water_hours", "street_hours"},
    mark("who takes part"): {"participation"},
    mark("how they use the quays"): {"satellites"},
    mark("their depots"): {"depots"},
    mark("their fleet"): {"vessels", "vessel_classes", "street", "street_vehicles", "trucks"},
    mark("what is closed"): {"closed"},
}
_WORK = {"vessel": ("vessel_routes", "loadings", "calls"), "vehicle": ("street_routes", "transfers", "visits")}
# The area comes first: what is saved overall may all be on the trucks' way there.
_IN_THE_AREA = ("heavy_km", "street_km", "asset_tonnes", "night_movements")
_OVERALL = ("cost", "co2_kg", "heavy_km", "street_km", "served_share", "satellites", "vessels", "staff")


def differences(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    options = appraisal.with_role("option")
    settings = grouped(appraisal.file.rows("differences"), "key")
    in_words = [[one.label, told(one.row, "description")] for one in appraisal.planned]
    in_words += [[one.label, _why_left_out(appraisal, one)] for one in appraisal.left_out]
    left: list[Block] = [Table([tr("Option"), tr("In short")], in_words, 2, letter_caption=tr("What was compared"))]
    right: list[Block] = []
    for shown in _in_groups(options):
        rows = []
        for own in settings.values():
            values = {row["option"]: told(row, "value") for row in own}
            cells = [told(own[0], "today_value"), *(values.get(one.key, "") for one in shown)]
            rows.append([told(own[0], "label"), *(cell or NOTHING for cell in cells)])
        header = [tr("Setting"), appraisal.today.label, *(one.label for one in shown)]
        right.append(Table(header, rows, text_columns=len(header)))
    right += _hours(briefing)
    return Page(
        "options",
        tr("How the options differ"),
        _what_differs(options, settings),
        [left, right],
        widths=(2, 3),
        in_letter=True,
    )


def _why_left_out(appraisal: Appraisal, option: AppraisedOption) -> str:
    if error := told(option.row, "error"):
        return tr("It could not be planned. {error}", error=error)
    if appraisal.is_today_again(option):
        return tr("This is how the goods arrive today, so it has no figures of its own.")
    return tr("It can deliver none of the goods here, so it has no figures.")


def _what_differs(options: Sequence[AppraisedOption], settings: Mapping[str, list[Row]]) -> str:
    keys = {one.key for one in options}
    differing = {
        key.partition(".")[0]
        for key, own in settings.items()
        if len({row["value"] for row in own if row["option"] in keys}) > 1
    }
    topics = [tr(topic) for topic, own in _TOPICS.items() if differing & own]
    if differing.difference(*_TOPICS.values()):
        topics.append(tr("their rules"))
    if topics:
        return tr("The options differ in {topics}", topics=joined(topics))
    return tr_plural("{count} option was compared with today", "{count} options were compared with today", len(options))


def _in_groups(options: Sequence[AppraisedOption]) -> list[Sequence[AppraisedOption]]:
    return [options[first : first + _MOST_COLUMNS] for first in range(0, len(options), _MOST_COLUMNS)]


def _hours(briefing: Briefing) -> list[Block]:
    """From the plans of the busiest day: when the work really happens, which may be less than the hours allow."""
    key = [(tr("Vessels at work"), briefing.style.colour), (tr("Street vehicles at work"), VEHICLE)]
    work = []
    for option in briefing.appraisal.with_role("today", "option"):
        label = option.label
        for (mover, tables), (_, colour) in zip(_WORK.items(), key):
            rows = [row for plan in briefing.appraisal.whole_day(option) for name in tables for row in plan.rows(name)]
            if spells := _busy_spells([row for row in rows if row[mover]]):
                work.append((label, spells, colour))
                label = ""
    if not work:
        return []
    first = 60 * (min(spells[0][0] for _, spells, _ in work) // 60)
    lanes = [
        Lane(label, [(*part, colour) for spell in spells for part in _on_one_clock(spell, first)])
        for label, spells, colour in work
    ]
    chart = Chart("option_hours", timeline(lanes, (first, first + 60), key), 11 + 5.5 * len(lanes), may_shrink=True)
    return [Heading(tr("When the work is done, on the busiest day")), chart]


def _busy_spells(rows: Sequence[Row]) -> list[Spell]:
    spells: list[Spell] = []
    for start, end in sorted((row["start_min"], row["end_min"]) for row in rows):
        if spells and start <= spells[-1][1] + 5:  # a shorter pause would not show
            spells[-1] = (spells[-1][0], max(spells[-1][1], end))
        else:
            spells.append((start, end))
    return spells


def _on_one_clock(spell: Spell, first: float) -> list[Spell]:
    """Within the 24 hours from ``first``, so that the morning after a night stands under the other mornings."""
    start, end = spell
    last = first + _DAY_MIN
    parts = [(start, min(end, last)), (max(start, last) - _DAY_MIN, min(end - _DAY_MIN, last))]
    return [part for part in parts if part[0] < part[1]]


def effects(briefing: Briefing) -> Page:
    appraisal = briefing.appraisal
    blocks: list[Block] = []
    for shown in _in_groups(appraisal.planned):
        rows = [
            *(_figure_row(appraisal, shown, name, "area") for name in _IN_THE_AREA),
            Subhead([tr("A day, overall"), *[""] * len(shown)]),
            *(_figure_row(appraisal, shown, name, "all") for name in _OVERALL),
        ]
        blocks.append(Table([tr("A day, inside the area"), *(one.label for one in shown)], rows))
    note = tr(
        "In brackets is the range that holds {share} of the cases. Figures are the mean of the days that "
        "were planned, and fleets the largest of any day. Businesses that do not take part are counted too.",
        share=percent(briefing.meta["range_share"]),
    )
    featured = appraisal.featured
    title = tr(
        "{option} against today: street km {inside} inside the area, and {overall} overall",
        option=featured.quoted,
        inside=briefing.against_today(featured, "street_km", "area"),
        overall=briefing.against_today(featured, "street_km", "all"),
    )
    return Page("effects", tr("What each option changes"), briefing.finding(title), [[*blocks, Text(note, small=True)]])


def _figure_row(appraisal: Appraisal, options: Sequence[AppraisedOption], name: str, scope: str) -> list[str]:
    rows = [appraisal.figure(option, name, scope) for option in options]
    label = told(rows[0], "label")
    unit = rows[0]["unit"]
    if unit == SHARE:
        return [label, *(percent(row["value"]) for row in rows)]
    return [tr("{label} ({unit})", label=label, unit=unit) if unit else label, *map(_with_range, rows)]


def _with_range(row: Row) -> str:
    low = figure(row["rounded_low"])
    high = figure(row["rounded_high"])
    return figure(row["rounded"]) if low == high else f"{figure(row['rounded'])}\n({low}–{high})"
