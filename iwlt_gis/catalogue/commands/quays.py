"""Commands that find and choose quays."""

from ..choices import SITING_MODELS
from ..messages import mark
from ..options import Command, Kind, Option, output
from .shared import SATELLITES, SCENARIO, STUDY

SUGGEST = Command(
    "suggest",
    "satellites",
    mark("Suggest quays"),
    mark("Proposes quays where a vessel class can come, a street runs alongside and no bridge is in the way."),
    (
        STUDY,
        Option(
            "vessel_class",
            Kind.TEXT,
            mark("Vessel class"),
            mark("By default it is the slimmest or, for depots, the largest."),
            flag="class",
        ),
        Option("count", Kind.WHOLE, mark("Keep at most"), mark("Those that cover most volume are kept."), least=1),
        Option("spacing_m", Kind.NUMBER, mark("Least distance between quays (m)"), default=150),
        Option("street_within_m", Kind.NUMBER, mark("Street within (m)"), default=20, advanced=True),
        Option(
            "depots",
            Kind.FLAG,
            mark("Suggest depots instead"),
            mark("They lie where large vessels and main roads meet."),
            default=False,
        ),
        *SCENARIO,
        output(mark("Candidates")),
    ),
    layers=("satellites", "depots"),
)

SITE = Command(
    "site",
    "satellites",
    mark("Choose among the candidates"),
    mark("Chooses the best quays, with their catchments and the benefit of each further quay."),
    (
        STUDY,
        Option("count", Kind.WHOLE, mark("Number of quays"), mark("By default the scenario says how many."), least=1),
        Option("model", Kind.CHOICE, mark("Aim"), choices=SITING_MODELS),
        Option(
            "radius_m", Kind.NUMBER, mark("Walking distance that counts as covered (m)"), mark("It is 250 by default.")
        ),
        SATELLITES,
        Option("curve", Kind.FLAG, mark("Work out the benefit of fewer and more quays"), default=True),
        *SCENARIO,
        output(mark("Chosen quays")),
    ),
    layers=("satellites",),
)

COMMANDS = (SUGGEST, SITE)
