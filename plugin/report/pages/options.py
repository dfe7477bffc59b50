"""The plan beside the baseline and the other options."""

from __future__ import annotations

from ..charts import Bar, bars
from ..content import Block, Chart, Heading, Page, Table, Text
from ..house_style import GREY
from ..results import BASELINE, THE_PLAN
from .story import Story

_MOST_COLUMNS = 6


def options(story: Story) -> list[Page]:
    say = story.say
    results = story.results
    if results.comparison is None:
        return []
    names = _names(story)
    numbers = range(1, len(names) + 1)
    figures = [{kpi: row["per_day"] for kpi, row in results.compared_kpis(number).items()} for number in numbers]
    title = _finding(story, names, figures)
    measures = _measures(story)
    ours = results.compared.index(results.plan)
    tables: list[Block] = []
    for first in range(0, len(names), _MOST_COLUMNS):
        shown = numbers[first : first + _MOST_COLUMNS]
        rows = [[label, *(_cell(story, number, kpi) for number in shown)] for kpi, label in measures.items()]
        tables.append(
            Table(
                [say("For one day"), *(names[number - 1] for number in shown)],
                rows,
                size=9.5 if len(shown) < 5 else 8.5,
            )
        )
    charts: list[Block] = []
    for kpi in ("cost_per_unit", "co2_kg", "street_km", "heavy_km"):
        entries = [
            Bar(name, own[kpi] or 0, _value(story, kpi, own[kpi]), story.style.colour if at == ours else GREY)
            for at, (name, own) in enumerate(zip(names, figures))
        ]
        charts += [Heading(measures[kpi]), Chart(f"options_{kpi}", bars(entries), min(9.5 * len(names), 31))]
    return [Page("options", say("Options"), title, [[*tables, *_notes(story, names)], charts], widths=(3, 2))]


def _finding(story: Story, names: list[str], figures: list[dict[str, float]]) -> str:
    say = story.say
    results = story.results
    places = range(len(names))
    is_unranked = any(results.outcome(at + 1)["verdict"] == "incomparable" for at in places)
    if is_unranked or not all(own["served"] for own in figures):
        shares = [own["served_share"] for own in figures]
        return say(
            "The options serve from {least} to {most} of the volume, so their totals cannot be ranked",
            least=say.percent(min(shares)),
            most=say.percent(max(shares)),
        )
    cheapest = min(places, key=lambda at: figures[at]["cost_per_unit"])
    return say(
        "Cheapest per {unit}: {cheapest}, at {cost}. Least CO2e per {unit}: {cleanest}",
        unit=results.scenario["unit"],
        cheapest=names[cheapest],
        cost=story.money(figures[cheapest]["cost_per_unit"], 2),
        cleanest=names[min(places, key=lambda at: figures[at]["co2_kg"] / figures[at]["served"])],
    )


def _names(story: Story) -> list[str]:
    """Each goes by its system, and by its own name too where that is not enough."""
    results, systems = story.results, [story.system_of(file) for file in story.results.compared]
    names = []
    for number, (file, system) in enumerate(zip(results.compared, systems), start=1):
        own = f"{system} ({results.outcome(number)['name']})" if systems.count(system) > 1 else system
        names.append(story.say("This plan") if file is results.plan else own)
    return names


def _measures(story: Story) -> dict[str, str]:
    say = story.say
    scenario = story.results.scenario
    return {
        "served_share": say("Volume served"),
        "satellites": say("Quays"),
        "vessels": say("Vessels"),
        "staff": say("Street staff"),
        "road_trips": say("Trips from road depots"),
        "street_km": say("Street km"),
        "heavy_km": say("Heavy vehicle km"),
        "street_tonne_km": say("Goods on the street (tonne-km)"),
        "road_wear": say("Road wear (standard axle-km)"),
        "water_km": say("Water km"),
        "energy_kwh": say("Energy (kWh)"),
        "co2_kg": say("CO2e (kg)"),
        "nox_kg": say("NOx (kg)"),
        "cost": say("Cost ({currency})", currency=scenario["currency"]),
        "cost_per_unit": say("Cost per {unit} ({currency})", unit=scenario["unit"], currency=scenario["currency"]),
    }


def _value(story: Story, kpi: str, value: float) -> str:
    if kpi == "cost_per_unit":
        return story.say.number(value or None, 2)  # nothing served has no price
    return story.say.percent(value) if kpi == "served_share" else story.say.number(value)


def _cell(story: Story, number: int, kpi: str) -> str:
    row = story.results.compared_kpis(number)[kpi]
    return "* " * bool(row["within_noise"] and row["difference"]) + _value(story, kpi, row["per_day"])


def _notes(story: Story, names: list[str]) -> list[Block]:
    say = story.say
    results = story.results
    notes: list[Block] = []
    outcome = results.outcome(THE_PLAN if results.baseline else BASELINE)
    if (turns := outcome["break_even_kwh_per_km"]) is not None:
        values = {"used": say.number(outcome["vessel_kwh_per_km"], 2), "turns": say.number(turns, 2)}
        if turns < 0:
            text = say(
                "The vessels are taken to use {used} kWh/km. "
                "Even at zero the plan would emit more CO2e than the baseline.",
                **values,
            )
        else:
            text = say(
                "The vessels are taken to use {used} kWh/km. "
                "Below {turns} kWh/km the plan emits less CO2e than the baseline, and above it more.",
                **values,
            )
        notes += [Heading(say("Where the verdict on CO2e turns")), Text(text)]
    rows = results.comparison.rows("kpis") if results.comparison else []
    small = []
    if any(row["within_noise"] and row["difference"] for row in rows):
        small.append(say("* The difference from the first column is within the noise of the search."))
    for number, name in enumerate(names, start=1):
        if differing := results.outcome(number)["orders_differing"]:
            text = say("{name} serves other orders than the first column: {n} differ.", name=name, n=differing)
            small.append(text)
    if len({file.meta["study_fingerprint"] for file in results.compared}) > 1:
        small.append(say("These plans were made on different versions of the study."))
    return notes + ([Text("\n".join(small), small=True)] if small else [])
