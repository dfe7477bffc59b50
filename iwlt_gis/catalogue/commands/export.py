"""The command that turns a result into a document."""

from ..messages import languages, mark
from ..options import EXCEL, Command, Kind, Option, output
from .shared import PLAN

EXPORT = Command(
    "export",
    "report",
    mark("Export a web map, workbook or picture"),
    mark("Turns a plan into one HTML file that works offline, a workbook of all its tables, or a picture."),
    (
        PLAN,
        Option("include", Kind.FILES, mark("Other results for the workbook")),
        Option("title", Kind.TEXT, mark("Title"), mark("By default it states the outcome.")),
        Option("language", Kind.CHOICE, mark("Language"), default="en", choices={code: code for code in languages()}),
        output(mark("File"), "HTML (*.html)", EXCEL, "PNG (*.png)"),
    ),
)

COMMANDS = (EXPORT,)
