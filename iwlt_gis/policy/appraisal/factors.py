"""The inputs that are uncertain, each with a low and a high value."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, log2

import numpy as np

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.policy.appraisal.cases import Case, CaseMaker
from iwlt_gis.policy.appraisal.keys import WORDING_FIELDS, is_price, last_word, matching, values_of
from iwlt_gis.policy.appraisal.ledger import Slot

CARRIERS = "carriers"
MOST_STEPS = 4  # between the ends of a range that changes routes

# How many times lower or higher a figure may be. They are our assumptions, and as wide downward as upward.
# What is known from daily practice gets a narrow range, and what we had to guess a wide one.
DEFAULT_SPREADS = {
    "*.cost_per_hour": 1.25,
    "vessel_classes.*.fixed_cost": 1.6,
    "vessel_classes.*.cost_per_km": 1.6,
    "vessel_classes.*.kwh_per_km": 1.6,
    "vessel_classes.*.co2_kg_per_km": 1.3,
    "street_vehicles.*.fixed_cost": 1.4,
    "street_vehicles.*.cost_per_km": 1.4,
    "street_vehicles.*.kwh_per_km": 1.6,
    "trucks.*.fixed_cost": 1.4,
    "trucks.*.cost_per_km": 1.4,
    "trucks.*.kwh_per_km": 1.4,
    "trucks.*.co2_kg_per_km": 1.3,
    "satellites.fixed_cost": 1.6,
    "depots.fixed_cost": 1.6,
    "depots.cost_per_unit": 1.6,
    "*.investment": 1.4,
    "effects.grid_co2_kg_per_kwh": 1.4,
    "effects.electricity_price": 1.4,
    "effects.fuel_price": 1.4,
}


@dataclass(frozen=True)
class Factor:
    name: str  # a key or a pattern, as a proposal may set it
    family: str  # the factors of one family rise and fall together
    low: float
    high: float
    values: dict[Slot, float]  # where it holds, and the value that it has there

    @property
    def needs_plans(self) -> bool:
        return not all(is_price(key) for _, key in self.values)

    @property
    def steps(self) -> list[float]:
        """The values to plan for. A wide range gets some between its ends, as a cost is no straight line over it."""
        if not self.needs_plans or self.low <= 0 or self.high <= 2 * self.low:
            return [self.low, self.high]
        count = min(ceil(log2(self.high / self.low)), MOST_STEPS)
        is_whole = isinstance(self.low, int) and isinstance(self.high, int)
        between = np.geomspace(self.low, self.high, count + 1)[1:-1].tolist()
        return sorted({self.low, self.high, *(round(one) if is_whole else one for one in between)})


def given_factors(maker: CaseMaker, cases: Sequence[Case]) -> list[Factor]:
    """Those of the proposal's ranges. Both ends must be values that the scenario accepts."""
    values = {case.name: _variable_values(case) for case in cases}
    numbers = {
        (case, key): float(value)
        for case, own in values.items()
        for key, value in own.items()
        if isinstance(value, int | float) and not isinstance(value, bool) and last_word(key) not in WORDING_FIELDS
    }
    keys = list(dict.fromkeys(key for _, key in numbers))
    factors: list[Factor] = []
    for name, (low, high) in maker.proposal.ranges.items():
        if not (found := matching(name, keys)):
            cause = tr('"{key}" has a range, but is no scenario key whose number can be varied.', key=name)
            raise InputError(cause, choose_from(name, keys), maker.proposal.path, [name], code="unknown-range")
        factor = Factor(name, name, low, high, {slot: value for slot, value in numbers.items() if slot[1] in found})
        if other := next((one for one in factors if one.values.keys() & factor.values.keys()), None):
            cause = tr('The ranges of "{key}" and "{other}" are of the same figure.', key=name, other=other.name)
            raise InputError(cause, tr("Keep one of them."), maker.proposal.path, [name], code="ranges-overlap")
        variants(maker, factor)
        factors.append(factor)
    return factors


def _variable_values(case: Case) -> dict[str, object]:
    """A reference has one carrier whatever today has, and the few trucks beside the boats are not worth new plans."""
    values = values_of(case.scenario)
    if case.role == "reference" or case.scenario.uses_water:
        del values[CARRIERS]
    return values


def variants(maker: CaseMaker, factor: Factor) -> dict[float, list[Case]]:
    """All cases, for each of the factor's steps."""
    try:
        return {step: maker.cases(dict.fromkeys(factor.values, step)) for step in factor.steps}
    except InputError as error:
        cause = tr('In the range of "{key}": {cause}', key=factor.name, cause=error.cause)
        raise InputError(cause, error.remedy, error.source, [factor.name], code=error.code) from error


def default_factors(prices: Mapping[Slot, float], given: Sequence[Factor]) -> Iterator[Factor]:
    """For the prices in use that the proposal gives no range."""
    taken = {slot for factor in given for slot in factor.values}
    for pattern, spread in DEFAULT_SPREADS.items():
        keys = set(matching(pattern, {key for _, key in prices}))
        matched = {slot: value for slot, value in prices.items() if slot[1] in keys}
        free = {slot: value for slot, value in matched.items() if value and slot not in taken}
        # The pattern names them only if one value can stand for all that it matches.
        is_one = free == matched and len(set(free.values())) == 1 and len(keys) > 1
        groups: defaultdict[tuple[str, float], dict[Slot, float]] = defaultdict(dict)
        for slot, value in sorted(free.items()):
            groups[pattern if is_one else slot[1], value][slot] = value
        for (name, value), values in groups.items():
            yield Factor(name, pattern, value / spread, value * spread, values)
