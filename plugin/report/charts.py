"""The report's charts, as SVG. Not every QGIS has matplotlib."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from math import ceil, floor
from typing import NamedTuple

from ..catalogue.colours import GRID, INK, MUTED, PAPER, TINT
from ..catalogue.quantities import clock
from .layout.typesetting import POINT_MM, family, line_height, shortened, text_width, wrapped

_UNITS = 40  # to a millimetre: Qt rounds font sizes to whole units


class Bar(NamedTuple):
    label: str
    value: float
    text: str
    colour: str


class Stack(NamedTuple):
    label: str
    parts: Sequence[float]
    text: str


class Span(NamedTuple):
    label: str
    low: float
    value: float
    high: float
    text: str
    colour: str


class Lane(NamedTuple):
    label: str
    spans: Sequence[tuple[float, float, str]]  # start, end, colour
    note: str = ""


class Drawing:
    def __init__(self, width: float, height: float) -> None:
        self.width = width
        self.height = height
        self._parts: list[str] = []

    def box(self, x: float, y: float, width: float, height: float, colour: str) -> None:
        x, y, width, height = (round(length * _UNITS, 1) for length in (x, y, width, height))
        self._parts.append(f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{escape(colour)}"/>')

    def text(self, x: float, middle: float, text: str, size: float, colour: str = INK, anchor: str = "start") -> None:
        where = f'x="{x * _UNITS:.0f}" y="{(middle + 0.36 * size * POINT_MM) * _UNITS:.0f}" text-anchor="{anchor}"'
        look = f'font-family="{escape(family())}" font-size="{size * POINT_MM * _UNITS:.0f}" fill="{colour}"'
        printable = "".join(sign if sign.isprintable() else " " for sign in text)
        self._parts.append(f"<text {where} {look}>{escape(printable)}</text>")

    def label(self, middle: float, text: str, width: float, height: float, size: float) -> None:
        """A row's name, on as many lines as the row has room for."""
        lines = wrapped(text, width, size)
        most = max(int(height / line_height(size)), 1)
        lines[most - 1 :] = [" ".join(lines[most - 1 :])] if len(lines) >= most else []
        for at, line in enumerate(lines):
            self.text(0, middle + (at - (len(lines) - 1) / 2) * line_height(size), shortened(line, width, size), size)

    def key(self, x: float, middle: float, entries: Sequence[tuple[str, str]]) -> None:
        start = x
        for label, colour in entries:
            if x > start and x + 4.2 + text_width(label, 7) > self.width:
                x = start
                middle += 3.6
            self.box(x, middle - 1.1, 3.2, 2.2, colour)
            self.text(x + 4.2, middle, label, 7, MUTED)
            x += 7.5 + text_width(label, 7)

    def svg(self) -> str:
        size = f'viewBox="0 0 {self.width * _UNITS:.0f} {self.height * _UNITS:.0f}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{"".join(self._parts)}</svg>'


def bars(entries: Sequence[Bar]) -> Callable[[float, float], str]:
    """Bars from zero, each with its name before it and its value after it."""

    def draw(width: float, height: float) -> str:
        drawing = Drawing(width, height)
        step = height / len(entries)
        size = min(8, step / POINT_MM * 0.8)
        left = min(max(text_width(bar.label, size) for bar in entries), 0.42 * width) + 2
        room = width - left - max(text_width(bar.text, size) for bar in entries) - 2
        top = max(bar.value for bar in entries) or 1
        for row, bar in enumerate(entries):
            middle = (row + 0.5) * step
            length = max(room * bar.value / top, 0.15)
            drawing.label(middle, bar.label, left - 1.9, step, size)
            drawing.box(left, middle - 0.32 * step, length, 0.64 * step, bar.colour)
            drawing.text(left + length + 1.2, middle, bar.text, size)
        return drawing.svg()

    return draw


def stacks(entries: Sequence[Stack], key: Sequence[tuple[str, str]]) -> Callable[[float, float], str]:
    """Bars made of parts, one for each entry of the key."""

    def draw(width: float, height: float) -> str:
        drawing = Drawing(width, height)
        step = (height - 11) / len(entries)
        size = min(8, step / POINT_MM * 0.8)
        left = min(max(text_width(one.label, size) for one in entries), 0.4 * width) + 2
        room = width - left - max(text_width(one.text, size) for one in entries) - 2
        scale = room / (max(sum(one.parts) for one in entries) or 1)
        for row, stack in enumerate(entries):
            middle = (row + 0.5) * step
            drawing.label(middle, stack.label, left - 1.9, step, size)
            x = left
            for part, (_, colour) in zip(stack.parts, key):
                drawing.box(x, middle - 0.32 * step, max(part * scale - 0.15, 0), 0.64 * step, colour)
                x += part * scale
            drawing.text(x + 1.2, middle, stack.text, size)
        drawing.key(0, height - 8.5, key)
        return drawing.svg()

    return draw


