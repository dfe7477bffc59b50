"""Plan every case on every day, in two rounds: quays are built once, so the busiest day chooses them for the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

import geopandas as gpd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.planning.carriers import joins_at
from iwlt_gis.policy.appraisal.cases import Case
from iwlt_gis.policy.appraisal.ground import Ground
from iwlt_gis.policy.appraisal.plan_folder import MadePlan, PlanFolder
from iwlt_gis.policy.appraisal.plan_tasks import PlanRequest, PlanTask
from iwlt_gis.policy.sweeps.jobs import on_day
from iwlt_gis.policy.sweeps.running import Runner
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.solvers.limits import Limits

Whose = Literal["all", "participants", "others"]


@dataclass(frozen=True)
class Part:
    """One plan of a case's day. Those who stay out have a plan of their own, made as today's is."""

    day: int
    whose: Whose
    priced_as: str  # the case whose scenario gives its prices
    request: PlanRequest
    file: Path


@dataclass(frozen=True)
class Planned:
    case: Case
    parts: list[Part]
    outcomes: list[MadePlan | Failure | None]  # of each part; None if the run was stopped before it

    @property
    def error(self) -> str | None:
        if failures := [outcome.error for outcome in self.outcomes if isinstance(outcome, Failure)]:
            return failures[0]
        return tr("Not run yet.") if None in self.outcomes else None

    @property
    def is_settled(self) -> bool:
        """Running it again would change nothing."""
        return not self.error or any(isinstance(one, Failure) and one.is_refusal for one in self.outcomes)

    @property
    def has_chosen_quays(self) -> bool:
        return any(_chooses_quays(part.request.scenario) for part in self.parts)

    def made(self, day: int | None = None) -> Iterator[tuple[Part, MadePlan]]:
        for part, outcome in zip(self.parts, self.outcomes, strict=True):
            if isinstance(outcome, MadePlan) and day in (None, part.day):
                yield part, outcome


@dataclass
class Rounds:
    runner: Runner
    folder: PlanFolder
    ground: Ground
    customers: gpd.GeoDataFrame
    method: str
    limits: Limits
    study_fingerprint: str
    outcomes: dict[Path, MadePlan | Failure] = field(default_factory=dict)
    reused: int = 0
    _files: dict[tuple[str, str], Path] = field(default_factory=dict)  # by all that a plan depends on

    def planned(
        self, cases: Sequence[Case], days: Sequence[int], variants: Sequence[list[Case]]
    ) -> list[list[Planned]]:
        """The cases on all ``days``, of which the busiest comes first; and then each variant on that day alone."""
        first_day, *other_days = days
        groups = [list(cases), *variants]
        parts = [[self._parts(case, group[0], first_day, case.scenario) for case in group] for group in groups]
        waiting = [at for at, case in enumerate(cases) if _chooses_quays(case.scenario)]
        for at, case in enumerate(cases):
            if at not in waiting:
                parts[0][at] += [part for day in other_days for part in self._parts(case, cases[0], day, case.scenario)]
        later = sum(len(parts[0][at]) for at in waiting) * len(other_days)
        self._run([part for group in parts for own in group for part in own], later)

        for at in waiting:
            scenario = self._with_its_quays(cases[at].scenario, parts[0][at][0])
            if scenario is not None:
                parts[0][at] += [part for day in other_days for part in self._parts(cases[at], cases[0], day, scenario)]
        self._run([part for own in parts[0] for part in own], 0)
        return [
            [
                Planned(case, own, [self.outcomes.get(part.file) for part in own])
                for case, own in zip(group, own_parts, strict=True)
            ]
            for group, own_parts in zip(groups, parts, strict=True)
        ]

    @property
    def files(self) -> list[Path]:
        return list(self._files.values())

    def _parts(self, case: Case, today: Case, day: int, scenario: Scenario) -> list[Part]:
        share = scenario.participation
        takes_part = self.customers["id"].map(joins_at) < share
        if takes_part.all():
            return [self._part(case, day, "all", scenario.model_copy(update={"participation": 1.0}))]
        if not takes_part.any():
            return [self._part(today, day, "all", today.scenario)]
        others = today.scenario.model_copy(update={"participation": share, "plan_for": "others"})
        return [
            self._part(case, day, "participants", scenario.model_copy(update={"plan_for": "participants"})),
            self._part(today, day, "others", others),
        ]

    def _part(self, case: Case, day: int, whose: Whose, scenario: Scenario) -> Part:
        # Each day has its own seed, so that the spread of the days holds the search's noise too.
        limits = replace(self.limits, seed=self.limits.seed + day)
        named = on_day(scenario, day).model_copy(update={"name": case.name})
        request = PlanRequest(named, self.method, limits, self.study_fingerprint, case.own_study)
        identity = request.key, request.prices_key
        if identity not in self._files:
            file = self.folder.file_of(case.name, request)
            if file in self._files.values():  # two names that read alike, with prices that differ
                file = file.with_name(f"{len(self._files)}_{file.name}")
            self._files[identity] = file
        return Part(day, whose, case.name, request, self._files[identity])

    def _with_its_quays(self, scenario: Scenario, first: Part) -> Scenario | None:
        """None if the first day has no plan, which fails the case."""
        outcome = self.outcomes.get(first.file)
        if not isinstance(outcome, MadePlan):
            return None
        quays = sorted(outcome.measures.quays) or scenario.satellites.use
        return scenario.model_copy(update={"satellites": scenario.satellites.model_copy(update={"use": quays})})

    def _run(self, parts: Sequence[Part], later: int) -> None:
        """``later`` is about how many plans the next round will need."""
        pending: dict[Path, PlanRequest] = {}
        for part in parts:
            if part.file in self.outcomes or part.file in pending:
                continue
            if earlier := self.folder.read(part.file, part.request):
                self.outcomes[part.file] = earlier
                self.reused += 1
            else:
                pending[part.file] = part.request
        if not pending or events.stop_requested():
            return
        total = len(self.outcomes) + len(pending) + later
        self._report(total)
        files = list(pending)
        tasks = [PlanTask(request, self.ground.area, self.ground.counters) for request in pending.values()]
        for position, outcome in self.runner.finished(tasks):
            file = files[position]
            if isinstance(outcome, bytes):
                self.folder.save(file, outcome)
                unread = Failure(tr("The plan {file} could not be read back.", file=file.name))
                self.outcomes[file] = self.folder.read(file, pending[file]) or unread
            else:
                self.outcomes[file] = outcome
            self._report(total)

    def _report(self, total: int) -> None:
        done = len(self.outcomes)
        events.progress(
            tr("Planned {done:,} of {total:,}", done=done, total=total), done / total, done=done, total=total
        )


def _chooses_quays(scenario: Scenario) -> bool:
    return scenario.uses_water and scenario.satellites.siting == "routes"
