"""A scenario as dotted keys, and which of those only price a plan."""

import json
import re
from collections.abc import Iterable

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import field_of, keys_of
from iwlt_gis.model.scenario_loading import FLEET_KEYS

# By the last word of the key. A plan stays valid whatever these are, so it is priced again and not made again.
PRICE_FIELDS = (
    "fixed_cost",
    "cost_per_km",
    "cost_per_hour",
    "cost_per_unit",
    "investment",
    "night_factor",
    "electricity_price",
    "fuel_price",
    "kwh_per_km",
    "fuel_kwh_per_km",
    "co2_kg_per_km",
    "nox_g_per_km",
    "grid_co2_kg_per_kwh",
)
OF_THE_WATER = ("vessel_classes.", "vessels.", "satellites.", "margins.", "turning.", "water_", "closed.waterways")
WORDING_FIELDS = ("name", "source", "grid_source", "currency", "currency_per_euro", "days_per_year")


def values_of(scenario: Scenario) -> dict[str, object]:
    return {key.name: json.loads(key.value) for key in keys_of(scenario)}


def values_in_use(scenario: Scenario) -> dict[str, object]:
    """Without the keys that its plan cannot depend on, so that a change to the vessels does not plan today again."""
    unused = ["trucks.electric." if scenario.trucks.power == "diesel" else "trucks.diesel."]
    if not scenario.uses_water:
        unused += OF_THE_WATER
    if scenario.system == "trucks":
        unused.append("street_vehicles.")
    return {key: value for key, value in values_of(scenario).items() if not key.startswith(tuple(unused))}


def prices_of(scenario: Scenario) -> dict[str, float]:
    return {key.name: float(key.value) for key in keys_of(scenario) if is_price(key.name)}


def last_word(key: str) -> str:
    return key.rpartition(".")[2]


def is_price(key: str) -> bool:
    return last_word(key) in PRICE_FIELDS


def matching(pattern: str, keys: Iterable[str]) -> list[str]:
    """A star stands for any text, dots included."""
    expression = re.compile(".*".join(map(re.escape, re.split(r"\*+", pattern, maxsplit=3))))
    return [key for key in keys if expression.fullmatch(key)]


def key_label(key: str) -> str:
    """``Daily cost (diesel truck)``"""
    group, _, rest = key.partition(".")
    member, _, field = rest.rpartition(".")
    if group == "*":
        own = field_of(f"trucks.diesel.{last_word(key)}")
        return tr(own.title) if own and own.title else key
    is_member = bool(member) and group in (*FLEET_KEYS, "trucks")
    own = field_of(f"{group}.diesel.{field}" if is_member else key)
    if own is None or own.title is None:
        return key
    if not is_member:
        return tr(own.title)
    return tr("{label} ({unit})", label=tr(own.title), unit=_member_name(group, member))


def key_unit(key: str, scenario: Scenario) -> str:
    """Of a key of the scenario, and not of a pattern."""
    unit = next((one.unit for one in keys_of(scenario) if one.name == key), "")
    return unit.format(unit=scenario.unit, currency=scenario.currency)


def _member_name(group: str, member: str) -> str:
    if group == "vessel_classes":
        return tr("all vessels") if member == "*" else tr("vessel class {name}", name=fleet_name(member))
    if group == "trucks":
        return tr("all trucks") if member == "*" else fleet_name(f"{member} truck")
    return tr("all street vehicles") if member == "*" else fleet_name(member)
