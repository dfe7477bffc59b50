"""``iwlt appraise``: options against one today, with whole costs and how sure we are."""

from collections.abc import Hashable
from dataclasses import replace
from pathlib import Path
from typing import TypedDict

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core import events
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.planning.networks import Networks
from iwlt_gis.policy.appraisal import case_tables, figure_tables
from iwlt_gis.policy.appraisal.advice import Advice, advise
from iwlt_gis.policy.appraisal.appraisal import Appraisal, appraised
from iwlt_gis.policy.appraisal.cases import quays_files
from iwlt_gis.policy.appraisal.estimates import RANGE_SHARE
from iwlt_gis.policy.appraisal.map_layers import map_layers
from iwlt_gis.policy.appraisal.plan_folder import PlanFolder
from iwlt_gis.policy.appraisal.preparation import prepare
from iwlt_gis.policy.appraisal.proposal import read_proposal
from iwlt_gis.policy.appraisal.rounds import Rounds
from iwlt_gis.policy.appraisal.summary import summary
from iwlt_gis.policy.appraisal.verdicts import Verdicts, verdicts_of
from iwlt_gis.policy.appraisal.wording import case_label
from iwlt_gis.policy.sweeps.running import Runner
from iwlt_gis.policy.sweeps.tasks import Failure
from iwlt_gis.results.files import write_result
from iwlt_gis.solvers.limits import available_cores, limits_for_each
from iwlt_gis.solvers.methods import require_method
from iwlt_gis.study.study import read_study

Rows = list[dict[Hashable, object]]


class AppraisalFigures(TypedDict):
    recommended: str | None
    options: Rows
    figures: Rows
    verdicts: Rows
    advice: Rows
    plans_folder: str
    planned: int
    reused: int
    failed: int
    not_run: int


