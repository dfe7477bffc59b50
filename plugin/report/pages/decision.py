"""The first page of a report on one plan: the verdict, the advice, one map, and the year's figures."""

from __future__ import annotations

from dataclasses import replace

from ...cartography.result_file import ResultFile
from ...catalogue.kpis import KpiName, kpi_label
from ...catalogue.messages import joined, restored, tr
from ...catalogue.quantities import NOTHING, change, clock, figure, percent, roughly
from ..content import Block, Figures, Heading, Page, Subhead, Table, Text
from ..maps import with_overview
from ..results import BASELINE, THE_PLAN, total
from ..words import n_businesses, n_quays, n_vessels
from .effects import unlike_work
from .story import Story

_DECISIVE: tuple[KpiName, ...] = ("heavy_km", "street_km", "co2_kg", "cost")
_IN_THE_AREA: tuple[KpiName, ...] = ("street_km", "heavy_km")
_YEARLY: tuple[KpiName, ...] = ("road_trips", "street_km", "heavy_km", "co2_kg", "cost")


def decision(story: Story) -> list[Page]:
    results = story.results
    blocks: list[Block] = [Text(_scope(story)), Heading(tr("Advice")), Text(_advice(story))]
    if summary := _summary(story):
        blocks.append(Text(summary))
    blocks += [_figures(story), *_year(story)]
    title = _in_the_area(story) + _verdict(story) if results.baseline else _service(story)
    layers = [
        story.quay_layer(named=True),
        story.depot_layer(),
        story.layer("canal_load", tr("Vessels passing a day")),
        story.street_routes,
        *story.area,
    ]
    content = replace(story.map(layers), letter_caption=tr("The quays, the depot and the routes of the plan"))
    routes = story.layer("canal_load", tr("Vessel routes"), variant="overview")
    content = with_overview(content, story.layers, results.plan, routes)
    return [Page("decision", story.title, title, [blocks], content, side_mm=100, in_letter=True)]


def _scope(story: Story) -> str:
    results = story.results
    return tr(
        "The plan is for {businesses} in {area}, between {start} and {end}.",
        businesses=n_businesses(results.kpis["orders"]),
        area=joined(results.area_names) or tr("the whole study area"),
        start=clock(results.day[0]),
        end=clock(results.day[1]),
    )


def _service(story: Story) -> str:
    kpis = story.results.kpis
    share = percent(kpis["served_share"])
    demand = story.load(kpis["demand"])
    if not kpis["vessels"]:
        return tr("The plan serves {share} of the day's {demand} without vessels", share=share, demand=demand)
    return tr(
        "{vessels} and {quays} serve {share} of the day's {demand}",
        vessels=n_vessels(kpis["vessels"]),
        quays=n_quays(kpis["satellites"]),
        share=share,
        demand=demand,
    )


def _measures(story: Story, verdict: str) -> str:
    """Those that decide, on which the plan has this verdict."""
    rows = story.results.compared_kpis(THE_PLAN)
    names = (tr("heavy traffic"), tr("street distance"), tr("CO2e"), tr("cost"))
    measures = []
    for kpi, name in zip(_DECISIVE, names):
        row = rows[kpi]
        if row["verdict"] == verdict:
            by = change(row["per_day"] - row["difference"], row["per_day"])
            measures.append(name if by == NOTHING else f"{name} ({by})")
    return joined(measures)


def _verdict(story: Story) -> str:
    results = story.results
    rival = tr("trucks") if results.outcome(BASELINE)["system"] == "trucks" else tr("the baseline")
    wins = _measures(story, "better")
    losses = _measures(story, "worse")
    verdicts = {
        "better": tr("Overall, the plan does better than {rival} on {wins}", rival=rival, wins=wins),
        "worse": tr("Overall, the plan does worse than {rival} on {losses}", rival=rival, losses=losses),
        "mixed": tr(
            "Overall, the plan does better than {rival} on {wins}, but worse on {losses}",
            rival=rival,
            wins=wins,
            losses=losses,
        ),
        "same": tr("The plan does neither better nor worse than {rival}", rival=rival),
    }
    return verdicts.get(
        results.outcome(THE_PLAN)["verdict"], tr("The plan cannot be ranked against {rival}", rival=rival)
    )


