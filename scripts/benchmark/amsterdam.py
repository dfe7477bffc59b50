"""The search on a real city: beside greedy, beside PyVRP on the streets alone, and each preset's first plan.

python scripts/benchmark/amsterdam.py amsterdam.gpkg                       15 minutes
python scripts/benchmark/amsterdam.py amsterdam.gpkg --table streets --seconds 10
"""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean
from typing import Any, cast

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from iwlt_gis.model.distances import Distances
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.problem import Depot, Order, Problem, Rules, Sailing, Satellite, VehicleType, VesselClass
from iwlt_gis.planning.networks import Networks
from iwlt_gis.solvers.limits import DEFAULT_SECONDS, Limits, available_cores
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.solvers.search import compile_kernels
from iwlt_gis.study.study import read_study
from scripts.benchmark.measuring import measured
from scripts.benchmark.studies import problem_of_day
from scripts.benchmark.tables import print_headings, print_row

POLICIES = {
    "12 satellites, 3 staff, 8 h": ("satellites.count=12", "satellites.max_staff=3", "window_hours=8"),
    "20 satellites, 2 staff, 8 h, one transfer at a time": (
        *("satellites.count=20", "satellites.max_staff=2", "window_hours=8", "satellites.parallel_transfers=1"),
    ),
    "8 satellites, 3 staff, 12 h": ("satellites.count=8", "satellites.max_staff=3", "window_hours=12"),
}
PRESETS = ("horeca-crews", "horeca-roaming", "horeca-windows", "waste")
UNITS_PER_LOAD = 1000  # PyVRP counts in whole numbers


def beside_greedy(networks: Networks, limits: Limits, days: int, staffing: str) -> None:
    print(f"Each figure is greedy's, then the search's. Staffing is {staffing}.\n")
    print_headings("Policy", "Day", "Served", "Staff", "Vessels", "Street km", "Fewer vessels", "Fewer km")
    savings = []
    for (policy, overrides), day in product(POLICIES.items(), range(1, days + 1)):
        problem = problem_of_day(networks, "horeca-crews", *overrides, f"demand.day={day}", f"staffing={staffing}")
        greedy, search = (kpis(problem, solve_problem(problem, method, limits)) for method in ("greedy", "search"))
        savings.append([1 - search[kpi] / greedy[kpi] for kpi in ("vessels", "street_km")])
        cells = [f"{greedy['served_share']:.1%}, {search['served_share']:.1%}"]
        cells += [f"{greedy[kpi]:.0f}, {search[kpi]:.0f}" for kpi in ("staff", "vessels", "street_km")]
        print_row(policy, day, *cells, *(f"{saving:.1%}" for saving in savings[-1]))
    vessels, street_km = map(fmean, zip(*savings, strict=True))
    print_row("Mean", "", "", "", "", "", f"{vessels:.1%}", f"{street_km:.1%}")


def streets_alone(problem: Problem) -> Problem:
    """The largest vehicle's trips from satellites that hold all goods from the start. Only their length counts."""
    kind = max(problem.vehicle_types, key=lambda kind: kind.capacity)
    hubs = 1 + len(problem.satellites)
    lengths_m = problem.streets[kind.name].block().round()
    quays = np.arange(problem.first_satellite, problem.first_order)
    doors = [
        at
        for at, order in enumerate(problem.orders, start=problem.first_order)
        if order.demand <= kind.capacity and np.isfinite(lengths_m[quays, at] + lengths_m[at, quays]).any()
    ]
    places = [0, *quays, *doors]
    return Problem(
        depots=(Depot("depot", "water"),),
        satellites=tuple(Satellite(satellite.id, storage=np.inf) for satellite in problem.satellites),
        orders=tuple(
            Order(order.id, order.demand) for order in (problem.orders[at - problem.first_order] for at in doors)
        ),
        vessel_classes=(VesselClass(name="free", capacity=problem.total_demand, multi_trip=False),),
        vehicle_types=(
            VehicleType(name=kind.name, capacity=kind.capacity, speed_kmh=kind.speed_kmh, multi_trip=False),
        ),
        sailing={"free": Sailing(np.zeros((hubs, hubs)), np.zeros((hubs, hubs)))},
        streets={kind.name: Distances.from_dense(lengths_m[np.ix_(places, places)])},
        rules=Rules(pooled=True),
        objective=({"street_km": 1.0},),
    )


def pyvrp_km(problem: Problem, seconds: float, seed: int) -> float:
    (kind,) = problem.vehicle_types
    depots = len(problem.satellites)
    lengths_m = np.minimum(problem.streets[kind.name].block()[1:, 1:], 10**7).astype(np.int64)
    capacity = [round(kind.capacity * UNITS_PER_LOAD)]
    vehicles = min(len(problem.orders), round(4 * problem.total_demand / kind.capacity / depots) + 10)
    data = pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in lengths_m],
        [pyvrp.Client(at, delivery=[round(o.demand * UNITS_PER_LOAD)]) for at, o in enumerate(problem.orders, depots)],
        [pyvrp.Depot(at) for at in range(depots)],
        [pyvrp.VehicleType(vehicles, capacity, start_depot=at, end_depot=at) for at in range(depots)],
        [cast(Any, lengths_m)],
        [cast(Any, np.zeros_like(lengths_m))],
    )
    return pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).cost() / 1000


def beside_pyvrp(networks: Networks, limits: Limits) -> None:
    problem = streets_alone(problem_of_day(networks, "horeca-crews"))
    ours = kpis(problem, solve_problem(problem, "search", limits))
    with ProcessPoolExecutor(limits.workers, get_context("spawn")) as pool:
        theirs_km = min(pool.map(partial(pyvrp_km, problem, limits.seconds or DEFAULT_SECONDS), range(limits.workers)))
    print("PyVRP's figure is the best of one seed on each of the search's cores.\n")
    print_headings("Orders", "Served", "PyVRP km", "Search km", "Longer by")
    lengths = f"{theirs_km:.1f}", f"{ours['street_km']:.1f}", f"{ours['street_km'] / theirs_km - 1:+.2%}"
    print_row(len(problem.orders), f"{ours['served_share']:.1%}", *lengths)


def first_plans(study: Path) -> None:
    print("Each command is stopped at its first full plan, and timed until that plan is checked and written.\n")
    print_headings("Preset", "Orders", "Served", "Whole command", "Peak memory")
    for preset in PRESETS:
        with tempfile.TemporaryDirectory() as folder:
            run = measured(Path(folder), "plan", study, "-o", Path(folder) / "plan.gpkg", "--preset", preset)
        service = f"{run.result['kpis']['orders']:.0f}", f"{run.result['kpis']['served_share']:.1%}"
        print_row(preset, *service, f"{run.seconds:.1f} s", f"{run.peak_gb:.2f} GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", type=Path)
    parser.add_argument("--table", action="append", choices=["greedy", "streets", "first"], help="default: all")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--days", type=int, default=3)
    parser.add_argument("--staffing", choices=["fixed", "adaptive"], default="adaptive")
    parser.add_argument("--workers", type=int, default=available_cores())
    options = parser.parse_args()
    networks = Networks(read_study(options.study))
    limits = Limits(options.seconds, workers=options.workers)
    tables = {
        "greedy": partial(beside_greedy, networks, limits, options.days, options.staffing),
        "streets": partial(beside_pyvrp, networks, limits),
        "first": partial(first_plans, options.study),
    }
    compile_kernels()
    with iwlt_gis.listening(lambda event: None):
        for name in options.table or tables:
            tables[name]()
            print()


if __name__ == "__main__":
    main()
