"""Suggested and chosen quays, differences between plans, and stress tests."""

import pandas as pd

from iwlt_gis.results.pictures import palette
from iwlt_gis.results.styles.labels import area_labels, point_labels
from iwlt_gis.results.styles.plan import assignments, satellite_colours
from iwlt_gis.results.styles.qml import Meta, Style, Styler
from iwlt_gis.results.styles.renderers import Rule, categories, dot_rules, flow_rules, rules, single
from iwlt_gis.results.styles.symbols import Symbol, cross, fill, line, marker

# Every gain is lighter than every loss, and teal, as blue would pass for water.
_GAINS = ("#8fd3c1", "#5fbfa9", "#35a890")
_LOSSES = ("#b0455a", palette.LOSS, "#4d0f1b")
_FIRST_OPTION = '"plan" = aggregate(@layer, \'min\', "plan")'


def _changes(field: str, frame: pd.DataFrame) -> tuple[pd.Series, str, str]:
    """The sizes of the changes, and expressions for decrease and increase.

    Each option has rows of its own: the first is drawn, unless the layer is filtered to another.
    """
    return frame[field].abs(), f'if({_FIRST_OPTION}, -"{field}", 0)', f'if({_FIRST_OPTION}, "{field}", 0)'


def _street_difference(streets: pd.DataFrame, _meta: Meta) -> Style:
    sizes, less, more = _changes("weight_t_change", streets)
    gains = flow_rules(less, sizes, _GAINS, 1.5, "− {}")
    losses = flow_rules(more, sizes, _LOSSES, 1.2, "+ {}")
    return Style(rules(*gains[::-1], *losses, order_by='abs("weight_t_change")'))


def _bridge_difference(bridges: pd.DataFrame, _meta: Meta) -> Style:
    sizes, less, more = _changes("passages_change", bridges)
    gains = dot_rules(less, sizes, _GAINS, "circle", "− {}")
    losses = dot_rules(more, sizes, _LOSSES, "diamond", "+ {}")
    return Style(rules(*gains[::-1], *losses))


def _district_difference(districts: pd.DataFrame, _meta: Meta) -> Style:
    def shade(colour: str, _width: float) -> Symbol:
        return fill(colour, opacity=0.45, rim=palette.PAPER)

    sizes, less, more = _changes("street_km_change", districts)
    gains = flow_rules(less, sizes, _GAINS, 1, "− {}", shade)
    losses = flow_rules(more, sizes, _LOSSES, 1, "+ {}", shade)
    return Style(rules(*gains[::-1], *losses), area_labels())


def _catchments(areas: pd.DataFrame, meta: Meta) -> Style:
    symbols = {key: fill(colour, opacity=0.15, rim=colour) for key, colour in satellite_colours(areas).items()}
    return Style(categories("satellite", symbols, meta["satellite_names"]))


def _graded(field: str, label: str = "{}", *, named: bool = True) -> Styler:
    def style(places: pd.DataFrame, _meta: Meta) -> Style:
        none: Rule = (label.format(0), "ELSE", marker(palette.PAPER, 1.8, rim=palette.MUTED))
        dots = dot_rules(f'"{field}"', places[field], palette.WARMS[1:], label=label)
        return Style(rules(none, *dots, order_by=f'"{field}"'), point_labels(bold=False) if named else "")

    return style


def _closures(harmful: Symbol, harmless: Symbol) -> str:
    harms = '"error" IS NOT NULL OR "served_share_change" < -0.000001'
    return rules(("Less is served", harms, harmful), ("As much is served", "ELSE", harmless))


CANDIDATES: dict[str, Style | Styler] = {"satellites": _graded("customers_near", "{} customers near")}
SITES: dict[str, Style | Styler] = {
    "satellites": Style(single(marker(palette.WARMS[1], 4, rim=palette.INK, rim_width=0.35)), point_labels()),
    "rejected": Style(single(marker(palette.PAPER, 1.8, rim=palette.MUTED, rim_width=0.3))),
    "catchments": _catchments,
    "assignments": assignments,
    "customers": Style(
        rules(
            ("Within walking distance", '"covered"', marker(palette.INK, 1, rim_width=0)),
            ("Farther away", "ELSE", marker(palette.PAPER, 1, rim=palette.INK, rim_width=0.15)),
        )
    ),
}
COMPARISON: dict[str, Style | Styler] = {
    "street_difference": _street_difference,
    "bridge_difference": _bridge_difference,
    "districts": _district_difference,
}
STRESS: dict[str, Style | Styler] = {
    "satellites": _graded("p95_delay_min"),
    "calls": _graded("added_delay_min", named=False),
    "closed_satellites": Style(_closures(cross(palette.LOSS, 3), marker(palette.GAIN, 3)), point_labels(bold=False)),
    "closed_canals": Style(_closures(line(palette.LOSS, 1.4), line(palette.GAIN, 0.9))),
}
