"""Tables that sum a plan up by satellite and by customer."""

from collections import Counter
from dataclasses import fields
from itertools import groupby

import pandas as pd

from iwlt_gis.model.duties import covered_min
from iwlt_gis.model.places_in_use import open_satellites, served_volumes, staff_by_satellite
from iwlt_gis.model.plan import TABLES, Plan
from iwlt_gis.model.problem import TOLERANCE, Problem, Satellite

ASSIGNMENT_KEYS = ["customer", "satellite", "vehicle_type"]

_DTYPES: dict[object, str] = {float: "float64", int: "int64", int | None: "Int64"}


def table(plan: Plan, name: str) -> pd.DataFrame:
    """One of the plan's own tables, with its types even when it is empty."""
    rows = getattr(plan, name)
    return pd.DataFrame(
        {
            field.name: pd.Series([getattr(row, field.name) for row in rows], dtype=_DTYPES.get(field.type, "object"))
            for field in fields(TABLES[name])
        }
    )


def trip_satellites(plan: Plan) -> dict[tuple[str | None, int | None], str]:
    """Where each street trip's goods change hands. A truck's trip has no entry."""
    return {(row.vehicle, row.trip): row.satellite for row in plan.transfers if row.vehicle}


def assignments(problem: Problem, plan: Plan) -> pd.DataFrame:
    satellite_of = trip_satellites(plan)
    type_of = {(leg.vehicle, leg.trip): leg.vehicle_type for leg in plan.street_routes}
    rows = [
        (visit.customer, satellite_of[trip], type_of[trip], problem.volume(visit.quantity, visit.pickup))
        for visit in plan.visits
        if (trip := (visit.vehicle, visit.trip)) in satellite_of
    ]
    frame = pd.DataFrame(rows, columns=[*ASSIGNMENT_KEYS, "quantity"]).astype({"quantity": float})
    return frame.groupby(ASSIGNMENT_KEYS, as_index=False).sum()


def customer_summary(problem: Problem, plan: Plan) -> pd.DataFrame:
    served = served_volumes(problem, plan)
    rows = [
        (order.id, problem.volume(order.demand, order.pickup), served.get(order.id, 0.0)) for order in problem.orders
    ]
    return pd.DataFrame(rows, columns=["id", "demand", "served_quantity"]).astype(
        {"demand": float, "served_quantity": float}
    )


def stock(plan: Plan) -> pd.DataFrame:
    """The goods in each satellite's storage, for each stretch of time in which there are any."""
    changes = sorted(
        [(row.satellite, round(row.end_min, 4), row.quantity) for row in plan.transfers if row.to_kind == "storage"]
        + [(t.satellite, round(t.start_min, 4), -t.quantity) for t in plan.transfers if t.from_kind == "storage"]
    )
    rows = []
    level = 0.0
    since_min = 0.0
    for (satellite, minute), together in groupby(changes, key=lambda change: change[:2]):
        if level > TOLERANCE:
            rows.append((satellite, round(level, 6), since_min, minute))
        level = level + sum(change[2] for change in together)
        since_min = minute
    frame = pd.DataFrame(rows, columns=["satellite", "stock", "start_min", "end_min"])
    return frame.astype(dict.fromkeys(frame.columns[1:], float))


def satellite_summary(problem: Problem, plan: Plan) -> pd.DataFrame:
    opened = open_satellites(problem, plan)
    staff = staff_by_satellite(problem, plan)
    throughput = assignments(problem, plan).groupby("satellite")["quantity"].sum()
    peak_stock = stock(plan).groupby("satellite")["stock"].max()
    street_trips = Counter(trip_satellites(plan).values())
    rows = []
    for satellite in problem.satellites:
        key = satellite.id
        calls = [call for call in plan.calls if call.satellite == satellite.id]
        occupancy = _occupancy_share(satellite, [(call.start_min, call.end_min) for call in calls])
        volumes = (throughput.get(key, 0.0), int(staff.get(key, 0)), occupancy, peak_stock.get(key, 0.0))
        rows.append((key, key in opened, *volumes, len(calls), len({c.vessel for c in calls}), street_trips[key]))
    columns = {"id": object, "open": bool, "throughput": float, "staff": int, "occupancy_share": float}
    columns |= {"peak_stock": float, "calls": int, "vessels": int, "street_trips": int}
    return pd.DataFrame(rows, columns=list(columns)).astype(columns)


def _occupancy_share(satellite: Satellite, calls: list[tuple[float, float]]) -> float:
    """Of the berths' time; where they are unlimited, the share of the time with any vessel there."""
    open_min = covered_min(satellite.openings_for_calls)
    if not calls or open_min <= 0:
        return 0.0
    if satellite.berths < float("inf"):
        return sum(end - start for start, end in calls) / (satellite.berths * open_min)
    return covered_min(calls) / open_min
