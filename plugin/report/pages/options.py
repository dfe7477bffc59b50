"""The plan beside the baseline and the other options."""

from __future__ import annotations

from ...catalogue.colours import GREY
from ...catalogue.kpis import KpiName
from ...catalogue.messages import tr
from ...catalogue.quantities import figure, percent
from ..charts import Bar, bars
from ..content import Block, Chart, Heading, Page, Table, Text
from ..results import BASELINE, THE_PLAN
from ..words import n_businesses
from .story import Story

_MOST_COLUMNS = 6
_CHARTED: tuple[KpiName, ...] = ("cost_per_unit", "co2_kg", "street_km", "heavy_km")
_LISTED: tuple[KpiName, ...] = (
    *("served", "served_share", "satellites", "vessels", "staff", "road_trips", "street_km", "heavy_km"),
    *("street_tonne_km", "road_wear", "water_km", "energy_kwh", "co2_kg", "nox_kg", "cost", "cost_per_unit"),
)


def options(story: Story) -> list[Page]:
    results = story.results
    if results.comparison is None:
        return []
    names = _names(story)
    numbers = range(1, len(names) + 1)
    figures = [{kpi: row["per_day"] for kpi, row in results.compared_kpis(number).items()} for number in numbers]
    title = _finding(story, names, figures)
    ours = results.compared.index(results.plan)
    tables: list[Block] = []
    for first in range(0, len(names), _MOST_COLUMNS):
        shown = numbers[first : first + _MOST_COLUMNS]
        rows = [[story.heading(kpi), *(_cell(story, number, kpi) for number in shown)] for kpi in _LISTED]
        tables.append(
            Table(
                [tr("For one day"), *(names[number - 1] for number in shown)],
                rows,
                size=8.5,
                letter_caption=tr("The plans side by side"),
            )
        )
    charts: list[Block] = []
    for kpi in _CHARTED:
        entries = [
            Bar(name, own[kpi] or 0, _value(kpi, own[kpi]), story.style.colour if at == ours else GREY)
            for at, (name, own) in enumerate(zip(names, figures))
        ]
        charts += [Heading(story.heading(kpi)), Chart(f"options_{kpi}", bars(entries), min(9.5 * len(names), 31))]
    return [
        Page("options", tr("Options"), title, [[*tables, *_notes(story, names)], charts], widths=(3, 2), in_letter=True)
    ]


def _finding(story: Story, names: list[str], figures: list[dict[str, float]]) -> str:
    results = story.results
    places = range(len(names))
    is_unranked = any(results.outcome(at + 1)["verdict"] == "incomparable" for at in places)
    if is_unranked or not all(own["served"] for own in figures):
        volumes = [own["served"] for own in figures]
        if story.load(min(volumes)) == story.load(max(volumes)):
            return tr("The options were planned on different terms, so their totals cannot be ranked")
        return tr(
            "The options serve from {least} to {most} a day, so their totals cannot be ranked",
            least=story.load(min(volumes)),
            most=story.load(max(volumes)),
        )
    cheapest = min(places, key=lambda at: figures[at]["cost_per_unit"])
    return tr(
        "Cheapest per {unit}: {cheapest}, at {cost}. Least CO2e per {unit}: {cleanest}",
        unit=results.scenario["unit"],
        cheapest=names[cheapest],
        cost=story.money(figures[cheapest]["cost_per_unit"], 2),
        cleanest=names[min(places, key=lambda at: figures[at]["co2_kg"] / figures[at]["served"])],
    )


def _names(story: Story) -> list[str]:
    """Each goes by its system, and by its own name too where that is not enough."""
    results = story.results
    systems = [story.system_of(file) for file in story.results.compared]
    names = []
    for number, (file, system) in enumerate(zip(results.compared, systems), start=1):
        own = f"{system} ({results.outcome(number)['name']})" if systems.count(system) > 1 else system
        names.append(tr("This plan") if file is results.plan else own)
    return names


def _value(kpi: KpiName, value: float) -> str:
    if kpi == "cost_per_unit":
        return figure(value or None, 2)  # nothing served has no price
    return percent(value) if kpi == "served_share" else figure(value)


def _cell(story: Story, number: int, kpi: KpiName) -> str:
    row = story.results.compared_kpis(number)[kpi]
    value = _value(kpi, row["per_day"])
    return f"* {value}" if row["within_noise"] and row["difference"] else value


def _notes(story: Story, names: list[str]) -> list[Block]:
    results = story.results
    notes: list[Block] = []
    outcome = results.outcome(THE_PLAN if results.baseline else BASELINE)
    if (turns := outcome["break_even_kwh_per_km"]) is not None:
        values = {"used": figure(outcome["vessel_kwh_per_km"], 2), "turns": figure(turns, 2)}
        if turns < 0:
            text = tr(
                "The vessels are taken to use {used} kWh/km. "
                "Even at zero the plan would emit more CO2e than the baseline.",
                **values,
            )
        else:
            text = tr(
                "The vessels are taken to use {used} kWh/km. "
                "Below {turns} kWh/km the plan emits less CO2e than the baseline, and above it more.",
                **values,
            )
        notes += [Heading(tr("Where the verdict on CO2e turns")), Text(text)]
    rows = results.comparison.rows("kpis") if results.comparison else []
    small = []
    if any(row["within_noise"] and row["difference"] for row in rows):
        small.append(tr("* The difference from the first column is within the noise of the search."))
    for number, name in enumerate(names, start=1):
        if differing := results.outcome(number)["orders_differing"]:
            text = tr(
                "{name} serves other orders than the first column. They differ at {businesses}.",
                name=name,
                businesses=n_businesses(differing),
            )
            small.append(text)
    return notes + ([Text("\n".join(small), small=True)] if small else [])
