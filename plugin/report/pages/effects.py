"""The streets today, who gains and loses by the plan, and who is left out."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from ...cartography.result_file import Row
from ...catalogue.colours import INK, ZONE
from ...catalogue.messages import tr, tr_plural
from ...catalogue.quantities import NOTHING, figure, percent, signed
from ...compat import POLYGON
from ..content import Block, Figures, Heading, Page, Table, Text
from ..layout.map_layers import dot, patch, redraw, stroke
from ..maps import credits
from ..results import BASELINE, THE_PLAN, busiest, grouped, name_of, named_values, peaks, total
from ..words import n_businesses, reason_in_words, told
from .story import Story


def today(story: Story) -> list[Page]:
    baseline = story.results.baseline
    if baseline is None:
        return []
    kpis = named_values(baseline.rows("kpis"))
    title = tr(
        "{system} make {trips} and cover {km} km a day to serve {orders}",
        system=story.system_of(baseline),
        trips=tr_plural("{count:,g} trip", "{count:,g} trips", kpis["street_trips"]),
        km=figure(kpis["street_km"]),
        orders=n_businesses(kpis["orders_served"]),
    )
    figures = [
        (figure(kpis["demand"]), tr("{unit} ordered a day", unit=story.results.scenario["unit"])),
        (figure(kpis["street_vehicles"]), tr("vehicles")),
        (figure(kpis["co2_kg"]), tr("kg CO2e a day")),
    ]
    note = tr("The baseline is a planned day, not a traffic count. Real traffic is seldom so well organised.")
    blocks: list[Block] = [Figures(figures), *_unlike_volumes(story), Text(note)]
    tonnes = peaks(baseline.rows("street_load"), "weight_t")
    if streets := busiest(baseline.rows("street_load"), "passages")[:8]:
        rows = [[row["name"], figure(row["passages"]), figure(tonnes.get(row["name"], 0), 0)] for row in streets]
        header = [tr("Street"), tr("Passages a day"), tr("Tonnes passing")]
        blocks += [Heading(tr("The busiest streets")), Table(header, rows, may_cut=True)]
    rules = Counter((zone["hours"] or NOTHING, _weight_limit(story, zone)) for zone in baseline.rows("zones"))
    if rules:
        rows = [[*rule, figure(count)] for rule, count in rules.most_common()]
        header = [tr("Hours"), tr("Heaviest (t)"), tr("Zones")]
        blocks += [Heading(tr("Weight and time zones")), Table(header, rows, may_cut=True)]
    zones = story.layers.get(baseline, "zones", tr("Weight or time zone"))
    redraw(zones, ("", "", patch(ZONE) if zones.geometryType() == POLYGON else stroke(ZONE, 1.5)))
    layers = [
        story.depot_layer(baseline),
        redraw(story.layers.get(baseline, "customers", tr("Businesses that order")), ("", "", dot(INK, 0.7))),
        story.layers.get(baseline, "street_load", tr("Vehicles passing a day")),
        *story.area,
    ]
    caption = credits(baseline, sorted({leg["vessel_class"] for leg in baseline.rows("vessel_routes")}))
    section = tr("Today") if baseline.meta["scenario"]["system"] == "trucks" else tr("Baseline")
    return [Page("today", section, title, [blocks], story.map(layers, ground=[zones], caption=caption))]


def unlike_work(story: Story) -> str:
    """Why the baseline and the plan cannot be ranked."""
    results = story.results
    if withheld := told(results.outcome(THE_PLAN), "withheld"):
        return withheld
    before, after = (story.load(results.compared_kpis(one)["served"]["per_day"]) for one in (BASELINE, THE_PLAN))
    return tr(
        "The baseline serves {before} a day and the plan {after}, so they do not do the same work.",
        before=before,
        after=after,
    )


def _unlike_volumes(story: Story) -> list[Block]:
    return [Text(unlike_work(story))] if story.results.is_unranked else []


def _weight_limit(story: Story, zone: Row) -> str:
    return figure(zone["max_weight_t"]) if (zone["max_weight_t"] or 0) > 0 else NOTHING


def gains_and_losses(story: Story) -> list[Page]:
    results = story.results
    comparison = story.results.comparison
    if results.baseline is None or comparison is None:
        return []
    streets = [row for row in comparison.rows("street_difference") if row["plan"] == THE_PLAN]
    relieved = total((row for row in streets if row["weight_t_change"] < 0), "length_m") / 1000
    burdened = total((row for row in streets if row["weight_t_change"] > 0), "length_m") / 1000
    title = tr(
        "{less} km of street carries less weight, and {more} km carries more",
        less=figure(relieved),
        more=figure(burdened),
    )
    before, after = (results.compared_kpis(number)["heavy_km"]["per_day"] for number in (BASELINE, THE_PLAN))
    weight = tr("Weight counts vehicles and their loads, at the busiest point of each street.")
    heavy = tr(
        "Vehicles over {tonnes} t drive {after} km a day, against {before} km in the baseline.",
        tonnes=results.scenario["effects"]["heavy_t"],
        before=figure(before),
        after=figure(after),
    )
    blocks: list[Block] = [*_unlike_volumes(story), Text(f"{weight} {heavy}" if before or after else weight)]
    districts = [row for row in comparison.rows("districts") if row["plan"] == THE_PLAN and row["street_km_change"]]
    if districts:
        districts.sort(key=lambda row: -abs(row["street_km_change"]))
        km = [(name_of(row), row["street_km_before"], row["street_km_after"]) for row in districts]
        blocks += _changes(tr("Street km a day, by district"), tr("District"), km, 1)
    old, new = (peaks(file.rows("street_load"), "weight_t") for file in (results.baseline, results.plan))
    tonnes = [(name, old.get(name, 0), new.get(name, 0)) for name in old | new]
    for heading, sign in ((tr("Tonnes a day: most relieved"), -1), (tr("Tonnes a day: most burdened"), 1)):
        ranked = sorted(
            (one for one in tonnes if sign * (one[2] - one[1]) >= 0.5), key=lambda one: sign * (one[1] - one[2])
        )
        blocks += _changes(heading, tr("Street"), ranked[: 4 if districts else 8], 0)
    changed = story.layers.get(comparison, "street_difference", tr("Change in tonnes a day"), f'"plan" = {THE_PLAN}')
    content = story.map([story.quay_layer(), changed, *story.area])
    content = replace(content, letter_caption=tr("Streets that carry less weight, and more"))
    return [Page("gains", tr("Who gains and who loses"), title, [blocks], content, in_letter=True)]


def _changes(heading: str, first: str, rows: list[tuple[str, float, float]], decimals: int) -> list[Block]:
    cells = [
        [name, figure(old, decimals), figure(new, decimals), signed(new - old, decimals)] for name, old, new in rows
    ]
    table = Table([first, tr("Baseline"), tr("Plan"), tr("Change")], cells, may_cut=True, letter_caption=heading)
    return [Heading(heading), table] if rows else []


def unserved(story: Story) -> list[Page]:
    left = story.results.unserved
    if not left:
        return []
    kinds = {
        "impossible": tr("No plan under these rules can serve it"),
        "did_not_fit": tr("It did not fit in this plan"),
        "not_needed": tr("The service level is met without it"),
    }
    left = [{**row, "short": row["demand"] - row["served_quantity"]} for row in left]
    title = tr(
        "Not served in full: {orders}, or {share} of the volume",
        orders=n_businesses(len(left)),
        share=percent(1 - story.results.kpis["served_share"]),
    )
    unit = story.results.scenario["unit"]
    by_kind = grouped(left, "reason_kind")
    counts = [[kinds[kind], figure(len(rows)), figure(total(rows, "short"))] for kind, rows in by_kind.items()]
    blocks: list[Block] = [Table([tr("Reason"), tr("Businesses"), unit], counts)]
    if reasons := Counter(filter(None, map(reason_in_words, left))).most_common(1):
        example = next(row for row in left if reason_in_words(row) == reasons[0][0])
        blocks.append(Text(f"{name_of(example)}. {reasons[0][0]}", small=True))
    left.sort(key=lambda row: -row["short"])
    largest = [[name_of(row), row["district"] or NOTHING, figure(row["short"])] for row in left]
    table = Table([tr("Business"), tr("District"), unit], largest, text_columns=2, may_cut=True)
    if not any(row["district"] for row in left):
        table = replace(table, header=table.header[::2], rows=[row[::2] for row in largest], text_columns=1)
    blocks += [Heading(tr("The largest orders left")), table]
    layers = [story.quay_layer(), story.layer("customers", tr("Businesses"))]
    return [Page("unserved", tr("Who is left out"), title, [blocks], story.map(layers), in_letter=True)]
