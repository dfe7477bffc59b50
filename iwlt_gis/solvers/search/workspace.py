"""One worker's memory: an empty plan, its copies, and scratch space."""

from typing import cast

import numpy as np

from iwlt_gis.model.distances import Distances
from iwlt_gis.model.problem import Depot, Order, Problem, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.solvers.search.encode import Encoded, encode
from iwlt_gis.solvers.search.kernels import tables
from iwlt_gis.solvers.search.kernels.tables import NONE, WORKING, Search, Table

_MOST_GAPS = 512
_EVENTS_PER_JOB = 5  # at worst a trip, and a lot and a call of its own with their ends
_PARTLY_USED_TABLES = 5


def _empty_plan(encoded: Encoded) -> dict[str, Table]:
    """Those tables come last of which a plan uses only the first rows."""
    jobs = len(encoded.jobs)
    hubs = encoded.hubs
    totals = np.zeros(1, tables.TOTALS)
    stops = np.zeros(jobs, tables.STOP)
    totals["events"] = 1
    totals["open_hubs"] = hubs["is_open"].sum()
    stops["prev"] = -1
    stops["next"] = -1
    events = np.zeros(_EVENTS_PER_JOB * jobs + 1, tables.EVENT)
    for name in ("early", "release", "floor", "hold_floor"):
        events[name][NONE] = -np.inf
    events["late"][NONE] = events["due"][NONE] = np.inf
    lanes = sum(int(hubs[name].sum()) for name in ("berths", "cranes", "bays"))
    return {
        "totals": totals,
        "hubs": hubs,
        "types": encoded.types,
        "classes": encoded.classes,
        "lanes": np.zeros(lanes + lanes % 2, np.int32),
        "stops": stops,
        "events": events,
        "voyages": np.zeros(len(events), tables.VOYAGE),
        "workers": np.zeros(jobs, tables.WORKER),
        "shifts": np.zeros(jobs * len(encoded.types), tables.SHIFT),
        "vessels": np.zeros(jobs, tables.VESSEL),
    }


def lay_out(plan: dict[str, Table]) -> Table:
    """Make room for three copies of a plan, and replace its tables by views of the first."""
    memory = np.zeros((3, sum(part.nbytes for part in plan.values()) // 8), np.int64)
    start = 0
    for name, part in plan.items():
        plan[name] = memory[WORKING, start : start + part.nbytes // 8].view(part.dtype)
        plan[name][:] = part
        start += part.nbytes // 8
    return memory


def new_search(encoded: Encoded, seed: int) -> Search:
    plan = _empty_plan(encoded)
    memory = lay_out(plan)
    spans = []
    start = 0
    for name, part in plan.items():
        spans.append((start, part.itemsize // 8 * (len(encoded.types) if name == "shifts" else 1)))
        start += part.nbytes // 8
    run = np.zeros(1, tables.RUN)
    events = len(plan["events"])
    run["seed"] = seed
    shared = ("orders", "jobs", "allowed", "near_orders", "near_hubs", "streets", "sailing", "depots")
    return Search(
        rules=encoded.rules[0],
        run=run[0],
        **{name: getattr(encoded, name) for name in shared},
        **plan | {"totals": plan["totals"][0]},
        memory=memory,
        spans=np.array(spans[-_PARTLY_USED_TABLES:], tables.SPAN),
        queues=np.zeros((2, events + 1), tables.ENTRY),
        pool=np.zeros(2 * len(encoded.jobs) + 16, tables.ENTRY),
        loose=np.zeros(len(encoded.jobs), tables.ENTRY),
        options=np.zeros(_MOST_GAPS, tables.OPTION),
        marks=np.zeros(events, np.int32),
    )


def smallest_problem() -> Encoded:
    """Its tables have the same types as any other's."""
    legs = np.ones((3, 3)) - np.eye(3)
    problem = Problem(
        depots=(Depot("depot", "water"),),
        satellites=(Satellite("satellite"),),
        orders=(Order("order", 1),),
        vessel_classes=(VesselClass(name="vessel", capacity=1),),
        vehicle_types=(VehicleType(name="vehicle", capacity=1, speed_kmh=1),),
        sailing={"vessel": Sailing(legs[:2, :2], legs[:2, :2])},
        streets={"vehicle": Distances.from_dense(legs)},
    )
    return cast(Encoded, encode(problem))
