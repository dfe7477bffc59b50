"""From a survey to a demand for every business in the study."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import progress
from iwlt_gis.planning.estimates import DAY_TYPES, PERIODS, SEASONS, period_column
from iwlt_gis.policy.demand.models import Trial, fit_network, fit_rates, tried
from iwlt_gis.policy.demand.survey import Survey
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.cells import code_key
from iwlt_gis.study.building.column_names import out_of_line

LEAST_BUSINESSES = 10

_FEW_OF_A_KIND = 3
_DAYS_A_WEEK = {"weekday": 5, "weekend": 2}


@dataclass(frozen=True)
class Estimation:
    trial: Trial
    demand: gpd.GeoDataFrame  # a row for each of the study's businesses
    rates: pd.DataFrame  # a row for each kind in the survey


def estimated(survey: Survey, customers: gpd.GeoDataFrame, seed: int, source: object, notes: Notes) -> Estimation:
    answers = survey.answers
    _require_enough(answers, source)
    kinds = pd.Series([code_key(kind) for kind in customers["kind"]], index=customers.index)
    _note_thin_evidence(answers, kinds, notes)
    progress(tr("Fitting the rates and the network"), 0.2)
    trial = tried(answers, seed)
    # The held-out answers have done their work, and now count too.
    predict = fit_network(answers, trial.penalty, seed) if trial.better == "network" else fit_rates(answers)
    progress(tr("Estimating each business's demand"), 0.8)
    asked = pd.DataFrame({"kind": kinds, "x": customers.geometry.x, "y": customers.geometry.y})
    by_period = {period: predict(asked.assign(day_type=period[0], season=period[1])) for period in PERIODS}
    days = [_DAYS_A_WEEK[day_type] for day_type, _ in PERIODS]
    rates = _rates(answers)
    chance = kinds.map(rates.set_index("kind")["chance"]).fillna((answers["demand"] > 0).mean())
    demand = customers[["id", "name", "kind", "geometry"]].assign(
        per_day=np.average(list(by_period.values()), axis=0, weights=days).round(4),
        chance=chance.where(chance > 0, 1).round(4).clip(lower=0.0001),
        **{period_column(period): amounts.round(4) for period, amounts in by_period.items()},
    )
    return Estimation(trial, gpd.GeoDataFrame(demand), rates)


def _rates(answers: pd.DataFrame) -> pd.DataFrame:
    by_kind = answers.assign(orders=answers["demand"] > 0).groupby("kind", as_index=False)
    return by_kind.agg(
        businesses=("business", "nunique"),
        answers=("demand", "size"),
        per_day=("demand", "mean"),
        chance=("orders", "mean"),
    )


def _require_enough(answers: pd.DataFrame, source: object) -> None:
    count = answers["business"].nunique()
    if count < LEAST_BUSINESSES:
        cause = tr_plural(
            "The survey has answers from {count} business, and {least} are needed to test an estimate.",
            "The survey has answers from {count} businesses, and {least} are needed to test an estimate.",
            count,
            least=LEAST_BUSINESSES,
        )
        remedy = tr("Ask more businesses, or type each one's demand in the study.")
        raise InputError(cause, remedy, source, code="too-few-answers")
    if not answers["demand"].any():
        raise InputError(tr("Every answer is 0."), tr("Check the file."), source, code="no-demand")


def _note_thin_evidence(answers: pd.DataFrame, kinds: pd.Series, notes: Notes) -> None:
    surveyed = answers.groupby("kind")["business"].nunique()
    in_study = kinds.value_counts()
    unasked = in_study[~in_study.index.isin(surveyed.index)]
    text = tr("The survey has no business of these kinds, so they get the mean of the kinds that it has.")
    counts = [tr("{count:,} in the study", count=count) for count in unasked]
    notes.add("survey", "assumed", text, unasked.index, counts, code="unsurveyed-kind")
    few = surveyed[(surveyed < _FEW_OF_A_KIND) & surveyed.index.isin(in_study.index)]
    text = tr("The estimate for these kinds rests on fewer than {least} businesses.", least=_FEW_OF_A_KIND)
    notes.add("survey", "doubtful", text, few.index, code="few-of-a-kind")
    asked = {*answers["day_type"], *answers["season"]}
    if lacking := [name for name in (*DAY_TYPES, *SEASONS) if name not in asked]:
        text = tr("The survey has no answers for {periods}, which get the mean of the others.", periods=listed(lacking))
        notes.remark("survey", "assumed", text, code="unsurveyed-period")
    odd = answers[out_of_line(answers["demand"])]
    text = tr("The answer is far above the rest, and is kept. Check its unit and its decimal point.")
    notes.add("survey", "implausible_value", text, odd["business"], odd["demand"], code="implausible-answer")
