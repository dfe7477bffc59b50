"""How the plan holds under delays, closures and other water levels."""

from __future__ import annotations

from collections import Counter
from math import ceil

from ...cartography.result_file import Row
from ..charts import Bar, bars
from ..content import Block, Chart, Figures, Heading, Page, Table, Text
from ..house_style import GREY
from ..results import name_of, named_values
from ..words import NOTHING
from .story import Story


def robustness(story: Story) -> list[Page]:
    say = story.say
    stress = story.results.stress
    if stress is None:
        return []
    summary = named_values(stress.rows("summary"))
    title = say(
        "With random delays, {share} of {runs} replayed days end inside the window",
        share=say.percent(summary["on_time_share"]),
        runs=summary["runs"],
    )
    figures = [
        (say.percent(summary["on_time_share"]), say("of days on time")),
        (say.number(summary["mean_overrun_min"], 0), say("minutes over, on average")),
        (say.number(summary["p95_overrun_min"], 0), say("minutes over, one day in twenty")),
    ]
    spreads = {name: say.percent(summary[name]) for name in ("sailing", "driving", "handling")}
    method = say(
        "Each replay keeps the order of events. "
        "On average, sailing takes {sailing} longer, driving {driving} and handling {handling}.",
        **spreads,
    )
    delays: list[Block] = [Figures(figures), Text(method), *_overruns(story, stress.rows("runs"))]
    quays = sorted(stress.rows("satellites"), key=lambda row: -row["p95_delay_min"])[:12]
    by_quay: list[Block] = []
    if quays:
        late = [(_quay_label(story, row), row["p95_delay_min"]) for row in quays]
        entries = [Bar(label, minutes, say.number(minutes, 0), story.style.colour) for label, minutes in late]
        chart = Chart("delays", bars(entries), 8 * len(entries), may_shrink=True)
        by_quay = [Heading(say("Minutes late at the quay, one day in twenty")), chart]
    cases = stress.rows("what_if")
    columns = [delays + by_quay, _what_if(story, cases)] if cases else [delays, by_quay]
    return [Page("robustness", say("Robustness"), title, columns, widths=(2, 3))]


def _overruns(story: Story, runs: list[Row]) -> list[Block]:
    say = story.say
    late = [run["overrun_min"] for run in runs if not run["on_time"]]
    if not late or max(late) <= 0:
        return []
    step = next((minutes for minutes in (5, 10, 15, 30, 60, 120) if max(late) <= 5 * minutes), ceil(max(late) / 5))
    counts = Counter(max(ceil(minutes / step), 1) for minutes in late)
    bins = [(say("On time"), len(runs) - len(late), GREY)]
    bins += [(f"{(n - 1) * step}–{n * step}", counts[n], story.style.colour) for n in range(1, max(counts) + 1)]
    entries = [Bar(label, count, say.percent(count / len(runs)), colour) for label, count, colour in bins]
    return [Heading(say("Share of days, by minutes over")), Chart("overruns", bars(entries), 7 * len(entries))]


def _quay_label(story: Story, row: Row) -> str:
    quay = story.results.quays.get(row["id"])
    return quay.label if quay else name_of(row)


def _what_if(story: Story, cases: list[Row]) -> list[Block]:
    """The plan as it is first, and then what harms it most."""
    say = story.say

    def harm(case: Row) -> tuple[float, ...]:
        return case["kind"] != "as_planned", case["served_share"] or 0, -(case["cost"] or 0)

    rows = [
        [
            _case_name(story, case),
            say("no plan") if case["error"] else say.percent(case["served_share"]),
            *(say.number(case[field]) for field in ("vessels", "staff", "street_km", "cost")),
        ]
        for case in sorted(cases, key=harm)
    ]
    cost = say("Cost ({currency})", currency=story.results.scenario["currency"])
    header = [say("Planned again with"), say("Served"), say("Vessels"), say("Street staff"), say("Street km"), cost]
    return [Heading(say("What if")), Table(header, rows, may_cut=True, size=8.5)]


def _case_name(story: Story, case: Row) -> str:
    say = story.say
    if case["kind"] == "water_level":
        return say("Water level {level} m", level=say.number(case["water_level_m"], 2))
    if case["kind"] in ("satellite", "canal"):
        name = name_of(case)
        return (
            say("Quay closed: {name}", name=name)
            if case["kind"] == "satellite"
            else say("Canal closed: {name}", name=name)
        )
    return say("Nothing changed") if case["kind"] == "as_planned" else str(case["name"] or NOTHING)
