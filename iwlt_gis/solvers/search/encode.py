"""A Problem as the kernels' tables. A collection is mirrored in time, and so becomes a delivery."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import inf, isfinite
from typing import Any

import numpy as np

from iwlt_gis.model.distances import Flags
from iwlt_gis.model.problem import TOLERANCE, Depot, Problem, Satellite
from iwlt_gis.solvers.common.eligibility import Eligibility, eligibility, visit_loads
from iwlt_gis.solvers.search import geography
from iwlt_gis.solvers.search.kernels import tables
from iwlt_gis.solvers.search.kernels.tables import SLACK, Streets, Table
from iwlt_gis.solvers.search.weights import Weights, weigh

_MOST_LANES = 32  # of a limited number of berths, cranes or bays, no more are used
_UNREACHABLE = 1e12
_SHORTFALL_FACTOR = 10  # missing the smallest visit costs this many times the dearest way to make one
_DEAREST_ORDERS = 30  # an option that costs as much as so many usual orders sends the search farther afield
_LEAST_GAIN_SHARE = 1e-7  # of an order's cost in the last tier; less is rounding


@dataclass(frozen=True, eq=False)
class Encoded:
    problem: Problem
    weights: Weights
    rules: Table
    orders: Table
    jobs: Table
    allowed: Table
    near_orders: Table
    near_hubs: Table
    round_m: Table  # by order and satellite, there and back; infinite where it may not be served from there
    streets: Streets
    sailing: Table
    depots: Table
    hubs: Table
    types: Table
    classes: Table


def is_mirrored(problem: Problem) -> bool:
    return problem.rules.flow == "collection"


def _table(layout: np.dtype, rows: Iterable[Mapping[str, Any]]) -> Table:
    return np.array([tuple(row.get(name, 0) for name in layout.names or ()) for row in rows], dtype=layout)


def encode(problem: Problem) -> Encoded | None:
    """None if no order can be served at all."""
    if not problem.has_every_part:
        return None
    eligible = eligibility(problem)
    jobs = _jobs(problem, eligible)
    near_orders, neighbour_m = geography.near_orders(problem)
    weights = weigh(problem, eligible, neighbour_m, len(jobs))
    hubs = _hubs(problem, weights, len(jobs))
    sailing = _sailing(problem)
    types = _types(problem, weights)
    classes = _classes(problem, weights)
    allowed = _allowed(problem, eligible, jobs, hubs, types, _earliest_calls(problem, jobs, hubs, classes, sailing))
    jobs = jobs[allowed.any(axis=1)]
    allowed = allowed[allowed.any(axis=1)]
    if not len(jobs):
        return None
    round_m = np.full((len(problem.orders), len(problem.satellites)), np.inf)
    any_m = eligible.out_m + eligible.back_m
    job_m = np.where(allowed[:, problem.first_satellite :], any_m[jobs["kind"], :, jobs["order"]], np.inf)
    np.minimum.at(round_m, jobs["order"], job_m)
    near_hubs = (problem.first_satellite + np.argsort(round_m, axis=1, kind="stable")).astype(np.int32)
    orders = _orders(problem, jobs, round_m)
    streets = geography.streets_of(problem, is_mirrored(problem))
    depots = np.argsort([depot.kind != "water" for depot in problem.depots], kind="stable").astype(np.int32)
    rules = _rules(problem, weights, orders, jobs, streets)
    return Encoded(
        problem=problem,
        weights=weights,
        rules=rules,
        orders=orders,
        jobs=jobs,
        allowed=allowed,
        near_orders=near_orders,
        near_hubs=near_hubs,
        round_m=round_m,
        streets=streets,
        sailing=sailing,
        depots=depots,
        hubs=hubs,
        types=types,
        classes=classes,
    )


def _jobs(problem: Problem, eligible: Eligibility) -> Table:
    rows = []
    for number, kind_number in np.argwhere(eligible.allowed.any(axis=1).T).tolist():
        order = problem.orders[number]
        kind = problem.vehicle_types[kind_number]
        pieces = visit_loads(order.demand, kind.capacity)
        for quantity in pieces if kind.count > 0 else ():
            minutes = kind.visit_min(order, quantity)
            window = (order.earliest_min, order.latest_min)
            earliest, latest = (-window[1] - minutes, -window[0] - minutes) if is_mirrored(problem) else window
            place = problem.first_order + number
            rows.append((quantity, earliest, latest, minutes, len(pieces), number, place, kind_number))
    return np.array(rows, dtype=tables.JOB)


def _orders(problem: Problem, jobs: Table, round_m: Table) -> Table:
    """An order's demand is here what can be served of it."""
    numbers = np.arange(len(problem.orders))
    by_kind = np.zeros((len(numbers), len(problem.vehicle_types)))
    np.add.at(by_kind, (jobs["order"], jobs["kind"]), jobs["quantity"])
    orders = np.zeros(len(numbers), tables.ORDER)
    orders["demand"], orders["remoteness"] = by_kind.max(axis=1), round_m.min(axis=1)
    orders["first_job"] = np.searchsorted(jobs["order"], numbers)
    orders["end_job"] = np.searchsorted(jobs["order"], numbers, side="right")
    return orders


