"""Suggested and chosen quays, differences between plans, and stress tests."""

from collections.abc import Callable

import pandas as pd

from iwlt_gis.catalogue.colours import GAIN, GAINS, INK, LOSS, LOSSES, MUTED, PAPER, WARMS
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.styles.labels import area_labels, point_labels
from iwlt_gis.results.styles.plan import assignments, satellite_colours
from iwlt_gis.results.styles.qml import Meta, Style, Styler, Styles
from iwlt_gis.results.styles.renderers import Rule, categories, dot_rules, flow_rules, less_by, more_by, rules, single
from iwlt_gis.results.styles.symbols import Symbol, cross, fill, line, marker

_FIRST_OPTION = '"plan" = aggregate(@layer, \'min\', "plan")'
# Each design has rows of its own. The cheapest is drawn, unless the layer is filtered to another.
_SHOWN_DESIGN = """("design" = 'cheapest' OR aggregate(@layer, 'min', "design") = aggregate(@layer, 'max', "design"))"""


def _changes(field: str, frame: pd.DataFrame) -> tuple[pd.Series, str, str]:
    """The sizes of the changes, and expressions for decrease and increase.

    Each option has rows of its own: the first is drawn, unless the layer is filtered to another.
    """
    return frame[field].abs(), f'if({_FIRST_OPTION}, -"{field}", 0)', f'if({_FIRST_OPTION}, "{field}", 0)'


def _street_difference(streets: pd.DataFrame, _meta: Meta) -> Style:
    sizes, less, more = _changes("weight_t_change", streets)
    gains = flow_rules(less, sizes, GAINS, 1.5, less_by)
    losses = flow_rules(more, sizes, LOSSES, 1.2, more_by)
    return Style(rules(*gains[::-1], *losses, order_by='abs("weight_t_change")'))


def _bridge_difference(bridges: pd.DataFrame, _meta: Meta) -> Style:
    sizes, less, more = _changes("passages_change", bridges)
    gains = dot_rules(less, sizes, GAINS, "circle", less_by)
    losses = dot_rules(more, sizes, LOSSES, "diamond", more_by)
    return Style(rules(*gains[::-1], *losses))


def _district_difference(districts: pd.DataFrame, _meta: Meta) -> Style:
    def shade(colour: str, _width: float) -> Symbol:
        return fill(colour, opacity=0.45, rim=PAPER)

    sizes, less, more = _changes("street_km_change", districts)
    gains = flow_rules(less, sizes, GAINS, 1, less_by, shade)
    losses = flow_rules(more, sizes, LOSSES, 1, more_by, shade)
    return Style(rules(*gains[::-1], *losses), area_labels())


def _catchments(areas: pd.DataFrame, meta: Meta) -> Style:
    symbols = {key: fill(colour, opacity=0.15, rim=colour) for key, colour in satellite_colours(areas).items()}
    return Style(categories("satellite", symbols, meta["satellite_names"]))


def _graded(field: str, label: Callable[[str], str] = str, *, named: bool = True) -> Styler:
    def style(places: pd.DataFrame, _meta: Meta) -> Style:
        none: Rule = (label("0"), "ELSE", marker(PAPER, 1.8, rim=MUTED))
        dots = dot_rules(f'"{field}"', places[field], WARMS[1:], label=label)
        return Style(rules(none, *dots, order_by=f'"{field}"'), point_labels(bold=False) if named else "")

    return style


def _closures(harmful: Symbol, harmless: Symbol) -> str:
    harms = '"error" IS NOT NULL OR "served_share_change" < -0.000001'
    return rules((tr("Less is served"), harms, harmful), (tr("As much is served"), "ELSE", harmless))


def candidate_styles() -> Styles:
    return {"satellites": _graded("customers_near", lambda many: tr("Businesses near: {count}", count=many))}


def demand_styles() -> Styles:
    return {"demand": _demand}


def _demand(frame: pd.DataFrame, _: Meta) -> Style:
    """Up to five classes with as many businesses each, since a day's demand may be far below one unit."""
    tops = frame["per_day"].quantile([0.2, 0.4, 0.6, 0.8])
    bounds = sorted({0.0, *(float(f"{top:.2g}") for top in tops)})
    entries: list[Rule] = []
    for rank, (low, high) in enumerate(zip(bounds, [*bounds[1:], None], strict=True)):
        symbol = marker(WARMS[min(rank, len(WARMS) - 1)], 1.6 + 0.6 * rank, rim=INK, rim_width=0.1)
        if high is None:
            entries.append((tr("{low:,g} a day or more", low=low), f'"per_day" >= {low}', symbol))
        else:
            label = tr("{low:,g} to {high:,g} a day", low=low, high=high)
            entries.append((label, f'"per_day" >= {low} AND "per_day" < {high}', symbol))
    return Style(rules(*entries))


def site_styles() -> Styles:
    return {
        "satellites": Style(single(marker(WARMS[1], 4, rim=INK, rim_width=0.35)), point_labels()),
        "rejected": Style(single(marker(PAPER, 1.8, rim=MUTED, rim_width=0.3))),
        "catchments": _catchments,
        "assignments": assignments,
        "customers": Style(
            rules(
                (tr("Within walking distance"), '"covered"', marker(INK, 1, rim_width=0)),
                (tr("Farther away"), "ELSE", marker(PAPER, 1, rim=INK, rim_width=0.15)),
            )
        ),
    }


def design_styles() -> Styles:
    def places(chosen: Symbol, passed_over: Symbol) -> Style:
        in_use = (tr("Chosen"), f'{_SHOWN_DESIGN} AND "chosen"', chosen)
        return Style(rules((tr("Passed over"), f'{_SHOWN_DESIGN} AND NOT "chosen"', passed_over), in_use))

    return {
        "satellites": places(
            marker(WARMS[1], 4, rim=INK, rim_width=0.35), marker(PAPER, 1.8, rim=MUTED, rim_width=0.3)
        ),
        "depots": places(marker(INK, 4.5, "square"), marker(PAPER, 2.8, "square", rim=MUTED, rim_width=0.3)),
        "by_road": Style(rules((tr("Better left on the road"), _SHOWN_DESIGN, marker(LOSS, 1.6)))),
    }


def comparison_styles() -> Styles:
    return {
        "street_difference": _street_difference,
        "bridge_difference": _bridge_difference,
        "districts": _district_difference,
    }


def stress_styles() -> Styles:
    return {
        "satellites": _graded("p95_delay_min"),
        "calls": _graded("added_delay_min", named=False),
        "closed_satellites": Style(_closures(cross(LOSS, 3), marker(GAIN, 3)), point_labels(bold=False)),
        "closed_canals": Style(_closures(line(LOSS, 1.4), line(GAIN, 0.9))),
    }
