"""One recommendation, by a stated rule."""

from dataclasses import dataclass
from math import isnan
from typing import Literal

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.policy.appraisal.appraisal import Appraisal
from iwlt_gis.policy.appraisal.caveats import caveats
from iwlt_gis.policy.appraisal.proposal import TODAY
from iwlt_gis.policy.appraisal.reasons import gains_without_boats, reasons_for
from iwlt_gis.policy.appraisal.turning_points import of_a_closure, what_would_change_it
from iwlt_gis.policy.appraisal.verdicts import SURE, Verdict, Verdicts, outdone_by
from iwlt_gis.policy.appraisal.wording import case_label, sentence


@dataclass(frozen=True)
class AdviceLine:
    part: Literal["headline", "reason", "change", "caveat", "remedy", "rule"]
    option: str | None
    text: str


@dataclass(frozen=True)
class Advice:
    recommended: str | None
    best_option: str | None  # the recommended one, or else the one that comes nearest
    lines: list[AdviceLine]


def advise(appraisal: Appraisal, verdicts: Verdicts) -> Advice:
    against_today = [verdicts[case.name, TODAY] for case in appraisal.options]
    closures = [
        verdicts[case.name, other] for case in appraisal.options if (other := appraisal.without_closures(case.name))
    ]
    # A closure that comes out ahead by the search's luck is no reason to close a canal.
    setbacks = {one.option for one in closures if one.comparable and one.verdict != "better"}
    ranked = sorted((one for one in against_today if one.comparable and one.option not in setbacks), key=_rank)
    fit = [one for one in ranked if one.verdict == "better" and not outdone_by(appraisal, verdicts, one.option)]
    best = next(iter(fit or ranked), None)
    best_option = best.option if best else None

    lines = [AdviceLine("headline", best_option, _headline(appraisal, verdicts, best, is_fit=bool(fit)))]
    if best is None:
        lines += [AdviceLine("reason", one.option, sentence(appraisal, one)) for one in against_today]
    else:
        reasons = (*reasons_for(appraisal, best), *gains_without_boats(appraisal, verdicts, best))
        lines += [AdviceLine("reason", best.option, text) for text in reasons]
        lines += [AdviceLine("change", best.option, text) for text in what_would_change_it(appraisal, best)]
    lines += [AdviceLine("change", one.option, of_a_closure(appraisal, one)) for one in closures]
    for option, caveat in caveats(appraisal):
        lines.append(AdviceLine("caveat", option, caveat.text))
        if caveat.remedy:
            lines.append(AdviceLine("remedy", option, caveat.remedy))
    rule = tr(
        "We recommend the cheapest option that delivers as much as today and beats it with a chance of {chance:.0%} or "
        "more, counting cost and the effects that have a price. We recommend none if a reference without boats costs "
        "less and takes as much heavy traffic off the quay walls and bridges.",
        chance=SURE,
    )
    lines.append(AdviceLine("rule", None, rule))
    return Advice(fit[0].option if fit else None, best_option, lines)


def _rank(verdict: Verdict) -> tuple[int, float]:
    """Of options that do not pay, the smallest loses least but may do nothing: they go by what their gain costs."""
    if verdict.verdict in ("better", "unsure"):
        return int(verdict.verdict == "unsure"), verdict.net_gap_per_year
    if not isnan(verdict.cost_per_heavy_passage):
        return 2, verdict.cost_per_heavy_passage
    return 3 + (verdict.verdict == "same"), verdict.net_gap_per_year


def _headline(appraisal: Appraisal, verdicts: Verdicts, best: Verdict | None, *, is_fit: bool) -> str:
    if best is None:
        return tr("No option can be recommended, as none can be compared with today.")
    if is_fit:
        return tr('We recommend "{option}".', option=best.option)
    if best.verdict == "better" and (rival := outdone_by(appraisal, verdicts, best.option)):
        return tr(
            'We recommend none of the options: "{option}" beats today, but "{other}" does as much for less.',
            option=best.option,
            other=case_label(rival.against),
        )
    if best.verdict == "unsure":
        return tr('We recommend none of the options yet: "{option}" may beat today, or may not.', option=best.option)
    if isnan(best.cost_per_heavy_passage):
        return tr("We recommend none of the options: none costs less than today.")
    if rival := outdone_by(appraisal, verdicts, best.option):
        return tr(
            "We recommend none of the options: none pays its way. "
            'The best is "{option}", but "{other}" takes as much heavy traffic away and costs less.',
            option=best.option,
            other=case_label(rival.against),
        )
    return tr(
        "We recommend none of the options: none pays its way. "
        'Of them, "{option}" takes heavy traffic away at least cost.',
        option=best.option,
    )
