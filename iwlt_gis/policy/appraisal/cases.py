"""Today, the options and the references, each as a whole scenario. A fault in any is found here, before any plan."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.model.scenario_loading import Tree
from iwlt_gis.policy.appraisal.keys import matching, values_of
from iwlt_gis.policy.appraisal.proposal import REFERENCES, TODAY, Proposal
from iwlt_gis.policy.appraisal.receiving_hours import receiving_hours
from iwlt_gis.study.conversion import unconverted_truck
from iwlt_gis.study.fleet import ScenarioMaker
from iwlt_gis.study.study import Study

Role = Literal["today", "option", "reference"]

PRESET = "city"
QUAYS_FILE = "quays_file"  # an option's key that names a layer to use in place of the study's satellites
# What makes the cases comparable, and so only [common] may set.
SHARED = (
    "district",
    "demand.*",
    "flow",
    "unit",
    "currency",
    "origin",
    "plan_for",
    "crews.night_hours",
    "effects.days_per_year",
    "effects.tonnes_per_unit",
    "effects.heavy_t",
    "effects.m3_per_unit",
    "effects.currency_per_euro",
)
_REFERENCE_KEYS: tuple[Tree, ...] = (
    {"system": "trucks", "trucks.power": "diesel"},
    {"system": "trucks", "trucks.power": "electric"},
    {"system": "light"},
)


@dataclass(frozen=True)
class Case:
    name: str
    role: Role
    scenario: Scenario
    own_study: Study | None = None  # the study with the option's own quays, if it has any


@dataclass(frozen=True)
class CaseMaker:
    """``assumed`` holds what the proposal leaves open and the study settles, such as the origin."""

    study: Study
    proposal: Proposal
    assumed: Tree
    can_drive: bool
    own_studies: Mapping[str, Study] = field(default_factory=dict)

    def common(self) -> Scenario:
        with naming(self.proposal, None):
            return self._scenario(self.assumed, self.proposal.common)

    def cases(self, changes: Mapping[tuple[str, str], float] | None = None) -> list[Case]:
        """Today comes first. ``changes``, by case and key, hold whatever the proposal says."""
        proposal = self.proposal

        def changes_of(name: str) -> Tree:
            return {key: value for (case, key), value in (changes or {}).items() if case == name}

        by_road = {"system": "trucks" if self.can_drive else "light"}
        todays = [self.assumed, proposal.common, by_road, proposal.today, changes_of(TODAY), {"participation": 1}]
        with naming(proposal, TODAY):
            today = self._scenario(*todays)
            _require_by_road(today, proposal.today)
        cases = [Case(TODAY, "today", today)]

        for name, keys in proposal.options.items():
            own = {key: value for key, value in keys.items() if key != QUAYS_FILE}
            with naming(proposal, name):
                scenario = self._scenario(self.assumed, proposal.common, own, changes_of(name))
                if as_today := receiving_hours(scenario, today) | self._leftovers(scenario, today):
                    scenario = self._scenario(self.assumed, as_today, proposal.common, own, changes_of(name))
            cases.append(Case(name, "option", scenario, self.own_studies.get(name)))

        for name, keys in zip(REFERENCES, _REFERENCE_KEYS, strict=True):
            cases.append(Case(name, "reference", self._scenario(*todays, keys, {"carriers": 1})))
        return cases

    def require_like_for_like(self, cases: list[Case]) -> None:
        common = self.common()
        if fault := unconverted_truck(common, self.proposal.path):
            raise fault
        shared = values_of(common)
        for case in cases:
            own = values_of(case.scenario)
            for key in (key for pattern in SHARED for key in matching(pattern, shared)):
                if own[key] != shared[key]:
                    cause = tr("{setting} must be the same for today and every option.", setting=setting_name(key))
                    with naming(self.proposal, case.name):
                        raise InputError(cause, tr("Set it under [common]."), features=[key], code="not-like-for-like")

    def _leftovers(self, option: Scenario, today: Scenario) -> Tree:
        """What the water cannot take still has to come, and comes as it does today."""
        if not (option.uses_water and self.can_drive):
            return {}
        carriers = (self.proposal.common | self.proposal.today).get("carriers", 1)
        return {"trucks.fallback": True, "trucks.power": today.trucks.power, "carriers": carriers}

    def _scenario(self, *sections: Mapping[str, object]) -> Scenario:
        """Each section goes over those before it."""
        entries = [entry for section in sections for entry in section.items()]
        preset = dict(entries).get("preset", PRESET)
        maker = ScenarioMaker(self.study, preset=str(preset))
        entries = [(key, value) for key, value in entries if key != "preset"]
        scenario = maker.scenario(_in_order([entry for entry in entries if "*" not in entry[0]]), self.proposal.path)
        if not any("*" in key for key, _ in entries):
            return scenario
        known = values_of(scenario)
        expanded = [(one, value) for key, value in entries for one in _expanded(key, known)]
        return maker.scenario(_in_order(expanded), self.proposal.path)


def quays_files(proposal: Proposal) -> dict[str, Path]:
    """By option. A name is relative to the proposal."""
    options = proposal.options.items()
    return {name: proposal.path.parent / str(keys[QUAYS_FILE]) for name, keys in options if QUAYS_FILE in keys}


@contextmanager
def naming(proposal: Proposal, case: str | None) -> Iterator[None]:
    """A fault inside is told as one of this case, or of the common part."""
    try:
        yield
    except InputError as error:
        is_elsewhere = error.source and Path(error.source) in quays_files(proposal).values()
        source = error.source if is_elsewhere else proposal.path
        if case is None:
            cause = tr("In what all options have in common: {cause}", cause=error.cause)
        elif case == TODAY:
            cause = tr("In the description of today: {cause}", cause=error.cause)
        else:
            cause = tr('In option "{name}": {cause}', name=case, cause=error.cause)
        raise InputError(cause, error.remedy, source, error.features, code=error.code) from error


def _in_order(entries: list[tuple[str, object]]) -> Tree:
    """A key that is set again moves to the end, so that it comes after a whole fleet that was set in between."""
    keys: Tree = {}
    for key, value in entries:
        keys.pop(key, None)
        keys[key] = value
    return keys


def _expanded(key: str, known: Mapping[str, object]) -> list[str]:
    if "*" not in key:
        return [key]
    if found := matching(key, known):
        return found
    cause = tr('No scenario key matches "{key}".', key=key)
    raise InputError(cause, tr("Check its spelling."), features=[key], code="unknown-key")


def _require_by_road(today: Scenario, own: Tree) -> None:
    if today.uses_water:
        remedy = tr("Set {setting} to trucks or light, or leave it out.", setting=setting_name("system"))
        raise InputError(tr("Today's goods come by road."), remedy, features=["system"], code="today-by-water")
    if own.get("participation", 1) != 1:
        cause = tr("{setting} has no meaning for today.", setting=setting_name("participation"))
        raise InputError(cause, tr("Set it in an option."), features=["participation"], code="today-takes-part")
