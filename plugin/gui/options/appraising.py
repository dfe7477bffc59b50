"""Appraise the cards, have cards designed, and take back the settings of an earlier run."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import partial
from typing import Any

from ...cartography.result_file import ResultFile
from ...catalogue.messages import tr, tr_plural
from ...drafts import write_whole
from ...engine.child import EngineError
from ...engine.runner import Event
from ..state.defaults import Defaults
from ..state.proposal import day_options
from ..state.runs import Run
from ..state.workspace import Done, Workspace

_PARTS = ("common", "today", "options")


def appraise(workspace: Workspace, proposal: Mapping[str, Any], done: Done | None = None) -> None:
    """``proposal`` is as a proposal file has it. That file is kept beside the appraisal."""
    if not proposal["options"]:
        raise EngineError(tr("Add an option first."))
    title = tr_plural("Appraisal of {count} option", "Appraisal of {count} options", len(proposal["options"]))
    file = workspace.new_path(tr("Proposal"), ".json")
    write_whole(file, json.dumps(proposal, indent=2, ensure_ascii=False))
    limits = workspace.proposal.limit_options("appraise")
    workspace.start_run("appraise", title, [workspace.layers.path, file], limits, done).proposal = dict(proposal)


def design(workspace: Workspace, defaults: Defaults) -> None:
    """Each of the best designs becomes a card."""
    proposal = workspace.proposal

    def add_cards(run: Run) -> None:
        for name, settings in run.result["proposal"]["options"].items():
            own = {key: value for key, value in defaults.dotted(settings).items() if key not in proposal.common}
            proposal.add(name, own)
        _changed(workspace)
        workspace.show(run)

    # The time limit is for one plan, and this command takes one for its whole search.
    options = [*day_options(proposal.common), *proposal.limit_options("design", leave_out="seconds")]
    workspace.start_run("design", tr("Best designs"), [workspace.layers.path], options, add_cards)


def add_scenario(workspace: Workspace, name: str, source: str) -> None:
    """A preset or a scenario file as a new card, so that no settings are lost. ``source`` is its flag."""

    def add(result: Event, defaults: Defaults) -> None:
        workspace.proposal.add(str(name), defaults.differences(result["scenario"], workspace.proposal.common))
        _changed(workspace)

    arguments = ["scenario", "--study", workspace.study, source]
    workspace.start(tr("Reading the scenario"), arguments, lambda result: workspace.with_defaults(partial(add, result)))


def take_settings_back(workspace: Workspace, defaults: Defaults, run: Run) -> None:
    """An appraisal's options replace the cards of their names. Other cards stay."""
    meta = ResultFile(run.path).meta
    if run.kind == "plan":
        # By way of the engine, which fills in the keys that a plan of an earlier release lacks.
        file = workspace.scratch_folder() / "scenario.json"
        write_whole(file, json.dumps(meta["scenario"]))
        add_scenario(workspace, run.title, f"--scenario={file}")
        return
    earlier = meta["proposal"]
    proposal = workspace.proposal
    proposal.terms = {key: value for key, value in earlier.items() if key not in _PARTS}
    proposal.common = defaults.dotted(earlier.get("common", {}))
    proposal.today = defaults.dotted(earlier.get("today", {}))
    proposal.cards = [card for card in proposal.cards if card.name not in earlier["options"]]
    for name, settings in earlier["options"].items():
        proposal.add(name, defaults.dotted(settings))
    _changed(workspace)


def _changed(workspace: Workspace) -> None:
    workspace.note_change()
    workspace.forms_outdated.emit()
