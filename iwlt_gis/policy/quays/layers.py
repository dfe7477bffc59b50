"""A choice of quays on the map, and its curve as a chart."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.colours import HIGHLIGHT, INK
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.policy.base_map import satellites_layer
from iwlt_gis.policy.quays.choice import Choice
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
    reasons = {**dict.fromkeys(choice.ids, tr("Others serve the customers better.")), **choice.ruled_out}
    rejected = quays.loc[~is_chosen, ["id", "name", "geometry"]]
    why_not = [str(reasons.get(key) or tr("Its status is closed.")) for key in rejected["id"]]
    rejected["reason"] = pd.Series(why_not, rejected.index, object)
    place_of = dict(zip(chosen["id"], chosen.geometry, strict=True))
    homes = [place_of[key] for key in served["satellite"]]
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
        (curve["mean_length_m"], own["mean_length_m"], (6, 8), tr("Mean distance from quay to door (m)")),
        (
            100 * curve["covered_share"],
            100 * own["covered_share"],
            (6, -14),
            tr("Volume within {radius_m:g} m on foot (%)", radius_m=settings.radius_m),
        ),
    )
    heading = tr("What each further quay brings ({model})", model=settings.siting)
    with chart(path, title=heading, size_in=(8, 3.4), ncols=2) as axes:
        for panel, (values, own_value, offset, title) in zip(axes, panels, strict=True):
            panel.plot(curve["count"], values, marker="o", markersize=4)
            spot = own["count"], own_value
            panel.plot(*spot, marker="o", markersize=9, color=HIGHLIGHT, markeredgecolor=INK)
            caption = tr("{chosen} chosen: {value:,.0f}", chosen=own["count"], value=own_value)
            panel.annotate(caption, spot, offset, textcoords="offset points")
            panel.set(title=title, xlabel=tr("Quays"), ylim=(0, None), xlim=(0, None))
            panel.locator_params(axis="x", integer=True)
