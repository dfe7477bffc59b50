"""Tides, bridge hours and turning: a page only where they cost the vessels something."""

from __future__ import annotations

from collections.abc import Sequence

from ...cartography.result_file import Row
from ...catalogue.fleet_names import fleet_name
from ...catalogue.messages import tr
from ...catalogue.quantities import figure, percent
from ..content import Block, Heading, Page, Table, Text
from ..results import grouped, name_of, total
from .story import Story


def turning_rule(settings: Row) -> str:
    """Of a scenario, or of a reach analysis."""
    turning = settings.get("turning") or {}
    if turning.get("rule", "anywhere") == "anywhere":
        return tr("Vessels are assumed to turn anywhere.")
    return tr("Vessels turn only where they fit, and back at most {reverse_m:g} m.", reverse_m=turning["reverse_m"])


def tides_and_turning(story: Story) -> list[Page]:
    results = story.results
    hindered = _hindered_quays(story)
    tight = _tight_passages(story)
    if not hindered and not tight:
        return []
    blocks: list[Block] = [Text(turning_rule(results.scenario))]
    if hindered:
        title = _worst(story, hindered[0])
        blocks += [
            Heading(tr("Quays that cannot always be reached, or only by a detour")),
            _quay_table(story, hindered),
        ]
    else:
        waited = total(results.plan.rows("passages"), "wait_min")
        title = tr(
            "On the planned day, vessels wait {minutes} min in all for the tide or a bridge", minutes=round(waited)
        )
    if tight:
        header = [
            tr("Where"),
            tr("Passages"),
            tr("Least room above (m)"),
            tr("Least under the keel (m)"),
            tr("Waiting (min)"),
        ]
        blocks += [Heading(tr("The tightest places on the planned day")), Table(header, tight, may_cut=True)]
    layers = [story.quay_layer(named=True), story.depot_layer(), story.layer("canal_load", tr("Vessels passing a day"))]
    return [Page("tides", tr("Tides and turning"), title, [blocks], story.map(layers), side_mm=110, in_letter=True)]


def _hindered_quays(story: Story) -> list[Row]:
    """The plan's quays for the classes that sail, the least often reached first."""
    results = story.results
    rows = [
        row
        for row in (results.reach.rows("satellites") if results.reach else [])
        if row["id"] in results.quays and row["vessel_class"] in results.classes and row["reachable"]
    ]
    hindered = [row for row in rows if _open_share(row) < 1 or (row.get("turning_adds_m") or 0) >= 1]
    return sorted(hindered, key=lambda row: (_open_share(row), -(row.get("turning_adds_m") or 0)))


def _open_share(row: Row) -> float:
    return 1.0 if row.get("passable_share") is None else float(row["passable_share"])


def _worst(story: Story, row: Row) -> str:
    quay = story.results.quays[row["id"]].short_name
    name = fleet_name(row["vessel_class"])
    if _open_share(row) < 1:
        return tr(
            "Class {name} can reach {quay} {share} of the time", name=name, quay=quay, share=percent(_open_share(row))
        )
    return tr(
        "To turn, class {name} sails {extra} m more for each call at {quay}",
        name=name,
        quay=quay,
        extra=figure(row["turning_adds_m"], 0),
    )


def _quay_table(story: Story, rows: Sequence[Row]) -> Table:
    columns = {
        "passable_share": tr("Share of the time"),
        "open_days": tr("Days a year"),
        "longest_closure_h": tr("Longest closure (h)"),
        "turning_adds_m": tr("Detour to turn (m)"),
    }
    known = [name for name in columns if any(row.get(name) is not None for row in rows)]
    cells = [
        [
            story.results.quays[row["id"]].label,
            fleet_name(row["vessel_class"]),
            *(percent(row[name]) if name == "passable_share" else figure(row[name], 0) for name in known),
        ]
        for row in rows
    ]
    header = [tr("Quay"), tr("Class"), *(columns[name] for name in known)]
    return Table(header, cells, 2, may_cut=True, letter_caption=tr("How often each quay can be reached"))


def _tight_passages(story: Story) -> list[list[str]]:
    """None on a day with one water level and no waiting."""
    passages = story.results.plan.rows("passages")
    if len({row["water_level_m"] for row in passages}) < 2 and total(passages, "wait_min") < 1:
        return []

    def least(rows: Sequence[Row], field: str) -> float | None:
        return min((row[field] for row in rows if row[field] is not None), default=None)

    def tightness(rows: Sequence[Row]) -> tuple[float, float]:
        rooms = [room for room in (least(rows, "headroom_m"), least(rows, "under_keel_m")) if room is not None]
        return -total(rows, "wait_min"), min(rooms, default=float("inf"))

    return [
        [
            name_of(rows[0]),
            figure(len(rows)),
            figure(least(rows, "headroom_m"), 2),
            figure(least(rows, "under_keel_m"), 2),
            figure(total(rows, "wait_min"), 0),
        ]
        for rows in sorted(grouped(passages, "id").values(), key=tightness)
    ]
