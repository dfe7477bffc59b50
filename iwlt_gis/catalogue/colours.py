"""The colours of every map, chart, page and panel. Hues follow Paul Tol's colour-blind safe schemes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import cycle

INK = "#1f2a33"
MUTED = "#66727c"
GREY = "#aab4bc"
GRID = "#dfe3e6"
TINT = "#f1f4f6"
PAPER = "#ffffff"

LAND = "#f7f6f2"
STREET = "#d9d6cf"
WATER = "#cfe2ee"
WATER_LINE = "#a9c8dc"
WATER_TEXT = "#3d6b8c"
BUILDING = "#e9e4db"
PARK = "#dde9d2"
ZONE = "#d3c2ea"

VESSEL = "#004488"
VEHICLE = "#bb5566"
QUAY = "#fbbf55"
HIGHLIGHT = "#ddaa33"
ERROR = "#b3362b"
UNREACHED = "#d98c98"
# Beside VESSEL and VEHICLE in a timeline: the time under way.
VESSEL_LIGHT = "#88bbdd"
VEHICLE_LIGHT = "#e3aab3"

# Blue against red, and dark against light, so that neither hue nor grey alone must tell them apart.
GAIN = "#6699cc"
LOSS = "#882233"
# On a map, light to dark. Every gain is lighter than every loss, and teal, as blue would pass for water.
GAINS = ("#8fd3c1", "#5fbfa9", "#35a890")
LOSSES = ("#b0455a", LOSS, "#4d0f1b")

# Each has a grey of its own, and neighbours in the order lie far apart.
SERIES = ("#004488", "#e0b040", "#994455", "#6699cc", "#997700", "#f4d3da")
MARKERS = ("o", "s", "^", "D", "v", "P")

VESSEL_CLASSES = ("#004488", "#3f8fc4", "#11202e", "#44aa99", "#7b5fb0", "#88ccee")
VEHICLE_TYPES = ("#bb5566", "#d9a21f", "#5e1f2e", "#997700", "#ee99aa", "#666666")

# For things too many for greyscale, such as satellites; their maps must not rest on colour alone.
MANY = ("#332288", "#cc6677", "#117733", "#c9a227", "#882255", "#44aa99", "#d1701f", "#4f9bd1", "#aa4499", "#777722")

# Light to dark.
BLUES = ("#9ecae1", "#62a4d1", "#3182bd", "#0b559f", "#08306b")
WARMS = ("#fee9a9", "#fbbf55", "#ec7f2b", "#b8420f", "#662506")


def colours_for(names: Iterable[str], colours: Sequence[str] = SERIES) -> dict[str, str]:
    """A colour for each distinct name, in the order given."""
    return dict(zip(dict.fromkeys(names), cycle(colours)))


def translucent(colour: str, opacity: float) -> str:
    """As Qt writes it, with the opacity first."""
    return f"#{round(255 * opacity):02x}{colour[1:]}"
