"""What happens at a plan's depots, satellites and customers, as points and lines on the map."""

from collections.abc import Mapping

import geopandas as gpd
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import stored
from iwlt_gis.model.plan import Call, Loading, Plan, Transfer, Visit
from iwlt_gis.planning.day import Day
from iwlt_gis.results.plans import summaries
from iwlt_gis.results.plans.route_layers import spatial, table
from iwlt_gis.results.unserved.reasons import Reason


def place_layers(day: Day, plan: Plan, reasons: Mapping[str, Reason]) -> dict[str, gpd.GeoDataFrame]:
    depots = day.networks.study["depots"].set_index("id")
    satellites = day.networks.study["satellites"].set_index("id")
    customers = day.networks.study["customers"].set_index("id")

    def at(frame: pd.DataFrame, places: gpd.GeoDataFrame, field: str) -> gpd.GeoDataFrame:
        return spatial(frame, list(places.geometry.loc[frame[field]]), "Point", day)

    assigned = table(summaries.assignments(day.problem, plan), summaries.Assignment)
    ends = zip(
        satellites.geometry.loc[assigned["satellite"]], customers.geometry.loc[assigned["customer"]], strict=True
    )
    lines = [shapely.LineString(shapely.get_coordinates(pair)) for pair in ends]
    return {
        "loadings": at(table(plan.loadings, Loading), depots, "depot"),
        "calls": at(table(plan.calls, Call), satellites, "satellite"),
        "transfers": at(table(plan.transfers, Transfer), satellites, "satellite"),
        "visits": at(table(plan.visits, Visit), customers, "customer"),
        "stock": at(table(summaries.stock(plan), summaries.Stock), satellites, "satellite"),
        "assignments": spatial(assigned, lines, "LineString", day),
        "satellites": at(_satellites(day, plan), satellites, "id"),
        "customers": at(_customers(day, plan, assigned, reasons), customers, "id"),
    }


def _texts(keys: pd.Series, texts: Mapping[str, str]) -> pd.Series:
    return pd.Series([texts.get(key) for key in keys], index=keys.index, dtype=object)


def _satellites(day: Day, plan: Plan) -> pd.DataFrame:
    """Every candidate, so that a report can show those that were passed over."""
    summary = table(summaries.satellite_summary(day.problem, plan), summaries.SatelliteSummary).set_index("id")
    known = day.networks.satellites
    frame = summary.astype({"open": int}).reindex(known["id"], fill_value=0).astype({"open": bool}).reset_index()
    frame.insert(1, "name", known["name"])
    berths = {s.id: s.berths if s.berths < 2**31 else -1 for s in day.candidates.usable}
    frame["berths"] = frame["id"].map(berths).astype("Int64")
    frame["vessel_classes"] = _texts(frame["id"], {key: ", ".join(n) for key, n in day.candidates.classes.items()})
    frame["reason"] = _texts(frame["id"], day.candidates.ruled_out)
    frame["reason_message"] = _texts(frame["id"], {key: stored(why) for key, why in day.candidates.ruled_out.items()})
    return frame


def _customers(day: Day, plan: Plan, assigned: pd.DataFrame, reasons: Mapping[str, Reason]) -> pd.DataFrame:
    """Those that order on this day."""
    frame = table(summaries.customer_summary(day.problem, plan), summaries.CustomerSummary)
    known = day.networks.customers
    districts = day.networks.study["districts"]
    inside, district = districts.sindex.query(known.geometry, predicate="intersects")
    names = districts["name"].fillna(districts["id"])
    main = assigned.sort_values("quantity", kind="stable")
    fields: dict[str, Mapping[str, str]] = {
        "reason": {key: str(reason) for key, reason in reasons.items()},
        "reason_message": {key: stored(str(reason)) for key, reason in reasons.items()},
        "reason_code": {key: reason.code for key, reason in reasons.items()},
        "reason_kind": {key: reason.kind for key, reason in reasons.items()},
        "name": dict(zip(known["id"], known["name"], strict=True)),
        "kind": dict(zip(known["id"], known["kind"], strict=True)),
        "satellite": dict(zip(main["customer"], main["satellite"], strict=True)),
        "district": dict(zip(known["id"].iloc[inside], names.iloc[district], strict=True)),
    }
    return frame.assign(**{field: _texts(frame["id"], texts) for field, texts in fields.items()})
