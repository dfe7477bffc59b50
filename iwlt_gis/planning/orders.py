"""The day's orders: each customer's own demand, or else a seeded draw."""

from dataclasses import dataclass
from hashlib import blake2b
from math import inf
from typing import Any, get_args

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.errors import InputError, choose_from, listed
from iwlt_gis.core.events import warn
from iwlt_gis.core.hours import Interval, format_clock
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Order
from iwlt_gis.model.scenario import Scenario, Season, Weekday
from iwlt_gis.planning.hours import ALWAYS, opening_hours, overlap
from iwlt_gis.study.study import Study


@dataclass(frozen=True)
class Orders:
    orders: tuple[Order, ...]
    impossible: dict[str, str]  # by customer: why its hours rule it out


def customers_in_scope(study: Study, customers: gpd.GeoDataFrame, district: str | None) -> gpd.GeoDataFrame:
    if customers.empty:
        raise InputError(
            "The study has no customers.", "Build it with a layer of customers, or draw some.", study.source
        )
    if district is None:
        return customers
    districts = study["districts"]
    chosen = districts[(districts["id"] == district) | (districts["name"].str.casefold() == district.casefold())]
    if chosen.empty:
        known = districts["name"].fillna(districts["id"])
        remedy = choose_from(district, known) if len(known) else "Build the study with a layer of districts."
        raise InputError(f'There is no district "{district}".', remedy, study.source)
    inside = customers[customers.intersects(chosen.union_all())]
    if inside.empty:
        raise InputError(f'District "{district}" has no customers.', "Choose another.", study.source)
    return inside


def _chances(customers: gpd.GeoDataFrame, scenario: Scenario) -> Floats:
    demand = scenario.demand
    date = scenario.date
    chance = demand.chance * demand.by_weekday.get(get_args(Weekday)[date.weekday()], 1)
    chance *= demand.by_season.get(get_args(Season)[date.month % 12 // 3], 1)
    by_kind = {kind.casefold(): factor for kind, factor in demand.by_kind.items()}
    return np.minimum([chance * by_kind.get((kind or "").casefold(), 1) for kind in customers["kind"]], 1.0)


def _size_shares(scenario: Scenario) -> list[float]:
    return scenario.demand.size_shares or [1 / len(scenario.demand.sizes)] * len(scenario.demand.sizes)


def expected_volumes(customers: gpd.GeoDataFrame, scenario: Scenario) -> Floats:
    """Each customer's mean over many days: satellites are sited for all of them, not for one draw."""
    drawn = _chances(customers, scenario) * np.dot(scenario.demand.sizes, _size_shares(scenario))
    return np.where(customers["demand"].isna(), drawn, customers["demand"]) * scenario.demand.scale


def _lots(customer: str, day: int) -> Floats:
    """Three numbers from 0 to 1 that depend on nothing else, so that editing one customer leaves the others alone."""
    return np.frombuffer(blake2b(f"{day}:{customer}".encode(), digest_size=12).digest(), dtype="<u4") / 2**32


def days_orders(study: Study, customers: gpd.GeoDataFrame, scenario: Scenario) -> Orders:
    kinds = {kind.casefold() for kind in customers["kind"].dropna()}
    if unknown := [kind for kind in scenario.demand.by_kind if kind.casefold() not in kinds]:
        warn(f"demand.by_kind names {listed(unknown)}, but no customer is of that kind.")
    hours = opening_hours(customers, "customers", study["zones"], scenario.day)
    thresholds = np.cumsum(_size_shares(scenario))[:-1]
    served_in = _service_window(scenario)
    orders = []
    impossible = {}
    for row, chance, own in zip(customers.to_dict("records"), _chances(customers, scenario), hours, strict=True):
        whether, size, when = _lots(row["id"], scenario.demand.day)
        drawn = scenario.demand.sizes[thresholds.searchsorted(size, side="right")] if whether < chance else 0
        quantity = (drawn if pd.isna(row["demand"]) else row["demand"]) * scenario.demand.scale
        if quantity > 0:
            window = overlap(_drawn_window(scenario, when) if own == ALWAYS else own, served_in)
            orders.append(_order(row, float(quantity), window, scenario))
            if window[0] > window[1]:
                impossible[row["id"]] = _hours_clash(own, scenario.day)
    _warn_of_surplus_empties(customers, orders, scenario)
    return Orders(tuple(orders), impossible)


def _service_window(scenario: Scenario) -> Interval:
    """Where the window bounds the work at the quay, the last deliveries may come after it."""
    quay_only = scenario.uses_water and scenario.window_covers != "everything" and not scenario.trucks.fallback
    return scenario.day[0], inf if quay_only else scenario.day[1]


def _drawn_window(scenario: Scenario, lot: float) -> Interval:
    hours = scenario.demand.window_hours
    if hours is None or hours >= scenario.window_hours:
        return ALWAYS
    half_hours = int((scenario.window_hours - hours) * 2) + 1
    opens_min = scenario.day[0] + 30 * int(lot * half_hours)
    return opens_min, opens_min + 60 * hours


def _order(row: dict[str, Any], quantity: float, window: Interval, scenario: Scenario) -> Order:
    demand = scenario.demand
    pickup = quantity * demand.pickup_share if pd.isna(row["pickup"]) else row["pickup"] * demand.scale
    has_empties = scenario.empties and scenario.uses_water
    service_min = None if pd.isna(row["service_min"]) else row["service_min"]
    return Order(
        row["id"],
        quantity,
        min(pickup, quantity) if has_empties else 0.0,
        float(window[0]),
        float(window[1]),
        service_min,
    )


def _hours_clash(own: Interval, day: Interval) -> str:
    if own[0] > own[1]:
        return "Its own hours and those of its zone do not overlap."
    hours, window = ("-".join(map(format_clock, interval)) for interval in (own, day))
    return f"Its hours, {hours}, lie outside the day's window, {window}."


def _warn_of_surplus_empties(customers: gpd.GeoDataFrame, orders: list[Order], scenario: Scenario) -> None:
    given = dict(zip(customers["id"], customers["pickup"] * scenario.demand.scale, strict=True))
    surplus = [order.id for order in orders if given[order.id] > order.demand]
    if surplus and scenario.empties and scenario.uses_water:
        message = f"Customers {listed(surplus)} have more empties than goods: only as many as they receive go back."
        warn(message, layer="customers", features=surplus)
