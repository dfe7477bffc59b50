"""The rules of the preset city on a real city: the reserve, boats by night, waste on the way back, and the first plan.

The study is that of docs/recipes/amsterdam.toml, which has the neighbourhoods.

python scripts/benchmark/workable_day.py amsterdam.gpkg
python scripts/benchmark/workable_day.py amsterdam.gpkg --table night --iterations 100000
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from math import ceil
from pathlib import Path

import geopandas as gpd

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from iwlt_gis.catalogue.kpis import KpiName
from iwlt_gis.core import events
from iwlt_gis.core.hours import format_clock
from iwlt_gis.model.kpis import kpis
from iwlt_gis.model.plan import Plan
from iwlt_gis.planning.day import Day, make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import Delays, ReplayFigures, replay, replay_figures
from iwlt_gis.solvers.limits import Limits, make_limits
from iwlt_gis.solvers.methods import solve_problem
from iwlt_gis.solvers.search import compile_kernels
from iwlt_gis.study.fleet import study_scenario
from iwlt_gis.study.study import Study, read_study
from scripts.benchmark.measuring import measured
from scripts.benchmark.tables import print_table

REPLAYS = 1000
ON_TIME_SHARE = 0.95
STEP_MIN = 15  # by which the shorter window is shortened
CANAL = "Oudezijds Voorburgwal"
NEAR_M = 100  # a neighbourhood this near to the canal belongs to the area
NIGHT_BOATS = {
    "start": "20:00",
    "window_hours": 16,
    "water_hours": "20:00-10:00",
    "street_hours": "07:00-12:00",
    "satellites.storage": "unlimited",
}
PILOT_BUSINESSES = 20  # they order one or two roll containers of a cubic metre each
PILOT = {
    "start": "06:00",
    "window_hours": 11,
    "water_hours": "08:30-09:30",
    "street_hours": "08:30-17:00",
    "satellites.count": 1,
    "satellites.storage": 30,
}
PILOT_HANDLING: dict[str, dict[str, object]] = {
    "Our defaults": {},
    "Two containers a trip, 15 minutes at the door": {
        "street_vehicles.light.capacity": 2,
        "street_vehicles.light.service_min": 15,
        "street_vehicles.cart.service_min": 15,
    },
}


@dataclass(frozen=True)
class Planned:
    day: Day
    plan: Plan
    figures: dict[KpiName, float]

    def replayed(self, spare_min: float = 0) -> ReplayFigures:
        """With ``spare_min``, the window that was promised is that much longer than the one planned for."""
        problem = self.day.problem
        quays = tuple(replace(one, reserve_min=one.reserve_min + spare_min) for one in problem.satellites)
        graph = Precedence(replace(problem, satellites=quays), self.plan)
        return replay_figures(replay(graph, self.day.scenario, Delays(), REPLAYS, seed=1))


def planned(networks: Networks, limits: Limits, overrides: dict[str, object]) -> Planned:
    day = make_day(networks, study_scenario(networks.study, preset="city", overrides=overrides))
    plan = solve_problem(day.problem, "search", limits)
    return Planned(day, plan, kpis(day.problem, plan))


def shortest_cut(networks: Networks, limits: Limits, plain: Planned, day: int) -> tuple[float, Planned]:
    """The least shortening of the window, with no reserve, that ends in time as often."""
    cut_min = STEP_MIN * (ceil(plain.replayed()["p95_overrun_min"] / STEP_MIN) - 1)
    while True:
        hours = plain.day.scenario.window_hours - cut_min / 60
        shorter = planned(networks, limits, {"demand.day": day, "on_time_share": 0, "window_hours": hours})
        if shorter.replayed(cut_min)["on_time_share"] >= ON_TIME_SHARE:
            return cut_min, shorter
        cut_min += STEP_MIN


def reserve_rows(networks: Networks, limits: Limits, days: int) -> Iterator[list[object]]:
    for day in range(1, days + 1):
        plain = planned(networks, limits, {"demand.day": day, "on_time_share": 0})
        cut_min, shorter = shortest_cut(networks, limits, plain, day)
        for name, one, spare_min in (
            ("No reserve", plain, 0.0),
            (f"Window {cut_min:.0f} min shorter", shorter, cut_min),
            ("Reserve", planned(networks, limits, {"demand.day": day}), 0.0),
        ):
            replays = one.replayed(spare_min)
            cost = one.figures["cost"]
            shares = [f"{one.figures['served_share']:.1%}", f"{replays['on_time_share']:.1%}"]
            costs = [f"{cost:,.0f}", f"{cost / plain.figures['cost'] - 1:+.1%}"]
            yield [day, name, *shares, *costs, f"{cost + replays['mean_overtime_cost']:,.0f}"]


def _round_the_canal(study: Study) -> gpd.GeoDataFrame:
    canal = study["waterways"][study["waterways"]["name"] == CANAL].union_all()
    return study["districts"][study["districts"].dwithin(canal, NEAR_M)]


def night_rows(networks: Networks, limits: Limits) -> Iterator[list[object]]:
    area = list(_round_the_canal(networks.study)["id"])
    for (boats, hours), flow in product({"Day": {}, "Night": NIGHT_BOATS}.items(), ("delivery", "collection", "both")):
        one = planned(networks, limits, {**hours, "district": area, "flow": flow})
        starts_min = [visit.start_min for visit in one.plan.visits]
        figures = one.figures
        yield [
            boats,
            flow,
            f"{figures['served_share']:.1%}",
            f"{format_clock(min(starts_min))}-{format_clock(max(starts_min))}",
            f"{figures['longest_shift_min'] / 60:.1f}",
            f"{figures['street_waiting_share']:.0%}",
            f"{one.replayed()['on_time_share']:.1%}",
            f"{figures['cost']:,.0f}",
        ]


def pilot_rows(study: Study, limits: Limits) -> Iterator[list[object]]:
    """The businesses of the real pilot are not public, so these are drawn from the same neighbourhoods."""
    customers = study["customers"]
    inside = customers[customers.within(_round_the_canal(study).union_all())]
    chosen = inside.sample(PILOT_BUSINESSES, random_state=0).assign(demand=[1.0, 2.0] * (PILOT_BUSINESSES // 2))
    networks = Networks(study.with_layer("customers", chosen))
    for name, handling in PILOT_HANDLING.items():
        one = planned(networks, limits, {**PILOT, **handling})
        calls = ", ".join(format_clock(call.start_min) for call in one.plan.calls)
        ends = format_clock(max(visit.end_min for visit in one.plan.visits))
        figures = one.figures
        yield [name, f"{figures['served']:.0f}", f"{figures['satellites']:.0f}", calls, f"{figures['staff']:.0f}", ends]


def first_plan_rows(study: Path) -> Iterator[list[object]]:
    for preset in ("horeca-crews", "city"):
        with tempfile.TemporaryDirectory() as name:
            run = measured(Path(name), "plan", study, "-o", Path(name, "plan.gpkg"), "--preset", preset)
        yield [preset, f"{run.result['kpis']['served_share']:.1%}", f"{run.seconds:.1f} s", f"{run.peak_gb:.2f} GB"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("study", type=Path)
    parser.add_argument("--table", choices=["reserve", "night", "pilot", "first-plan"], help="Default: all.")
    parser.add_argument("--days", type=int, default=5)
    parser.add_argument("--iterations", type=int, default=150_000, help="For each plan.")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    limits = make_limits(None, arguments.iterations, 0, arguments.workers)
    compile_kernels()
    with events.muted():
        networks = Networks(read_study(arguments.study))
        if arguments.table in (None, "reserve"):
            headings = ["Day", "Plan", "Served", "On time", "Cost", "Change", "With overtime"]
            print_table(headings, reserve_rows(networks, limits, arguments.days))
        if arguments.table in (None, "night"):
            headings = ["Boats", "Flow", "Served", "Visits start", "Longest shift (h)", "Waiting", "On time", "Cost"]
            print_table(headings, night_rows(networks, limits))
        if arguments.table in (None, "pilot"):
            headings = ["Handling", "Containers", "Quays", "Calls", "Staff", "Last visit ends"]
            print_table(headings, pilot_rows(networks.study, limits))
    if arguments.table in (None, "first-plan"):
        print_table(["Preset", "Served", "Whole command", "Peak memory"], first_plan_rows(arguments.study))


if __name__ == "__main__":
    main()
