"""Which businesses take part, and which carrier serves each."""

from dataclasses import replace
from hashlib import blake2b

import geopandas as gpd

from iwlt_gis.model.problem import Order
from iwlt_gis.model.scenario import Scenario


def joins_at(customer: str) -> float:
    """A business takes part once the share is above this, so those that are in at 30% are still in at 60%."""
    return _lot("participation", customer)


def planned_customers(customers: gpd.GeoDataFrame, scenario: Scenario) -> gpd.GeoDataFrame:
    if scenario.plan_for == "everyone":
        return customers
    takes_part = customers["id"].map(joins_at) < scenario.participation
    return customers[takes_part if scenario.plan_for == "participants" else ~takes_part]


def participants(customers: gpd.GeoDataFrame, scenario: Scenario) -> gpd.GeoDataFrame:
    """Those that the quays are sited for: all of them, if none takes part."""
    taking_part = customers[customers["id"].map(joins_at) < scenario.participation]
    return taking_part if len(taking_part) else customers


def with_carriers(orders: tuple[Order, ...], scenario: Scenario) -> tuple[Order, ...]:
    return tuple(
        replace(
            order,
            carrier=int(_lot("carrier", order.id) * scenario.carriers),
            by_road=scenario.uses_water and joins_at(order.id) >= scenario.participation,
        )
        for order in orders
    )


def _lot(purpose: str, customer: str) -> float:
    """A number from 0 to 1 that depends on the business alone, and so is the same on every day."""
    return int.from_bytes(blake2b(f"{purpose}:{customer}".encode(), digest_size=4).digest()) / 2**32
