"""Commands about what fits where."""

from ..messages import mark
from ..options import CSV, EXCEL, GEOPACKAGE, Command, Kind, Option, output
from .shared import SCENARIO, STUDY

_ANY_NETWORK = mark("Name a vessel class, a street vehicle, walk, cycle or drive. By default all vessels are taken.")
_OWN_PLACES = mark("By default these are the depots and quays.")

REACH = Command(
    "reach",
    "canals",
    mark("Reach of each vessel class"),
    mark(
        "Shows where each vessel class can sail there and back from a water depot. It also shows what stops it, "
        "what each single change would open, and what to survey first."
    ),
    (
        STUDY,
        Option(
            "classes",
            Kind.TEXTS,
            mark("Vessel classes"),
            mark("By default all are taken."),
            flag="class",
            metavar="NAME",
        ),
        *SCENARIO,
        Option("quick", Kind.FLAG, mark("Only waterways and quays, with no bottlenecks"), default=False, advanced=True),
        output(mark("Reach")),
    ),
    layers=("waterways", "satellites"),
)

MATRIX = Command(
    "matrix",
    "canals",
    mark("Distance table"),
    mark(
        "Gives the distance and time between places, for each vessel class. It names what blocks a pair that cannot "
        "be joined. A GeoPackage has each route as a line."
    ),
    (
        STUDY,
        Option("classes", Kind.TEXTS, mark("Vessel classes"), _ANY_NETWORK, flag="class", metavar="NAME"),
        Option("origins", Kind.LAYER, mark("Origins"), _OWN_PLACES, flag="from"),
        Option("destinations", Kind.LAYER, mark("Destinations"), _OWN_PLACES, flag="to"),
        Option(
            "by",
            Kind.CHOICE,
            mark("Shortest by"),
            default="distance",
            choices={"distance": mark("Distance"), "time": mark("Time")},
        ),
        Option(
            "depart",
            Kind.TEXT,
            mark("Leave at"),
            mark("Each route is then the one that arrives first, waiting for the tide, a bridge or a lock if need be."),
            metavar="HH:MM",
        ),
        Option("plan", Kind.OUR_FILE, mark("Only the quays of this plan"), mark("Its fleet and rules are taken too.")),
        Option(
            "operators",
            Kind.FLAG,
            mark("Workbook for operators"),
            mark("An Excel file gets tables to print, with names, reasons, conditions and a key map."),
            default=False,
        ),
        *SCENARIO,
        output(mark("Distance table"), GEOPACKAGE, CSV, EXCEL),
    ),
)

GRAPH = Command(
    "graph",
    "canals",
    mark("Export a network"),
    mark("Writes the network of a vessel class, a street vehicle or all together as GraphML."),
    (
        STUDY,
        Option(
            "network",
            Kind.TEXT,
            mark("Network"),
            mark("Name a vessel class, a street vehicle, walk, cycle, drive or multimodal."),
            default="multimodal",
            metavar="NAME",
        ),
        *SCENARIO,
        output(mark("Network"), "GraphML (*.graphml)"),
    ),
)

COMMANDS = (REACH, MATRIX, GRAPH)
