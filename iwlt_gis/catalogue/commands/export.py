"""The command that turns a result into a document."""

from dataclasses import replace

from ..messages import languages, mark
from ..options import EXCEL, Command, Kind, Option, output
from .shared import PLAN

EXPORT = Command(
    "export",
    "report",
    mark("Export a web map, workbook or picture"),
    mark("Turns a plan or an appraisal into a web map that works offline, a workbook, or a picture."),
    (
        replace(PLAN, label=mark("Plan or appraisal")),
        Option(
            "include",
            Kind.FILES,
            mark("Other results"),
            mark("Their tables join the workbook, and plans join the web map."),
        ),
        Option("title", Kind.TEXT, mark("Title"), mark("By default it states the outcome.")),
        Option("language", Kind.CHOICE, mark("Language"), choices={code: code for code in languages()}),
        Option(
            "public",
            Kind.FLAG,
            mark("Public"),
            mark("The web map leaves out businesses and their orders."),
            default=False,
        ),
        Option(
            "template",
            Kind.FILE,
            mark("Word template"),
            mark("For the letter of a report."),
            advanced=True,
            file_types=("Word (*.docx *.dotx)",),
        ),
        output(mark("File"), "HTML (*.html)", EXCEL, "PNG (*.png)", "Word (*.docx)"),
    ),
)

COMMANDS = (EXPORT,)
