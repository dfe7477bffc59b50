"""``iwlt export``"""

from collections.abc import Sequence

from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.results.tables.all_tables import all_tables
from iwlt_gis.results.tables.workbook import write_workbook
from iwlt_gis.results.web import write_web_map


def export(
    plan: PathLike,
    output: PathLike,
    *,
    include: Sequence[PathLike] | None = None,
    title: str | None = None,
    language: str = "en",
) -> Result:
    """Turn a plan into a web map, a workbook or a picture, for those who have no QGIS.

    Parameters
    ----------
    plan
        A GeoPackage made by ``plan``.
    output
        Its ending chooses what is written: ``.html`` a web map that works offline,
        ``.xlsx`` the matrices and all tables, ``.png`` a map.
    include
        Further results, such as a comparison or a reach analysis, whose tables join the workbook.
    title
        Of the web map or picture. By default it states the plan's outcome.
    language
        Of the web map or picture: ``en`` or ``nl``.
    """
    others = list(include or ())
    target = checked_output(output, inputs=[plan, *others], suffixes=[".html", ".xlsx", ".png"])
    suffix = target.suffix.lower()
    if others and suffix != ".xlsx":
        raise InputError(
            "Only a workbook takes further results.", "Leave out --include, or write an .xlsx file.", target
        )
    progress("Reading the plan", 0)
    if suffix == ".xlsx":
        sheets = all_tables(plan, others)
        progress("Writing the workbook", 0.3)
        write_workbook(target, sheets)
        return Result(target, f"Wrote a workbook of {len(sheets)} sheets.", {"sheets": len(sheets)})
    if suffix == ".html":
        with staged(target) as draft:
            write_web_map(plan, draft, title=title, language=language)
        return Result(target, "Wrote the web map. It opens in any browser, with no network.")
    from iwlt_gis.results.pictures.picture import draw_plan  # Matplotlib is slow to load

    with staged(target) as draft:
        draw_plan(plan, draft, title=title, language=language)
    return Result(target, "Drew the map.")
