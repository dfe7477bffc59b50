"""The page that a councillor reads: the verdict, one map, and the year's figures."""

from __future__ import annotations

from ..content import Block, Figures, Heading, Page, Table, Text
from ..results import BASELINE, THE_PLAN
from ..words import NOTHING
from .story import Story


def decision(story: Story) -> list[Page]:
    say = story.say
    results = story.results
    blocks: list[Block] = [Heading(say("Recommendation")), Text(_recommendation(story))]
    blocks += [Text(summary)] if (summary := _summary(story)) else []
    blocks += [_figures(story), *_year(story)]
    title = _verdict(story) if results.baseline else _service(story)
    layers = [
        story.quay_layer(named=True),
        story.depot_layer(),
        story.layer("canal_load", say("Vessels passing a day")),
        story.street_routes,
    ]
    return [Page("decision", story.title, title, [blocks], story.map(layers))]


def _service(story: Story) -> str:
    say = story.say
    kpis = story.results.kpis
    served = {"share": say.percent(kpis["served_share"]), "demand": story.load(kpis["demand"])}
    if not kpis["vessels"]:
        return say("The plan serves {share} of the day's {demand} without vessels", **served)
    vessels = say.count(kpis["vessels"], "vessel", "vessels")
    quays = say.count(kpis["satellites"], "quay", "quays")
    return say("{vessels} and {quays} serve {share} of the day's {demand}", vessels=vessels, quays=quays, **served)


def _measures(story: Story, verdict: str) -> str:
    """Those that decide, on which the plan has this verdict."""
    say = story.say
    rows = story.results.compared_kpis(THE_PLAN)
    names = {
        "heavy_km": say("heavy traffic"),
        "street_km": say("street distance"),
        "co2_kg": "CO2e",
        "cost": say("cost"),
    }
    changes = {kpi: say.change(row["per_day"] - row["difference"], row["per_day"]) for kpi, row in rows.items()}
    return say.listing(
        [
            name if changes[kpi] == NOTHING else f"{name} ({changes[kpi]})"
            for kpi, name in names.items()
            if rows[kpi]["verdict"] == verdict
        ]
    )


def _verdict(story: Story) -> str:
    say = story.say
    results = story.results
    by_truck = results.outcome(BASELINE)["system"] == "trucks"
    values = {
        "plan": say("The water") if results.classes else say("The plan"),
        "rival": say("trucks") if by_truck else say("the baseline"),
        "wins": _measures(story, "better"),
        "losses": _measures(story, "worse"),
        "ours": story.load(results.kpis["served"]),
        "theirs": story.load(results.compared_kpis(BASELINE)["served"]["per_day"]),
    }
    return {
        "better": say("{plan} does better than {rival} on {wins}", **values),
        "worse": say("{plan} does worse than {rival} on {losses}", **values),
        "mixed": say("{plan} does better than {rival} on {wins}, but worse on {losses}", **values),
        "same": say("{plan} does neither better nor worse than {rival}", **values),
        "incomparable": say(
            "{plan} cannot be ranked against {rival}: it serves {ours} a day, against {theirs}", **values
        ),
    }[results.outcome(THE_PLAN)["verdict"]]


def _summary(story: Story) -> str:
    say, results, kpis = story.say, story.results, story.results.kpis
    sentences = [_service(story) + "."] if results.baseline else []
    if results.unserved:
        left = say.count(len(results.unserved), "order", "orders")
        sentences.append(
            say("Not served in full: {orders}, or {load}.", orders=left, load=story.load(kpis["unserved"]))
        )
    if results.classes and kpis["served_by_road"]:
        sentences.append(say("Trucks still carry {load}, and are counted.", load=story.load(kpis["served_by_road"])))
    if kpis["unverified_share"]:
        share = say.percent(kpis["unverified_share"])
        sentences.append(say("{share} of the sailing is on water whose limits are unverified.", share=share))
    return " ".join(sentences)


