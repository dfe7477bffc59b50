"""Options that several commands take."""

from ..choices import METHODS, PRESETS
from ..messages import mark
from ..options import JSON, TOML, Kind, Option

STUDY = Option("study", Kind.OUR_FILE, mark("Study"), required=True, positional=True)
PLAN = Option("plan", Kind.OUR_FILE, mark("Plan"), required=True, positional=True)

PRESET = Option("preset", Kind.CHOICE, mark("Preset"), choices=PRESETS)
SCENARIO_FILE = Option(
    "scenario", Kind.FILE, mark("Scenario file, instead of a preset"), advanced=True, file_types=(TOML, JSON)
)
OVERRIDES = Option("overrides", Kind.TEXTS, mark("Changed settings"), flag="set", metavar="KEY=VALUE")
SCENARIO = (PRESET, SCENARIO_FILE, OVERRIDES)

SATELLITES = Option("satellites", Kind.LAYER, mark("Quays, instead of the study's"))

METHOD = Option("method", Kind.CHOICE, mark("Method"), default="search", choices=METHODS)
SECONDS = Option("seconds", Kind.NUMBER, mark("Time limit (s)"))
ITERATIONS = Option(
    "iterations", Kind.WHOLE, mark("Iterations instead of a time limit, for a repeatable plan"), advanced=True
)
SEED = Option("seed", Kind.WHOLE, mark("Seed"), mark("Another seed gives other random choices."), 0, advanced=True)
WORKERS = Option("workers", Kind.WHOLE, mark("Cores to use"), mark("By default all are used."), advanced=True, least=1)
LIMITS = (SECONDS, ITERATIONS, SEED, WORKERS)

# For a command that makes many plans.
OWN_METHOD = Option("method", Kind.CHOICE, mark("Method"), mark("By default it is the file's own."), choices=METHODS)
SECONDS_EACH = Option("seconds", Kind.NUMBER, mark("Time limit for each plan (s)"))
DAYS = Option("days", Kind.WHOLE, mark("Demand days"), least=1)
SCHEDULER = Option(
    "scheduler",
    Kind.TEXT,
    mark("Address of a Dask scheduler"),
    mark("Without one, the plans are made on this computer."),
    metavar="ADDRESS",
    advanced=True,
)
