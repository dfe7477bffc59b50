"""An appraisal, read for the panel."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ...cartography.result_file import ResultFile, Row
from ...catalogue.messages import restored

TODAY = "today"


class Figure(NamedTuple):
    """As it is shown: rounded to what its range supports."""

    value: float
    low: float
    high: float


class AppraisalFile:
    def __init__(self, path: Path) -> None:
        self.file = ResultFile(path, "appraisal")
        self.meta = self.file.meta
        rows = sorted(self.file.rows("options"), key=lambda row: row["position"])
        self.options = {row["option"]: row for row in rows}
        self._figures = {(row["option"], row["scope"], row["name"]): row for row in self.file.rows("figures")}
        self.verdicts = {row["option"]: row for row in self.file.rows("verdicts") if row["against"] == TODAY}

    def label(self, option: str) -> str:
        return text_of(self.options[option], "label")

    def figure_row(self, option: str, scope: str, name: str) -> Row | None:
        row = self._figures.get((option, scope, name))
        return row if row is not None and row["value"] is not None else None

    def figure(self, option: str, scope: str, name: str) -> Figure | None:
        row = self.figure_row(option, scope, name)
        if row is None:
            return None
        value = row["rounded"]
        return Figure(value, _or(row["rounded_low"], value), _or(row["rounded_high"], value))

    def plan(self, option: str) -> Path | None:
        """The day to show. The file may come from anyone, so it cannot point out of its folder."""
        folder = self.file.path.parent.resolve()
        plan = (folder / (self.options[option]["plan"] or "")).resolve()
        return plan if plan.is_relative_to(folder) and plan.is_file() else None


def text_of(row: Row, field: str) -> str:
    """In the reader's language."""
    return restored(row.get(f"{field}_message") or row.get(field) or "")


def _or(value: float | None, fallback: float) -> float:
    return fallback if value is None else value
