"""The commands of the engine, as Processing sees them."""

from __future__ import annotations

from ..catalogue.messages import tr
from .command import Command
from .options import (
    GEOPACKAGE,
    Box,
    Choice,
    Features,
    File,
    Files,
    Flag,
    Number,
    Option,
    OurFile,
    Output,
    Raster,
    Repeated,
)

PRESETS = ("horeca-crews", "horeca-roaming", "horeca-windows", "waste")
METHODS = ("search", "greedy", "staged", "milp", "benders", "alns-bp")
SITING_MODELS = ("p-median", "balanced", "balanced-throughput", "coverage", "k-means", "proximity")

_TOML = "TOML (*.toml)"
_JSON = "JSON (*.json)"
_STUDY = OurFile("STUDY", tr("Study"))
_PLAN = OurFile("PLAN", tr("Plan"))
_SET = Repeated("SET", tr("Changed settings, one KEY=VALUE a line"))
_SCENARIO = (
    Choice("PRESET", tr("Preset"), choices=PRESETS),
    File("SCENARIO", tr("Scenario file, instead of a preset"), advanced=True, types=f"{_TOML};;{_JSON}"),
    _SET,
)
_SEED = Number("SEED", tr("Seed"), advanced=True, whole=True)
_LIMITS = (
    Choice("METHOD", tr("Method"), choices=METHODS),
    Number("SECONDS", tr("Time limit (s)")),
    Number("ITERATIONS", tr("Iterations instead of a time limit, for a repeatable plan"), advanced=True, whole=True),
    _SEED,
    Number("WORKERS", tr("Cores to use"), advanced=True, whole=True, least=1),
)
_SATELLITES = Features("SATELLITES", tr("Satellites, instead of the study's"))
_CLASSES = Repeated("CLASS", tr("Vessel classes, one a line (default: all)"))


class Sample(Command):
    command = "sample"
    group_id = "study"
    title = tr("Write the sample town")
    description = tr("Writes the source files and the recipe of a generated canal town. Build a study from the recipe.")
    options = (Output("OUTPUT", tr("Folder"), positional=True, types=""),)


class Recipe(Command):
    command = "recipe"
    group_id = "study"
    title = tr("Draft a recipe")
    description = tr("Looks at your files and drafts the recipe that makes them a study. It marks what is undecided.")
    options = (Files("FILES", tr("Files"), required=True, positional=True), Output("OUTPUT", tr("Recipe"), types=_TOML))


class Build(Command):
    command = "build"
    group_id = "study"
    title = tr("Build a study")
    description = tr(
        "Makes a study, one GeoPackage of ordinary layers, from a recipe, OpenStreetMap or your own layers. "
        "A layer that you give replaces what OpenStreetMap would supply."
    )
    options = (
        File("RECIPE", tr("Recipe"), types=_TOML),
        File("OSM", tr("OpenStreetMap file")),
        Features("AREA", tr("Area")),
        Box("BBOX", tr("Extent, instead of an area")),
        Option("PLACE", tr("Place name, instead of an area")),
        Features("WATERWAYS", tr("Waterways")),
        Features("STRUCTURES", tr("Bridges and locks")),
        Features("CUSTOMERS", tr("Customers")),
        Features("SATELLITES", tr("Satellites")),
        Features("DEPOTS", tr("Depots")),
        Features("VESSEL_CLASSES", tr("Vessel classes")),
        Features("STREETS", tr("Streets"), advanced=True),
        Features("PROFILES", tr("Passage profiles"), advanced=True),
        Raster("DEPTH", tr("Depth raster"), advanced=True),
        Raster("BED_LEVEL", tr("Bed level raster"), advanced=True),
        Features("WATER_AREAS", tr("Water areas, to measure widths from"), advanced=True),
        Features("ZONES", tr("Zones"), advanced=True),
        Features("DISTRICTS", tr("Districts"), advanced=True),
        Features("STREET_VEHICLES", tr("Street vehicles"), advanced=True),
        Repeated("FIELD", tr("Field names, one LAYER.OURS=THEIRS a line"), advanced=True),
        Repeated("CRS", tr("Missing CRS, one LAYER=EPSG:N a line"), advanced=True),
        Number("REFERENCE_LEVEL_M", tr("Reference water level (m)"), advanced=True, least=None),
        Number("JOIN_WITHIN_M", tr("Join line ends within (m)"), advanced=True),
        Option("OVERPASS_URL", tr("Overpass server"), advanced=True),
        Option("NOMINATIM_URL", tr("Nominatim server"), advanced=True),
        Flag("REFRESH", tr("Download again what is in the cache"), advanced=True),
        Output("OUTPUT", tr("Study")),
    )
    layers = ("waterways", "structures", "streets", "customers", "satellites", "depots")


