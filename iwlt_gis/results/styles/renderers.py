"""Which symbol each feature gets, and what the legend calls it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from math import floor, log10
from uuid import UUID

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.colours import BLUES
from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.styles.qml import tag, text
from iwlt_gis.results.styles.symbols import Symbol, in_legend_only, line, marker

Rule = tuple[str, str, Symbol]  # label, filter, symbol
Range = tuple[str, float, float, Symbol]  # label, lower, upper, symbol


def _renderer(kind: str, symbols: Iterable[Symbol], *parts: str, order_by: str = "", **attributes: object) -> str:
    in_levels = attributes["symbollevels"] = not order_by
    numbered = tag("symbols", *(symbol.xml(str(n), in_levels=in_levels) for n, symbol in enumerate(symbols)))
    order = tag("orderby", tag("orderByClause", text(order_by), asc=True, nullsFirst=True)) if order_by else ""
    return tag("renderer-v2", *parts, numbered, order, type=kind, enableorderby=bool(order_by), **attributes)


def single(symbol: Symbol) -> str:
    return _renderer("singleSymbol", [symbol])


def categories(field: str, symbols: Mapping[str, Symbol], labels: Mapping[str, str] | None = None) -> str:
    listed = (
        tag("category", value=value, label=(labels or {}).get(value, value), symbol=number, render="true")
        for number, value in enumerate(symbols)
    )
    return _renderer("categorizedSymbol", symbols.values(), tag("categories", *listed), attr=field)


def fleet_categories(field: str, symbols: Mapping[str, Symbol]) -> str:
    return categories(field, symbols, {name: fleet_name(name) for name in symbols})


def rules(*entries: Rule, order_by: str = "") -> str:
    """Every rule that holds is drawn; the filter ``ELSE`` takes what no other does."""
    listed = (
        tag("rule", label=label, filter=condition, symbol=number, key=f"{{{UUID(int=number + 1)}}}")
        for number, (label, condition, _) in enumerate(entries)
    )
    root = tag("rules", *listed, key=f"{{{UUID(int=0)}}}")
    return _renderer("RuleRenderer", (symbol for *_, symbol in entries), root, order_by=order_by)


def ranges(value: str, entries: Sequence[Range], *parts: str, order_by: str = "") -> str:
    listed = (
        tag("range", label=label, lower=lower, upper=upper, symbol=number, render="true")
        for number, (label, lower, upper, _) in enumerate(entries)
    )
    symbols = (symbol for *_, symbol in entries)
    return _renderer("graduatedSymbol", symbols, tag("ranges", *listed), *parts, attr=value, order_by=order_by)


def unverified_rule(condition: str) -> Rule:
    """What the legend says of the dashes that ``water_line`` draws."""
    return tr("Unverified water"), f'"unverified" AND {condition}', in_legend_only(line(BLUES[2], 0.7, dashed=True))


def round_number(value: float) -> float:
    """The nearest of 1, 2, 5, 10, 20 and so on, by ratio."""
    power = 10.0 ** floor(log10(value))
    return power * min((1, 2, 5, 10), key=lambda step: abs(log10(step * power / value)))


def count_classes(counts: pd.Series, most: int) -> list[tuple[str, int, int]]:
    """Label, least and greatest of up to ``most`` classes with round bounds, narrow at the low end as traffic is."""
    top = int(np.ceil(counts.max())) if (counts > 0).any() else 1
    inner = {int(round_number(max(1, top * (step / most) ** 2))) for step in range(1, most)}
    bounds = [0, *sorted(bound for bound in inner if bound < top), top]
    return [(f"{high}" if high == low + 1 else f"{low + 1}–{high}", low + 1, high) for low, high in pairwise(bounds)]


def less_by(span: str) -> str:
    return tr("{span} less", span=span)


def more_by(span: str) -> str:
    return tr("{span} more", span=span)


def flow_rules(
    value: str,
    counts: pd.Series,
    colours: Sequence[str],
    widest: float,
    label: Callable[[str], str] = str,
    pen: Callable[[str, float], Symbol] = line,
) -> list[Rule]:
    """Lines that grow wider and darker with a count."""
    classes = count_classes(counts, len(colours))
    steps = np.linspace(len(colours) - 1, 0, len(classes)).round().astype(int)[::-1]
    return [
        (
            label(name),
            f"{value} > {low - 1} AND {value} <= {high}",
            pen(colours[step], round(widest * (step + 1) / len(colours), 2)),
        )
        for (name, low, high), step in zip(classes, steps, strict=True)
    ]


def dot_rules(
    value: str, counts: pd.Series, colours: Sequence[str], shape: str = "circle", label: Callable[[str], str] = str
) -> list[Rule]:
    """Markers that grow larger and darker with a count."""
    return flow_rules(value, counts, colours, 3.5, label, lambda colour, size: marker(colour, 1.5 + size, shape))