def _advice(story: Story) -> str:
    """The rule: go on only with a plan that is better on something, and worse on nothing."""
    results = story.results
    if results.idle_baseline:
        return tr(
            "{system} can serve none of these orders, so they are no alternative. "
            "Before deciding, compare the plan with how the goods arrive today.",
            system=story.system_of(results.idle_baseline),
        )
    if not results.baseline:
        return tr("Compare it with trucks first: without a baseline, this report cannot say if it improves on today.")
    outcome = results.outcome(THE_PLAN)
    if results.is_unranked:
        return tr("Do not decide on these figures. {reason}", reason=unlike_work(story))
    if outcome["verdict"] == "same":
        return tr("The figures give no reason to change: each difference is within the noise of the search.")
    if outcome["verdict"] == "better":
        return tr("Take the plan further. It meets our rule: no worse on heavy traffic, street distance, CO2e or cost.")
    sentences = [
        tr(
            "Do not adopt the plan as it stands. "
            "It fails our rule: no worse on heavy traffic, street distance, CO2e or cost."
        )
    ]
    rows = results.compared_kpis(THE_PLAN)
    if rows["cost"]["verdict"] == "worse" and rows["heavy_km"]["verdict"] == "better":
        extra = rows["cost"]["difference_per_year"]
        sentences.append(
            tr(
                "It costs about {money} a year more, or {price} for each kilometre of heavy traffic that it avoids.",
                money=story.money(roughly(extra, abs(extra))),
                price=story.money(extra / -rows["heavy_km"]["difference_per_year"], 2),
            )
        )
    return " ".join(sentences)


def _summary(story: Story) -> str:
    results = story.results
    kpis = results.kpis
    sentences = [_service(story) + "."] if results.baseline else []
    if results.unserved:
        left = n_businesses(len(results.unserved))
        sentences.append(tr("Not served in full: {orders}, or {load}.", orders=left, load=story.load(kpis["unserved"])))
    if results.classes and kpis["served_by_road"]:
        sentences.append(tr("Trucks still carry {load}, and are counted.", load=story.load(kpis["served_by_road"])))
    if kpis["unverified_share"]:
        share = percent(kpis["unverified_share"])
        sentences.append(tr("{share} of the sailing is on water whose limits are unverified.", share=share))
    if results.plan.meta.get("order_sources", {}).get("given", kpis["orders"]) < kpis["orders"]:
        sentences.append(restored(results.plan.meta["order_sources_message"]))
    if len({file.meta["study_fingerprint"] for file in results.compared}) > 1:
        sentences.append(tr("These plans were made on different versions of the study."))
    return " ".join(sentences)


def _figures(story: Story) -> Figures:
    kpis = story.results.kpis
    counts: tuple[KpiName, ...] = ("satellites", "vessels", "staff")
    return Figures([(figure(kpis[kpi]), kpi_label(kpi)) for kpi in counts])


def _in_a_year(story: Story, file: ResultFile) -> tuple[dict[KpiName, float], dict[KpiName, float]]:
    """Inside the area, if the plan has one, and overall."""
    rows = [row for row in file.rows("effects") if row["period"] == "year"]
    whole = next(row for row in rows if row["district"] is None)
    inside = [row for row in rows if (row["name"] or row["district"]) in story.results.area_names]
    in_area = {kpi: total(inside, kpi) for kpi in _IN_THE_AREA if story.results.area_names}
    return in_area, {kpi: whole[kpi] for kpi in _YEARLY}


def _in_the_area(story: Story) -> str:
    """It goes before the verdict: what is saved overall may all be on the trucks' way there."""
    results = story.results
    if results.baseline is None or results.is_unranked:
        return ""
    before, after = (_in_a_year(story, file)[0].get("street_km", 0) for file in (results.baseline, results.plan))
    return tr("Street km in the area: {change}.", change=change(before, after)) + " " if before else ""


def _year(story: Story) -> list[Block]:
    results = story.results
    heading = tr("In a year of {days} working days", days=results.scenario["effects"]["days_per_year"])
    files = [results.baseline, results.plan] if results.baseline else [results.plan]
    has_change = len(files) > 1 and not results.is_unranked  # it would count against whichever serves more
    header = ["", *map(story.system_of, files[:-1]), tr("Plan"), *([tr("Change")] if has_change else [])]
    rows: list[list[str]] = []
    scopes = zip(*(_in_a_year(story, file) for file in files))
    for name, figures in zip((tr("Inside the area"), tr("Overall")), scopes):
        if results.area_names:
            rows.append(Subhead([name, *[""] * (len(header) - 1)]))
        for kpi in figures[0]:
            values = [own[kpi] for own in figures]
            cells = [figure(roughly(value)) for value in values]
            rows.append([story.heading(kpi), *cells, *([change(*values)] if has_change else [])])
    note = tr("Rounded, and from one planned day. An appraisal adds other days, ranges and a fair today.")
    return [Heading(heading), Table(header, rows, letter_caption=heading), Text(note, small=True)]
