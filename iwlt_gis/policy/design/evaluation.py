"""Plan designs on the runner, and keep what came of each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from iwlt_gis.policy.design.brief import Brief, Design
from iwlt_gis.policy.design.trials import Outcome, Trial
from iwlt_gis.policy.sweeps.running import Runner
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.solvers.limits import Limits


@dataclass(frozen=True)
class Evaluation:
    design: Design
    outcomes: dict[int, Outcome]  # by day
    figures: dict[str, float]  # the mean of the days, but the worst day's counts

    @property
    def fleet(self) -> dict[tuple[str, str], int]:
        return _most([outcome.fleet for outcome in self.outcomes.values()])

    def rank(self, weights: Mapping[str, float]) -> tuple[float, float, int]:
        """Service first. Of two that are equal, the one with fewer places."""
        figures = {**self.figures, "cost": self.figures["whole_cost"]}
        price = sum(weight * figures[kpi] for kpi, weight in weights.items())
        return round(figures["shortfall"], 3), round(price, 4), sum(map(len, self.design.network))


def evaluated(brief: Brief, design: Design, outcomes: dict[int, Outcome]) -> Evaluation:
    days = list(outcomes.values())
    figures = {}
    for name in days[0].figures:
        is_fleet = name in ("vessels", "staff", "street_vehicles", "longest_shift_min")
        figures[name] = (max if is_fleet else fmean)([day.figures[name] for day in days])
    investment = brief.investment(design.network)
    for (table, name), count in _most([day.fleet for day in days]).items():
        investment += count * getattr(brief.scenario, table)[name].investment if table != "trucks" else 0.0
    # With a share for the water, a plan's own shortfall is against that share.
    figures["shortfall"] = max(brief.scenario.service_level * figures["demand"] - figures["served"], 0.0)
    figures["satellites"], figures["depots"] = map(len, design.network)
    figures["investment"] = investment
    figures["whole_cost"] = figures["cost"] + investment / brief.days_of_value
    return Evaluation(design, outcomes, figures)


def _most(counts: Sequence[Mapping[tuple[str, str], int]]) -> dict[tuple[str, str], int]:
    return {key: max(day.get(key, 0) for day in counts) for key in sorted(set().union(*counts))}


class Evaluator:
    def __init__(self, brief: Brief, runner: Runner) -> None:
        self.brief = brief
        self.runner = runner
        self.failures: list[str] = []

    def evaluate(
        self, designs: Sequence[Design], days: Sequence[int], limits: Limits, *, final: bool = False
    ) -> list[Evaluation]:
        """A design of which a plan fails, or is cut short by a stop, is left out."""
        pairs = [(design, day) for design in designs for day in days]
        trials = [Trial(self.brief.scenario_of(design, day), limits) for design, day in pairs]
        if final:
            assets = self.brief.ground.counters["assets"]
            fingerprint = self.runner.networks.study.fingerprint()
            trials = [
                replace(trial, assets=assets, study_fingerprint=fingerprint if day == 0 else "")
                for trial, (_, day) in zip(trials, pairs, strict=True)
            ]
        made: dict[Design, dict[int, Outcome]] = {design: {} for design in designs}
        for position, outcome in self.runner.finished(trials):
            design, day = pairs[position]
            if isinstance(outcome, Failure):
                self.failures.append(outcome.error)
            else:
                made[design][day] = outcome
        whole = {design: dict(sorted(own.items())) for design, own in made.items() if len(own) == len(days)}
        return [evaluated(self.brief, design, outcomes) for design, outcomes in whole.items()]
