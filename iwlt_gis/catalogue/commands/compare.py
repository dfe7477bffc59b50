"""Commands that weigh plans against each other."""

from ..messages import mark
from ..options import JSON, TOML, Command, Kind, Option, output
from .shared import DAYS, ITERATIONS, METHOD, OVERRIDES, OWN_METHOD, SCHEDULER, SECONDS_EACH, SEED, STUDY, WORKERS

COMPARE = Command(
    "compare",
    "compare",
    mark("Compare plans"),
    mark("Sets plans side by side: their figures, and which streets gain and lose against the first."),
    (
        Option(
            "plans", Kind.FILES, mark("Plans, the baseline first"), metavar="PLANS...", required=True, positional=True
        ),
        Option(
            "noise_share",
            Kind.NUMBER,
            mark("Share of a figure that is put down to chance"),
            default=0.03,
            advanced=True,
        ),
        Option(
            "reruns",
            Kind.WHOLE,
            mark("Solve each plan this many times more, to measure that"),
            default=0,
            advanced=True,
        ),
        output(mark("Comparison")),
    ),
)

SWEEP = Command(
    "sweep",
    "compare",
    mark("Sweep scenarios"),
    mark(
        "Plans a grid of scenarios over several demand days, and finds the least that is enough. "
        "Run it again to resume."
    ),
    (
        STUDY,
        Option(
            "sweep",
            Kind.FILE,
            mark("Sweep file"),
            mark("You may also name one that comes with IWLT Planner."),
            required=True,
            positional=True,
            file_types=(TOML, JSON),
        ),
        Option("grid", Kind.TEXTS, mark("Other axes"), metavar="KEY=[VALUES]"),
        DAYS,
        Option("sample", Kind.WHOLE, mark("Run only this many plans, drawn at random"), least=1),
        OVERRIDES,
        OWN_METHOD,
        SECONDS_EACH,
        ITERATIONS,
        Option("seed", Kind.WHOLE, mark("Seed"), mark("By default it is the file's own."), advanced=True),
        WORKERS,
        SCHEDULER,
        output(mark("Sweep")),
    ),
)

APPRAISE = Command(
    "appraise",
    "compare",
    mark("Appraise a proposal"),
    mark(
        "Weighs options against today and against three references without boats: whole costs, what the city gains, "
        "and how sure that is. Run it again to resume."
    ),
    (
        STUDY,
        Option("proposal", Kind.FILE, mark("Proposal file"), required=True, positional=True, file_types=(TOML, JSON)),
        METHOD,
        SECONDS_EACH,
        ITERATIONS,
        SEED,
        WORKERS,
        SCHEDULER,
        output(mark("Appraisal")),
    ),
)

COMMANDS = (APPRAISE, COMPARE, SWEEP)
