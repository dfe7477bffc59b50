"""How reach depends on the size of the vessel and the level of the water."""

from collections.abc import Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.map_layer import map_layer
from iwlt_gis.network.canals.reach import Reach
from iwlt_gis.network.graphs.arrays import Floats
from iwlt_gis.network.graphs.snapping import points_of

_LIMITS_OF = {
    "length_m": ("max_length_m",),
    "beam_m": ("max_beam_m", "width_m"),
    "draught_m": ("max_draught_m", "depth_m"),
    "air_draught_m": ("max_air_draught_m", "clearance_m", "open_clearance_m"),
}
_STEP_M = 0.1


def largest_vessel_layer(reaches: Sequence[Reach]) -> gpd.GeoDataFrame:
    """For each satellite, the class of most capacity that reaches it, and the most of each dimension that could."""
    network = reaches[0].network
    satellites = network.places.iloc[network.satellites]
    largest = np.full(len(satellites), None)
    for reach in sorted(reaches, key=lambda reach: (reach.passage.vessel.capacity, reach.passage.vessel.length_m)):
        largest[reach.satellites] = reach.passage.name
    speck = Reach(network, replace(reaches[0].passage, name="")).of_vessel(**dict.fromkeys(_LIMITS_OF, 0.01))
    columns = {
        "id": satellites["id"].to_numpy(),
        "name": satellites["name"].to_numpy(),
        "largest_class": largest,
        **{f"max_{dimension}": _most_m(speck, dimension) for dimension in _LIMITS_OF},
    }
    return map_layer(columns, points_of(satellites), satellites.crs, "Point")


def _most_m(speck: Reach, dimension: str) -> Floats:
    """With the other dimensions small. Zero where nothing gets there; NaN where no limit is known on the way."""
    passage = speck.passage
    room = [passage.available_m[limit] - passage.needed_m[limit] for limit in _LIMITS_OF[dimension]]
    sizes_m = np.unique((np.concatenate(room) + getattr(passage.vessel, dimension)).round(6))
    most_m = np.zeros(len(speck.satellites))
    for size_m in (*sizes_m[np.isfinite(sizes_m) & (sizes_m > 0)], np.inf):
        reached = speck.of_vessel(**{dimension: size_m}).satellites & speck.satellites
        if not reached.any():
            break
        most_m[reached] = size_m
    return np.where(np.isinf(most_m), np.nan, most_m.round(3))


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
