"""``iwlt export``"""

from collections.abc import Sequence
from pathlib import Path
from typing import TypedDict

from iwlt_gis.catalogue import messages
from iwlt_gis.catalogue.messages import PSEUDO_LANGUAGE, languages, speaking, tr, tr_plural
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.results.tables.all_tables import all_tables
from iwlt_gis.results.tables.workbook import write_workbook
from iwlt_gis.results.web import write_web_map
from iwlt_gis.results.web.situations import read_situations


class ExportFigures(TypedDict, total=False):
    sheets: int


def export(
    plan: PathLike,
    output: PathLike,
    *,
    include: Sequence[PathLike] | None = None,
    title: str | None = None,
    language: str | None = None,
    public: bool = False,
    template: PathLike | None = None,
) -> Result[ExportFigures]:
    """Turn a plan or an appraisal into a web map, a workbook or a picture, for those who have no QGIS.

    Parameters
    ----------
    plan
        A GeoPackage made by ``plan`` or ``appraise``. For a letter, the ``letter.json`` among a report's files.
    output
        Its ending chooses what is written: ``.html`` a web map that works offline,
        ``.xlsx`` the matrices and all tables, ``.png`` a map of a plan, ``.docx`` the letter.
    include
        Further results whose tables join the workbook, or further plans for the web map to show.
    title
        Of the web map or picture. By default it states the plan's outcome.
    language
        Of the web map or picture: ``en`` or ``nl``. By default that of ``IWLT_LANGUAGE``, or else English.
    public
        Leave the businesses and their orders out of the web map.
    template
        The Word document or template on which the letter is set.
    """
    others = list(include or ())
    target = checked_output(output, inputs=[plan, template, *others], suffixes=[".html", ".xlsx", ".png", ".docx"])
    suffix = target.suffix.lower()
    _require_fitting(target, "include", bool(others), ".xlsx", ".html")
    _require_fitting(target, "public", public, ".html")
    _require_fitting(target, "template", template is not None, ".docx")
    if language is not None and language not in (*languages(), PSEUDO_LANGUAGE):
        cause = tr('There is no language "{language}".', language=language)
        raise InputError(cause, choose_from(language, languages()), code="unknown-language")
    its_language = speaking(language or messages.language())
    progress(tr("Reading {file}", file=Path(plan).name), 0)
    if suffix == ".xlsx":
        sheets = all_tables(plan, others)
        progress(tr("Writing the workbook"), 0.3)
        write_workbook(target, sheets)
        summary = tr_plural("Wrote a workbook of {count} sheet.", "Wrote a workbook of {count} sheets.", len(sheets))
        return Result(target, summary, ExportFigures(sheets=len(sheets)))
    if suffix == ".docx":
        from iwlt_gis.results.letter.writing import write_letter  # python-docx is slow to load

        write_letter(plan, target, template)
        return Result(target, tr("Wrote the letter."))
    if suffix == ".html":
        with staged(target) as draft, its_language:
            write_web_map(read_situations(plan, others), draft, title=title, public=public)
        return Result(target, tr("Wrote the web map. It opens in any browser, with no network."))
    from iwlt_gis.results.pictures.picture import draw_plan  # so is Matplotlib

    with staged(target) as draft, its_language:
        draw_plan(plan, draft, title=title)
    return Result(target, tr("Drew the map."))


def _require_fitting(target: Path, option: str, is_given: bool, *suffixes: str) -> None:
    if is_given and target.suffix.lower() not in suffixes:
        name = option_name("export", option)
        cause = tr("{option} is only for {endings} files.", option=name, endings=messages.joined(suffixes))
        raise InputError(cause, tr("Leave it out, or write such a file."), target, code="option-not-for-this-file")
