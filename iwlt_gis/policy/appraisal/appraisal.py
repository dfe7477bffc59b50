"""From a proposal to its estimates: check it, plan it, and price the plans."""

from collections.abc import Mapping
from dataclasses import dataclass

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.policy.appraisal.cases import Case, quays_files
from iwlt_gis.policy.appraisal.estimates import Estimates, Replanned
from iwlt_gis.policy.appraisal.factors import default_factors, variants
from iwlt_gis.policy.appraisal.keys import prices_of
from iwlt_gis.policy.appraisal.ledger import Ledger, ledger_of
from iwlt_gis.policy.appraisal.preparation import Prepared
from iwlt_gis.policy.appraisal.proposal import TODAY, Proposal
from iwlt_gis.policy.appraisal.rounds import Planned, Rounds
from iwlt_gis.study.conversion import is_euro
from iwlt_gis.study.study import Study

CARBON_PRICE_EUR = 130.0  # a tonne: CE Delft, Handboek Milieuprijzen 2023


@dataclass(frozen=True)
class Appraisal:
    prepared: Prepared
    planned: Mapping[str, Planned]  # every case, today first
    estimates: Estimates  # of those whose plans were all made
    warnings: list[str]

    @property
    def proposal(self) -> Proposal:
        return self.prepared.maker.proposal

    @property
    def study(self) -> Study:
        return self.prepared.maker.study

    @property
    def today(self) -> Scenario:
        return self.planned[TODAY].case.scenario

    @property
    def cases(self) -> list[Case]:
        """Those that have figures."""
        return [self.planned[name].case for name in self.estimates.ledgers]

    @property
    def options(self) -> list[Case]:
        return [case for case in self.cases if case.role == "option"]

    def is_moot(self, case: Case) -> bool:
        """A reference with trucks, where nothing drives."""
        return case.role == "reference" and case.scenario.system == "trucks" and not self.prepared.maker.can_drive

    def without_closures(self, option: str) -> str | None:
        """The option that is this one with nothing closed, if the proposal has it."""
        own = self.planned[option].case
        reopened = {"closed": self.today.closed}
        if own.role != "option" or own.scenario.closed == self.today.closed:
            return None
        files = quays_files(self.proposal)
        alike = (case for case in self.options if case.scenario == own.scenario.model_copy(update=reopened))
        return next((case.name for case in alike if files.get(case.name) == files.get(option)), None)

    @property
    def days_per_year(self) -> float:
        return self.today.effects.days_per_year

    @property
    def carbon_price(self) -> float:
        """Ours is in euros, and holds only where it can be converted."""
        if (given := self.proposal.settings.carbon_price) is not None:
            return given
        return CARBON_PRICE_EUR * (self.today.effects.currency_per_euro or float(is_euro(self.today.currency)))


def appraised(prepared: Prepared, rounds: Rounds) -> Appraisal:
    days = prepared.days
    to_replan = [factor for factor in prepared.factors if factor.needs_plans]
    steps = [cases for factor in to_replan for cases in variants(prepared.maker, factor).values()]
    main, *varied = rounds.planned(prepared.cases, days, steps)
    if error := main[0].error:
        if events.stop_requested():
            cause = tr("The appraisal was stopped before today was planned.")
            raise InputError(cause, tr("The same command resumes it."), code="stopped")
        cause = tr("Today cannot be planned, so nothing can be compared with it: {error}", error=error)
        raise InputError(cause, source=prepared.maker.proposal.path, code="today-failed")

    def ledgers(group: list[Planned], own_days: list[int]) -> dict[str, Ledger]:
        settings = prepared.maker.proposal.settings
        return {one.case.name: ledger_of(one, own_days, prepared.ground, settings) for one in group if not one.error}

    whole = ledgers(main, days)
    replanned = []
    warnings: list[str] = []
    for factor in to_replan:
        groups = {step: varied.pop(0) for step in factor.steps}
        if errors := [one.error for group in groups.values() for one in group if one.error and one.case.name in whole]:
            warnings.append(tr('The range of "{key}" is left out: {error}', key=factor.name, error=errors[0]))
        else:
            at_step = {step: ledgers(group, days[:1]) for step, group in groups.items()}
            replanned.append(Replanned(factor, ledgers(main, days[:1]), at_step))

    prices = {(case.name, key): value for case in prepared.cases for key, value in prices_of(case.scenario).items()}
    in_use = {slot: prices[slot] for ledger in whole.values() for slot in ledger.slots}
    factors = [
        *(factor for factor in prepared.factors if not factor.needs_plans),
        *(one.factor for one in replanned),
        *default_factors(in_use, prepared.factors),
    ]
    # One day has no spread to show the search's noise, and a lucky choice of quays serves all days alike.
    noisy = [one for one in main if len(days) == 1 or one.has_chosen_quays]
    unseen_noise = {one.case.name: " ".join(part.request.key for part in one.parts) for one in noisy}
    estimates = Estimates(whole, prices, factors, replanned, unseen_noise)
    return Appraisal(prepared, {one.case.name: one for one in main}, estimates, warnings)
