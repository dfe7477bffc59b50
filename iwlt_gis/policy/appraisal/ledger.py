"""A case's days as one table of quantities, which can be priced at any prices."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.policy.appraisal.counters import COUNTED
from iwlt_gis.policy.appraisal.ground import Counted, Ground
from iwlt_gis.policy.appraisal.proposal import TODAY, ProposalFile
from iwlt_gis.policy.appraisal.rounds import Planned
from iwlt_gis.policy.appraisal.terms import Item, Payer, Scope, Term

Slot = tuple[str, str]  # a case, and a key of its scenario
Prices = Mapping[Slot, float | Floats]  # one price, or one for each draw


class LedgerLine(NamedTuple):
    figure: str
    scope: Scope | None
    item: Item | None
    payer: Payer | None
    slots: tuple[Slot, ...]


@dataclass(frozen=True)
class Ledger:
    quantities: dict[LedgerLine, Floats]  # by day
    days: int

    def lines(self, figure: str, scope: Scope) -> Iterator[LedgerLine]:
        return (line for line in self.quantities if line.figure == figure and line.scope in (None, scope))

    def amount(self, line: LedgerLine, prices: Prices, weights: Floats) -> Floats:
        """``weights`` has a row for each draw, and in it a weight for each day."""
        amount = weights @ self.quantities[line]
        for slot in line.slots:
            amount = amount * prices[slot]
        return amount

    def total(self, figure: str, scope: Scope, prices: Prices, weights: Floats) -> Floats:
        amounts = (self.amount(line, prices, weights) for line in self.lines(figure, scope))
        return sum(amounts, np.zeros(len(weights)))

    @property
    def slots(self) -> set[Slot]:
        return {slot for line, by_day in self.quantities.items() if by_day.any() for slot in line.slots}

    @property
    def mean_day(self) -> Floats:
        return np.full((1, self.days), 1 / self.days)


def ledger_of(planned: Planned, days: Sequence[int], ground: Ground, settings: ProposalFile) -> Ledger:
    days_of_value = settings.years_of_value * planned.case.scenario.effects.days_per_year
    by_holder: defaultdict[tuple[LedgerLine, str | None], Floats] = defaultdict(lambda: np.zeros(len(days)))
    for position, day in enumerate(days):
        terms = [(part.priced_as, term) for part, made in planned.made(day) for term in made.measures.terms]
        terms += [(TODAY, term) for term in _asset_terms(planned, day, ground)]
        for case, term in terms:
            payer = "carriers" if term.payer and case == TODAY else term.payer
            line = LedgerLine(term.figure, term.scope, term.item, payer, tuple((case, key) for key in term.keys))
            quantity = _charged(term, settings.truck_day_hours)
            # An investment is spread over the period's days, so that their present value is the sum paid.
            by_holder[line, term.held][position] += quantity / days_of_value if term.item == "investment" else quantity

    quantities: defaultdict[LedgerLine, Floats] = defaultdict(lambda: np.zeros(len(days)))
    for (line, held), by_day in by_holder.items():
        quantities[line] += by_day.max() if held else by_day
    return Ledger(dict(quantities), len(days))


def station_counts(planned: Planned, days: Sequence[int], ground: Ground, layer: Counted) -> dict[str, Floats]:
    """For each field of ``COUNTED``: the count of the mean day at each station."""
    totals = {field: np.zeros(len(ground.counters[layer].owner)) for field in COUNTED}
    for day in days:
        for _, made in planned.made(day):
            counts = made.measures.counts[layer]
            for field, total in totals.items():
                total[counts.stations] += counts.fields[field]
    return {field: total / len(days) for field, total in totals.items()}


def _asset_terms(planned: Planned, day: int, ground: Ground) -> Iterator[Term]:
    counts = station_counts(planned, [day], ground, "assets")
    in_area = ground.features["assets"]["in_area"].to_numpy()[: ground.counters["assets"].owners]
    for figure, field in (("asset_tonnes", "weight_t"), ("asset_heavy_passages", "heavy_passages")):
        by_asset = ground.counters["assets"].busiest(counts[field])
        yield Term(figure=figure, scope="all", quantity=by_asset.sum())
        yield Term(figure=figure, scope="area", quantity=by_asset[in_area].sum())


def _charged(term: Term, truck_day_hours: float) -> float:
    """A truck that works here for an hour works elsewhere for the rest of its day."""
    if term.truck_hours is None or not truck_day_hours:
        return term.quantity
    return min(term.quantity, term.truck_hours / truck_day_hours)
