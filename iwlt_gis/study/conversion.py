"""Our default figures are in cubic metres and euros. They follow a scenario into its own unit and currency."""

from collections.abc import Mapping
from dataclasses import dataclass

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.model.scenario import Scenario, default_trucks
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.model.scenario_loading import Tree

LOADS = ("capacity", "sizes", "storage", "max_throughput")
PRICES = ("fixed_cost", "cost_per_km", "cost_per_hour", "cost_per_unit", "investment")

_EUROS = ("€", "eur", "euro", "euros")
_M3_BY_UNIT = {
    **dict.fromkeys(("m³", "m3", "m^3", "cbm", "kuub"), 1.0),
    **dict.fromkeys(("roll container", "rolcontainer", "pallet"), 1.0),  # about a cubic metre each
    **dict.fromkeys(("l", "litre", "liter"), 0.001),
    **dict.fromkeys(("ft³", "ft3"), 0.0283168),
}
_TONNES_BY_UNIT = {
    **dict.fromkeys(("t", "tonne", "ton"), 1.0),
    **dict.fromkeys(("kg", "kilo", "kilogram"), 0.001),
    "lb": 0.00045359237,
}


@dataclass(frozen=True, slots=True)
class Conversion:
    m3_per_unit: float = 1.0
    currency_per_euro: float = 1.0

    def applied(self, ours: Mapping[str, object]) -> Tree:
        return {name: self._value(name, value) for name, value in ours.items()}

    def _value(self, name: str, value: object) -> object:
        if isinstance(value, Mapping):
            return self.applied(value)
        if isinstance(value, list):
            return [self._value(name, one) for one in value]
        if not isinstance(value, int | float):
            return value
        factor = self.currency_per_euro if name in PRICES else 1.0
        if name in LOADS:
            factor /= self.m3_per_unit
        elif name.endswith("_per_unit"):
            factor *= self.m3_per_unit
        return value if factor == 1 else float(f"{value * factor:.12g}")


def m3_per_unit(unit: str, tonnes_per_m3: float) -> float | None:
    """None for a unit that we do not know."""
    name = unit.strip().casefold().removesuffix("s")
    return _TONNES_BY_UNIT[name] / tonnes_per_m3 if name in _TONNES_BY_UNIT else _M3_BY_UNIT.get(name)


def is_euro(currency: str) -> bool:
    return currency.strip().casefold() in _EUROS


def unconverted_truck(scenario: Scenario, source: object = "") -> InputError | None:
    """The fault of a scenario whose truck is still ours, in a unit or a currency that we could not convert it to."""
    ours = default_trucks()[scenario.trucks.power]
    truck = getattr(scenario.trucks, scenario.trucks.power)
    effects = scenario.effects
    is_known_unit = effects.m3_per_unit is not None or m3_per_unit(scenario.unit, 1) is not None
    if not is_known_unit and truck.capacity == ours["capacity"]:
        cause = tr('Our default truck is in cubic metres, and the size of a "{unit}" is unknown.', unit=scenario.unit)
        remedy = tr("Give {setting}, or the truck's own figures.", setting=setting_name("effects.m3_per_unit"))
        return InputError(cause, remedy, source, ["unit"], code="unknown-unit")
    is_known_currency = effects.currency_per_euro is not None or is_euro(scenario.currency)
    if not is_known_currency and truck.fixed_cost == ours["fixed_cost"]:
        cause = tr(
            'Our default costs are in euros, and the rate of "{currency}" is unknown.', currency=scenario.currency
        )
        remedy = tr("Give {setting}, or the truck's own figures.", setting=setting_name("effects.currency_per_euro"))
        return InputError(cause, remedy, source, ["currency"], code="unknown-currency")
    return None