def appraise(
    study: PathLike,
    proposal: PathLike,
    output: PathLike,
    *,
    scheduler: str | None = None,
    method: str = "search",
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Result[AppraisalFigures]:
    """Weigh a proposal's options against today and against three references without boats, and advise.

    The plans are kept in a folder beside the output. So the same call resumes an appraisal that was interrupted, and
    after a change of prices or ranges it plans nothing again.

    Parameters
    ----------
    study
        The study, which no option changes.
    proposal
        A TOML or JSON file that describes today, the options and what is uncertain.
    output
        The GeoPackage to write.
    scheduler
        The address of a Dask scheduler. Default: this machine.
    method, seconds, iterations, seed
        For each plan, which gets one core. Default: ``search`` for 5 seconds.
    workers
        How many plans this machine makes at once. Default: one for each core.

    Returns
    -------
    Result
        Its figures are the ``recommended`` option or None; the rows of ``options``, ``figures``, ``verdicts`` and
        ``advice``; the ``plans_folder``; and the numbers of plans ``planned``, ``reused``, ``failed`` and ``not_run``.
    """
    target = checked_output(output, inputs=[study, proposal], suffixes=[".gpkg"])
    require_method(method)
    limits = limits_for_each(seconds, iterations, seed, workers)
    wanted = read_proposal(proposal)

    events.progress(tr("Reading the study"), 0.0)
    city = read_study(study)
    networks = Networks(city)
    with events.stage(0.01, 0.04):
        prepared = prepare(networks, wanted)
    checked_output(target, inputs=[prepared.cases[0].scenario.demand.file, *quays_files(wanted).values()])
    folder = PlanFolder(target, prepared.ground.counters)
    with Runner(networks, scheduler, min(limits.workers, available_cores())) as runner, events.stage(0.04, 0.95):
        each = replace(limits, workers=1)
        rounds = Rounds(runner, folder, prepared.ground, prepared.customers, method, each, city.fingerprint())
        appraisal = appraised(prepared, rounds)

    events.progress(tr("Weighing the options"), 0.95)
    verdicts = verdicts_of(appraisal)
    advice = advise(appraisal, verdicts)
    tables = _tables(appraisal, verdicts, advice)
    for option, text in zip(tables["warnings"]["option"], tables["warnings"]["text"], strict=True):
        named = tr('In option "{name}": {cause}', name=case_label(option), cause=text) if option else text
        events.warn(named, code="plan-warning")
    for line in advice.lines:
        if line.part == "caveat" and line.option and appraisal.planned[line.option].error:
            events.warn(line.text, code="option-failed")
    not_run = sum(file not in rounds.outcomes for file in rounds.files)
    write_result(target, "appraisal", map_layers(appraisal) | tables, _meta(appraisal, advice, rounds))
    if not not_run:
        folder.remove_all_but(rounds.files)

    failed = sum(isinstance(outcome, Failure) for outcome in rounds.outcomes.values())
    figures = AppraisalFigures(
        recommended=advice.recommended,
        options=_rows(tables["options"].drop(columns="scenario")),
        figures=_rows(tables["figures"]),
        verdicts=_rows(tables["verdicts"]),
        advice=_rows(tables["advice"]),
        plans_folder=str(folder.path),
        planned=len(rounds.outcomes) - rounds.reused - failed,
        reused=rounds.reused,
        failed=failed,
        not_run=not_run,
    )
    lines = [summary(appraisal, tables["figures"], verdicts, advice)]
    if not_run:
        lines.append(tr("Stopped early: the same command resumes."))
    return Result(target, "\n".join(lines), figures)


def _tables(appraisal: Appraisal, verdicts: Verdicts, advice: Advice) -> dict[str, pd.DataFrame]:
    lines = [
        {"position": position, "part": line.part, "option": line.option or "", "text": line.text}
        for position, line in enumerate(advice.lines)
    ]
    return {
        "options": case_tables.option_table(appraisal),
        "differences": case_tables.difference_table(appraisal),
        "plans": case_tables.plan_table(appraisal),
        "figures": figure_tables.figure_table(appraisal),
        "costs": figure_tables.cost_table(appraisal),
        "verdicts": figure_tables.verdict_table(appraisal, verdicts),
        "sensitivity": figure_tables.sensitivity_table(appraisal, verdicts),
        "advice": figure_tables.table(lines, list(lines[0]), "text"),
        "assumptions": case_tables.assumption_table(appraisal),
        "warnings": case_tables.warning_table(appraisal),
    }


def _meta(appraisal: Appraisal, advice: Advice, rounds: Rounds) -> dict[str, object]:
    settings = appraisal.proposal.settings
    prepared = appraisal.prepared
    study = appraisal.study
    limits = rounds.limits
    return {
        "title": settings.title,
        "proposal": settings.model_dump(mode="json", exclude_unset=True),
        "study": Path(study.source).name,
        "study_fingerprint": rounds.study_fingerprint,
        "days": settings.days,
        "days_per_year": appraisal.days_per_year,
        "years": settings.years,
        "discount_rate": settings.discount_rate,
        "unit": appraisal.today.unit,
        "currency": appraisal.today.currency,
        "area_names": prepared.area_names,
        "businesses": len(prepared.customers),
        "origin": prepared.origin,
        "origin_name": prepared.origin_name,
        "origin_assumed": prepared.is_origin_assumed,
        "assets_assumed": study["assets"].empty,
        "order_sources": prepared.order_sources,
        "night_hours": appraisal.today.crews.night_hours,
        "recommended": advice.recommended,
        "best_option": advice.best_option,
        "plans_folder": rounds.folder.path.name,
        "range_share": RANGE_SHARE,
        "method": rounds.method,
        "limits": {"seconds": limits.seconds, "iterations": limits.iterations, "seed": limits.seed},
        "credits": study.about.get("credits", []),
        "data_date": study.about.get("data_date"),
        "complete": all(planned.is_settled for planned in appraisal.planned.values()),
    }


def _rows(table: pd.DataFrame) -> Rows:
    """Without the twins that only a file needs."""
    return table.drop(columns=[name for name in table.columns if name.endswith("_message")]).to_dict("records")
