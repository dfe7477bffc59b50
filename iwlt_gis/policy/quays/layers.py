"""A choice of quays on the map, and its curve as a chart."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.policy.base_map import satellites_layer
from iwlt_gis.policy.quays.choice import Choice
from iwlt_gis.results.pictures import palette
from iwlt_gis.results.pictures.charts import chart
from iwlt_gis.study.study import Study

CATCHMENT_EDGE_M = 120.0  # how far a catchment reaches beyond its outermost customers


def choice_layers(study: Study, choice: Choice) -> dict[str, pd.DataFrame]:
    siting = choice.siting
    ids = np.array([*choice.ids, None], dtype=object)
    quays = study["satellites"]
    walk_m = choice.nearest_walk_m(siting)
    customers = choice.customers[["id", "name", "geometry"]].assign(
        satellite=ids[siting.assignment],
        volume=choice.data.weights,
        length_m=choice.lengths_m(siting),
        walk_m=np.where(np.isfinite(walk_m), walk_m, np.nan),
        covered=walk_m <= choice.scenario.satellites.radius_m,
    )
    served = customers.dropna(subset="satellite")
    totals = served.groupby("satellite").agg(
        customers=("id", "size"),
        volume=("volume", "sum"),
        mean_length_m=("length_m", "mean"),
        max_length_m=("length_m", "max"),
    )
    is_chosen = quays["id"].isin(ids[siting.chosen])
    chosen = quays[is_chosen].drop(columns=totals.columns, errors="ignore").assign(status="open").join(totals, on="id")
    reasons = {**dict.fromkeys(choice.ids, "Others serve the customers better."), **choice.ruled_out}
    rejected = quays.loc[~is_chosen, ["id", "name", "geometry"]]
    rejected["reason"] = pd.Series(
        [reasons.get(key, "Its status is closed.") for key in rejected["id"]], rejected.index, object
    )
    homes = chosen.set_index("id").geometry.loc[served["satellite"]].to_numpy()
    assignments = gpd.GeoDataFrame(
        served[["id", "satellite", "length_m"]].rename(columns={"id": "customer"}),
        geometry=shapely.shortest_line(homes, served.geometry.to_numpy()),
        crs=study.crs,
    )
    layers = {
        "satellites": satellites_layer(chosen.fillna({"customers": 0, "volume": 0}).astype({"customers": int})),
        "rejected": rejected,
        "catchments": _catchments(served).join(totals[["customers", "volume"]], on="satellite"),
        "assignments": assignments,
        "customers": customers,
    }
    for name, layer in layers.items():
        layer.attrs["geometry_type"] = {"catchments": "MultiPolygon", "assignments": "LineString"}.get(name, "Point")
    return layers


def _catchments(served: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """The ground nearest to each satellite's customers. Unlike hulls, these never overlap."""
    served = served.set_geometry(served.set_precision(0.1)).drop_duplicates("geometry")
    doors = shapely.multipoints(served.geometry.to_numpy())
    near = served.buffer(2 * CATCHMENT_EDGE_M, 6).union_all().buffer(-CATCHMENT_EDGE_M)
    cells = shapely.get_parts(shapely.voronoi_polygons(doors, extend_to=near)) if len(served) > 1 else np.array([near])
    door, cell = shapely.STRtree(cells).query(served.geometry.to_numpy(), predicate="intersects")
    owners = {"satellite": served["satellite"].to_numpy()[door]}
    areas = gpd.GeoDataFrame(owners, geometry=shapely.make_valid(cells[cell]), crs=served.crs).dissolve("satellite")
    return areas.set_geometry(areas.intersection(near).buffer(0)).reset_index()


def curve_chart(curve: pd.DataFrame, choice: Choice, path: Path) -> None:
    settings = choice.scenario.satellites
    own = choice.figures(choice.siting)
    panels = (
        ("mean_length_m", 1, "Mean distance from quay to door (m)"),
        ("covered_share", 100, f"Volume within {settings.radius_m:g} m on foot (%)"),
    )
    with chart(path, title=f"What each further quay brings ({settings.siting})", size_in=(8, 3.4), ncols=2) as axes:
        for panel, (field, scale, title) in zip(axes, panels, strict=True):
            panel.plot(curve["count"], scale * curve[field], marker="o", markersize=4)
            spot = own["count"], scale * own[field]
            panel.plot(*spot, marker="o", markersize=9, color=palette.HIGHLIGHT, markeredgecolor=palette.INK)
            offset = (6, 8) if scale == 1 else (6, -14)
            panel.annotate(f"{spot[0]} chosen: {spot[1]:,.0f}", spot, offset, textcoords="offset points")
            panel.set(title=title, xlabel="Quays", ylim=(0, None), xlim=(0, None))
            panel.locator_params(axis="x", integer=True)
