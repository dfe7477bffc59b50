"""Spots on the real bank of the water that a vessel class sails, clear of bridges and roofs."""

from dataclasses import dataclass, fields, replace

import numpy as np
import shapely

from iwlt_gis.network.canals.roofs import streets_in_the_open, under_buildings
from iwlt_gis.network.canals.water import WaterNetwork
from iwlt_gis.network.graphs.arrays import Flags, Floats, Indices, Objects, ranges
from iwlt_gis.network.graphs.lines import nearest_of
from iwlt_gis.network.graphs.snapping import headings
from iwlt_gis.sources.measures.crossings import WIDE_FROM_M
from iwlt_gis.sources.measures.outline import WaterOutline
from iwlt_gis.study.study import Study

STEP_M = 10.0  # between the spots that are tried
USUAL_WIDTH_M = 30.0  # of a canal whose width is unknown
FARTHEST_BANK_M = 1500.0

_LOCK_M = 30.0  # a lock is a point in the study, but reaches about this far to each side
_NEAR_BANK_M = 100.0
_OFF_THE_LINE_M = 0.5


@dataclass(frozen=True, slots=True)
class BankSpots:
    """A row for each side of each point on a centre line."""

    segment: Indices  # of the water's graph
    centre: Floats  # x and y on the centre line
    along: Floats  # unit vectors
    outwards: Floats
    bank_m: Floats  # from the centre line
    is_mapped_bank: Flags  # found on the water's outline, not estimated from a width
    bridge_m: Floats  # to the nearest bridge, lock or other structure

    def __len__(self) -> int:
        return len(self.segment)

    def __getitem__(self, rows: Flags | Indices) -> "BankSpots":
        return BankSpots(*(getattr(self, field.name)[rows] for field in fields(self)))

    def xy(self, from_centre_m: Floats | float) -> Floats:
        return np.asarray(self.centre + self.outwards * np.reshape(from_centre_m, (-1, 1)), dtype=float)

    def points(self, from_centre_m: Floats | float) -> Objects:
        return np.asarray(shapely.points(self.xy(from_centre_m)), dtype=object)

    def rays(self, to_m: Floats, from_m: Floats | float = _OFF_THE_LINE_M) -> Objects:
        ends = np.stack([self.xy(from_m), self.xy(to_m)], axis=1)
        return np.asarray(shapely.linestrings(ends), dtype=object) if len(self) else np.empty(0, dtype=object)


def bank_spots(study: Study, water: WaterNetwork, segments: Flags) -> BankSpots:
    """Along these segments of the water's graph, where it lies in the open."""
    graph = water.graph
    lines = water.waterways.iloc[graph.row[: graph.segment_count]]
    is_in_the_open = ((lines["level"].fillna(0) == 0) & (lines["covered"] != 1)).to_numpy()
    chosen = np.flatnonzero(segments & is_in_the_open)
    counts = np.round(graph.length_m[chosen] / STEP_M).astype(np.intp)
    segment = np.repeat(chosen, counts)
    share = (ranges(np.zeros_like(counts), counts) + 0.5) / np.repeat(counts, counts)
    position = graph.start[segment] + share * graph.length_m[segment]
    centre = graph.lines.xy_at(position)
    along = headings(graph.lines, position, STEP_M)
    width_m = lines["width_m"].to_numpy(dtype=float)[segment]
    points = np.asarray(shapely.points(centre), dtype=object)

    to_the_left = along[:, ::-1] * [-1, 1]
    spots = BankSpots(
        np.tile(segment, 2),
        np.tile(centre, (2, 1)),
        np.tile(along, (2, 1)),
        np.concatenate([to_the_left, -to_the_left]),
        np.tile(np.where(width_m > 0, width_m, USUAL_WIDTH_M) / 2, 2),
        np.zeros(2 * len(segment), dtype=bool),
        np.tile(_to_structures_m(study, points), 2),
    )
    # The crossing to a far depot is a line of the graph too, but has no banks.
    has_banks = nearest_of(shapely.STRtree(study["waterways"].geometry.to_numpy()), points)[1] < 0.01
    spots = _on_mapped_banks(study, spots[np.tile(has_banks & ~under_buildings(study, points), 2)])
    return _clear_of_other_water(study, spots)


def _to_structures_m(study: Study, points: Objects) -> Floats:
    """A street that crosses the water is a bridge, whether the study lists it or not."""
    streets = streets_in_the_open(study)
    waterways = study["waterways"].geometry.to_numpy()
    street, waterway = shapely.STRtree(waterways).query(streets, predicate="intersects")
    crossings = shapely.intersection(streets[street], waterways[waterway])
    structures = study["structures"].geometry.to_numpy()
    locks = structures[(study["structures"]["kind"] == "lock").to_numpy()]
    obstacles = np.concatenate([crossings, structures, shapely.buffer(locks, _LOCK_M, quad_segs=4)])
    return nearest_of(shapely.STRtree(obstacles), points)[1]


def _on_mapped_banks(study: Study, spots: BankSpots) -> BankSpots:
    """Where the centre line lies in a water area, the bank is where that ends. In open sea there is none."""
    if study["water_areas"].empty or not len(spots):
        return spots
    outline = WaterOutline(study["water_areas"].geometry)
    is_wet = outline.is_wet(spots.centre)
    bank_m = np.where(is_wet, np.inf, spots.bank_m)
    for reach_m in (_NEAR_BANK_M, FARTHEST_BANK_M):  # long rays are slow, and seldom needed
        todo = np.isinf(bank_m)
        bank_m[todo] = outline.to_bank_m(spots.centre[todo], spots.outwards[todo], reach_m)
    spots = replace(spots, bank_m=bank_m, is_mapped_bank=is_wet)[np.isfinite(bank_m)]

    # A bridge seldom crosses wide water at a right angle, so it may be nearer to the bank than it is on the line.
    raised = study["streets"].geometry.to_numpy()[(study["streets"]["level"] > 0).to_numpy()]
    bridges = shapely.STRtree(raised[crosses_water(study, raised)])
    is_wide = spots.bank_m > WIDE_FROM_M
    bridge_m = spots.bridge_m.copy()
    bridge_m[is_wide] = np.minimum(bridge_m[is_wide], nearest_of(bridges, spots.points(spots.bank_m)[is_wide])[1])
    return replace(spots, bridge_m=bridge_m)


def _clear_of_other_water(study: Study, spots: BankSpots) -> BankSpots:
    """A bank beyond another waterway is that one's."""
    is_far = spots.is_mapped_bank & (spots.bank_m > 2 * _OFF_THE_LINE_M)
    beyond = np.zeros(len(spots), dtype=bool)
    beyond[is_far] = crosses_water(study, spots[is_far].rays(spots.bank_m[is_far]))
    return spots[~beyond]


def crosses_water(study: Study, lines: Objects) -> Flags:
    waterways = study["waterways"]
    open_water = shapely.STRtree(waterways.geometry.to_numpy()[(waterways["covered"] != 1).to_numpy()])
    return np.isin(np.arange(len(lines)), open_water.query(lines, predicate="intersects")[0])


def crosses_buildings(study: Study, lines: Objects) -> Flags:
    """For more than a corner."""
    buildings = study["buildings"].geometry.to_numpy()
    building, line = shapely.STRtree(lines).query(buildings, predicate="intersects")
    inside_m = shapely.length(shapely.intersection(lines[line], buildings[building]))
    return np.isin(np.arange(len(lines)), line[inside_m > 1])
