"""A generated survey of some of the town's businesses. Its figures are ours, and describe no real city."""

import geopandas as gpd
import numpy as np
import pandas as pd

_ASKED = 80
_M3_A_DAY = {"restaurant": 1.2, "cafe": 0.5, "bar": 0.7, "hotel": 1.8, "shop": 0.4}
_IN_THE_WEEKEND = {"restaurant": 1.4, "cafe": 1.3, "bar": 1.9, "hotel": 1.1, "shop": 0.5}
_BY_SEASON = {"winter": 0.75, "spring": 1.0, "summer": 1.35, "autumn": 0.9}
_BUSY_WITHIN_M = 250


def town_survey(customers: gpd.GeoDataFrame) -> pd.DataFrame:
    """Eight answers from each, as in the paper: for weekdays and weekends in every season. The centre is busier."""
    rng = np.random.default_rng(11)
    from_centre_m = customers.distance(customers.union_all().centroid).to_numpy()
    rows = []
    for row in np.sort(rng.choice(len(customers), _ASKED, replace=False)):
        kind = customers["kind"].iat[row]
        usual_m3 = _M3_A_DAY[kind] * (0.7 + np.exp(-from_centre_m[row] / _BUSY_WITHIN_M)) * rng.lognormal(0, 0.15)
        for day, by_day in (("weekday", 1), ("weekend", _IN_THE_WEEKEND[kind])):
            for season, by_season in _BY_SEASON.items():
                answer_m3 = usual_m3 * by_day * by_season * rng.lognormal(0, 0.1)
                rows.append((customers["id"].iat[row], kind, day, season, round(answer_m3, 2)))
    return pd.DataFrame(rows, columns=["id", "kind", "day", "season", "Demand (m3)"])
