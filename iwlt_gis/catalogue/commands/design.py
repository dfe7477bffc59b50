"""The command that makes options."""

from ..messages import mark
from ..options import Command, Kind, Option, output
from .shared import DAYS, ITERATIONS, SCENARIO, SCHEDULER, SEED, STUDY, WORKERS

DESIGN = Command(
    "design",
    "compare",
    mark("Find the best designs"),
    mark(
        "Chooses depots, quays, crews and fleet together for all the demand days, and gives up to five designs that "
        "really differ, ready to be appraised."
    ),
    (
        STUDY,
        *SCENARIO,
        DAYS,
        Option(
            "keep", Kind.TEXTS, mark("Quays to keep"), mark("Give their ids, or the plan of a pilot."), metavar="ID"
        ),
        Option("seconds", Kind.NUMBER, mark("Time limit for the whole search (s)")),
        ITERATIONS,
        SEED,
        WORKERS,
        SCHEDULER,
        output(mark("Designs")),
    ),
)

COMMANDS = (DESIGN,)