class Inspect(Command):
    command = "inspect"
    group_id = "study"
    title = tr("Check the data")
    description = tr("Lists what is wrong or unknown in a study: gaps, cut-off parts, far places, implausible values.")
    options = (_STUDY, Output("OUTPUT", tr("Findings"), required=False))


class Reach(Command):
    command = "reach"
    group_id = "canals"
    title = tr("Reach of each vessel class")
    description = tr(
        "Shows where each class can sail there and back from a water depot, what stops it, what each single change "
        "would open, and what to survey first. Set water_level_m to try another water level."
    )
    options = (
        _STUDY,
        _CLASSES,
        *_SCENARIO,
        Flag("QUICK", tr("Only waterways and satellites"), advanced=True),
        Output("OUTPUT", tr("Reach")),
    )
    layers = ("waterways", "satellites")


class Matrix(Command):
    command = "matrix"
    group_id = "canals"
    title = tr("Distance matrix")
    description = tr(
        "Gives the distance and sailing time between water depots and satellites, or your own places, for each vessel "
        "class, and names what blocks an unreachable pair. A GeoPackage has each route as a line."
    )
    options = (
        _STUDY,
        _CLASSES,
        Features("FROM", tr("Origins")),
        Features("TO", tr("Destinations")),
        Choice("BY", tr("Shortest by"), choices=("distance", "time")),
        *_SCENARIO,
        Output("OUTPUT", tr("Matrix"), types=f"{GEOPACKAGE};;CSV (*.csv);;Excel (*.xlsx)"),
    )


class Graph(Command):
    command = "graph"
    group_id = "canals"
    title = tr("Export a network")
    description = tr("Writes the network of a vessel class, a street vehicle or all together as GraphML.")
    options = (
        _STUDY,
        Option("NETWORK", tr("Vessel class, street vehicle, walk, cycle, drive or multimodal")),
        *_SCENARIO,
        Output("OUTPUT", tr("Network"), types="GraphML (*.graphml)"),
    )


class Suggest(Command):
    command = "suggest"
    group_id = "satellites"
    title = tr("Suggest quays")
    description = tr(
        "Proposes quays where a vessel class can come, a street runs alongside and no bridge is in the way."
    )
    options = (
        _STUDY,
        Option("CLASS", tr("Vessel class (default: the slimmest)")),
        Number("COUNT", tr("Keep at most"), whole=True, least=1),
        Number("SPACING_M", tr("Least distance between quays (m)")),
        Number("STREET_WITHIN_M", tr("Street within (m)"), advanced=True),
        *_SCENARIO,
        Output("OUTPUT", tr("Candidates")),
    )
    layers = ("satellites",)


class Site(Command):
    command = "site"
    group_id = "satellites"
    title = tr("Choose among the candidates")
    description = tr("Chooses the best satellites, with their catchments and the benefit of each further quay.")
    options = (
        _STUDY,
        Number("COUNT", tr("Number of satellites"), whole=True, least=1),
        Choice("MODEL", tr("Model"), choices=SITING_MODELS),
        Number("RADIUS_M", tr("Walking distance that counts as covered (m)")),
        _SATELLITES,
        Flag("CURVE", tr("Work out the benefit of fewer and more quays"), default=True),
        *_SCENARIO,
        Output("OUTPUT", tr("Sites")),
    )
    layers = ("satellites",)


class Plan(Command):
    command = "plan"
    group_id = "plan"
    title = tr("Plan a day")
    description = tr(
        "Plans which satellites open, every vessel and street trip and every transfer, to the minute. With no preset "
        "it takes the rules of horeca-crews and the study's fleet. Edits that you have not saved count."
    )
    options = (
        _STUDY,
        *_SCENARIO,
        _SATELLITES,
        *_LIMITS,
        Output("OUTPUT", tr("Plan")),
    )
    layers = ("vessel_routes", "street_routes", "assignments", "satellites", "customers", "kpis")
    kpis = ("served_share", "satellites", "vessels", "staff", "street_km", "water_km", "cost", "co2_kg")


