"""Each figure of each case: its best estimate, and its spread over the days, the search's noise and the ranges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b

import numpy as np

from iwlt_gis.model.distances import Floats
from iwlt_gis.policy.appraisal.factors import Factor
from iwlt_gis.policy.appraisal.ledger import Ledger, Prices, Slot
from iwlt_gis.policy.appraisal.measures import OF_THE_WHOLE
from iwlt_gis.policy.appraisal.terms import Scope

DRAWS = 4_000
RANGE_SHARE = 0.9  # of the draws lie between low and high
NOISE_SHARE = 0.03  # the search's noise, where the days do not show it


@dataclass(frozen=True)
class Replanned:
    """The busiest day of each case as it is, and with a factor that changes routes at each of its steps."""

    factor: Factor
    as_is: Mapping[str, Ledger]
    at_step: Mapping[float, Mapping[str, Ledger]]


@dataclass(frozen=True)
class Estimates:
    """All cases see the same days and the same draw of each factor, so their differences are like for like."""

    ledgers: Mapping[str, Ledger]
    prices: Mapping[Slot, float]
    factors: Sequence[Factor]
    replanned: Sequence[Replanned]
    unseen_noise: Mapping[str, str]  # the cases that have it, by a key that those with the same plans share

    def value(self, case: str, figure: str, scope: Scope = "all") -> float:
        return self._at(self.ledgers[case], figure, scope, self.prices)

    def with_range(self, case: str, figure: str, scope: Scope) -> tuple[float, float, float]:
        value = self.value(case, figure, scope)
        return value, *range_of(value, self.draws(case, figure, scope))

    def value_with(self, case: str, figure: str, factor: Factor, value: float) -> float:
        """With one factor at another value. One that changes routes is interpolated between the plans of its steps."""
        if not factor.needs_plans:
            return self._at(self.ledgers[case], figure, "all", {**self.prices, **dict.fromkeys(factor.values, value)})
        own = next(one for one in self.replanned if one.factor is factor)
        return self.value(case, figure) + float(self._shift(own, case, figure, "all", np.array([value]))[0])

    def draws(self, case: str, figure: str, scope: Scope = "all") -> Floats:
        drawn = self._over_days(case, figure, scope, self._drawn_prices)
        for one in self.replanned:
            values = _between(one.factor, _value_in(one.factor, case))
            drawn = drawn + self._shift(one, case, figure, scope, values)
        return np.maximum(drawn, 0)

    def draws_of_days(self, case: str, figure: str) -> Floats:
        """With every factor at its own value."""
        return self._over_days(case, figure, "all", self.prices)

    def _over_days(self, case: str, figure: str, scope: Scope, prices: Prices) -> Floats:
        drawn = self.ledgers[case].total(figure, scope, prices, self._day_weights)
        if case in self.unseen_noise and figure not in OF_THE_WHOLE:
            drawn = drawn * _random(self.unseen_noise[case]).normal(1, NOISE_SHARE, DRAWS)
        return drawn

    def _shift(self, own: Replanned, case: str, figure: str, scope: Scope, values: Floats) -> Floats:
        as_is = self._at(own.as_is[case], figure, scope, self.prices)
        shifts = {step: self._at(at[case], figure, scope, self.prices) - as_is for step, at in own.at_step.items()}
        shifts[_value_in(own.factor, case)] = 0.0
        known = sorted(shifts)
        return np.asarray(np.interp(values, known, [shifts[value] for value in known]))

    @staticmethod
    def _at(ledger: Ledger, figure: str, scope: Scope, prices: Prices) -> float:
        return float(ledger.total(figure, scope, prices, ledger.mean_day)[0])

    @cached_property
    def _drawn_prices(self) -> Prices:
        drawn: dict[Slot, float | Floats] = dict(self.prices)
        for factor in self.factors:
            if not factor.needs_plans:
                drawn |= {slot: _between(factor, value) for slot, value in factor.values.items()}
        return drawn

    @cached_property
    def _day_weights(self) -> Floats:
        """Weights that give the mean of the days the spread of Student's t, for all figures at once."""
        days = next(iter(self.ledgers.values())).days
        if days == 1:
            return np.ones((DRAWS, 1))
        random = _random("days")
        deviations = random.normal(size=(DRAWS, days))
        deviations -= deviations.mean(axis=1, keepdims=True)
        return np.asarray(1 / days + deviations / np.sqrt(days * random.chisquare(days - 1, (DRAWS, 1))))


def range_of(value: float, draws: Floats) -> tuple[float, float]:
    low, high = np.quantile(draws, [(1 - RANGE_SHARE) / 2, (1 + RANGE_SHARE) / 2])
    return min(float(low), value), max(float(high), value)


def _between(factor: Factor, value: float) -> Floats:
    """As often below the value as above it, and seldom near the ends."""
    middle = min(max(value, factor.low), factor.high)
    position = _random(factor.family).triangular(-1, 0, 1, DRAWS)
    return np.asarray(np.interp(position, [-1, 0, 1], [factor.low, middle, factor.high]))


def _value_in(factor: Factor, case: str) -> float:
    own = [value for (name, _), value in factor.values.items() if name == case]
    return float(np.mean(own or list(factor.values.values())))


def _random(name: str) -> np.random.Generator:
    """Seeded by name, so that adding an option or a range leaves the other draws alone."""
    return np.random.default_rng(int.from_bytes(blake2b(name.encode(), digest_size=8).digest()))
