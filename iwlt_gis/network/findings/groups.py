"""Findings by kind: counted, and ranked by whether they change an answer."""

from collections.abc import Iterable
from dataclasses import dataclass

from iwlt_gis.catalogue.messages import mark, tr
from iwlt_gis.network.findings.finding import SEVERITIES, Finding

# By code, or else by kind.
_TITLES = {
    "assumed": mark("Assumptions"),
    "assumed-bridge": mark("Gaps in the water that are taken for bridges"),
    "assumed-bridge-delay": mark("Assumed delays at movable bridges"),
    "assumed-lock-delay": mark("Assumed delays at locks"),
    "bad-fleet": mark("A fleet that cannot be used"),
    "barrier-on-junction": mark("Barriers on a junction"),
    "covered-berth": mark("Quays under a roof or a street"),
    "crossing": mark("Lines that cross without joining"),
    "cut-off": mark("Parts without a link to the rest"),
    "derived-fairways": mark("Derived fairways"),
    "doubtful": mark("Values that may be misread"),
    "doubtful-hours": mark("Hours that may not say what was meant"),
    "doubtful-join": mark("Places that could belong to another waterway"),
    "duplicate": mark("Waterways that are drawn twice"),
    "empty-kind": mark("Empty kinds"),
    "empty-layer": mark("An empty layer"),
    "far-join": mark("Places far from the line that they join"),
    "ferry-as-street": mark("Ferries"),
    "filtered": mark("Rows that the recipe leaves out"),
    "flood-gate-open": mark("Flood gates"),
    "gap": mark("Gaps between lines"),
    "guessed-encoding": mark("A guessed encoding"),
    "implausible-value": mark("Implausible values"),
    "invalid": mark("Values that cannot be right"),
    "join-lacks-row": mark("Features that a joined table lacks"),
    "join-miss": mark("Names that match nothing"),
    "join-row-unused": mark("Rows of a joined table that match nothing"),
    "level-gap": mark("Gaps in the water levels"),
    "load-period": mark("Loads for more than a day"),
    "load-unit": mark("Loads in another unit"),
    "lone-squares": mark("Squares that no street leads to"),
    "missing": mark("Missing data"),
    "missing-nodes": mark("Ways that the file holds only in part"),
    "mixed-cad-layers": mark("A drawing with several CAD layers"),
    "movable-bollard": mark("Bollards that can be lowered"),
    "near-miss": mark("Line ends that were joined without touching"),
    "no-clearance": mark("Bridges without a clearance"),
    "no-delay": mark("Locks and movable bridges without a delay"),
    "no-geometry": mark("Rows without coordinates"),
    "no-network": mark("A street network without streets"),
    "not-joined": mark("Places that cannot join a network"),
    "one-way-trap": mark("Parts that cannot be both entered and left"),
    "oneway-or-flow": mark("Directions that may be the flow"),
    "other-street": mark("Places that join an unexpected street"),
    "outside-streets": mark("Businesses outside the area of the streets"),
    "partial-outline": mark("Outlines that the file holds only in part"),
    "placeholder": mark("Placeholders for unknown"),
    "renamed": mark("New ids and names"),
    "skipped": mark("Rows that are left out"),
    "thousands-mark": mark("Numbers with a doubtful point or comma"),
    "unfit-water": mark("Water that is taken as closed"),
    "unknown-class": mark("Closures to a class that does not exist"),
    "unknown-limits": mark("Unknown limits"),
    "unknown-waterway": mark("Places that name a waterway that is not near"),
    "unread": mark("Data that is not read"),
    "unread-column": mark("Columns that are not read and may hold a field"),
    "unread-tags": mark("Tags that are not read"),
    "unreadable": mark("Values that cannot be read"),
    "unreadable-hours": mark("Hours that cannot be read"),
    "zero-as-unknown": mark("Zeros that are read as unknown"),
}


@dataclass(frozen=True, slots=True)
class FindingGroup:
    """Findings of one cause, in one layer, that weigh the same."""

    findings: list[Finding]

    @property
    def first(self) -> Finding:
        return self.findings[0]

    @property
    def title(self) -> str:
        kind = self.first.kind.replace("_", "-")
        return tr(_TITLES.get(self.first.code) or _TITLES.get(kind) or mark("Other findings"))


def ranked_groups(findings: Iterable[Finding]) -> list[FindingGroup]:
    """The gravest first, and among equals the most numerous."""
    alike: dict[tuple[object, ...], list[Finding]] = {}
    for finding in findings:
        key = (finding.severity, finding.changes_answer, finding.code, finding.layer)
        alike.setdefault(key, []).append(finding)
    return sorted(map(FindingGroup, alike.values()), key=_rank)


def _rank(group: FindingGroup) -> tuple[int, bool, int]:
    return SEVERITIES.index(group.first.severity), not group.first.changes_answer, -len(group.findings)