class Scenario(Command):
    command = "scenario"
    group_id = "plan"
    title = tr("List or save a scenario")
    description = tr("Lists every scenario key with its value and meaning, or saves them as a file to edit.")
    options = (
        OurFile("STUDY", tr("Study, for its fleet"), required=False, positional=False),
        *_SCENARIO,
        Output("OUTPUT", tr("Scenario"), required=False, types=f"{_TOML};;{_JSON}"),
    )


class Check(Command):
    command = "check"
    group_id = "plan"
    title = tr("Check a plan")
    description = tr("Recomputes every rule from the plan's own tables, and fails if one is broken.")
    options = (_PLAN,)


class Solve(Command):
    command = "solve"
    group_id = "plan"
    title = tr("Solve a benchmark instance")
    description = tr("Solves a two-echelon routing instance that has no map, with any of the methods.")
    options = (
        File("INSTANCE", tr("Instance"), required=True, positional=True, types=_JSON),
        *_LIMITS,
        Output("OUTPUT", tr("Solution"), types=_JSON),
    )


class Compare(Command):
    command = "compare"
    group_id = "compare"
    title = tr("Compare plans")
    description = tr("Sets plans side by side: their figures, and which streets gain and lose against the first.")
    options = (
        Files("PLANS", tr("Plans, the baseline first"), required=True, positional=True),
        Number("NOISE_SHARE", tr("Share of a figure that is put down to chance"), advanced=True),
        Number("RERUNS", tr("Solve each plan this many times more, to measure that"), advanced=True, whole=True),
        Output("OUTPUT", tr("Comparison")),
    )


class Sweep(Command):
    command = "sweep"
    group_id = "compare"
    title = tr("Sweep scenarios")
    description = tr("Plans a grid of scenarios over several demand days, and finds the least that is enough.")
    options = (
        _STUDY,
        File("SWEEP", tr("Sweep file"), required=True, positional=True, types=f"{_TOML};;{_JSON}"),
        Repeated("GRID", tr("Other axes, one KEY=[VALUES] a line")),
        Number("DAYS", tr("Demand days"), whole=True, least=1),
        Number("SAMPLE", tr("Run only this many plans, drawn at random"), whole=True, least=1),
        _SET,
        *_LIMITS,
        Option("SCHEDULER", tr("Address of a Dask scheduler"), advanced=True),
        Output("OUTPUT", tr("Sweep")),
    )


class Stress(Command):
    command = "stress"
    group_id = "compare"
    title = tr("Stress a plan")
    description = tr("Replays a plan under random delays: the chance of ending in time, and where delay builds up.")
    options = (
        _PLAN,
        Number("RUNS", tr("Replays"), whole=True, least=1),
        Number("SAILING_DELAY", tr("Mean delay in sailing, as a share")),
        Number("STREET_DELAY", tr("Mean delay on the street, as a share")),
        Number("HANDLING_DELAY", tr("Mean delay in handling, as a share")),
        OurFile("STUDY", tr("Study, to plan again with closures"), required=False, positional=False),
        Number("CLOSE_CANALS", tr("Busiest canals to close in turn"), advanced=True, whole=True),
        Repeated("WATER_LEVEL_M", tr("Water levels to try, one a line"), advanced=True),
        Flag("RESITE", tr("Let other candidates replace a closed satellite"), advanced=True),
        *_LIMITS,
        Output("OUTPUT", tr("Stress test")),
    )


class Export(Command):
    command = "export"
    group_id = "report"
    title = tr("Export a web map, workbook or picture")
    description = tr("Turns a plan into one HTML file that works offline, a workbook of all its tables, or a picture.")
    options = (
        _PLAN,
        Files("INCLUDE", tr("Other results for the workbook")),
        Option("TITLE", tr("Title")),
        Choice("LANGUAGE", tr("Language"), choices=("en", "nl")),
        Output("OUTPUT", tr("File"), types="HTML (*.html);;Excel (*.xlsx);;PNG (*.png)"),
    )


COMMANDS = tuple(Command.__subclasses__())
