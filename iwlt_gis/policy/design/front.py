"""Which designs are worth showing."""

from collections.abc import Iterable, Sequence

from iwlt_gis.policy.design.aims import AIMS, CHEAPEST, COST, FIGURES, LEAST_DIFFERENCE, Aim
from iwlt_gis.policy.design.evaluation import Evaluation

FRONT_FIGURES = ("whole_cost", "street_km", "co2_kg")


def distinct(finalists: Sequence[Evaluation]) -> dict[Aim, Evaluation]:
    """The best for each aim, if it serves as much as the cheapest and really differs from those before it."""
    cheapest = min(finalists, key=lambda one: one.rank(COST))
    sound = [one for one in finalists if one.figures["shortfall"] <= cheapest.figures["shortfall"] + 1e-3]
    chosen = {CHEAPEST: cheapest}
    for aim in AIMS[1:]:
        best = _best_for(aim, sound, cheapest)
        if all(_gains(best, other, [aim.figure] if aim.figure else FIGURES) for other in chosen.values()):
            chosen[aim] = best
    return chosen


def is_on_the_front(one: Evaluation, others: Iterable[Evaluation]) -> bool:
    """Whether no other design serves as much, and is as good on every figure and better on one."""

    def scores(evaluation: Evaluation) -> list[float]:
        return [round(evaluation.figures[name], 3) for name in ("shortfall", *FRONT_FIGURES)]

    own = scores(one)
    return not any(
        theirs != own and all(a <= b for a, b in zip(theirs, own, strict=True)) for theirs in map(scores, others)
    )


def _best_for(aim: Aim, designs: Sequence[Evaluation], cheapest: Evaluation) -> Evaluation:
    if figure := aim.figure:
        return min(designs, key=lambda one: one.figures[figure])
    return min(designs, key=lambda one: one.rank(aim.weights(cheapest.figures)))


def _gains(one: Evaluation, other: Evaluation, figures: Iterable[str]) -> bool:
    return any(one.figures[name] < (1 - LEAST_DIFFERENCE) * other.figures[name] for name in figures)
