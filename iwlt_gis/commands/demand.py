"""``iwlt demand``: every business's demand, from a survey of some."""

from pathlib import Path
from typing import TypedDict, get_args

import pandas as pd

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import progress
from iwlt_gis.core.files import PathLike
from iwlt_gis.core.outputs import checked_output
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.estimates import DEMAND_LAYER
from iwlt_gis.planning.orders import customers_in_scope
from iwlt_gis.policy.base_map import base_map_of_study
from iwlt_gis.policy.demand.estimation import Estimation, estimated
from iwlt_gis.policy.demand.models import ModelName
from iwlt_gis.policy.demand.survey import Survey, read_survey
from iwlt_gis.results.files import write_result
from iwlt_gis.sources.notes import Notes
from iwlt_gis.study.study import read_study


class DemandFigures(TypedDict):
    model: ModelName
    errors: dict[str, float]
    mean_errors: dict[str, float]
    surveyed: int
    held_out: int
    businesses: int
    per_day: float
    unit: str | None


def demand(study: PathLike, survey: PathLike, output: PathLike, *, seed: int = 0) -> Result[DemandFigures]:
    """Estimate each business's daily demand from a survey, by a neural network or by plain rates: whichever errs less.

    Parameters
    ----------
    study
        The study, whose businesses get an estimate. It is not changed.
    survey
        A table with each answer's ``demand`` a day, the business's ``id`` in the study or its ``kind`` and place, and
        optionally the ``day`` and ``season`` or the ``date``.
    output
        The GeoPackage to write, which a scenario names as ``demand.file``. It holds numbers only, and no model.
    seed
        Picks the businesses that are held out, and the network's first weights.

    Returns
    -------
    Result
        Its figures are the ``model`` kept (``network`` or ``rates``), each one's root-mean-square ``errors`` and
        absolute ``mean_errors`` on the answers held out, the businesses ``surveyed``, ``held_out`` and estimated
        (``businesses``), their total ``per_day``, and its ``unit`` if the survey names one.
    """
    target = checked_output(output, inputs=[study, survey], suffixes=[".gpkg"])
    if not 0 <= seed < 2**32:
        cause = tr("The seed cannot be {seed}.", seed=seed)
        raise InputError(cause, tr("Give a whole number of 0 or more."), code="invalid-option")
    progress(tr("Reading the study"), 0)
    city = read_study(study)
    customers = customers_in_scope(city, city["customers"], None)
    notes = Notes()
    answers = read_survey(survey, customers, notes)
    estimation = estimated(answers, customers, seed, survey, notes)
    figures = _figures(answers, estimation)
    errors = pd.DataFrame({"rmse": figures["errors"], "mae": figures["mean_errors"]})
    layers = {
        **base_map_of_study(city),
        DEMAND_LAYER: estimation.demand,
        "errors": errors.reset_index(names="model"),
        "rates": estimation.rates,
        "held_out": estimation.trial.held_out.drop(columns=["x", "y"]),
    }
    credits = city.about.get("credits", [])
    write_result(target, "demand", layers, {**figures, "survey": Path(survey).name, "seed": seed, "credits": credits})
    notes.announce()
    return Result(target, _summary(figures, answers, target), figures)


def _figures(survey: Survey, estimation: Estimation) -> DemandFigures:
    trial = estimation.trial
    return {
        "model": trial.better,
        "errors": {model: trial.rmse(model) for model in get_args(ModelName)},
        "mean_errors": {model: trial.mae(model) for model in get_args(ModelName)},
        "surveyed": survey.answers["business"].nunique(),
        "held_out": trial.held_out["business"].nunique(),
        "businesses": len(estimation.demand),
        "per_day": float(estimation.demand["per_day"].sum()),
        "unit": survey.unit,
    }


def _summary(figures: DemandFigures, survey: Survey, target: Path) -> str:
    unit = figures["unit"] or tr("units")
    read = ", ".join(name if column == name else f'{name} ← "{column}"' for name, column in survey.columns.items())
    lines = [tr("Read from the survey: {fields}.", fields=read)]
    if survey.unread:
        lines.append(tr("Not read from the survey: {columns}.", columns=listed(survey.unread, 20)))
    lines += [
        tr(
            "Of the {surveyed:,} businesses that answered, {held_out:,} were held out. On those, the network errs by "
            "{network:,.2f} and rates by kind by {rates:,.2f} {unit} a day (root mean square). The mean answer is "
            "{mean:,.2f}.",
            surveyed=figures["surveyed"],
            held_out=figures["held_out"],
            unit=unit,
            mean=survey.answers["demand"].mean(),
            **figures["errors"],
        ),
        tr("The network is kept.") if figures["model"] == "network" else tr("The rates by kind are kept."),
        tr(
            "The study's {count:,} businesses are estimated to order {per_day:,.0f} {unit} on an average day.",
            count=figures["businesses"],
            per_day=float(f"{figures['per_day']:.2g}"),  # a survey supports no more digits
            unit=unit,
        ),
        tr("To plan with it, set {setting} to {file}.", setting=setting_name("demand.file"), file=target.name),
    ]
    return "\n".join(lines)
