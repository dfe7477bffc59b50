"""What fits where: reach, routes between quays, and findings in the data."""

import numpy as np
import pandas as pd

from iwlt_gis.catalogue.colours import BLUES, GAINS, GREY, INK, LOSS, MUTED, PAPER, UNREACHED, WARMS, WATER, WATER_TEXT
from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.styles.base_map import WATER_DEPOT
from iwlt_gis.results.styles.labels import NAME_OR_ID, line_labels, one_label_a_spot, point_labels
from iwlt_gis.results.styles.plan import route, vessel_colours
from iwlt_gis.results.styles.qml import Meta, Style, Styles, literal
from iwlt_gis.results.styles.renderers import categories, fleet_categories, flow_rules, rules, single, unverified_rule
from iwlt_gis.results.styles.symbols import Symbol, cross, line, marker, water_line

_QUAY = marker(WARMS[1], 2.8, rim=INK, rim_width=0.3)
_ONE_CLASS = """"vessel_class" = aggregate(@layer, 'min', "vessel_class")"""
_CANAL_NAMES = line_labels(WATER_TEXT, italic=True, value=f'if({_ONE_CLASS}, "name", NULL)')


def _shades(meta: Meta) -> dict[str, str]:
    """Darker for a larger class."""
    sizes = meta.get("vessel_classes", {})
    names = sorted(sizes, key=lambda name: sizes[name]["beam_m"] * sizes[name]["length_m"])
    steps = np.linspace(4, 2 if len(names) < 4 else 1, len(names)).round().astype(int)[::-1]
    return {name: BLUES[step] for name, step in zip(names, steps, strict=True)}


def _reached_water(_lines: pd.DataFrame, meta: Meta) -> Style:
    """Unfiltered, each canal shows the largest class that reaches it."""
    shades = _shades(meta)
    reached = [
        (
            fleet_name(name),
            f'"reachable" AND "vessel_class" = {literal(name)}',
            line(WATER, 0.65) + water_line(colour, 0.65),
        )
        for name, colour in shades.items()
    ]
    unreached = (tr("Out of reach"), 'NOT "reachable"', line(UNREACHED, 0.4))
    by_size = f'if("reachable", array_find(array({", ".join(map(literal, shades))}), "vessel_class"), -1)'
    return Style(rules(*reached, unverified_rule('"reachable"'), unreached, order_by=by_size), _CANAL_NAMES)


def _largest_vessel(_quays: pd.DataFrame, meta: Meta) -> Style:
    fitting = (
        (fleet_name(name), f'"largest_class" = {literal(name)}', marker(colour, 2.6 + 0.6 * rank))
        for rank, (name, colour) in enumerate(_shades(meta).items())
    )
    return Style(rules(*fitting, (tr("None"), "ELSE", cross(LOSS, 2.2))), point_labels(bold=False))


def _survey(lines: pd.DataFrame, _meta: Meta) -> Style:
    flows = flow_rules('"routes"', lines["routes"], WARMS[1:], 2.0)
    return Style(rules(("0", '"routes" = 0', line(MUTED, 0.3, dashed=True)), *flows, order_by='"routes"'))


def _routes(routes: pd.DataFrame, _meta: Meta) -> Style:
    colours = vessel_colours(routes)
    return Style(fleet_categories("vessel_class", {name: route(colour, 0.5) for name, colour in colours.items()}))


def _by_severity(error: Symbol, warning: Symbol, note: Symbol) -> Style:
    symbols = {"error": error, "warning": warning, "note": note}
    return Style(categories("severity", symbols, {"error": tr("Error"), "warning": tr("Warning"), "note": tr("Note")}))


def _bottlenecks(bottlenecks: pd.DataFrame, _meta: Meta) -> Style:
    """A rule on several canals is drawn as those canals, so its point only carries the name."""
    gains = '"hours_gained" > 0' if "hours_gained" in bottlenecks else _GAINS
    is_rule = """"scope" = 'rule'"""
    only_water = marker(PAPER, 2.4, "triangle", rim=LOSS, rim_width=0.3)
    return Style(
        rules(
            (tr("Bars a quay"), f"{gains} AND NOT {is_rule}", _BOTTLENECK),
            (tr("Rule on several canals"), f"{gains} AND {is_rule}", marker(LOSS, 1.6)),
            (tr("Bars only water"), f"NOT {gains} AND NOT {is_rule}", only_water),
            order_by='"satellites_gained"',
        ),
        point_labels(f'if({gains} AND "rank" <= {_NAMED_BOTTLENECKS}, {NAME_OR_ID}, NULL)'),
    )


def _turning_places() -> Style:
    symbols = {"junction": marker(GAINS[2], 1.8), "turning_point": marker(GAINS[2], 3.4, "diamond", rim=INK)}
    return Style(categories("how", symbols, {"junction": tr("Junction"), "turning_point": tr("Turning point")}))


def _turning_water() -> Style:
    symbols = {"wide_water": line(GAINS[1], 2.0), "unknown_width": line(GREY, 2.0)}
    return Style(categories("how", symbols, {"wide_water": tr("Wide enough"), "unknown_width": tr("Width unknown")}))


_NAMED_BOTTLENECKS = 10
_GAINS = '"satellites_gained" > 0'
_BOTTLENECK = marker(LOSS, 4.2, "triangle", rim_width=0.35)


def reach_styles() -> Styles:
    return {
        "waterways": _reached_water,
        "satellites": Style(
            rules(
                (tr("Reached"), '"reachable"', _QUAY),
                (tr("Not reached"), 'NOT "reachable"', cross(LOSS, 1.8)),
                order_by='"reachable"',
            ),
            one_label_a_spot(),
        ),
        "bottlenecks": _bottlenecks,
        "bottleneck_lines": Style(rules((tr("Bars a quay"), _GAINS, line(LOSS, 1.5)))),
        "turning_places": _turning_places(),
        "turning_water": _turning_water(),
        "survey": _survey,
        "largest_vessel": _largest_vessel,
        "depots": Style(single(WATER_DEPOT), point_labels()),
    }


def matrix_styles() -> Styles:
    return {
        "routes": _routes,
        "blockers": Style(single(_BOTTLENECK), one_label_a_spot('"id"')),
        "places": Style(
            rules((tr("Depot"), """"kind" = 'depot'""", WATER_DEPOT), (tr("Quay"), "ELSE", _QUAY)), point_labels()
        ),
    }


def finding_styles() -> Styles:
    return {
        "finding_points": _by_severity(
            marker(LOSS, 4.4, "octagon"),
            marker(WARMS[1], 4, "triangle", rim=INK),
            marker(PAPER, 2, rim=MUTED, rim_width=0.3),
        ),
        "finding_lines": _by_severity(line(LOSS, 1.4), line(WARMS[1], 1), line(MUTED, 0.4)),
        "connectors": Style(single(line(MUTED, 0.2))),
        "unverified": Style(single(line(WARMS[2], 0.6, dashed=True))),
    }
