"""``iwlt scenario``"""

import json
from typing import Any, TypedDict

import tomli_w

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import key_listing
from iwlt_gis.model.scenario_loading import Overrides, make_scenario, preset_names, scenario_settings


class ScenarioFigures(TypedDict):
    scenario: dict[str, Any]
    schema: dict[str, Any]
    presets: list[str]


def scenario(
    output: PathLike | None = None,
    *,
    study: PathLike | None = None,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
) -> Result[ScenarioFigures]:
    """List every scenario key with its value and meaning, or save them as a file to edit.

    Parameters
    ----------
    output
        A TOML or JSON file to write.
    study
        Supplies the fleet where the scenario has none.
    preset, scenario, overrides
        As for ``plan``.

    Returns
    -------
    Result
        Its figures are the resolved ``scenario``, the JSON ``schema`` and the names of the ``presets``.
    """
    target = checked_output(output, inputs=[study, scenario], suffixes=[".toml", ".json"]) if output else None
    if study is None:
        resolved = make_scenario(scenario_settings(preset, scenario), overrides, source=scenario or "scenario")
    else:
        # Imported here, since the map libraries take seconds to load.
        from iwlt_gis.study.fleet import study_scenario
        from iwlt_gis.study.study import read_study

        resolved = study_scenario(read_study(study), preset=preset, file=scenario, overrides=overrides)
    values = resolved.model_dump(mode="json")
    figures: ScenarioFigures = {"scenario": values, "schema": Scenario.model_json_schema(), "presets": preset_names()}
    if not target:
        return Result(None, key_listing(resolved), figures)
    given = resolved.model_dump(mode="json", exclude_none=True)
    text = tomli_w.dumps(given) if target.suffix.lower() == ".toml" else json.dumps(given, indent=2, ensure_ascii=False)
    with staged(target) as draft:
        draft.write_text(text, encoding="utf-8")
    return Result(target, tr("Every key is written out; delete those that you do not change."), figures)
