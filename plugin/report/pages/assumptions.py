"""The last page: what was assumed, what is not known, and how to repeat the run."""

from __future__ import annotations

from shlex import quote
from typing import Any

from qgis.core import QgsFeatureRequest

from ...layers import open_table, value_of
from ..content import Block, Heading, Page, Table, Text
from ..words import clock
from .story import Story

SCENARIO_FILE = "scenario.json"


def assumptions(story: Story) -> list[Page]:
    say = story.say
    kpis = story.results.kpis
    if kpis["unverified_km"] and say.number(kpis["unverified_km"]) == say.number(kpis["water_km"]):
        title = say(
            "{share} of the sailing is on water whose limits are unverified.",
            share=say.percent(kpis["unverified_share"]),
        ).rstrip(".")
    elif kpis["unverified_km"]:
        title = say(
            "{share} of the sailing, {km} of {all} km, is on water whose limits are unverified",
            share=say.percent(kpis["unverified_share"]),
            km=kpis["unverified_km"],
            all=kpis["water_km"],
        )
    elif kpis["water_km"]:
        title = say("All the sailing is on water whose limits are known")
    else:
        title = say("What the figures rest on")
    columns = [_rules(story), _fleet(story), [*_survey(story), *_repeat(story)]]
    return [Page("assumptions", say("Assumptions, and how to repeat the run"), title, columns, widths=(10, 11, 9))]


def _limit(story: Story, value: Any) -> str:
    return story.say("no limit") if value == "unlimited" else story.say.number(value)


def _rules(story: Story) -> list[Block]:
    say, results, scenario = story.say, story.results, story.results.scenario
    effects = scenario["effects"]
    quays = scenario["satellites"]
    margins = scenario["margins"]
    rows = [
        (say("System"), story.system_of(results.plan)),
        (say("Goods"), say("delivered") if scenario["flow"] == "delivery" else say("collected")),
        (say("Day"), say.date(scenario["date"])),
        (say("Window"), "–".join(map(clock, results.day))),
        (say("Orders"), f"{say.number(results.kpis['orders'])} ({story.load(results.kpis['demand'])})"),
        (say("Volume that must be served"), say.percent(scenario["service_level"])),
    ]
    if results.classes:
        rows += [
            (say("Water level (m)"), say.number(results.plan.meta["water_level_m"], 2)),
            (
                say("Margin above, below, beside (m)"),
                " / ".join(say.number(margins[key]) for key in ("air_m", "keel_m", "side_m")),
            ),
            (
                say("Water of unknown limits"),
                say("allowed") if scenario["unknown_limits"] == "allow" else say("barred"),
            ),
            (say("Sailing on unverified water"), say.percent(results.kpis["unverified_share"])),
            (say("Most quays"), _limit(story, quays["count"])),
            (say("Berths at a quay"), _limit(story, quays["berths"])),
            (say("Most staff at a quay"), _limit(story, quays["max_staff"])),
            (say("Storage at a quay ({unit})", unit=scenario["unit"]), _limit(story, quays["storage"])),
            (say("Cost of a quay a day"), story.money(quays["fixed_cost"])),
        ]
    rows += [
        (say("Working days a year"), say.number(effects["days_per_year"])),
        (say("Tonnes in a {unit}", unit=scenario["unit"]), say.number(effects["tonnes_per_unit"])),
        (say("CO2e of electricity (kg/kWh)"), say.number(effects["grid_co2_kg_per_kwh"])),
    ]
    notes = [
        say(
            "A business with no demand of its own orders with a chance of {chance}, drawn as day {day}.",
            chance=say.percent(scenario["demand"]["chance"]),
            day=scenario["demand"]["day"],
        )
    ]
    if results.classes:
        notes.append(say("A quay's own values come before these. Vessels are assumed to turn anywhere."))
    return [
        Heading(say("The day and its rules")),
        Table([say("Setting"), say("Value")], rows, size=8),
        Text(" ".join(notes), small=True),
    ]


