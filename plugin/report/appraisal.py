"""The appraisal that a report tells of. Every number about the options is read here."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..cartography.result_file import ResultFile, Row
from ..catalogue.messages import tr
from ..engine.child import EngineError
from .results import Results, is_test_of, require_same_study
from .words import told

TODAY = "today"
_PLAN_FIELDS = ("plan", "others_plan")


@dataclass(frozen=True)
class AppraisedOption:
    """Today, one of the planner's options, or a reference."""

    row: Row

    @property
    def key(self) -> str:
        return str(self.row["option"])

    @property
    def label(self) -> str:
        """In the language of the moment."""
        return told(self.row, "label")

    @property
    def quoted(self) -> str:
        """For a sentence, since a planner's name for an option may be anything."""
        return f'"{self.label}"'


@dataclass(frozen=True)
class Appraisal:
    file: ResultFile

    def __post_init__(self) -> None:
        if not self.file.meta.get("complete", True):
            raise EngineError(
                tr("{file} is not finished. Appraise again: it goes on where it stopped.", file=self.file.path)
            )
        if not self.with_role("today") or not self.with_role("option"):
            raise EngineError(
                tr(
                    "{file} has no plan for today, or none for any option. Mend what failed, and appraise again.",
                    file=self.file.path,
                )
            )

    @cached_property
    def planned(self) -> list[AppraisedOption]:
        """Today, the options and the references, in that order, less those that have no figures."""
        rows = sorted(self.file.rows("options"), key=lambda row: row["position"])
        planned = [AppraisedOption(row) for row in rows if row["status"] == "planned"]
        return [one for one in planned if not self._is_idle(one) and not self.is_today_again(one)]

    @property
    def left_out(self) -> list[AppraisedOption]:
        return [one for one in map(AppraisedOption, self.file.rows("options")) if one not in self.planned]

    def _is_idle(self, option: AppraisedOption) -> bool:
        """A reference that delivers nothing, as trucks do in Venice, would seem free and clean."""
        return bool(option.row["role"] == "reference" and not self.figure(option, "served")["value"])

    def is_today_again(self, option: AppraisedOption) -> bool:
        """A reference may be just what happens today, as carts are where nothing drives."""
        verdicts = [row for row in self.rows("verdicts", option) if row["against"] == TODAY]
        return option.row["role"] == "reference" and any(row["gap_low"] == row["gap_high"] == 0 for row in verdicts)

    def with_role(self, *roles: str) -> list[AppraisedOption]:
        return [one for one in self.planned if one.row["role"] in roles]

    @property
    def today(self) -> AppraisedOption:
        return self.with_role("today")[0]

    @property
    def featured(self) -> AppraisedOption:
        """The option that the maps show where there is room for one: the recommended one, or else the best."""
        options = {one.key: one for one in self.with_role("option")}
        favourites = (self.file.meta.get("recommended"), self.file.meta.get("best_option"))
        return next((options[key] for key in favourites if key in options), next(iter(options.values())))

    def rows(self, table: str, option: AppraisedOption) -> list[Row]:
        return [row for row in self.file.rows(table) if row["option"] == option.key]

    def figure(self, option: AppraisedOption, name: str, scope: str = "all") -> Row:
        return next(row for row in self.rows("figures", option) if (row["name"], row["scope"]) == (name, scope))

    def verdict(self, option: AppraisedOption) -> Row:
        """Against today."""
        return next(row for row in self.rows("verdicts", option) if row["against"] == TODAY)

    def advice(self, part: str) -> list[str]:
        rows = sorted(self.file.rows("advice"), key=lambda row: row["position"])
        return [told(row, "text") for row in rows if row["part"] == part]

    def label_of(self, plan: ResultFile) -> str:
        """That of the option whose plan it is, or else the plan's own name."""
        keys = {row["option"] for row in self._rows_of(plan)}
        own = plan.meta["scenario"]["name"] or plan.path.stem
        return next((one.quoted for one in self.planned if one.key in keys), f'"{own}"')

    def on_day_of(self, plan: ResultFile, section: str) -> str:
        """Says whose day a section shows, since its figures are not the means of the main part."""
        if any(row["shown"] for row in self._rows_of(plan)):
            return tr("{section}, on the busiest day of {option}", section=section, option=self.label_of(plan))
        return tr("{section}, on one day of {option}", section=section, option=self.label_of(plan))

    def _rows_of(self, plan: ResultFile) -> list[Row]:
        return [row for row in self.file.rows("plans") if self.file.path.parent / (row["file"] or "") == plan.path]

    def day_to_detail(
        self, plan: ResultFile | None, reach: ResultFile | None, stress: ResultFile | None
    ) -> Results | None:
        """The plan that is given, or else the one that the stress test is of, or else the featured option's."""
        if plan is None:
            shown = [one for one in map(self.shown_plan, [self.featured, *self.with_role("option")]) if one]
            tested = [one for one in shown if stress and is_test_of(stress, one)]
            plan = next(iter(tested or shown), None)
        if plan is not None:
            require_same_study(plan, self.file)
            return Results(plan, reach=reach, stress=stress)
        if reach or stress:
            raise EngineError(
                tr(
                    "The plans of {file} are missing. Put their folder beside it, "
                    "or leave out the reach and the stress test.",
                    file=self.file.path,
                )
            )
        return None

    def shown_plan(self, option: AppraisedOption) -> ResultFile | None:
        """That of its busiest day. None if the appraisal came without its folder of plans."""
        return self._plans.get(option.row["plan"])

    def whole_day(self, option: AppraisedOption) -> list[ResultFile]:
        """That plan, and the one for the businesses that do not take part."""
        return [self._plans[option.row[field]] for field in _PLAN_FIELDS if option.row[field] in self._plans]

    @cached_property
    def _plans(self) -> dict[str, ResultFile]:
        plans = {}
        for name in {one.row[field] or "" for one in self.with_role("today", "option") for field in _PLAN_FIELDS}:
            file = self.file.path.parent / name
            if not Path(name).anchor and ".." not in Path(name).parts and file.is_file():
                plans[name] = ResultFile(file, "plan")
                require_same_study(plans[name], self.file)
        return plans
