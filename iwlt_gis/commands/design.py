"""``iwlt design``: the best depots, quays and fleet for all the demand days."""

from collections.abc import Hashable, Sequence
from functools import partial
from pathlib import Path
from typing import TypedDict

import tomli_w

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.terms import DAYS
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output, staged, write_editable_text
from iwlt_gis.core.user_edits import is_edited, kind_of
from iwlt_gis.model.scenario_loading import Overrides, Tree, parse_overrides
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal.cases import PRESET
from iwlt_gis.policy.base_map import base_map_of_study
from iwlt_gis.policy.design import presentation, tables
from iwlt_gis.policy.design.aims import AIMS
from iwlt_gis.policy.design.brief import briefed
from iwlt_gis.policy.design.evaluation import Evaluator
from iwlt_gis.policy.design.front import distinct
from iwlt_gis.policy.design.search import DEFAULT_SECONDS, DesignSearch
from iwlt_gis.policy.sweeps.running import Runner
from iwlt_gis.results.files import write_result
from iwlt_gis.solvers.limits import Budget, available_cores, make_limits
from iwlt_gis.study.fleet import ScenarioMaker
from iwlt_gis.study.study import read_study


class DesignFigures(TypedDict):
    designs: list[dict[Hashable, object]]
    proposal: Tree
    proposal_file: str
    plans_folder: str
    charts: list[str]
    tried: int


def design(
    study: PathLike,
    output: PathLike,
    *,
    preset: str | None = None,
    scenario: PathLike | None = None,
    overrides: Overrides | None = None,
    days: int | None = None,
    keep: Sequence[str] | None = None,
    scheduler: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Result[DesignFigures]:
    """Choose depots, quays, crews and fleet together, for the least cost and for up to four other aims.

    Beside the output come a chart of the front, a folder with a plan of each design, and a proposal for ``appraise``.

    Parameters
    ----------
    study
        The study, with every candidate quay and depot.
    output
        The GeoPackage to write.
    preset, scenario
        The name of a preset, or a TOML or JSON file. Default: the preset ``city``.
    overrides
        Scenario keys to change, as a mapping or as ``KEY=VALUE`` texts.
    days
        The demand days that one design must serve. Default: 5.
    keep
        Quays that every design holds: their ids, or the plan of a pilot.
    scheduler
        The address of a Dask scheduler. Default: this machine.
    seconds
        For the whole search. Default: 240.
    iterations, seed
        Steps for each plan instead, which gives the same designs every time.
    workers
        How many plans this machine makes at once. Default: one for each core.

    Returns
    -------
    Result
        Its figures are the rows of ``designs``; the ``proposal`` and its ``proposal_file``; the ``plans_folder``; the
        ``charts``; and the number of designs ``tried``.
    """
    keep = [str(entry) for entry in keep or ()]
    inputs = [study, scenario, *keep]
    target = checked_output(output, inputs=inputs, suffixes=[".gpkg"])
    proposal_file = checked_output(target.with_name(f"{target.stem}_proposal.toml"), inputs=inputs)
    folder = target.with_name(f"{target.stem}_plans")
    for aim in AIMS if folder.exists() else ():
        checked_output(folder / f"{aim.name}.gpkg", inputs=inputs)
    limits = make_limits(seconds, iterations, seed, workers)
    budget = Budget(limits if iterations else make_limits(seconds or DEFAULT_SECONDS, None, seed, workers))

    events.progress(tr("Reading the study"), 0.0)
    city = read_study(study)
    networks = Networks(city)
    maker = ScenarioMaker(city, preset=preset or (None if scenario else PRESET), file=scenario)
    with events.stage(0.01, 0.05):
        brief = briefed(networks, maker, parse_overrides(overrides), DAYS if days is None else days, keep)
    with Runner(networks, scheduler, min(limits.workers, available_cores())) as runner, events.stage(0.05, 0.95):
        evaluator = Evaluator(brief, runner)
        search = DesignSearch(brief, evaluator, budget)
        finalists = search.finalists()
    _tell_of_failures(evaluator.failures, has_designs=bool(finalists))

    events.progress(tr("Working out the reasons"), 0.95)
    chosen = distinct(finalists)
    designs = tables.design_table(brief, chosen, folder.name)
    front = tables.front_table(search, chosen)
    layers = {
        **base_map_of_study(city),
        **tables.place_layers(search, chosen),
        "designs": designs,
        "fleet": tables.fleet_table(chosen),
        "front": front,
    }
    proposal = presentation.proposal(brief, chosen)
    meta = {
        "study": Path(city.source).name,
        "study_fingerprint": city.fingerprint(),
        "days": len(brief.days),
        "unit": brief.scenario.unit,
        "currency": brief.scenario.currency,
        "credits": city.about.get("credits", []),
        "data_date": city.about.get("data_date"),
    }
    is_busiest_day = len(search.trial_days) < len(brief.days)
    draw = partial(
        presentation.draw_front, front=front, currency=brief.scenario.currency, is_busiest_day=is_busiest_day
    )
    charts = write_result(target, "design", layers, meta, charts={"front": draw})
    _write_plans(folder, {aim.name: one.outcomes[0].plan_file for aim, one in chosen.items()})
    write_editable_text(proposal_file, tomli_w.dumps(proposal))
    figures = DesignFigures(
        designs=designs.drop(columns="scenario").to_dict("records"),
        proposal=proposal,
        proposal_file=str(proposal_file),
        plans_folder=str(folder),
        charts=charts,
        tried=len(search.tried),
    )
    return Result(target, presentation.summary(brief, chosen), figures)


def _tell_of_failures(errors: list[str], *, has_designs: bool) -> None:
    if not has_designs:
        raise InputError(tr("No design could be planned."), errors[0], code="no-design")
    if errors:
        message = tr_plural(
            "{count} plan failed, and its design is left out: {error}",
            "{count} plans failed, and their designs are left out. The first: {error}",
            len(errors),
            error=errors[0],
        )
        events.warn(message, code="plans-failed")


def _write_plans(folder: Path, plans: dict[str, bytes]) -> None:
    """The plan of an aim that has no design this time would pass for one of this run."""
    for aim in AIMS:
        file = folder / f"{aim.name}.gpkg"
        if aim.name in plans:
            with staged(file) as draft:
                draft.write_bytes(plans[aim.name])
        elif kind_of(file) == "plan" and not is_edited(file):
            file.unlink()