def spans(entries: Sequence[Span], below: str, above: str) -> Callable[[float, float], str]:
    """Ranges round a line at zero, with ``below`` and ``above`` written on its two sides."""
    least = min(0, *(one.low for one in entries))
    most = max(0, *(one.high for one in entries))

    def draw(width: float, height: float) -> str:
        drawing = Drawing(width, height)
        step = (height - 5) / len(entries)
        size = min(7.5, step / POINT_MM * 0.8)
        left = min(max(text_width(one.label, size) for one in entries), 0.4 * width) + 3
        right = width - max(text_width(one.text, size) for one in entries) - 3
        scale = (right - left) / (most - least or 1)
        zero = left - least * scale
        for row, span in enumerate(entries):
            middle = 5 + (row + 0.5) * step
            half = min(0.3 * step, 2.2)
            drawing.label(middle, span.label, left - 2.9, step, size)
            drawing.box(zero + span.low * scale, middle - half, (span.high - span.low) * scale, 2 * half, span.colour)
            drawing.box(zero + span.value * scale - 0.25, middle - half - 0.5, 0.5, 2 * half + 1, INK)
            drawing.text(width, middle, span.text, size, anchor="end")
        drawing.box(zero - 0.1, 0.5, 0.2, height - 0.5, MUTED)
        drawing.text(zero - 1.5, 2, f"← {below}", 7, MUTED, "end")
        drawing.text(zero + 1.5, 2, f"{above} →", 7, MUTED)
        return drawing.svg()

    return draw


def timeline(
    lanes: Sequence[Lane], day: tuple[float, float], key: Sequence[tuple[str, str]]
) -> Callable[[float, float], str]:
    """A lane for each quay or worker, against the clock."""
    times = [*day, *(time for lane in lanes for span in lane.spans for time in span[:2])]
    first = 60 * floor(min(times) / 60)
    last = 60 * ceil(max(times) / 60)

    def draw(width: float, height: float) -> str:
        drawing = Drawing(width, height)
        step = (height - 10) / max(len(lanes), 1)
        size = min(7.5, step / POINT_MM * 0.8)
        bottom = 4.5 + step * len(lanes)
        left = min(max((text_width(lane.label, size) for lane in lanes), default=0), 0.3 * width) + 4
        right = width - max(4.5, *(text_width(lane.note, size) + 2 for lane in lanes), 0)
        scale = (right - left) / (last - first)
        for row, lane in enumerate(lanes):
            middle = 4.5 + (row + 0.5) * step
            drawing.box(left, middle - 0.36 * step, right - left, 0.72 * step, TINT)
            drawing.label(middle, lane.label, left - 3.9, step, size)
            drawing.text(width, middle, lane.note, size, anchor="end")
        for minute in range(first, last + 1, 60 * ceil(11 / (60 * scale))):
            drawing.box(left + (minute - first) * scale, 3.8, 0.12, bottom - 3.8, GRID)
            drawing.text(left + (minute - first) * scale, 1.8, clock(minute), 6.5, MUTED, "middle")
        for row, lane in enumerate(lanes):
            for start, end, colour in lane.spans:
                length = max((end - start) * scale - 0.25, 0.2)  # a hairline parts one call from the next
                drawing.box(left + (start - first) * scale, 4.5 + (row + 0.14) * step, length, 0.72 * step, colour)
        drawing.key(left if width > 120 else 0, bottom + 3.2, key)
        return drawing.svg()

    return draw


NORTH_ARROW = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 40">'
    f'<path d="M10 15 17 38 10 32 3 38Z" fill="{PAPER}" stroke="{INK}" stroke-width="1.2" stroke-linejoin="round"/>'
    f'<path d="M10 15 10 32 3 38Z" fill="{INK}"/>'
    f'<path d="M6.5 11V2l7 9V2" fill="none" stroke="{INK}" stroke-width="1.5" stroke-linejoin="round"/></svg>'
)
