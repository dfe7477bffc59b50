"""How reach depends on the size of the vessel and the level of the water."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.analysis.year import Year
from iwlt_gis.network.canals.passage import Passage
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.graphs.arrays import Flags, Floats, Objects
from iwlt_gis.network.graphs.snapping import points_of

_LIMITS_OF = {
    "length_m": ("max_length_m",),
    "beam_m": ("max_beam_m", "width_m"),
    "draught_m": ("max_draught_m", "depth_m"),
    "air_draught_m": ("max_air_draught_m", "clearance_m", "open_clearance_m"),
}
_STEP_M = 0.1
_LONGEST_M = 400  # where room to turn limits the length, every length up to this is tried
MOST_OF_THE_TIME = 0.95


def largest_vessel_layer(reaches: Sequence[Reach], years: Sequence[Year] = ()) -> gpd.GeoDataFrame:
    """For each satellite, the class of most capacity that reaches it, and the most of each dimension that could."""
    network = reaches[0].network
    satellites = network.places.iloc[network.satellites]
    speck = Reach(network, replace(reaches[0].passage, name="")).of_vessel(**dict.fromkeys(_LIMITS_OF, 0.01))
    columns = {
        "id": satellites["id"].to_numpy(),
        "name": satellites["name"].to_numpy(),
        "largest_class": _largest_class([(reach.passage, reach.satellites) for reach in reaches]),
        **{f"max_{dimension}": _most_m(speck, dimension) for dimension in _LIMITS_OF},
    }
    if years:
        mostly = [(year.reach.passage, year.satellites.passable_share >= MOST_OF_THE_TIME) for year in years]
        low_m, high_m = np.nanquantile(years[0].level_m, [1 - MOST_OF_THE_TIME, MOST_OF_THE_TIME])
        columns |= {
            "largest_class_95": _largest_class(mostly),
            "max_draught_95_m": _most_m(speck.under(water_level_m=low_m), "draught_m"),
            "max_air_draught_95_m": _most_m(speck.under(water_level_m=high_m), "air_draught_m"),
        }
    return map_layer(columns, points_of(satellites), satellites.crs, "Point")


def _largest_class(reached: list[tuple[Passage, Flags]]) -> Objects:
    largest = np.full(len(reached[0][1]), None)
    for passage, satellites in sorted(reached, key=lambda one: (one[0].vessel.capacity, one[0].vessel.length_m)):
        largest[satellites] = passage.name
    return largest


def _most_m(speck: Reach, dimension: str) -> Floats:
    """With the other dimensions small. Zero where nothing gets there; NaN where no limit is known on the way."""
    passage = speck.passage
    room = [passage.available_m[limit] - passage.needed_m[limit] for limit in _LIMITS_OF[dimension]]
    sizes_m = np.concatenate(room) + getattr(passage.vessel, dimension)
    if speck.turning and dimension == "length_m":
        sizes_m = np.r_[sizes_m, np.arange(0, _LONGEST_M, _STEP_M)]
    sizes_m = np.r_[0, np.unique(sizes_m[np.isfinite(sizes_m) & (sizes_m > 0)].round(6)), np.inf]
    # A larger vessel never reaches more, so each satellite's size is found by halving, and alike ones share the trials.
    fits = np.zeros(len(speck.satellites), dtype=np.intp)
    too_large = np.where(speck.satellites, len(sizes_m), 1)
    while (undecided := too_large - fits > 1).any():
        trial = (fits + too_large)[undecided.argmax()] // 2
        reached = speck.of_vessel(**{dimension: sizes_m[trial]}).satellites
        tells = (fits < trial) & (trial < too_large)
        fits[tells & reached] = trial
        too_large[tells & ~reached] = trial
    return np.where(np.isinf(sizes_m[fits]), np.nan, sizes_m[fits].round(3))


def reach_curves(reach: Reach) -> pd.DataFrame:
    """The class's reach were it lower or taller, and were the water up to a metre lower or higher."""
    passage = reach.passage
    rows = []
    own_m = passage.vessel.air_draught_m
    steps_m = _STEP_M * np.arange(-10, 11)
    heights_m = np.r_[np.arange(_STEP_M * 5, max(own_m + 1, 4) + _STEP_M / 2, _STEP_M), own_m]
    trials = [("air_draught_m", height_m, reach.of_vessel) for height_m in np.unique(heights_m.round(3))]
    trials += [("water_level_m", value_m, reach.under) for value_m in (passage.water_level_m + steps_m).round(3)]
    for varied, value_m, changed in trials:
        trial = changed(**{varied: value_m})
        rows.append((passage.name, varied, value_m, int(trial.satellites.sum()), round(trial.waterway_km, 3)))
    return pd.DataFrame(rows, columns=["vessel_class", "varied", "value_m", "satellites", "waterway_km"])
