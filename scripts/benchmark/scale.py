"""Time and peak memory of build, matrix and a first full plan, on generated cities of 1, 3 and 10 times Amsterdam."""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from scripts.benchmark.grid_city import write_city
from scripts.benchmark.measuring import Measurement, measured
from scripts.benchmark.tables import print_headings, print_row

SATELLITES_PER_SIZE = 12
LONGEST_SEARCH_S = 300
HEADINGS = (
    "Size",
    "Orders",
    "Served",
    "build",
    "matrix",
    "plan",
    "Together",
    "Peak memory",
    "Growth in time",
    "In memory",
)


def run_size(folder: Path, size: int) -> list[Measurement]:
    study = folder / "study.gpkg"
    sources = [part for layer, file in write_city(folder, size).items() for part in (f"--{layer}", file)]
    settings = ["--set", f"satellites.count={SATELLITES_PER_SIZE * size}", "--set", "staffing=fixed"]
    limit = ["--seconds", LONGEST_SEARCH_S]
    return [
        measured(folder, "build", "-o", study, *sources),
        measured(folder, "matrix", study, "-o", folder / "matrix.csv"),
        measured(folder, "plan", study, "-o", folder / "plan.gpkg", "--preset", "horeca-crews", *settings, *limit),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[1, 3, 10])
    print_headings(*HEADINGS)
    first = None
    for size in parser.parse_args().sizes:
        with tempfile.TemporaryDirectory() as folder:
            runs = run_size(Path(folder), size)
        seconds = sum(run.seconds for run in runs)
        peak_gb = max(run.peak_gb for run in runs)
        first = first or (seconds, peak_gb)
        kpis = runs[-1].result["kpis"]
        service = f"{kpis['orders']:,.0f}", f"{kpis['served_share']:.1%}"
        times = [f"{run.seconds:.0f} s" for run in runs] + [f"{seconds:.0f} s"]
        print_row(size, *service, *times, f"{peak_gb:.2f} GB", f"{seconds / first[0]:.1f}", f"{peak_gb / first[1]:.1f}")


if __name__ == "__main__":
    main()
