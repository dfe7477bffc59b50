"""The last page: what was assumed, what is not known, and how to repeat the run."""

from __future__ import annotations

from math import ceil
from shlex import quote

from qgis.core import QgsFeatureRequest

from ...cartography.result_file import Row
from ...catalogue.fleet_names import capitalised, fleet_name
from ...catalogue.kpis import kpi_label
from ...catalogue.messages import restored, tr
from ...catalogue.quantities import NOTHING, figure, percent
from ...layers import open_table, value_of
from ..content import Block, Heading, Page, Table, Text
from ..words import long_date
from .story import Story
from .tides import turning_rule

SCENARIO_FILE = "scenario.json"


def assumptions(story: Story) -> list[Page]:
    kpis = story.results.kpis
    if kpis["unverified_km"]:
        title = tr(
            "{share} of the sailing, {km} of {all} km, is on water whose limits are unverified",
            share=percent(kpis["unverified_share"]),
            km=figure(kpis["unverified_km"]),
            all=figure(kpis["water_km"]),
        )
    elif kpis["water_km"]:
        title = tr("All the sailing is on water whose limits are known")
    else:
        title = tr("What the figures rest on")
    section = tr("Assumptions, and how to repeat the run")
    columns = [[*_fleet(story), *_rules(story)], [*_survey(story), *_repeat(story)]]
    pages = [Page("assumptions", section, title, columns, widths=(6, 5))]
    # The engine lists them from the scenario's schema. For a plan of release 0.1 there is only the saved scenario.
    if rows := [_setting(story, one) for one in story.results.plan.meta.get("assumptions", [])]:
        half = ceil(len(rows) / 2)
        halves = [[Table([tr("Setting"), tr("Value")], own, text_columns=2)] for own in (rows[:half], rows[half:])]
        pages.append(Page("settings", section, tr("The day and its rules"), halves))
    return pages


def _rules(story: Story) -> list[Block]:
    results = story.results
    notes: list[str] = [tr("Every setting is in {file}, among this report's files.", file=SCENARIO_FILE)]
    if sources := restored(results.plan.meta.get("order_sources_message", "")):
        notes.append(sources)
    if results.classes:
        notes += [tr("A quay's own values come before the settings."), turning_rule(results.scenario)]
    return [Heading(tr("The day and its rules")), Text(" ".join(notes), small=True)]


def _setting(story: Story, setting: Row) -> list[str]:
    scenario = story.results.scenario
    label = tr(setting["label"])
    if setting["unit"]:
        unit = tr(setting["unit"], unit=scenario["unit"], currency=scenario["currency"])
        label = tr("{label} ({unit})", label=label, unit=unit)
    if setting["value"] == scenario["effects"]["grid_source"]:
        return [label, tr(setting["value"]) or NOTHING]
    return [label, tr(setting["choice"]) if setting["choice"] else _in_words(setting["value"])]


def _in_words(value: object) -> str:
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, (int, float)):
        return figure(value)
    if isinstance(value, dict):
        return ", ".join(f"{kpi_label(key)}: {_in_words(one)}" for key, one in value.items()) or NOTHING
    if isinstance(value, list):
        return "; ".join(map(_in_words, value)) or NOTHING
    return tr("no limit") if value == "unlimited" else str(value or NOTHING)


def _fleet(story: Story) -> list[Block]:
    results = story.results
    scenario = story.results.scenario
    in_use = {leg["vehicle_type"] for leg in results.plan.rows("street_routes")}
    fleet: list[tuple[str, Row]] = [
        (tr("Vessel, {name}", name=fleet_name(name)), scenario["vessel_classes"][name]) for name in results.classes
    ]
    fleet += [(fleet_name(name), settings) for name, settings in scenario["street_vehicles"].items() if name in in_use]
    trucks = {"diesel": tr("diesel truck"), "electric": tr("electric truck")}
    for own in (file.meta["scenario"] for file in results.compared):
        truck = trucks[own["trucks"]["power"]], own["trucks"][own["trucks"]["power"]]
        if (own["system"] == "trucks" or own["trucks"]["fallback"]) and truck not in fleet:
            fleet.append(truck)
    fields = ("capacity", "kwh_per_km", "co2_kg_per_km", "fixed_cost", "cost_per_km", "cost_per_hour")
    header = ["", scenario["unit"], tr("kWh a km"), tr("Fuel CO2e kg/km")]
    header += [f"{scenario['currency']} {per}" for per in (tr("a day"), tr("a km"), tr("an hour"))]
    rows = [[capitalised(name), *(figure(settings[field]) for field in fields)] for name, settings in fleet]
    sources = [[capitalised(name), tr(settings["source"]) or tr("Not stated")] for name, settings in fleet]
    sources.append([tr("Electricity"), tr(scenario["effects"]["grid_source"]) or tr("Not stated")])
    if credits := results.plan.meta["credits"]:
        sources.append([tr("Map data"), "; ".join(map(tr, credits))])
    blocks: list[Block] = [Heading(tr("The fleet")), Table(header, rows)] if rows else []
    return [*blocks, Heading(tr("Sources")), Table([tr("For"), tr("Source")], sources, 2)]


def _survey(story: Story) -> list[Block]:
    """The unverified canals that this plan sails most."""
    sailed_km: dict[str, tuple[float, float]] = {}
    request = QgsFeatureRequest().setFilterExpression('"unverified"')
    for stretch in open_table(story.results.plan.path, "canal_load").getFeatures(request):
        name = value_of(stretch, "name") or stretch["id"]
        km = stretch.geometry().length() / 1000
        length, sailed = sailed_km.get(name, (0, 0))
        sailed_km[name] = length + km, sailed + km * stretch["passages"]
    ranked = sorted(sailed_km.items(), key=lambda item: -item[1][1])[:8]
    rows = [[name, figure(length, 2), figure(sailed, 1)] for name, (length, sailed) in ranked]
    table = Table([tr("Canal"), tr("Unverified km"), tr("Km sailed")], rows)
    return [Heading(tr("What to survey first")), table] if rows else []


def _repeat(story: Story) -> list[Block]:
    meta = story.results.plan.meta
    limits = {name: value for name, value in meta["limits"].items() if value is not None}
    flags = " ".join(f"{quote(f'--{name}')} {value:.12g}" for name, value in limits.items())
    rows = [
        (tr("Study"), meta["study"]),
        (tr("Its fingerprint"), meta["study_fingerprint"]),
        (tr("Plan file"), story.results.plan.path.name),
        (tr("Planned on"), long_date(meta["created"])),
        (tr("Engine version"), meta["engine_version"]),
        (tr("Method"), meta["method"]),
        (tr("Seed"), str(meta["seed"])),
    ]
    study = quote(meta["study"])  # someone will paste this into a shell
    method = quote(meta["method"])
    command = f"iwlt plan {study} -o again.gpkg\n--scenario {SCENARIO_FILE} --method {method}\n{flags}"
    if "satellites_layer" in meta:
        command += "\n--satellites " + quote(f"{story.results.plan.path.name}|layername=given_satellites")
    note: str = tr("The scenario is saved with this report's files, and inside the plan.")
    if "iterations" not in limits:
        note += " " + tr("A run that stops by the clock may find a slightly different plan.")
    return [
        Heading(tr("To repeat the run")),
        Table([tr("Setting"), tr("Value")], rows, text_columns=2),
        Text(command, small=True),
        Text(note, small=True),
    ]
