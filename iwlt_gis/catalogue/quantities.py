"""Numbers, shares, money and times as a reader sees them, in the language of the moment."""

from __future__ import annotations

from math import floor, isfinite, log10

from .messages import number, tr

NOTHING = "–"
MINUS = "−"
NO_BREAK = "\N{NO-BREAK SPACE}"


def figure(value: float | None, decimals: int | None = None) -> str:
    """Without ``decimals``: three significant digits or all whole ones, and no trailing zeros."""
    if value is None or not isfinite(value):
        return NOTHING
    if decimals is None:
        decimals = min(max(2 - floor(log10(abs(value))), 0), 3) if value else 0
        while decimals and round(value, decimals) == round(value, decimals - 1):
            decimals -= 1
    never_minus_zero = round(value, decimals) + 0.0
    return number(never_minus_zero, f",.{decimals}f").replace("-", MINUS)


def signed(value: float, decimals: int | None = None) -> str:
    text = figure(value, decimals)
    return f"+{text}" if value > 0 and text.strip("0.,") else text


def roughly(value: float, spread: float = 0) -> float:
    """At most three significant digits, and none that a range of this width would make a pretence."""
    if not value:
        return 0
    step = floor(log10(abs(value))) - 2
    if spread > 0:
        step = max(step, min(floor(log10(spread / 4)), step + 1))
    return round(value, -step)


def rounded(value: float, low: float, high: float) -> tuple[float, float, float]:
    """All three to the last digit that the range supports, and to three significant digits at most.

    A value keeps two digits, unless it is small beside its range. With one it would contradict the figures near it.
    """
    size = max(abs(low), abs(high))
    if size < 1e-9:
        return 0.0, 0.0, 0.0
    digit = floor(log10(size)) - 2
    if high - low > 1e-9 * size:
        second_digit = floor(log10(max(abs(value), size / 3))) - 1
        digit = max(digit, min(floor(log10((high - low) / 4)), second_digit))
    return round(value, -digit) + 0.0, round(low, -digit) + 0.0, round(high, -digit) + 0.0


def spoken_unit(unit: str) -> str:
    """A stored unit, such as ``h`` or ``€/h``, in the language of the moment."""
    return tr("{unit}/h", unit=unit.removesuffix("/h")) if unit.endswith("/h") else tr(unit)


def duration(minutes: float) -> str:
    return amount(max(round(minutes), 1), "min") if minutes < 60 else amount(round(minutes / 60, 1), tr("h"))


def amount(value: float | None, unit: str) -> str:
    return f"{figure(value)}{NO_BREAK}{unit}"


def money(value: float, currency: str, decimals: int = 0) -> str:
    return f"{currency}{NO_BREAK}{figure(value, decimals)}"


def percent(share: float | None) -> str:
    """Never rounded to all or to none."""
    if share is None:
        return NOTHING
    if 0 < share < 0.01 or 0.99 < share < 1:
        return figure(min(max(100 * share, 0.1), 99.9), 1) + "%"
    return figure(100 * share, 0) + "%"


def change(before: float, after: float) -> str:
    if after == before:
        return "0%"
    if not before:
        return NOTHING
    return ("+" if after > before else MINUS) + percent(abs(after / before - 1))


def clock(minutes: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(minutes) % 1440, 60))
