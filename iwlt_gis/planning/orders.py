"""The day's orders: each customer's own demand, or else its estimate, or else a seeded draw."""

from dataclasses import dataclass, replace
from hashlib import blake2b
from math import inf, isnan
from typing import get_args

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import warn
from iwlt_gis.core.hours import Interval
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.problem import Openings, Order, common_openings
from iwlt_gis.model.scenario import Scenario, Season, Weekday
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.estimates import Estimates, estimates_for
from iwlt_gis.planning.hours import ALWAYS, breaks_in, hours_on_day, longest, on_the_clock, opening_hours
from iwlt_gis.planning.order_sources import OrderSource
from iwlt_gis.planning.selection import chosen_districts
from iwlt_gis.study.study import Study


@dataclass(frozen=True)
class Orders:
    orders: tuple[Order, ...]
    impossible: dict[str, str]  # by customer: why its hours rule it out
    sources: dict[OrderSource, int]  # the number of customers whose demand comes from each


def customers_in_scope(study: Study, customers: gpd.GeoDataFrame, district: str | list[str] | None) -> gpd.GeoDataFrame:
    if customers.empty:
        remedy = tr("Build it with a layer of customers, or draw some.")
        raise InputError(tr("The study has no customers."), remedy, study.source, code="no-customers")
    names = [district] if isinstance(district, str) else district
    if not names:
        return customers
    area = shapely.union_all(shapely.make_valid(chosen_districts(study, names).geometry.to_numpy()))
    inside = customers[customers.intersects(area)]
    if inside.empty:
        cause = tr_plural(
            "District {names} has no customers.",
            "Districts {names} have no customers.",
            len(names),
            names=listed(names),
        )
        raise InputError(cause, tr("Choose another."), study.source, code="empty-district")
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
    estimated = estimates_for(customers, scenario).per_day
    not_given = np.where(np.isnan(estimated), drawn, estimated)
    volumes: Floats = np.where(customers["demand"].isna(), not_given, customers["demand"])
    if scenario.flow == "both":
        volumes = np.fmax(volumes, customers["pickup"].to_numpy())
    return volumes * scenario.demand.scale


def _draws(customer: str, day: int) -> Floats:
    """Three numbers from 0 to 1 that depend on nothing else, so that editing one customer leaves the others alone."""
    digest = blake2b(f"{day}:{customer}".encode(), digest_size=12).digest()
    return np.frombuffer(digest, dtype=np.dtype("<u4")).astype(np.float64) / 2**32


def days_orders(study: Study, customers: gpd.GeoDataFrame, scenario: Scenario) -> Orders:
    _warn_of_unknown_kinds(customers, scenario)
    hours = opening_hours(customers, study["zones"], scenario)
    thresholds = np.cumsum(_size_shares(scenario))[:-1]
    street_hours = hours_on_day(scenario.street_hours, scenario)
    served_in = common_openings(street_hours, (_service_window(scenario),))
    drawn_in = longest(common_openings(street_hours, (scenario.day,)) or (scenario.day,))
    orders = []
    impossible = {}
    estimates = estimates_for(customers, scenario)
    chances = np.where(np.isnan(estimates.chance), _chances(customers, scenario), estimates.chance)
    # One that orders every other day orders twice its daily mean. A survey supports two digits.
    estimated_sizes = [float(f"{size:.2g}") for size in estimates.per_day / estimates.chance]
    for row, chance, estimated, own in zip(customers.to_dict("records"), chances, estimated_sizes, hours, strict=True):
        whether, size, when = _draws(row["id"], scenario.demand.day)
        if_it_orders = (
            scenario.demand.sizes[thresholds.searchsorted(size, side="right")] if isnan(estimated) else estimated
        )
        drawn = if_it_orders if whether < chance else 0
        quantity = float((drawn if pd.isna(row["demand"]) else row["demand"]) * scenario.demand.scale)
        pickup = _pickup(row["pickup"], quantity, scenario)
        if quantity <= 0 and pickup <= 0:
            continue
        order = Order(
            row["id"], quantity, pickup, service_min=None if isnan(row["service_min"]) else row["service_min"]
        )
        windows = common_openings(_drawn_window(scenario, drawn_in, when) if own == ALWAYS else own, served_in)
        orders.append(_within(order, windows, scenario.day))
        if not windows:
            impossible[order.id] = _hours_clash(own, scenario)
    _warn_of_pickups_left_behind(customers, orders, scenario)
    return Orders(tuple(orders), impossible, _sources(customers, estimates))


