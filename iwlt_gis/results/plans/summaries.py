"""Tables that sum a plan up by satellite and by customer."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import groupby

from iwlt_gis.model.duties import covered_min
from iwlt_gis.model.places_in_use import open_satellites, served_volumes, staff_by_satellite
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.problem import TOLERANCE, Problem, Satellite


@dataclass(frozen=True, slots=True)
class Assignment:
    customer: str
    satellite: str
    vehicle_type: str
    quantity: float


@dataclass(frozen=True, slots=True)
class CustomerSummary:
    id: str
    demand: float
    served_quantity: float


@dataclass(frozen=True, slots=True)
class Stock:
    satellite: str
    stock: float
    start_min: float
    end_min: float


@dataclass(frozen=True, slots=True)
class SatelliteSummary:
    id: str
    open: bool
    throughput: float
    staff: int
    occupancy_share: float
    peak_stock: float
    calls: int
    vessels: int
    street_trips: int


def trip_satellites(plan: Plan) -> dict[tuple[str | None, int | None], str]:
    """Where each street trip's goods change hands. A truck's trip has no entry."""
    return {(row.vehicle, row.trip): row.satellite for row in plan.transfers if row.vehicle}


def assignments(problem: Problem, plan: Plan) -> list[Assignment]:
    satellite_of = trip_satellites(plan)
    type_of = {(leg.vehicle, leg.trip): leg.vehicle_type for leg in plan.street_routes}
    volumes: defaultdict[tuple[str, str, str], float] = defaultdict(float)
    for visit in plan.visits:
        if (trip := (visit.vehicle, visit.trip)) in satellite_of:
            volumes[visit.customer, satellite_of[trip], type_of[trip]] += problem.volume(visit.quantity, visit.pickup)
    return [Assignment(*key, volume) for key, volume in sorted(volumes.items())]


def customer_summary(problem: Problem, plan: Plan) -> list[CustomerSummary]:
    served = served_volumes(problem, plan)
    return [
        CustomerSummary(order.id, problem.volume(order.demand, order.pickup), served.get(order.id, 0.0))
        for order in problem.orders
    ]


def stock(plan: Plan) -> list[Stock]:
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
            rows.append(Stock(satellite, round(level, 6), since_min, minute))
        level = level + sum(change[2] for change in together)
        since_min = minute
    return rows


def satellite_summary(problem: Problem, plan: Plan) -> list[SatelliteSummary]:
    opened = open_satellites(problem, plan)
    staff = staff_by_satellite(problem, plan)
    assigned = assignments(problem, plan)
    stocks = stock(plan)
    street_trips = Counter(trip_satellites(plan).values())

    def summary(satellite: Satellite) -> SatelliteSummary:
        key = satellite.id
        calls = [call for call in plan.calls if call.satellite == key]
        return SatelliteSummary(
            id=key,
            open=key in opened,
            throughput=sum((row.quantity for row in assigned if row.satellite == key), 0.0),
            staff=int(staff.get(key, 0)),
            occupancy_share=_occupancy_share(satellite, [(call.start_min, call.end_min) for call in calls]),
            peak_stock=max((row.stock for row in stocks if row.satellite == key), default=0.0),
            calls=len(calls),
            vessels=len({call.vessel for call in calls}),
            street_trips=street_trips[key],
        )

    return [summary(satellite) for satellite in problem.satellites]


def _occupancy_share(satellite: Satellite, calls: list[tuple[float, float]]) -> float:
    """Of the berths' time; where they are unlimited, the share of the time with any vessel there."""
    open_min = covered_min(satellite.openings_for_calls)
    if not calls or open_min <= 0:
        return 0.0
    if satellite.berths < float("inf"):
        return sum(end - start for start, end in calls) / (satellite.berths * open_min)
    return covered_min(calls) / open_min
