"""An appraisal's layers. Each option has rows of its own: the first is drawn, unless a layer is filtered to another."""

import pandas as pd

from iwlt_gis.catalogue.colours import BLUES, GAINS, INK, LAND, LOSSES, PAPER, QUAY
from iwlt_gis.results.styles.labels import NAME_OR_ID, point_labels
from iwlt_gis.results.styles.qml import Meta, Style, Styler, Styles
from iwlt_gis.results.styles.renderers import flow_rules, less_by, more_by, rules, single
from iwlt_gis.results.styles.symbols import fill, line, marker

_FIRST_OPTION = """"option" = aggregate(@layer, 'min', "option")"""


def _change_in(field: str) -> Styler:
    def style(lines: pd.DataFrame, _meta: Meta) -> Style:
        sizes = lines[field].abs()
        # Rounded, since the classes count in whole numbers and these are means of days.
        gains = flow_rules(f'if({_FIRST_OPTION}, round(-"{field}"), 0)', sizes, GAINS, 1.5, less_by)
        losses = flow_rules(f'if({_FIRST_OPTION}, round("{field}"), 0)', sizes, LOSSES, 1.2, more_by)
        return Style(rules(*gains[::-1], *losses, order_by=f'abs("{field}")'))

    return style


def _canal_traffic(canals: pd.DataFrame, _meta: Meta) -> Style:
    flows = flow_rules(f'if({_FIRST_OPTION}, "passages", 0)', canals["passages"], BLUES[1:], 1.6)
    return Style(rules(*flows, order_by='"passages"'))


def appraisal_styles() -> Styles:
    quay = marker(QUAY, 3.6, rim=INK, rim_width=0.3)
    return {
        "area": Style(single(fill(LAND, opacity=0, rim=INK, rim_style="dash"))),
        "customers": Style(single(marker(INK, 0.8, rim_width=0))),
        "quays": Style(rules(("", _FIRST_OPTION, quay)), point_labels(f"if({_FIRST_OPTION}, {NAME_OR_ID}, NULL)")),
        "closures": Style(rules(("", _FIRST_OPTION, line(INK, 1.3) + line(PAPER, 0.7, dashed=True)))),
        "assets": _change_in("tonnes_change"),
        "street_traffic": _change_in("weight_t_change"),
        "canal_traffic": _canal_traffic,
    }
