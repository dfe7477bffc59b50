"""The plan of the town: half rings and spokes south of a river, in metres from the old harbour."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Point

RIVER_Y = 62
WATERFRONT_Y = 14


def at(radius_m: float, degrees: float) -> Point:
    """Angles run from the west (0) by the south (90) to the east (180)."""
    return Point(-radius_m * np.cos(np.radians(degrees)), -radius_m * np.sin(np.radians(degrees)))


def ring(radius_m: float, north_m: float = RIVER_Y) -> LineString:
    arc = [at(radius_m, degrees) for degrees in np.arange(0, 180.1, 2.5)]
    return LineString([Point(-radius_m, north_m), *arc, Point(radius_m, north_m)])


def spoke(degrees: float, inner_m: float, outer_m: float) -> LineString:
    return LineString([at(inner_m, degrees), at(outer_m, degrees)])


def bent(shapes: np.ndarray) -> np.ndarray:
    """Bend the plan a little, as a town grows, and lay it in open water on the Dutch grid."""

    def bend(xy: np.ndarray) -> np.ndarray:
        x, y = xy.T
        east = 1.08 * x + 30 * np.sin(y / 310 + 0.6) - 0.07 * y
        north = y + 34 * np.sin(x / 390 + 0.4) - 0.09 * x
        return np.column_stack([145_000 + east, 505_000 + north]).round(2)

    return shapely.transform(shapely.segmentize(shapes, 30), bend)


@dataclass(frozen=True, slots=True)
class Canal:
    name: str
    line: LineString
    profile: str | None
    water_m: float  # from bank to bank
    clearance_m: tuple[float, float] = (2.1, 2.9)  # the range of its fixed bridges
    movable: bool = False
    oneway: bool = False


PROFILES = (
    ("River", 80, 9.5, 3.2),
    ("Main", 40, 6.0, 2.3),
    ("Ring", 22, 4.5, 1.7),
    ("Narrow", 14, 3.5, 1.2),
)

CANALS = (
    Canal("River Aa", LineString([(-1150, RIVER_Y), (1000, RIVER_Y)]), "River", 72),
    Canal("Abbey Canal", ring(200), "Ring", 18),
    Canal("Merchants' Canal", ring(380), "Ring", 22),
    Canal("Weavers' Canal", ring(560), "Ring", 20),
    Canal("Town Moat", ring(740), "Main", 30, (2.6, 3.4)),
    Canal("Market Canal", LineString([Point(0, RIVER_Y), at(200, 90), at(740, 90)]), "Main", 24, (2.5, 3.1)),
    Canal("Peat Cut", spoke(90, 740, 1010), "Main", 22, movable=True),
    Canal("Brewers' Canal", spoke(45, 200, 740), "Ring", 16),
    Canal("Dyers' Canal", spoke(135, 200, 740), "Ring", 14, oneway=True),
    Canal("Tanners' Ditch", spoke(20, 380, 740), "Narrow", 10, (1.7, 2.0)),
    Canal("Mill Race", spoke(160, 560, 740), None, 12),
    Canal("Timber Dock", spoke(112.5, 380, 515), "Ring", 18, (1.6, 1.6)),
    Canal("Salt Dock", spoke(67.5, 560, 700), None, 18, movable=True),
)
LOCK = ("Peat Lock", at(850, 90))

# Each quay is on the bank of the canal nearest to it.
QUAYS = (
    ("Fish Market", Point(15, -70)),
    ("Abbey Steps", at(188, 28)),
    ("Weigh House", at(188, 152)),
    ("Corn Exchange", at(366, 65)),
    ("Guildhall", at(394, 150)),
    ("Hop Wharf", at(366, 12)),
    ("Cloth Hall", at(547, 100)),
    ("Almshouse", at(573, 36)),
    ("Arsenal", at(573, 172)),
    ("East Bastion", at(722, 124)),
    ("Salt Wharf", at(620, 68.6)),
    ("Dyers' Steps", at(304, 133.1)),
    ("Bark Yard", at(620, 20.7)),
    ("Timber Wharf", at(495, 113.9)),
)
DEPOTS = (
    ("D1", "River Terminal", "water", Point(-1100, RIVER_Y - 38)),
    ("D2", "Peat Cut Hub", "water", Point(14, -990)),
    ("G1", "West Garage", "street", at(940, 32)),
    ("G2", "East Garage", "street", at(940, 147)),
)

# Name, line, OpenStreetMap's class.
STREETS = (
    ("Waterfront", LineString([(-1110, WATERFRONT_Y), (900, WATERFRONT_Y)]), "secondary"),
    ("Ring Road", ring(880, WATERFRONT_Y + 1), "secondary"),
    ("Church Lane", ring(105, WATERFRONT_Y + 1), "pedestrian"),
    ("Bakers' Street", ring(290, WATERFRONT_Y + 1), "residential"),
    ("Long Street", ring(470, WATERFRONT_Y + 1), "residential"),
    ("Garden Street", ring(650, WATERFRONT_Y + 1), "residential"),
    ("West Gate Street", spoke(32, 104, 950), "tertiary"),
    ("East Gate Street", spoke(147, 104, 950), "tertiary"),
    ("School Street", spoke(57, 104, 881), "residential"),
    ("Smith Street", spoke(123, 104, 881), "residential"),
    ("High Street", spoke(78, 104, 722), "residential"),
    ("Chapel Street", spoke(102, 104, 722), "residential"),
    ("Rope Walk", spoke(9, 210, 722), "residential"),
    ("Orchard Street", spoke(169, 210, 722), "residential"),
    ("Cat Alley", spoke(15, 104, 190), "footway"),
    ("Candle Alley", spoke(165, 104, 190), "footway"),
)
# Name, first and last angle, inner and outer radius.
DISTRICTS = (
    ("Old Town", 0, 180, 0, 290),
    ("West Quarter", 0, 57, 290, 960),
    ("South Quarter", 57, 123, 290, 960),
    ("East Quarter", 123, 180, 290, 960),
)
