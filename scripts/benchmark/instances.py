"""Run a method on the public two-echelon instances, verify each solution, and print the table of gaps.

python scripts/benchmark/instances.py --quick
python scripts/benchmark/instances.py --csv runs.csv --stop-at-best
python scripts/benchmark/instances.py --method benders --instance "R20[123]-10" --seconds 180
"""

import argparse
import re
import sys
from pathlib import Path
from statistics import fmean

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from scripts.benchmark.cases import ROWS, cases_in, is_wanted, read_table
from scripts.benchmark.runs import Log, Run, add_shared_options, logged_run
from scripts.benchmark.tables import print_headings, print_row

QUICK = (  # 295 s at each row's own time
    *("Set2c_E-n51-k5-s4-46", "Set4a_Instance50-25", "Set6_A-n101-4", "C208-10", "R205-10", "RC205-10"),
    *("C203-20", "RC207-20", "R202-30", "RC201-30", "Cd1-3-5-50", "Cb1-2-3-100", "c205-50", "r102-50"),
)


def beside_the_paper(runs: list[Run], published: list[Run]) -> str:
    """Our mean cost and that of the paper's better method: by size, or by class where only those are published."""

    def least(instance: str, customers: str) -> float:
        lines = (line for line in published if (line["instance"], line["customers"]) == (instance, customers))
        return min(float(line["cost"]) for line in lines if line["table"] in ("2025 Table 3", "2025 Table 6"))

    groups: dict[str, list[tuple[float, float]]] = {}
    for run in runs:
        name, size = run["instance"].split("-")
        kind = re.sub(r"\d", "", name)
        group, theirs = (kind, least(f"mean of {kind}", size)) if size == "100" else (size, least(name, size))
        groups.setdefault(group, []).append((float(run["cost"]), theirs))
    means = {group: [fmean(costs) for costs in zip(*pairs, strict=True)] for group, pairs in groups.items()}
    return "; ".join(f"{group}: {ours:,.1f} against {theirs:,.1f}" for group, (ours, theirs) in means.items())


def print_gaps(rows: dict[str, list[Run]], folder: Path) -> None:
    published = read_table(folder / "karademir_results.csv")
    print_headings("Problems", "Time each", "Verified", "Mean gap", "Worst gap", "At best", "Proven", "The paper")
    for key, runs in rows.items():
        passed = [run for run in runs if run["verdict"] == "passed"]
        gaps = [float(run["gap_percent"]) for run in passed if run["gap_percent"] != "nan"]
        at_best, proven = (sum(int(run[field]) for run in runs) for field in ("at_best", "proven"))
        quality = (f"{fmean(gaps):.2f}%", f"{max(gaps):.2f}%", at_best) if gaps else ("", "", "")
        paper = beside_the_paper(passed, published) if ROWS[key].family == "karademir" else ""
        verified = f"{len(passed)} of {len(runs)}"
        print_row(key, f"{runs[0]['seconds']} s", verified, *quality, proven, paper)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--method", default="search")
    parser.add_argument("--row", action="append", choices=ROWS, help="only this row of the table")
    parser.add_argument("--quick", action="store_true", help="only the five-minute subset for tuning")
    add_shared_options(parser)
    options = parser.parse_args()
    if not (options.benchmarks / "verify.py").is_file():
        parser.error(f"{options.benchmarks} holds no verify.py; give --benchmarks")
    log = Log(options.csv)
    rows: dict[str, list[Run]] = {}
    for case in cases_in(options.benchmarks):
        filters = (case.row, options.row), (case.name, options.instance), (case.name, QUICK if options.quick else ())
        if all(is_wanted(*pair) for pair in filters):
            rows.setdefault(case.row, []).append(logged_run(log, case, options.method, ROWS[case.row].seconds, options))
    if not rows:
        parser.error("no instance matches")
    print_gaps(rows, options.benchmarks)
    return int(any(run["verdict"] != "passed" for runs in rows.values() for run in runs))


if __name__ == "__main__":
    sys.exit(main())
