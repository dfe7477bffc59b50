"""The numbers of a proposal that are no scenario keys."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ...catalogue import terms
from ...catalogue.messages import mark, tr
from ..state.defaults import Schema
from ..state.proposal import Settings
from .editors import Store, number_editor
from .form import Row, labelled


class Term(NamedTuple):
    key: str
    label: str
    help: str
    schema: Schema
    unit: str = ""
    default: float | None = None
    when_empty: str = ""


_PRICE: Schema = {"type": "number", "minimum": 0}
TRUCK_COUNT = Term(
    "trucks_per_day",
    mark("Or: trucks counted"),
    mark("The trucks that deliver on a day. If you have counted them, the number of carriers is fitted to that."),
    {"type": "integer", "minimum": 1},
    when_empty=mark("not counted"),
)
DAYS = Term(
    "days",
    mark("Demand days"),
    mark("Each option is planned for this many days of orders. Its figures are their mean."),
    {"type": "integer", "minimum": 1, "maximum": terms.MAX_DAYS},
    default=terms.DAYS,
)
MONEY = (
    Term(
        "years",
        mark("Years"),
        mark("Costs are added up over this many years."),
        {"type": "integer", "minimum": 1, "maximum": terms.MAX_YEARS},
        default=terms.YEARS,
    ),
    Term(
        "discount_rate",
        mark("Discount rate"),
        mark("Next year's money counts this much less."),
        {"type": "number", "minimum": 0, "maximum": 0.99},
        "%",
        terms.DISCOUNT_RATE,
    ),
    Term(
        "carbon_price",
        mark("Price of a tonne of CO2e"),
        mark("This is what a tonne is taken to cost society."),
        _PRICE,
        when_empty=mark("default"),
    ),
    Term(
        "heavy_passage_price",
        mark("Price of a heavy passage"),
        mark("This is what the city would pay to keep one heavy vehicle off a weak quay wall or bridge."),
        _PRICE,
        when_empty=mark("not priced"),
    ),
    Term(
        "night_movement_price",
        mark("Price of a night movement"),
        mark("This is what the city would pay to spare residents one movement at night."),
        _PRICE,
        when_empty=mark("not priced"),
    ),
)


def term_row(term: Term, settings: Settings, changed: Callable[[], object]) -> Row:
    special = (tr(term.when_empty), None) if term.when_empty else None
    store = storing(settings, term.key, term.default, changed)
    editor = number_editor(term.schema, settings.get(term.key, term.default), term.unit, store, special)
    return labelled(tr(term.label), editor, tr(term.help))


def storing(settings: Settings, key: str, default: object, changed: Callable[[], object]) -> Store:
    """The default is not stored."""

    def store(value: object) -> None:
        settings[key] = value
        if value == default:
            del settings[key]
        changed()

    return store