def _fleet(story: Story) -> list[Block]:
    say, results, scenario = story.say, story.results, story.results.scenario
    in_use = {leg["vehicle_type"] for leg in results.plan.rows("street_routes")}
    fleet = [(name, scenario["vessel_classes"][name]) for name in results.classes]
    fleet += [(name, settings) for name, settings in scenario["street_vehicles"].items() if name in in_use]
    trucks = {"diesel": say("diesel truck"), "electric": say("electric truck")}
    for own in (file.meta["scenario"] for file in results.compared):
        truck = trucks[own["trucks"]["power"]], own["trucks"][own["trucks"]["power"]]
        if (own["system"] == "trucks" or own["trucks"]["fallback"]) and truck not in fleet:
            fleet.append(truck)
    fields = ("capacity", "kwh_per_km", "co2_kg_per_km", "fixed_cost", "cost_per_km", "cost_per_hour")
    header = ["", scenario["unit"], say("kWh a km"), say("Fuel CO2e kg/km")]
    header += [f"{scenario['currency']} {per}" for per in (say("a day"), say("a km"), say("an hour"))]
    rows = [[name, *(say.number(settings[field]) for field in fields)] for name, settings in fleet]
    sources = [[name, settings["source"] or say("Not stated")] for name, settings in fleet]
    sources.append([say("electricity"), scenario["effects"]["grid_source"]])
    sources += [[say("map data"), credit] for credit in results.plan.meta["credits"]]
    blocks: list[Block] = [Heading(say("The fleet")), Table(header, rows, size=8)] if rows else []
    return [*blocks, Heading(say("Sources")), Table([say("For"), say("Source")], sources, 2)]


def _survey(story: Story) -> list[Block]:
    """The unverified canals that this plan sails most."""
    say = story.say
    sailed_km: dict[str, tuple[float, float]] = {}
    request = QgsFeatureRequest().setFilterExpression('"unverified"')
    for stretch in open_table(story.results.plan.path, "canal_load").getFeatures(request):
        name = value_of(stretch, "name") or stretch["id"]
        km = stretch.geometry().length() / 1000
        length, sailed = sailed_km.get(name, (0, 0))
        sailed_km[name] = length + km, sailed + km * stretch["passages"]
    ranked = sorted(sailed_km.items(), key=lambda item: -item[1][1])[:8]
    rows = [[name, say.number(length, 2), say.number(sailed, 1)] for name, (length, sailed) in ranked]
    table = Table([say("Canal"), say("Unverified km"), say("Km sailed")], rows, size=8)
    return [Heading(say("What to survey first")), table] if rows else []


def _repeat(story: Story) -> list[Block]:
    say = story.say
    meta = story.results.plan.meta
    limits = {name: value for name, value in meta["limits"].items() if value is not None}
    flags = " ".join(f"{quote(f'--{name}')} {value:.12g}" for name, value in limits.items())
    rows = [
        (say("Study"), meta["study"]),
        (say("Its fingerprint"), meta["study_fingerprint"]),
        (say("Plan file"), story.results.plan.path.name),
        (say("Planned on"), say.date(meta["created"])),
        (say("Engine version"), meta["engine_version"]),
        (say("Method"), meta["method"]),
        (say("Seed"), str(meta["seed"])),
    ]
    study = quote(meta["study"])  # someone will paste this into a shell
    method = quote(meta["method"])
    command = f"iwlt plan {study} -o again.gpkg\n--scenario {SCENARIO_FILE} --method {method}\n{flags}"
    note = say("The scenario is saved with this report's files, and inside the plan.")
    if "iterations" not in limits:
        note += " " + say("A run that stops by the clock may find a slightly different plan.")
    return [
        Heading(say("To repeat the run")),
        Table([say("Setting"), say("Value")], rows, size=8),
        Text(command, small=True),
        Text(note, small=True),
    ]