def _lanes(problem: Problem, satellite: Satellite, jobs: int) -> tuple[int, int, int, float]:
    """The berths, cranes and bays that could run short, and the size of a bay."""
    only_crews = satellite.storage == 0 and all(kind.base == "satellite" for kind in problem.vehicle_types)
    most_transfers = min(satellite.max_staff, jobs) if only_crews else 2 * jobs
    berths = satellite.berths if satellite.berths < jobs else 0
    cranes = satellite.parallel_transfers if satellite.parallel_transfers < most_transfers else 0
    bays = 0
    bay_size = satellite.storage or -1.0
    if 0 < satellite.storage < problem.total_demand:
        # Each lot has a bay to itself, so the stock can never be too large.
        largest_lot = min(max(kind.capacity for kind in problem.vessel_classes), satellite.storage)
        bays = int(min(satellite.storage // largest_lot, _MOST_LANES))
        bay_size = satellite.storage / bays
    return int(min(berths, _MOST_LANES)), int(min(cranes, _MOST_LANES)), bays, bay_size


def _hubs(problem: Problem, weights: Weights, jobs: int) -> Table:
    places: tuple[Depot | Satellite, ...] = (*problem.depots, *problem.satellites)
    times = [time for place in places for time in (place.opens_min, place.closes_min)]
    times += [time for order in problem.orders for time in (order.earliest_min, order.latest_min)]
    horizon_min = max(filter(isfinite, times), default=0.0) + weights.horizon_min
    hubs = np.zeros(len(places), tables.HUB)
    opens = [p.opens_min for p in places]
    closes = [min(p.closes_min, horizon_min) for p in places]
    hubs["opens"], hubs["closes"] = np.negative((closes, opens)) if is_mirrored(problem) else (opens, closes)
    lane = 0
    quays = zip(hubs[problem.first_satellite :], problem.satellites, weights.prices.satellites, strict=True)
    for hub, satellite, price in quays:
        hub["transfer_min"] = satellite.transfer_min
        hub["max_staff"] = satellite.max_staff
        hub["stay"] = satellite.max_laying_min + SLACK
        hub["price"] = price
        hub["is_open"] = satellite.is_open
        hub["max_load"] = satellite.max_throughput if satellite.berths and satellite.parallel_transfers else -1
        hub["berths"], hub["cranes"], hub["bays"], hub["bay_size"] = _lanes(problem, satellite, jobs)
        for name in ("berth", "crane", "bay"):
            hub[f"first_{name}"], lane = lane, lane + hub[f"{name}s"]
    return hubs


def _sailing(problem: Problem) -> Table:
    legs = [problem.sailing[kind.name] for kind in problem.vessel_classes]
    sailing = np.zeros((len(legs), problem.first_order, problem.first_order), tables.SAIL)
    sailing["length_m"] = np.minimum([leg.length_m for leg in legs], _UNREACHABLE)
    sailing["minutes"] = np.minimum([leg.duration_min for leg in legs], _UNREACHABLE)
    return np.ascontiguousarray(sailing.transpose(0, 2, 1)) if is_mirrored(problem) else sailing


def _types(problem: Problem, weights: Weights) -> Table:
    networks = geography.networks_of(problem)
    prices = weights.prices
    copied = ("capacity", "count", "max_stops", "transfer_min", "transfer_min_per_unit", "multi_trip")
    rows = (
        {name: getattr(kind, name) for name in copied}
        | {
            "range_m": kind.range_m,
            "min_per_m": kind.min_per_m,
            "price": price.fixed + (prices.depot_worker if kind.base == "depot" else 0.0),
            "per_m": price.per_driven_m(kind),
            "per_handling_min": price.per_handling_min,
            "network": networks.index(problem.streets[kind.name]),
            "is_crew": kind.base == "satellite",
        }
        for kind, price in zip(problem.vehicle_types, prices.vehicles, strict=True)
    )
    return _table(tables.VEHICLE_TYPE, rows)


def _classes(problem: Problem, weights: Weights) -> Table:
    copied = ("capacity", "count", "loading_min", "loading_min_per_unit", "storage_min_per_unit")
    rows = (
        {name: getattr(kind, name) for name in copied}
        | {name: getattr(price, name) for name in ("per_m", "per_travel_min", "per_handling_min")}
        | {
            "range_m": min(kind.range_m, _UNREACHABLE / 10),
            "price": price.fixed,
            "multi_trip": kind.multi_trip and not problem.rules.moored,
        }
        for kind, price in zip(problem.vessel_classes, weights.prices.vessels, strict=True)
    )
    return _table(tables.VESSEL_CLASS, rows)


def _earliest_calls(problem: Problem, jobs: Table, hubs: Table, classes: Table, sailing: Table) -> Table:
    """When each job's goods could first be at each satellite. Infinite where no vessel can bring them."""
    quays = slice(problem.first_satellite, None)
    quantity = jobs["quantity"][:, None]
    opens = hubs["opens"][quays]
    closes = hubs["closes"][quays]
    earliest = np.full((len(jobs), len(opens)), inf)
    for kind, legs in zip(classes, sailing, strict=True):
        for at in problem.depots_of("water") if kind["count"] > 0 else ():
            out = legs[at, quays]
            back = legs[quays, at]
            depot = hubs[at]
            loaded = depot["opens"] + kind["loading_min"] + kind["loading_min_per_unit"] * quantity
            start = np.maximum(loaded + out["minutes"], opens)
            end = closes if problem.rules.moored else start
            fits = (quantity <= kind["capacity"] + SLACK) & (end + back["minutes"] <= depot["closes"] + SLACK)
            fits &= out["length_m"] + back["length_m"] <= kind["range_m"] + SLACK
            if problem.rules.moored:
                fits &= (start <= opens + SLACK) & (closes - opens <= hubs["stay"][quays])
            earliest = np.where(fits, np.minimum(earliest, start), earliest)
    return earliest


def _allowed(problem: Problem, eligible: Eligibility, jobs: Table, hubs: Table, types: Table, calls: Table) -> Flags:
    """By job and hub: the rules allow it, and it could be done in time if nothing else were."""
    quays = hubs[problem.first_satellite :]
    kinds = types[jobs["kind"], None]
    job = jobs[:, None]
    where = jobs["kind"], slice(None), jobs["order"]
    out_m = eligible.out_m[where]
    back_m = eligible.back_m[where]
    if is_mirrored(problem):
        out_m, back_m = back_m, out_m
    handed = calls + quays["transfer_min"] + kinds["transfer_min"] + kinds["transfer_min_per_unit"] * job["quantity"]
    visit = np.maximum(handed + out_m * kinds["min_per_m"], job["earliest"])
    fits = eligible.allowed[where] & (handed <= quays["closes"] + SLACK) & (visit <= job["latest"] + SLACK)
    fits &= job["quantity"] <= quays["max_load"] + SLACK
    is_back = visit + job["service_min"] + back_m * kinds["min_per_m"] <= quays["closes"] + SLACK
    has_crew = is_back & (quays["max_staff"] > 0) & (out_m + back_m <= kinds["range_m"] + SLACK)
    fits &= np.where(kinds["is_crew"], has_crew, bool(problem.depots_of("street")))
    return np.hstack([np.zeros((len(jobs), problem.first_satellite), bool), fits])


def _rules(problem: Problem, weights: Weights, orders: Table, jobs: Table, streets: Streets) -> Table:
    rules = problem.rules
    demand = orders["demand"].sum()
    least_quantity = max(jobs["quantity"].min(), TOLERANCE)
    row = {
        "target": min(rules.service_level * problem.total_demand, demand),
        "demand": demand,
        "max_hubs": rules.max_satellites,
        "crew_price": weights.prices.crew_worker,
        "unserved_price": weights.prices.unserved,
        "shortfall_price": _SHORTFALL_FACTOR * weights.dedicated / least_quantity,
        "last_resort": weights.dedicated,
        "dearest": _DEAREST_ORDERS * weights.coarse,
        "least_gain": _LEAST_GAIN_SHARE * weights.fine,
        "least_quantity": least_quantity,
        "far_m": geography.far_m(problem),
        "places": len(problem.places),
        "first_satellite": problem.first_satellite,
        "water_depots": len(problem.depots_of("water")),
        "is_sparse": len(streets.starts) > 0,
        "has_empties": rules.empties,
        "is_moored": rules.moored,
        "one_vessel": rules.one_vessel_per_satellite,
        "has_ranges": any(isfinite(kind.range_km) for kind in problem.vehicle_types),
    }
    return _table(tables.RULES, [row])
