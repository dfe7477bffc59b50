"""Set the search, and the waiting around it, beside an older release's.

python scripts/benchmark/release.py FOLDER                                  37 minutes
python scripts/benchmark/release.py FOLDER --table search --days 1 --seconds 12

FOLDER is a checkout of that release. Every run is a whole command in a new process, and the runs take turns.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

import iwlt_gis
from scripts.benchmark.studies import amsterdam_in, porto_in, study_in
from scripts.benchmark.tables import print_headings, print_row
from scripts.environment import ROOT

SHORT_SHARE = 1 / 6  # of the time
WAITING_RUNS = 5
OBJECTIVES = {
    "vessels and staff": "objective=[{vessels=1, staff=1}, {street_km=1, water_km=0.1}]",
    "cost": "objective=[{cost=1}]",
}
# The releases assume different prices for the default vessels, so both are given those of 0.1.
SAME_PRICES = tuple(
    f"vessel_classes.{name}.{price}"
    for name in ("small", "medium", "large")
    for price in ("fixed_cost=150", "cost_per_km=1.8")
)
FREEDOMS = {
    "Any number of quays": "satellites.count=unlimited",
    "One more worker at a quay": "satellites.max_staff=4",
    "One more hour": "window_hours=9",
    "A fourth vessel class": (
        "vessel_classes.long={capacity=30, speed_kmh=5.76, length_m=24, beam_m=4.25, draught_m=1.1, air_draught_m=1.8}"
    ),
    "A van": (
        "street_vehicles.van={capacity=8, speed_kmh=18, network='drive', weight_t=3.5, fixed_cost=60, "
        "cost_per_km=0.35, cost_per_hour=30, transfer_min_per_unit=3, service_min_per_unit=1.5}"
    ),
}

Kpis = Mapping[str, float]


@dataclass(frozen=True)
class City:
    name: str
    study: Callable[[Path], Path]
    objective: str
    settings: tuple[str, ...] = SAME_PRICES


CITIES = (
    City("Amsterdam, one depot", amsterdam_in, "vessels and staff"),
    City("Amsterdam, three depots", lambda folder: amsterdam_in(folder, "depots_three_water"), "cost"),
    City("Venice", lambda folder: study_in(folder, "venice"), "vessels and staff", ()),
    City("Porto", porto_in, "cost"),
)


def timed(checkout: Path, *arguments: object) -> tuple[float, Kpis]:
    command = [sys.executable, "-m", "iwlt_gis", *map(str, arguments), "--json"]
    started = time.monotonic()
    printed = subprocess.run(command, cwd=checkout, check=True, capture_output=True).stdout
    return time.monotonic() - started, json.loads(printed.splitlines()[-1]).get("kpis", {})


def planned(checkout: Path, study: Path, seconds: float, settings: Iterable[str]) -> tuple[float, Kpis]:
    options = [f"--set={setting}" for setting in ("satellites.siting=routes", *settings)]
    return timed(checkout, "plan", study, "-o", study.with_name("plan.gpkg"), "--seconds", seconds, *options)


def score(kpis: Kpis, objective: str) -> float:
    return kpis["cost"] if objective == "cost" else kpis["vessels"] + kpis["staff"]


def cell(kpis: Kpis, objective: str) -> str:
    served = f" ({kpis['served_share']:.1%} served)" if kpis["served_share"] < 1 else ""
    return f"{score(kpis, objective):,.0f}{served}"


def compare_searches(folder: Path, options: argparse.Namespace) -> None:
    long_s, short_s = options.seconds, SHORT_SHARE * options.seconds
    runs = (options.release, long_s), (ROOT, short_s), (ROOT, long_s)
    titles = f"That release, {long_s:g} s", f"This one, {short_s:g} s", f"This one, {long_s:g} s"
    print_headings("City", "Objective", "Day", *titles, "With the other objective")
    for city in CITIES:
        study = city.study(folder)
        (other,) = OBJECTIVES.keys() - {city.objective}
        scores = []
        for day in range(1, options.days + 1):
            own, rival = ((*city.settings, f"demand.day={day}", OBJECTIVES[name]) for name in (city.objective, other))
            plans = [planned(checkout, study, seconds, own)[1] for checkout, seconds in runs]
            scores.append([score(kpis, city.objective) for kpis in plans])
            if day <= options.rival_days:
                plans.append(planned(ROOT, study, long_s, rival)[1])
            print_row(city.name, city.objective, day, *(cell(kpis, city.objective) for kpis in plans))
        theirs, *ours = map(fmean, zip(*scores, strict=True))
        print_row(city.name, city.objective, "Mean", f"{theirs:,.1f}", *(f"{one / theirs - 1:+.1%}" for one in ours))


def compare_freedoms(folder: Path, options: argparse.Namespace) -> None:
    def cost(study: Path, *settings: str) -> float:
        return planned(ROOT, study, 2 * SHORT_SHARE * options.seconds, [OBJECTIVES["cost"], *settings])[1]["cost"]

    study = amsterdam_in(folder)
    usual = cost(study)
    print_headings("On Amsterdam", "Cost", "Against the usual")
    print_row("The usual", f"{usual:,.0f}", "")
    costs = {title: cost(study, setting) for title, setting in FREEDOMS.items()}
    costs["Two more depots"] = cost(amsterdam_in(folder, "depots_three_water"))
    for title, freer in costs.items():
        print_row(title, f"{freer:,.0f}", f"{freer / usual - 1:+.1%}")


def compare_waiting(folder: Path, options: argparse.Namespace) -> None:
    study = amsterdam_in(folder)
    commands: dict[str, Callable[[Path], float]] = {
        "`plan`, outside the search": lambda checkout: planned(checkout, study, 2, [])[0] - 2,
        "`check`": lambda checkout: timed(checkout, "check", checked)[0],
        "`matrix`": lambda checkout: timed(checkout, "matrix", study, "-o", folder / "matrix.csv")[0],
    }
    timed(options.release, "plan", study, "-o", checked := folder / "checked.gpkg", "--seconds", 1)
    print_headings("On Amsterdam", "That release (s)", "This one (s)", "Ratio")
    for title, command in commands.items():
        pairs = [(command(options.release), command(ROOT)) for _ in range(WAITING_RUNS)]
        their_s, our_s = map(min, zip(*pairs, strict=True))
        print_row(title, f"{their_s:.2f}", f"{our_s:.2f}", f"{our_s / their_s:.2f}")


TABLES = {"search": compare_searches, "freedom": compare_freedoms, "waiting": compare_waiting}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("--table", action="append", choices=TABLES, help="default: all")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--days", type=int, default=3)
    parser.add_argument("--rival-days", type=int, default=1, help="so many are planned for the other objective too")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, iwlt_gis.listening(lambda event: None):
        for checkout in (options.release, ROOT):  # so that both have compiled their kernels
            planned(checkout, amsterdam_in(Path(scratch)), 1, [])
        for name in options.table or TABLES:
            TABLES[name](Path(scratch), options)
            print()


if __name__ == "__main__":
    main()
