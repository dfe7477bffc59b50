"""Who may use a street or pass a barrier, up to which weight, and when."""

import math
from dataclasses import dataclass

from iwlt_gis.sources.osm.tags.conditions import ALWAYS, NEVER, When, clauses
from iwlt_gis.sources.osm.tags.reader import FOR_SUPPLIERS, TagReader, access_in
from iwlt_gis.sources.values.units import parse_quantity

MODES = ("walk", "cycle", "drive")
HEAVY_FROM_T = 3.5  # where hgv, the heavy goods vehicle, begins
_AXLES = 2  # of a van or a city truck, so that a limit on each bounds its weight

# From the most general key to the most specific, which has the last word.
ACCESS_KEYS = {
    "walk": ("foot", "hand_cart"),
    "cycle": ("vehicle", "bicycle", "cargo_bike"),
    "drive": ("vehicle", "motor_vehicle", "motorcar", "goods"),
}
DRIVING_KEYS = ("access", *ACCESS_KEYS["drive"], "hgv")
_WEIGHT_KEYS = tuple(
    key + vehicle
    for key in ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating")
    for vehicle in ("", ":goods", ":hgv")
)


@dataclass(frozen=True, slots=True)
class WeightLimit:
    max_t: float
    when: When = ALWAYS


@dataclass(frozen=True, slots=True)
class Access:
    open_to: dict[str, When]
    weight_limit: WeightLimit


def access_of(reader: TagReader, usual: tuple[str, ...], *, suppliers_may: tuple[str, ...] = ()) -> Access:
    """``usual`` are the modes that need no tag. ``access=delivery`` also lets in those of ``suppliers_may``."""
    limits = _signed_weights(reader, _WEIGHT_KEYS)
    limits += [WeightLimit(_AXLES * axle.max_t, axle.when) for axle in _signed_weights(reader, ("maxaxleload",))]
    open_to = {}
    for mode in MODES:
        when = _after_general_tag(reader, is_usual=mode in usual, suppliers_may=mode in suppliers_may)
        for key in ACCESS_KEYS[mode]:
            when = _after_tag(reader, key, when, limits)
        open_to[mode] = when
    limits += [
        WeightLimit(clause.above_t, NEVER.changed(True, clause.hours))
        for clause in clauses(reader, "access")
        if clause.above_t and access_in(clause.value) is False
    ]
    heavy = _after_tag(reader, "hgv", open_to["drive"], limits)
    if not open_to["drive"].ever:  # a street that is open to a supplier's truck is open to its van
        open_to["drive"] = heavy
    elif heavy not in (open_to["drive"], ALWAYS):
        limits.append(WeightLimit(HEAVY_FROM_T, heavy.opposite()))
    return Access(open_to, _strictest(limits))


def _after_general_tag(reader: TagReader, *, is_usual: bool, suppliers_may: bool) -> When:
    """``access=yes`` on a footway lets no van in: the general tag opens only to those who could be meant."""

    def opens(value: str, is_for_suppliers: bool = False) -> bool:
        return is_usual or (suppliers_may and (is_for_suppliers or bool(set(value.split(";")) & FOR_SUPPLIERS)))

    is_open = reader.access("access") is not False and opens(reader.tags.get("access", ""))
    if (lets_deliver := reader.access("access:delivery")) is not None:
        is_open = lets_deliver and (is_usual or suppliers_may)
    when = ALWAYS if is_open else NEVER
    for clause in clauses(reader, "access"):
        allows = access_in(clause.value)
        if allows is False and not clause.above_t:
            when = when.changed(False, clause.hours)
        elif allows and opens(clause.value, clause.is_for_suppliers):
            when = when.changed(True, clause.hours)
    return when


def _after_tag(reader: TagReader, key: str, when: When, limits: list[WeightLimit]) -> When:
    """Adds to ``limits`` the weights that the key's conditions name."""
    if (allows := reader.access(key, f"access:{key}")) is not None:
        when = when.changed(allows, None)
    for clause in clauses(reader, key):
        allows = access_in(clause.value)
        if allows is None:
            reader.understood.discard(f"{key}:conditional")
        elif clause.above_t and not allows:
            limits.append(WeightLimit(clause.above_t, NEVER.changed(True, clause.hours)))
        else:
            if allows and not when.ever and math.isfinite(clause.below_t):
                limits.append(WeightLimit(clause.below_t))
            when = when.changed(allows, clause.hours)
    return when


def _signed_weights(reader: TagReader, keys: tuple[str, ...]) -> list[WeightLimit]:
    """The limits on weight, less those from which deliveries are exempt."""
    limits = []
    if not any(key.startswith(keys) for key in reader.tags):
        return []
    for key in keys:
        limit = WeightLimit(reader.amount(key, unit="t"))
        if for_suppliers := reader.text(f"{key}:delivery", f"{key}:destination"):
            limit = WeightLimit(parse_quantity(for_suppliers, "t"))
        if set((reader.text(f"{key}:except") or "").split(";")) & FOR_SUPPLIERS:
            limit = WeightLimit(math.nan)
        for clause in clauses(reader, key):
            clause_t = parse_quantity(clause.value, "t")
            if clause.value != "none" and not clause_t > 0:
                reader.understood.discard(f"{key}:conditional")
            elif clause.hours is None:
                limit = WeightLimit(clause_t)
            elif clause.value == "none":
                limit = WeightLimit(limit.max_t, limit.when.changed(False, clause.hours))
            else:
                limits.append(WeightLimit(clause_t, NEVER.changed(True, clause.hours)))
        limits.append(limit)
    return limits


def _strictest(limits: list[WeightLimit]) -> WeightLimit:
    """A street has one limit. Of several with different hours, the lowest is taken to hold at all hours."""
    limits = [limit for limit in limits if limit.max_t > 0 and limit.when.ever]
    if not limits:
        return WeightLimit(math.nan)
    lowest_t = min(limit.max_t for limit in limits)
    times = {limit.when for limit in limits}
    return WeightLimit(lowest_t, times.pop() if len(times) == 1 else ALWAYS)
