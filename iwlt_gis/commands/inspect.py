"""``iwlt inspect``: what is wrong or unknown in a study's data."""

from collections.abc import Hashable
from typing import TypedDict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import asked_from_qgis
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.network.findings.finding import SEVERITIES
from iwlt_gis.network.findings.groups import FindingGroup
from iwlt_gis.network.findings.inspection import inspect_study
from iwlt_gis.results.canals.finding_files import finding_table, write_findings
from iwlt_gis.sources.layer_titles import layer_title
from iwlt_gis.study.study import read_study

_SHOWN_OF_A_KIND = {"error": 10, "warning": 5, "note": 1}


class GroupFigures(TypedDict):
    code: str
    severity: str
    layer: str
    title: str
    count: int
    changes_answer: bool
    first: int  # the index of its first finding; the others follow it


class InspectFigures(TypedDict):
    findings: list[dict[Hashable, object]]
    groups: list[GroupFigures]
    crs: str
    counts: dict[str, int]
    unverified_share: float | None


def inspect(study: PathLike, output: PathLike | None = None) -> Result[InspectFigures]:
    """Find, in one run, everything that is wrong or unknown in a study. Findings are a result, not a failure.

    Parameters
    ----------
    study
        The study, a GeoPackage made by ``build``.
    output
        A ``.gpkg`` for the findings as a table and map layers, or a ``.csv`` or ``.xlsx`` for the table alone.

    Returns
    -------
    Result
        Its figures are ``findings`` (each with ``severity``, ``kind``, ``layer``, ``id``, ``message``, ``code``,
        ``changes_answer``, ``x`` and ``y``), their ``crs``, their ranked ``groups`` (each with its ``title`` and
        ``count``), the ``counts`` by severity, and the waterways' ``unverified_share``.
    """
    target = None if output is None else checked_output(output, inputs=[study], suffixes=[".gpkg", ".csv", ".xlsx"])
    city = read_study(study, strict=False)
    inspection = inspect_study(city)
    table = finding_table(inspection)
    if target:
        events.progress(tr("Writing the findings"), 0.95)
        write_findings(target, city, inspection, table)
    counts: dict[str, int] = {severity: int((table["severity"] == severity).sum()) for severity in SEVERITIES}
    figures: InspectFigures = {
        "findings": table.astype(object).where(table.notna(), None).to_dict("records"),
        "groups": _group_figures(inspection.groups),
        "crs": city.crs.to_string(),
        "counts": counts,
        "unverified_share": inspection.unverified_share,
    }
    lines = [*_listing(inspection.groups), tr("Errors: {error:,}, warnings: {warning:,}, notes: {note:,}.", **counts)]
    if len(table) and not target and not asked_from_qgis():
        lines.append(tr("Add -o findings.gpkg to see them all on a map."))
    return Result(target, "\n".join(lines), figures)


def _group_figures(groups: list[FindingGroup]) -> list[GroupFigures]:
    figures: list[GroupFigures] = []
    first = 0
    for group in groups:
        figures.append(
            {
                "code": group.first.code,
                "severity": group.first.severity,
                "layer": group.first.layer,
                "title": group.title,
                "count": len(group.findings),
                "changes_answer": group.first.changes_answer,
                "first": first,
            }
        )
        first += len(group.findings)
    return figures


def _listing(groups: list[FindingGroup]) -> list[str]:
    lines: list[str] = []
    for group in groups:
        if (heading := _heading(group)) not in lines:
            lines.append(heading)
        count = len(group.findings)
        shown = _SHOWN_OF_A_KIND[group.first.severity if group.first.changes_answer else "note"]
        title = tr("{title} ({layer}): {count:,}", title=group.title, layer=layer_title(group.first.layer), count=count)
        lines += [f"  {title}", *(f"    {finding.message}" for finding in group.findings[:shown])]
        if count > shown:
            lines.append("    " + tr("and {count:,} more", count=count - shown))
    return lines


def _heading(group: FindingGroup) -> str:
    if group.first.severity == "error":
        return tr("Errors, which stop a run or keep a place out of it:")
    if group.first.changes_answer:
        return tr("Warnings that may change an answer:")
    if group.first.severity == "warning":
        return tr("Warnings that change no answer as the study stands:")
    return tr("Notes:")
