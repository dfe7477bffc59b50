"""``iwlt inspect``: what is wrong or unknown in a study's data."""

import pandas as pd

from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.network.findings.finding import SEVERITIES
from iwlt_gis.network.findings.inspection import inspect_study
from iwlt_gis.results.canals.finding_files import finding_table, write_findings
from iwlt_gis.study.study import read_study

_SHOWN_OF_A_KIND = {"error": 20, "warning": 10, "note": 1}


def inspect(study: PathLike, output: PathLike | None = None) -> Result:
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
        Its figures are ``findings`` (each with ``severity``, ``kind``, ``layer``, ``id``, ``message``, ``x`` and
        ``y``), their ``crs``, the ``counts`` by severity, and the waterways' ``unverified_share``.
    """
    target = None if output is None else checked_output(output, inputs=[study], suffixes=[".gpkg", ".csv", ".xlsx"])
    city = read_study(study, strict=False)
    inspection = inspect_study(city)
    table = finding_table(inspection)
    if target:
        events.progress("Writing the findings", 0.95)
        write_findings(target, city, inspection, table)
    counts = {severity: int((table["severity"] == severity).sum()) for severity in SEVERITIES}
    figures = {
        "findings": table.astype(object).where(table.notna(), None).to_dict("records"),
        "crs": city.crs.to_string(),
        "counts": counts,
        "unverified_share": inspection.unverified_share,
    }
    total = ", ".join(f"{severity}s: {count}" for severity, count in counts.items())
    ending = "" if target or table.empty else " Add -o findings.gpkg to see them all on a map."
    return Result(target, "\n".join([*_listing(table), f"{total.capitalize()}.{ending}"]), figures)


def _listing(table: pd.DataFrame) -> list[str]:
    lines = []
    for (severity, kind, layer), group in table.groupby(["severity", "kind", "layer"], sort=False, dropna=False):
        shown = _SHOWN_OF_A_KIND[severity]
        lines.append(f"{severity.capitalize()}: {kind.replace('_', ' ')} in {layer} ({len(group)})")
        lines += [f"  {message}" for message in group["message"].head(shown)]
        if len(group) > shown:
            lines.append(f"  and {len(group) - shown} more")
    return lines
