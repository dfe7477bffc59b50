"""The public instances, in the rows of the table of gaps, each with its best known cost."""

import csv
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from math import nan
from pathlib import Path

BENCHMARKS = Path(__file__).resolve().parents[3] / "shared" / "benchmarks"


@dataclass(frozen=True)
class Row:
    family: str
    fewest: int
    most: int
    seconds: float


ROWS = {
    "cvrp-small": Row("2e-cvrp", 1, 50, 10),
    "cvrp-large": Row("2e-cvrp", 51, 200, 60),
    "karademir-10": Row("karademir", 10, 10, 5),
    "karademir-20-30": Row("karademir", 20, 30, 20),
    "karademir-100": Row("karademir", 100, 100, 60),
    "dellaert": Row("dellaert", 1, 100, 30),
    "grangier": Row("grangier", 1, 100, 30),
}
THREE_OF_EACH_CLASS = tuple(f"{kind}20{number}" for kind in ("C", "R", "RC") for number in (1, 4, 7))


@dataclass(frozen=True)
class Case:
    name: str
    row: str
    path: Path
    best_known: float  # NaN where none was published
    tolerance: float  # within which a cost counts as the best known


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def cases_in(folder: Path) -> Iterator[Case]:
    known = {line["instance"]: line for line in read_table(folder / "best_known.csv")}
    for key, row in ROWS.items():
        for path in sorted((folder / row.family).glob("*.json")):
            size = len(json.loads(path.read_text(encoding="utf-8"))["customers"])
            line = known.get(path.stem, {})
            if row.fewest <= size <= row.most and (line or path.stem.split("-")[0] in THREE_OF_EACH_CLASS):
                best = min((float(line[field]) for field in ("value", "verified") if line.get(field)), default=nan)
                # Karademir et al. round distances to 0.01 and costs to 0.1.
                yield Case(path.stem, key, path, best, 0.15 if row.family == "karademir" else 0.01)


def is_wanted(name: str, patterns: Iterable[str] | None) -> bool:
    return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)
