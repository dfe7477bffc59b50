"""Commands that make and check a study."""

from ..messages import mark
from ..options import CSV, GEOPACKAGE, JSON, TOML, Command, Kind, Option, output
from .shared import SEED, STUDY

SAMPLE = Command(
    "sample",
    "study",
    mark("Write the sample town"),
    mark("Writes the source files and the recipe of a generated canal town. Build a study from the recipe."),
    (Option("folder", Kind.OUTPUT_FOLDER, mark("Folder"), metavar="DIR", required=True, positional=True),),
)

RECIPE = Command(
    "recipe",
    "study",
    mark("Draft a recipe"),
    mark("Looks at your files and drafts the recipe that makes them a study. It marks what is undecided."),
    (
        Option(
            "files",
            Kind.FILES,
            mark("Files"),
            mark(
                "Give layers, tables and rasters. LAYER=FILE says what one of them is; recipe=FILE previews a recipe."
            ),
            metavar="FILE...",
            required=True,
            positional=True,
        ),
        output(mark("Recipe"), TOML),
    ),
)

BUILD = Command(
    "build",
    "study",
    mark("Build a study"),
    mark(
        "Makes a study, one GeoPackage of ordinary layers, from a recipe, OpenStreetMap or your own layers. "
        "A layer that you give replaces what OpenStreetMap would supply."
    ),
    (
        Option("recipe", Kind.FILE, mark("Recipe"), mark("Other options are laid over it."), file_types=(TOML, JSON)),
        Option("osm", Kind.FILE, mark("OpenStreetMap file"), mark("It may be .osm.pbf, .osm or an Overpass reply.")),
        Option("area", Kind.LAYER, mark("Area"), mark("OpenStreetMap is downloaded for it, or cut to it.")),
        Option("bbox", Kind.EXTENT, mark("Extent, instead of an area"), metavar="W,S,E,N"),
        Option("place", Kind.TEXT, mark("Place name, instead of an area"), metavar="NAME"),
        Option("waterways", Kind.LAYER, mark("Waterways")),
        Option("structures", Kind.LAYER, mark("Bridges and locks")),
        Option("customers", Kind.LAYER, mark("Businesses")),
        Option("satellites", Kind.LAYER, mark("Quays")),
        Option("depots", Kind.LAYER, mark("Depots")),
        Option("vessel_classes", Kind.LAYER, mark("Vessel classes")),
        Option("streets", Kind.LAYER, mark("Streets"), advanced=True),
        Option("profiles", Kind.LAYER, mark("Passage profiles"), advanced=True),
        Option("depth", Kind.RASTER, mark("Depth raster"), mark("Depths are positive downwards."), advanced=True),
        Option(
            "bed_level", Kind.RASTER, mark("Bed level raster"), mark("Levels are negative downwards."), advanced=True
        ),
        Option("water_areas", Kind.LAYER, mark("Water areas, to measure widths from"), advanced=True),
        Option("zones", Kind.LAYER, mark("Zones with hours or a weight limit"), advanced=True),
        Option("districts", Kind.LAYER, mark("Districts"), advanced=True),
        Option("street_vehicles", Kind.LAYER, mark("Street vehicles"), advanced=True),
        Option("assets", Kind.LAYER, mark("Weak quay walls, bridges and cellars"), advanced=True),
        Option(
            "water_levels",
            Kind.LAYER,
            mark("Water levels"),
            mark("Give a gauge's series or a tide table."),
            advanced=True,
        ),
        Option("fields", Kind.TEXTS, mark("Field names"), flag="field", metavar="LAYER.OURS=THEIRS", advanced=True),
        Option("crs", Kind.TEXTS, mark("CRS of a file that lacks one"), metavar="LAYER=EPSG:N", advanced=True),
        Option(
            "reference_level_m",
            Kind.NUMBER,
            mark("Reference water level (m)"),
            mark("The clearances and depths hold at this level."),
            advanced=True,
            least=None,
        ),
        Option(
            "join_within_m", Kind.NUMBER, mark("Join line ends within (m)"), mark("It is 1 by default."), advanced=True
        ),
        Option("overpass_url", Kind.TEXT, mark("Overpass server"), metavar="URL", advanced=True),
        Option("nominatim_url", Kind.TEXT, mark("Nominatim server"), metavar="URL", advanced=True),
        Option("refresh", Kind.FLAG, mark("Download again what is in the cache"), default=False, advanced=True),
        output(mark("Study")),
    ),
    layers=("waterways", "structures", "streets", "customers", "satellites", "depots"),
)

INSPECT = Command(
    "inspect",
    "study",
    mark("Check the data"),
    mark("Lists what is wrong or unknown in a study: gaps, cut-off parts, far places, implausible values."),
    (STUDY, output(mark("Findings"), GEOPACKAGE, CSV, required=False)),
)

DEMAND = Command(
    "demand",
    "study",
    mark("Estimate demand from a survey"),
    mark(
        "Fits a neural network and plain rates by kind to a survey, keeps the one that errs less, and gives every "
        "business a daily demand. A scenario names the result as its demand file."
    ),
    (
        STUDY,
        Option(
            "survey",
            Kind.LAYER,
            mark("Survey"),
            mark("Each row has a demand a day, and the business's id or its kind and place."),
            required=True,
            positional=True,
        ),
        SEED,
        output(mark("Demand")),
    ),
    layers=("demand",),
)

COMMANDS = (SAMPLE, RECIPE, BUILD, INSPECT, DEMAND)
