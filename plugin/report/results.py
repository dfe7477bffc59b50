"""The results that a report tells of. Every number in it is read here."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..cartography.result_file import ResultFile, Row
from ..catalogue.kpis import KPIS, KpiName
from ..catalogue.messages import tr
from ..catalogue.place_names import distinct_names, map_labels
from ..engine.child import EngineError

BASELINE = 1  # their numbers in the comparison
THE_PLAN = 2


@dataclass(frozen=True)
class Quay:
    number: int  # 1 handles most
    name: str  # no other quay of the plan has it
    short_name: str  # likewise
    row: Row

    @property
    def label(self) -> str:
        return f"{self.number}  {self.name}"

    @property
    def short_label(self) -> str:
        return f"{self.number}  {self.short_name}"


@dataclass(frozen=True)
class Results:
    plan: ResultFile
    baseline: ResultFile | None = None
    options: Sequence[ResultFile] = ()
    comparison: ResultFile | None = None  # of the baseline, the plan and the options, in that order
    reach: ResultFile | None = None
    stress: ResultFile | None = None
    idle_baseline: ResultFile | None = None  # one that serves nothing, and so is compared with nothing

    @classmethod
    def of(
        cls,
        plan: ResultFile,
        baseline: ResultFile | None,
        options: Sequence[ResultFile],
        reach: ResultFile | None,
        stress: ResultFile | None,
    ) -> Results:
        if baseline is not None and not named_values(baseline.rows("kpis"))["served"]:
            return cls(plan, None, options, None, reach, stress, idle_baseline=baseline)
        return cls(plan, baseline, options, None, reach, stress)

    def __post_init__(self) -> None:
        if self.stress is not None and not is_test_of(self.stress, self.plan):
            raise EngineError(
                tr(
                    "{stress} tests another plan than {plan}. Run the stress test on this plan, or leave it out.",
                    stress=self.stress.path,
                    plan=self.plan.path.name,
                )
            )
        if self.reach is not None:
            require_same_study(self.reach, self.plan)

    @property
    def scenario(self) -> dict[str, Any]:
        return dict(self.plan.meta["scenario"])

    @property
    def day(self) -> tuple[float, float]:
        hour, minute = map(int, self.scenario["start"].split(":"))
        return 60 * hour + minute, 60 * (hour + self.scenario["window_hours"]) + minute

    @cached_property
    def kpis(self) -> dict[KpiName, float]:
        """A plan of an earlier release lacks the newer ones."""
        stated = named_values(self.plan.rows("kpis"))
        return {name: stated[name] for name in KPIS if name in stated}

    @property
    def area_names(self) -> list[str]:
        """The districts that the plan is for; none if it is for the whole study."""
        given = self.scenario["district"] or []
        wanted = {name.casefold() for name in ([given] if isinstance(given, str) else given)}
        rows = self.plan.rows("districts")
        return [name_of(row) for row in rows if wanted & {str(row["id"]).casefold(), name_of(row).casefold()}]

    @cached_property
    def quays(self) -> dict[str, Quay]:
        """The open satellites, by id."""
        rows = sorted((row for row in self.plan.rows("satellites") if row["open"]), key=lambda row: -row["throughput"])
        given = {row["id"]: name_of(row) for row in rows}
        names = distinct_names(given)
        labels = map_labels(given)
        return {row["id"]: Quay(at + 1, names[row["id"]], labels[row["id"]], row) for at, row in enumerate(rows)}

    @cached_property
    def classes(self) -> list[str]:
        """The vessel classes that sail, the busiest first."""
        return [
            name for name, _ in Counter(leg["vessel_class"] for leg in self.plan.rows("vessel_routes")).most_common()
        ]

    @cached_property
    def unserved(self) -> list[Row]:
        return [row for row in self.plan.rows("customers") if row["reason_kind"]]

    @property
    def compared(self) -> list[ResultFile]:
        return [file for file in (self.baseline, self.plan, *self.options) if file is not None]

    def compared_kpis(self, number: int) -> dict[str, Row]:
        rows = self.comparison.rows("kpis") if self.comparison else []
        return {row["kpi"]: row for row in rows if row["plan"] == number}

    @property
    def is_unranked(self) -> bool:
        """Whether the baseline and the plan differ so much in volume or terms that their totals say little."""
        return self.baseline is not None and self.outcome(THE_PLAN)["verdict"] == "incomparable"

    def outcome(self, number: int) -> Row:
        return next(row for row in (self.comparison.rows("plans") if self.comparison else []) if row["plan"] == number)


def require_same_study(result: ResultFile, main: ResultFile) -> None:
    """A reach analysis of release 0.1 does not say which study it is of, and passes."""
    ours = main.meta.get("study_fingerprint")
    if result.meta.get("study_fingerprint", ours) != ours:
        raise EngineError(
            tr(
                "{file} was made from another version of the study than {main}. Run the older of the two again.",
                file=result.path,
                main=main.path.name,
            )
        )


def is_test_of(stress: ResultFile, plan: ResultFile) -> bool:
    return _calls_in(stress) == _calls_in(plan)


def _calls_in(file: ResultFile) -> set[tuple[str, str, int]]:
    return {(call["vessel"], call["satellite"], round(call["start_min"])) for call in file.rows("calls")}


def depots_in_use(plan: ResultFile) -> list[str]:
    legs = [*plan.rows("vessel_routes"), *plan.rows("street_routes")]
    return sorted({leg["from_id"] for leg in legs if leg["from_kind"] == "depot"})


def name_of(row: Row) -> str:
    return str(row.get("name") or row["id"])


def named_values(rows: Iterable[Row]) -> dict[str, float]:
    return {row["name"]: row["value"] for row in rows}


def grouped(rows: Iterable[Row], field: str) -> defaultdict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[row[field]].append(row)
    return groups


def total(rows: Iterable[Row], field: str) -> float:
    return float(sum(row[field] or 0 for row in rows))


def peaks(rows: Iterable[Row], field: str) -> dict[str, float]:
    """What a street or canal carries is, on every page, what its busiest stretch does."""
    return {row["name"]: row[field] for row in busiest(rows, field)}


def busiest(rows: Iterable[Row], field: str) -> list[Row]:
    """For each name, the stretch with the highest value; the highest first."""
    highest = (max(own, key=lambda row: row[field]) for name, own in grouped(rows, "name").items() if name)
    return sorted((row for row in highest if row[field] > 0), key=lambda row: -row[field])
