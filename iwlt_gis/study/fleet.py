"""The study's fleet tables as scenario settings, and the scenario of a run on a study."""

import csv
from collections.abc import Hashable, Mapping
from functools import cache

import pandas as pd

from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.files import PathLike
from iwlt_gis.model.scenario import Effects, Scenario
from iwlt_gis.model.scenario_loading import (
    FLEET_KEYS,
    Overrides,
    Tree,
    make_scenario,
    merged,
    parse_overrides,
    read_versioned,
    scenario_settings,
)
from iwlt_gis.study.assumed_figures import with_assumed_figures
from iwlt_gis.study.conversion import Conversion, m3_per_unit
from iwlt_gis.study.schema import LAYERS, NO_LIMIT
from iwlt_gis.study.study import Study

UNKNOWN_CAPACITY = 1e-9  # stands in where nothing is carried; results show it as empty


def study_scenario(
    study: Study,
    *,
    preset: str | None = None,
    file: PathLike | None = None,
    overrides: Overrides | None = None,
    loads: bool = True,
) -> Scenario:
    """With neither preset nor file: the default rules, which are those of horeca-crews, and the study's fleet.

    A run that asks only what fits where has no ``loads``, and does not need the study's fleet to have capacities.
    """
    source = file or preset or study.source
    return ScenarioMaker(study, preset=preset, file=file, loads=loads).scenario(overrides, source)


class ScenarioMaker:
    """Keeps our figures apart from the planner's own, since only ours follow the unit and the currency."""

    def __init__(
        self, study: Study, *, preset: str | None = None, file: PathLike | None = None, loads: bool = True
    ) -> None:
        scenario_settings(preset, file)  # refuses both at once, and a preset that does not exist
        self._own = {} if file is None else read_versioned(file, "scenario")
        self._preset = scenario_settings(self._own.pop("preset", preset))
        self._loads = loads
        self._fleet = {
            layer: {row["name"]: _given(layer, row) for row in study[layer].to_dict("records")} for layer in FLEET_KEYS
        }

    def scenario(self, overrides: Overrides | None, source: object) -> Scenario:
        changes = parse_overrides(overrides)
        conversion = self._conversion(changes)
        ours = self._preset
        if conversion != Conversion():
            ours = conversion.applied(merged(Scenario().model_dump(), ours))
        settings = merged(ours, self._own)
        fleet = {}
        for layer in FLEET_KEYS:
            fleet[layer] = {name: self._of_study(layer, name, conversion) for name in self._fleet[layer]}
            members = settings.get(layer)
            for name, member in members.items() if isinstance(members, dict) else ():
                if isinstance(member, dict) and name not in self._preset.get(layer, {}):
                    settings[layer][name] = with_assumed_figures(layer, member, conversion)
        scenario = make_scenario(settings, changes, study_fleet=fleet, source=source)

        # A member that only the overrides describe is whole only now.
        added = {
            f"{layer}.{name}.{field}": value
            for layer in FLEET_KEYS
            for name, member in getattr(scenario, layer).items()
            if name not in (settings.get(layer) or fleet[layer]) or layer in changes
            for field, value in with_assumed_figures(layer, member.model_dump(exclude_unset=True), conversion).items()
        }
        return make_scenario(settings, changes | added, study_fleet=fleet, source=source) if added else scenario

    def _of_study(self, layer: str, name: str, conversion: Conversion) -> Tree:
        """A study built without a fleet holds a copy of ours, which is converted for as long as it is unchanged."""
        member = self._fleet[layer][name]
        ours = _default_fleet(layer).get(name, {})
        unchanged = Conversion(
            conversion.m3_per_unit if _is_as_shipped(member, ours, "capacity") else 1.0,
            conversion.currency_per_euro if _is_as_shipped(member, ours, "fixed_cost", "cost_per_hour") else 1.0,
        )
        member = with_assumed_figures(layer, unchanged.applied(member), conversion)
        return member if self._loads else {"capacity": UNKNOWN_CAPACITY, **member}

    def _conversion(self, changes: Tree) -> Conversion:
        """A value of the wrong kind converts nothing here, and the schema then refuses it."""

        def given(key: str) -> object:
            value: object = self._own
            for step in key.split("."):
                value = value.get(step) if isinstance(value, Mapping) else None
            return changes.get(key, value)

        def positive(value: object) -> float | None:
            return float(value) if isinstance(value, int | float) and 0 < value < float("inf") else None

        tonnes_per_m3 = self._preset.get("effects", {}).get("tonnes_per_unit", Effects().tonnes_per_unit)
        return Conversion(
            positive(given("effects.m3_per_unit")) or m3_per_unit(str(given("unit")), tonnes_per_m3) or 1.0,
            positive(given("effects.currency_per_euro")) or 1.0,
        )


def _given(layer: str, row: Mapping[Hashable, object]) -> Tree:
    """An empty cell is left out, and so takes the scenario's default."""
    cells = pd.Series(row, dtype=object).dropna()
    fields = [field for field in LAYERS[layer].fields[1:] if field.name in cells]
    return {
        field.name: "unlimited" if field.is_limit and cells[field.name] == NO_LIMIT else cells[field.name]
        for field in fields
    }


@cache
def _default_fleet(layer: str) -> dict[str, dict[str, str]]:
    with (DATA_DIR / f"{layer}.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def _is_as_shipped(member: Tree, ours: Mapping[str, str], *fields: str) -> bool:
    return bool(ours) and all(member.get(field) == float(ours[field]) for field in fields)