def _sources(customers: gpd.GeoDataFrame, estimates: Estimates) -> dict[OrderSource, int]:
    is_given = customers["demand"].notna().to_numpy()
    has_estimate = ~np.isnan(estimates.per_day)
    return {
        "given": int(is_given.sum()),
        "estimated": int((~is_given & has_estimate).sum()),
        "drawn": int((~is_given & ~has_estimate).sum()),
    }


def _service_window(scenario: Scenario) -> Interval:
    """Where the window bounds the work at the quay, the last deliveries may come after it."""
    quay_only = scenario.uses_water and scenario.window_covers != "everything" and not scenario.trucks.fallback
    return scenario.day[0], inf if quay_only else scenario.day[1]


def _drawn_window(scenario: Scenario, drawn_in: Interval, draw: float) -> Openings:
    hours = scenario.demand.window_hours
    available_hours = round((drawn_in[1] - drawn_in[0]) / 60, 9)
    if hours is None or hours >= available_hours:
        return ALWAYS
    half_hours = int((available_hours - hours) * 2) + 1
    opens_min = drawn_in[0] + 30 * int(draw * half_hours)
    return ((opens_min, opens_min + 60 * hours),)


def _pickup(own: float, quantity: float, scenario: Scenario) -> float:
    demand = scenario.demand
    pickup = quantity * demand.pickup_share if isnan(own) else own * demand.scale
    if scenario.flow == "both":
        return pickup
    return min(pickup, quantity) if scenario.waits_for_empties else 0.0


def _within(order: Order, windows: Openings, day: Interval) -> Order:
    if not windows:  # a window that ends before it starts is one that no method tries
        return replace(order, earliest_min=float(day[1]), latest_min=float(day[0]))
    return replace(
        order, earliest_min=float(windows[0][0]), latest_min=float(windows[-1][1]), breaks=breaks_in(windows)
    )


def _hours_clash(own: Openings, scenario: Scenario) -> str:
    if not own:
        return tr("It is closed on this day, or its own hours and those of its zone do not overlap.")
    hours = on_the_clock(own)
    if common_openings(own, (scenario.day,)):
        return tr(
            "Its hours, {hours}, lie outside those for deliveries, {allowed}.",
            hours=hours,
            allowed=scenario.street_hours,
        )
    if own[0][0] == own[0][1]:
        return tr("It is closed on this day.")
    return tr(
        "Its hours, {hours}, lie outside the day's window, {window}.", hours=hours, window=on_the_clock((scenario.day,))
    )


def _warn_of_unknown_kinds(customers: gpd.GeoDataFrame, scenario: Scenario) -> None:
    kinds = {kind.casefold() for kind in customers["kind"].dropna()}
    if unknown := [kind for kind in scenario.demand.by_kind if kind.casefold() not in kinds]:
        message = tr(
            "{setting} names {kinds}, but no customer is of that kind.",
            setting=setting_name("demand.by_kind"),
            kinds=listed(unknown),
        )
        warn(message, code="unknown-kind")


def _warn_of_pickups_left_behind(customers: gpd.GeoDataFrame, orders: list[Order], scenario: Scenario) -> None:
    if scenario.flow == "both":
        return
    given = dict(zip(customers["id"], customers["pickup"] * scenario.demand.scale, strict=True))
    names = list(customers["id"][(customers["demand"] == 0) & (customers["pickup"] > 0)])
    if scenario.waits_for_empties:
        names += [order.id for order in orders if given[order.id] > order.demand]
    if names:
        message = tr_plural(
            "Customer {names} has more to pick up than it orders. Set {flow}=both to take it all.",
            "Customers {names} have more to pick up than they order. Set {flow}=both to take it all.",
            len(names),
            names=listed(names),
            flow=setting_name("flow"),
        )
        warn(message, code="pickup-left-behind", layer="customers", features=names)
