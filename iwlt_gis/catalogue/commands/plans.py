"""Commands that make, check and stress a plan."""

from ..messages import mark
from ..options import JSON, TOML, Command, Kind, Option, output
from . import shared
from .shared import ITERATIONS, LIMITS, METHOD, OWN_METHOD, SATELLITES, SECONDS_EACH, SEED, STUDY, WORKERS

PLAN = Command(
    "plan",
    "plan",
    mark("Plan a day"),
    mark(
        "Plans which quays open, every trip by water and by street, and every transfer. With no preset it takes the "
        "rules of horeca-crews and the study's fleet. On the command line, Ctrl+C stops the method and keeps its best "
        "plan; a second one cancels."
    ),
    (STUDY, *shared.SCENARIO, SATELLITES, METHOD, *LIMITS, output(mark("Plan"))),
    layers=("vessel_routes", "street_routes", "assignments", "satellites", "customers", "kpis"),
    kpis=("served_share", "satellites", "vessels", "staff", "street_km", "water_km", "cost", "co2_kg"),
)

SCENARIO = Command(
    "scenario",
    "plan",
    mark("List or save a scenario"),
    mark("Lists every scenario key with its value and meaning, or saves them as a file to edit."),
    (
        Option("study", Kind.OUR_FILE, mark("Study, for its fleet")),
        *shared.SCENARIO,
        output(mark("Scenario"), TOML, JSON, required=False),
    ),
)

CHECK = Command(
    "check",
    "plan",
    mark("Check a plan"),
    mark("Recomputes every rule from the plan's own tables, and fails if one is broken."),
    (shared.PLAN,),
)

SOLVE = Command(
    "solve",
    "plan",
    mark("Solve a benchmark instance"),
    mark("Solves a two-echelon routing instance that has no map, with any of the methods."),
    (
        Option("instance", Kind.FILE, mark("Instance"), required=True, positional=True, file_types=(JSON,)),
        METHOD,
        *LIMITS,
        output(mark("Solution"), JSON),
    ),
)

STRESS = Command(
    "stress",
    "compare",
    mark("Stress a plan"),
    mark(
        "Replays a plan under random delays, to find the chance of ending in time. Given its study, it also plans "
        "again with closures and at other water levels."
    ),
    (
        shared.PLAN,
        Option("runs", Kind.WHOLE, mark("Replays"), default=1000, least=1),
        Option("sailing_delay", Kind.NUMBER, mark("Mean delay in sailing, as a share"), default=0.1),
        Option("street_delay", Kind.NUMBER, mark("Mean delay on the street, as a share"), default=0.1),
        Option("handling_delay", Kind.NUMBER, mark("Mean delay in handling, as a share"), default=0.1),
        Option(
            "day_delay",
            Kind.NUMBER,
            mark("Mean delay of a whole day, as a share"),
            mark("It slows all the work of a day at once, as bad weather does."),
            default=0.0,
        ),
        Option("study", Kind.OUR_FILE, mark("Study, to plan again with closures")),
        Option("close_canals", Kind.WHOLE, mark("Busiest canals to close in turn"), default=5, advanced=True),
        Option(
            "water_levels_m",
            Kind.NUMBERS,
            mark("Water levels to try (m)"),
            mark("By default they are 0.2 and 0.4 m lower and higher."),
            flag="water-level-m",
            advanced=True,
        ),
        Option("resite", Kind.FLAG, mark("Let other candidates replace a closed quay"), default=False, advanced=True),
        OWN_METHOD,
        SECONDS_EACH,
        ITERATIONS,
        SEED,
        WORKERS,
        output(mark("Stress test")),
    ),
)

COMMANDS = (PLAN, SCENARIO, CHECK, SOLVE, STRESS)