def _recommendation(story: Story) -> str:
    say = story.say
    results = story.results
    if results.idle_baseline:
        return say(
            "{system} can serve none of these orders, so they are no alternative. "
            "Before deciding, compare the plan with how the goods arrive today.",
            system=story.system_of(results.idle_baseline),
        )
    if not results.baseline:
        return say("Compare it with trucks first: without a baseline, this report cannot say if it improves on today.")
    rows = results.compared_kpis(THE_PLAN)
    verdict = results.outcome(THE_PLAN)["verdict"]
    if verdict == "mixed" and rows["cost"]["verdict"] == "worse":
        extra = story.money(float(f"{rows['cost']['difference_per_year']:.3g}"))
        return say("Adopt the plan only if its gains are worth its extra cost of about {money} a year.", money=extra)
    return {
        "better": say("The figures support the plan: it is no worse on heavy traffic, street distance, CO2e or cost."),
        "worse": say(
            "The figures do not support the plan: it is no better on heavy traffic, street distance, CO2e or cost."
        ),
        "mixed": say("Adopt the plan only if its gains weigh more than its losses."),
        "same": say("The figures give no reason to change: each difference is within the noise of the search."),
        "incomparable": say("Their totals are for different volumes. First decide how much must be served."),
    }[verdict]


def _figures(story: Story) -> Figures:
    say = story.say
    kpis = story.results.kpis
    return Figures(
        [
            (say.percent(kpis["served_share"]), say("of the volume served")),
            (say.number(kpis["satellites"]), say("quays")),
            (say.number(kpis["vessels"]), say("vessels")),
            (say.number(kpis["staff"]), say("street staff")),
            (say.number(kpis["street_km"]), say("km a day on the street")),
            (say.number(kpis["water_km"]), say("km a day on the water")),
        ]
    )


def _year(story: Story) -> list[Block]:
    say = story.say
    results = story.results
    days = results.scenario["effects"]["days_per_year"]
    measures = (
        ("road_trips", say("Trips from road depots"), 1),
        ("street_km", say("Street km"), 1),
        ("heavy_km", say("of which heavy"), 1),
        ("co2_kg", say("CO2e (t)"), 1000),
        ("cost", say("Cost ({currency})", currency=results.scenario["currency"]), 1),
    )
    heading = Heading(say("In a year of {days} working days", days=days))
    if not results.baseline:
        year = next(row for row in results.plan.rows("effects") if row["period"] == "year" and row["district"] is None)
        return [heading, Table(["", say("Plan")], [[name, say.number(year[kpi] / per)] for kpi, name, per in measures])]
    before = results.compared_kpis(BASELINE)
    after = results.compared_kpis(THE_PLAN)
    header = ["", story.system_of(results.baseline), say("Plan"), say("Change")]
    if results.is_unranked:  # a change would count against whichever serves more
        served = [say("Volume served"), *(say.percent(own["served_share"]["per_day"]) for own in (before, after))]
        totals = [
            [name, *(say.number(own[kpi]["per_year"] / per) for own in (before, after))] for kpi, name, per in measures
        ]
        price = [
            say("Cost per {unit} ({currency})", unit=results.scenario["unit"], currency=results.scenario["currency"]),
            *(say.number(own["cost_per_unit"]["per_day"], 2) for own in (before, after)),
        ]
        return [heading, Table(header[:3], [served, *totals, price])]
    rows = []
    is_noisy = False
    for kpi, name, per in measures:
        old = before[kpi]["per_year"]
        new = after[kpi]["per_year"]
        is_noise = bool(after[kpi]["within_noise"]) and old != new
        rows.append([name, say.number(old / per), say.number(new / per), say.change(old, new) + "*" * is_noise])
        is_noisy |= is_noise
    table = Table(header, rows)
    return [heading, table, *([Text(say("* Within the noise of the search."), small=True)] if is_noisy else [])]
