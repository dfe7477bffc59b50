"""The streets today, who gains and loses by the plan, and who is left out."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from qgis.core import QgsFillSymbol, QgsWkbTypes

from ...cartography.result_file import Row
from ..content import Block, Figures, Heading, Page, Table, Text
from ..house_style import INK
from ..layout.map_layers import dot, redraw, stroke
from ..results import BASELINE, THE_PLAN, busiest, grouped, name_of, named_values, total
from ..words import NOTHING
from .story import Story

_ZONE = "#d3c2ea"


def today(story: Story) -> list[Page]:
    say = story.say
    baseline = story.results.baseline
    if baseline is None:
        return []
    kpis = named_values(baseline.rows("kpis"))
    title = say(
        "{system} make {trips} and cover {km} km a day to serve {orders}",
        system=story.system_of(baseline),
        trips=say.count(kpis["street_trips"], "trip", "trips"),
        km=kpis["street_km"],
        orders=say.count(kpis["orders_served"], "business", "businesses"),
    )
    figures = [
        (say.number(kpis["demand"]), say("{unit} ordered a day", unit=story.results.scenario["unit"])),
        (say.number(kpis["street_vehicles"]), say("vehicles")),
        (say.number(kpis["co2_kg"]), say("kg CO2e a day")),
    ]
    note = say("The baseline is a planned day, not a traffic count. Real traffic is seldom so well organised.")
    blocks: list[Block] = [Figures(figures), *_unlike_volumes(story), Text(note)]
    if streets := busiest(baseline.rows("street_load"), "passages")[:8]:
        rows = [[row["name"], say.number(row["passages"]), say.number(row["weight_t"], 0)] for row in streets]
        header = [say("Street"), say("Passages a day"), say("Tonnes passing")]
        blocks += [Heading(say("The busiest streets")), Table(header, rows, may_cut=True)]
    rules = Counter((zone["hours"] or NOTHING, _weight_limit(story, zone)) for zone in baseline.rows("zones"))
    if rules:
        rows = [[*rule, say.number(count)] for rule, count in rules.most_common()]
        header = [say("Hours"), say("Heaviest (t)"), say("Zones")]
        blocks += [Heading(say("Weight and time zones")), Table(header, rows, may_cut=True)]
    zones = story.layers.get(baseline, "zones", say("Weight or time zone"))
    is_area = zones.geometryType() == QgsWkbTypes.GeometryType.PolygonGeometry
    tint = QgsFillSymbol.createSimple({"color": _ZONE, "outline_style": "no"}) if is_area else stroke(_ZONE, 1.5)
    layers = [
        story.depot_layer(baseline),
        redraw(story.layers.get(baseline, "customers", say("Businesses that order")), ("", "", dot(INK, 0.7))),
        story.layers.get(baseline, "street_load", say("Vehicles passing a day")),
        redraw(zones, ("", "", tint)),
    ]
    caption = story.caption(baseline, sorted({leg["vessel_class"] for leg in baseline.rows("vessel_routes")}))
    section = say("Today") if baseline.meta["scenario"]["system"] == "trucks" else say("Baseline")
    return [Page("today", section, title, [blocks], story.map(layers, caption=caption))]


def _unlike_volumes(story: Story) -> list[Block]:
    say = story.say
    results = story.results
    if not results.is_unranked:
        return []
    before, after = (say.percent(results.compared_kpis(one)["served_share"]["per_day"]) for one in (BASELINE, THE_PLAN))
    text = say(
        "The baseline serves {before} of the volume and the plan {after}, so they do not do the same work.",
        before=before,
        after=after,
    )
    return [Text(text)]


def _weight_limit(story: Story, zone: Row) -> str:
    return story.say.number(zone["max_weight_t"]) if (zone["max_weight_t"] or 0) > 0 else NOTHING


def gains_and_losses(story: Story) -> list[Page]:
    say, results, comparison = story.say, story.results, story.results.comparison
    if results.baseline is None or comparison is None:
        return []
    streets = [row for row in comparison.rows("street_difference") if row["plan"] == THE_PLAN]
    relieved = total((row for row in streets if row["weight_t_change"] < 0), "length_m") / 1000
    burdened = total((row for row in streets if row["weight_t_change"] > 0), "length_m") / 1000
    title = say("{less} km of street carries less weight, and {more} km carries more", less=relieved, more=burdened)
    before, after = (results.compared_kpis(number)["heavy_km"]["per_day"] for number in (BASELINE, THE_PLAN))
    weight = say("Weight counts vehicles and their loads.")
    heavy = say(
        "Vehicles over {tonnes} t drive {after} km a day, against {before} km in the baseline.",
        tonnes=results.scenario["effects"]["heavy_t"],
        before=before,
        after=after,
    )
    blocks: list[Block] = [*_unlike_volumes(story), Text(f"{weight} {heavy}" if before or after else weight)]
    districts = [row for row in comparison.rows("districts") if row["plan"] == THE_PLAN and row["street_km_change"]]
    if districts:
        districts.sort(key=lambda row: -abs(row["street_km_change"]))
        table = _change_table(story, say("District"), districts, "street_km", 1)
        blocks += [Heading(say("Street km a day, by district")), table]
    for heading, sign in ((say("Tonnes a day: most relieved"), -1), (say("Tonnes a day: most burdened"), 1)):
        ranked = busiest(({**row, "gain": sign * row["weight_t_change"]} for row in streets), "gain")
        if ranked:
            table = _change_table(story, say("Street"), ranked[: 3 if districts else 8], "weight_t", 0)
            blocks += [Heading(heading), table]
    change = story.layers.get(comparison, "street_difference", say("Change in tonnes a day"), f'"plan" = {THE_PLAN}')
    return [Page("gains", say("Who gains and who loses"), title, [blocks], story.map([story.quay_layer(), change]))]


def _change_table(story: Story, first: str, rows: list[Row], field: str, decimals: int) -> Table:
    say = story.say
    cells = []
    for row in rows:
        old = row[f"{field}_before"]
        new = row[f"{field}_after"]
        change = "+" * (new > old) + say.number(new - old, decimals)
        cells.append([name_of(row), say.number(old, decimals), say.number(new, decimals), change])
    return Table([first, say("Baseline"), say("Plan"), say("Change")], cells, may_cut=True)


def unserved(story: Story) -> list[Page]:
    say = story.say
    left = story.results.unserved
    if not left:
        return []
    kinds = {
        "impossible": say("No plan under these rules can serve it"),
        "did_not_fit": say("It did not fit in this plan"),
        "not_needed": say("The service level is met without it"),
    }
    left = [{**row, "short": row["demand"] - row["served_quantity"]} for row in left]
    title = say(
        "Not served in full: {orders}, or {share} of the volume",
        orders=say.count(len(left), "business", "businesses"),
        share=say.percent(1 - story.results.kpis["served_share"]),
    )
    unit = story.results.scenario["unit"]
    by_kind = grouped(left, "reason_kind")
    counts = [[kinds[kind], say.number(len(rows)), say.number(total(rows, "short"))] for kind, rows in by_kind.items()]
    blocks: list[Block] = [Table([say("Reason"), say("Businesses"), unit], counts)]
    if story.style.language == "en":  # the engine explains itself only in English
        [(reason, _)] = Counter(row["reason"] for row in left).most_common(1)
        example = next(row for row in left if row["reason"] == reason)
        blocks.append(Text(f"{name_of(example)}. {reason}", small=True))
    left.sort(key=lambda row: -row["short"])
    largest = [[name_of(row), row["district"] or NOTHING, say.number(row["short"])] for row in left]
    table = Table([say("Business"), say("District"), unit], largest, text_columns=2, may_cut=True)
    if not any(row["district"] for row in left):
        table = replace(table, header=table.header[::2], rows=[row[::2] for row in largest], text_columns=1)
    blocks += [Heading(say("The largest orders left")), table]
    layers = [story.quay_layer(), story.layer("customers", say("Businesses"))]
    return [Page("unserved", say("Who is left out"), title, [blocks], story.map(layers))]
