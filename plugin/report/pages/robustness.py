"""How the plan holds under delays, closures and other water levels."""

from __future__ import annotations

from collections import Counter
from math import ceil

from ...cartography.result_file import Row
from ...catalogue.colours import GREY
from ...catalogue.kpis import KpiName
from ...catalogue.messages import tr
from ...catalogue.quantities import NOTHING, figure, percent
from ..charts import Bar, bars
from ..content import Block, Chart, Figures, Heading, Page, Table, Text
from ..results import name_of, named_values
from .story import Story

_WHAT_IF_KPIS: tuple[KpiName, ...] = ("vessels", "staff", "street_km", "cost")


def robustness(story: Story) -> list[Page]:
    stress = story.results.stress
    if stress is None:
        return []
    summary = named_values(stress.rows("summary"))
    if summary["p95_overrun_min"] < 0.5:
        title = tr("With random delays, the work still ends in time on 19 days in 20")
    else:
        late_min = round(summary["p95_overrun_min"])
        title = tr("With random delays, the work ends at most {minutes} min late on 19 days in 20", minutes=late_min)
    figures = [
        (percent(summary["on_time_share"]), tr("of days on time")),
        (figure(summary["mean_overrun_min"], 0), tr("minutes over, on average")),
        (figure(summary["p95_overrun_min"], 0), tr("minutes over, one day in twenty")),
    ]
    spreads = {name: percent(summary[name]) for name in ("sailing", "driving", "handling")}
    method: str = tr(
        "Each replay keeps the order of events. "
        "On average, sailing takes {sailing} longer, driving {driving} and handling {handling}.",
        **spreads,
    )
    if not story.results.scenario.get("on_time_share"):
        method += " " + tr("This plan keeps no reserve, so the smallest delay can make it late. Plan with one.")
    delays: list[Block] = [Figures(figures), Text(method), *_overruns(story, stress.rows("runs"))]
    quays = sorted(stress.rows("satellites"), key=lambda row: -row["p95_delay_min"])[:12]
    by_quay: list[Block] = []
    if quays:
        late = [(_quay_label(story, row), row["p95_delay_min"]) for row in quays]
        entries = [Bar(label, minutes, figure(minutes, 0), story.style.colour) for label, minutes in late]
        chart = Chart("delays", bars(entries), 8 * len(entries), may_shrink=True)
        by_quay = [Heading(tr("Minutes late at the quay, one day in twenty")), chart]
    cases = stress.rows("what_if")
    columns = [delays + by_quay, _what_if(story, cases)] if cases else [delays, by_quay]
    return [Page("robustness", tr("Robustness"), title, columns, widths=(2, 3))]


def _overruns(story: Story, runs: list[Row]) -> list[Block]:
    late = [run["overrun_min"] for run in runs if not run["on_time"]]
    if not late or max(late) <= 0:
        return []
    step = next((minutes for minutes in (5, 10, 15, 30, 60, 120) if max(late) <= 5 * minutes), ceil(max(late) / 5))
    counts = Counter(max(ceil(minutes / step), 1) for minutes in late)
    bins: list[tuple[str, int, str]] = [(tr("On time"), len(runs) - len(late), GREY)]
    bins += [(f"{(n - 1) * step}–{n * step}", counts[n], story.style.colour) for n in range(1, max(counts) + 1)]
    entries = [Bar(label, count, percent(count / len(runs)), colour) for label, count, colour in bins]
    return [Heading(tr("Share of days, by minutes over")), Chart("overruns", bars(entries), 7 * len(entries))]


def _quay_label(story: Story, row: Row) -> str:
    quay = story.results.quays.get(row["id"])
    return quay.label if quay else name_of(row)


def _what_if(story: Story, cases: list[Row]) -> list[Block]:
    """The plan as it is first, and then what harms it most."""

    def harm(case: Row) -> tuple[float, ...]:
        return case["kind"] != "as_planned", case["served_share"] or 0, -(case["cost"] or 0)

    rows = [
        [
            _case_name(case),
            tr("no plan") if case["error"] else percent(case["served_share"]),
            *(figure(case[field]) for field in _WHAT_IF_KPIS),
        ]
        for case in sorted(cases, key=harm)
    ]
    header = [tr("Planned again with"), *map(story.heading, ("served_share", *_WHAT_IF_KPIS))]
    return [Heading(tr("What if")), Table(header, rows, may_cut=True, size=8.5)]


def _case_name(case: Row) -> str:
    if case["kind"] == "water_level":
        return tr("Water level {level} m", level=figure(case["water_level_m"], 2))
    if case["kind"] in ("satellite", "canal"):
        name = name_of(case)
        return (
            tr("Quay closed: {name}", name=name)
            if case["kind"] == "satellite"
            else tr("Canal closed: {name}", name=name)
        )
    return tr("Nothing changed") if case["kind"] == "as_planned" else str(case["name"] or NOTHING)
