"""A plan's layers. With the temporal controller on, the same styles play the day."""

from math import floor, inf, log10

import pandas as pd
import shapely

from iwlt_gis.catalogue.colours import (
    BLUES,
    HIGHLIGHT,
    INK,
    LOSS,
    LOSSES,
    MANY,
    MUTED,
    PAPER,
    VEHICLE,
    VEHICLE_TYPES,
    VESSEL,
    VESSEL_CLASSES,
    WARMS,
    colours_for,
)
from iwlt_gis.catalogue.messages import tr
from iwlt_gis.results.styles.labels import NAME_OR_ID, point_labels
from iwlt_gis.results.styles.qml import Meta, Style, Styles, tag
from iwlt_gis.results.styles.renderers import (
    Range,
    categories,
    dot_rules,
    fleet_categories,
    flow_rules,
    ranges,
    round_number,
    rules,
    single,
    unverified_rule,
)
from iwlt_gis.results.styles.symbols import Symbol, along, arrow, cross, hull, line, marker, placed, water_line


def _wall_clock(moment: str) -> str:
    # QGIS marks some times as UTC and others as local, though all mean the clock on the quay.
    return f"to_datetime(format_date({moment}, 'yyyy-MM-dd HH:mm:ss.zzz'))"


_PLAYING = "@map_start_time IS NOT NULL"
_START = _wall_clock('"start_time"')
_SHARE_DONE = f'minute({_wall_clock("@map_start_time")} - {_START}) / ("end_min" - "start_min")'
# Naming a field makes the expression fail in a legend, which then shows the symbol.
_UNDER_WAY = f'if("start_min" IS NOT NULL AND {_PLAYING}, coalesce(floor({_SHARE_DONE}) = 0, false), false)'
_POSITION = f"if({_UNDER_WAY}, line_interpolate_point($geometry, length($geometry) * {_SHARE_DONE}), NULL)"
_LEG = "geometry($currentfeature)"  # inside the marker, $geometry is its point
_HEADING = f"line_interpolate_angle({_LEG}, length({_LEG}) * {_SHARE_DONE})"
_AT_REST = f"NOT {_PLAYING}"


def route(colour: str, width: float) -> Symbol:
    return line(colour, width, outlineWidth=f"if({_PLAYING}, 0.15, {width})") + along(
        arrow(colour, 1.6 + width, enabled=_AT_REST), 60
    )


def _unit(meta: Meta) -> str:
    return str(meta.get("scenario", {}).get("unit", ""))


def vessel_colours(legs: pd.DataFrame) -> dict[str, str]:
    return colours_for(sorted(legs["vessel_class"]), VESSEL_CLASSES)


def vehicle_colours(legs: pd.DataFrame) -> dict[str, str]:
    """The type that goes farthest gets the first colour."""
    farthest = legs.groupby("vehicle_type")["length_m"].sum().sort_values(ascending=False, kind="stable")
    return colours_for(farthest.index, VEHICLE_TYPES)


def _vessel_routes(legs: pd.DataFrame, _meta: Meta) -> Style:
    colours = vessel_colours(legs)
    symbols = {}
    for number, (name, colour) in enumerate(colours.items()):
        vessel = hull(colour, angle=_HEADING, enabled=_PLAYING)
        width = 0.4 + 0.25 * ((len(colours) - 1 - number) % 3)  # the narrowest on top, so that all show
        symbols[name] = route(colour, width) + placed(vessel, _POSITION)
    return Style(fleet_categories("vessel_class", symbols), timed=True)


def _street_routes(legs: pd.DataFrame, _meta: Meta) -> Style:
    colours = vehicle_colours(legs)
    symbols = {
        name: line(colour, 0.3) + placed(marker(colour, 2.6, enabled=_PLAYING), _POSITION)
        for name, colour in colours.items()
    }
    return Style(fleet_categories("vehicle_type", symbols), timed=True)


def assignments(lines: pd.DataFrame, meta: Meta) -> Style:
    symbols = {key: line(colour, 0.16) for key, colour in satellite_colours(lines).items()}
    return Style(categories("satellite", symbols, meta["satellite_names"]))


def satellite_colours(places: pd.DataFrame) -> dict[str, str]:
    """A colour for each ``satellite``: where colours must repeat, the one whose nearest use is farthest away."""
    used: dict[str, list[shapely.Point]] = {colour: [] for colour in MANY}
    colours = {}
    for key, own in places.groupby("satellite")["geometry"]:
        middle = shapely.box(*shapely.total_bounds(own.to_numpy())).centroid
        gaps = {colour: min(map(middle.distance, others), default=inf) for colour, others in used.items()}
        colour = colours[str(key)] = max(gaps, key=gaps.__getitem__)
        used[colour].append(middle)
    return colours


def _satellites(satellites: pd.DataFrame, meta: Meta) -> Style:
    most = float(satellites["throughput"].max()) if (satellites["throughput"] > 0).any() else 1.0
    unused = -most / 5  # so that the least used quay is still larger than a candidate
    scale = {"minValue": unused, "maxValue": most, "minSize": 1.7, "maxSize": 7.0, "nullSize": 3.0}
    size = {
        "active": True,
        "type": 3,
        "expression": f'if("open", "throughput", {unused})',
        "transformer": {"t": 1, "d": {**scale, "scaleType": 2, "exponent": 0.57}},
    }

    def disc(colour: str, diameter: float = 3.6, rim: str = INK) -> Symbol:
        return marker(colour, diameter, rim=rim, rim_width=0.3, size=size)

    shades = (WARMS[0], WARMS[1], WARMS[2], WARMS[4])
    quarters = (
        tr("Berth in use 0–25%"),
        tr("Berth in use 25–50%"),
        tr("Berth in use 50–75%"),
        tr("Berth in use 75–100%"),
    )
    entries: list[Range] = [
        (quarters[step], step / 4, (step + 1) / 4, disc(colour)) for step, colour in enumerate(shades)
    ]
    entries.append((tr("Candidate, not used"), -1, -1, disc(PAPER, 1.5, MUTED)))
    power = 10.0 ** floor(log10(most))
    samples = (round_number(most / 6), most // power * power)
    classes = tag("classes", *(tag("class", size=value, label=f"{value:g} {_unit(meta)}") for value in samples))
    sample = disc(PAPER)
    legend = tag("data-defined-size-legend", classes, sample.xml("source"), type="separated", title=tr("Goods a day"))
    value = 'if("open", clamp(0, coalesce("occupancy_share", 0), 1), -1)'
    renderer = ranges(value, entries, tag("source-symbol", sample.xml("0")), legend, order_by='"open"')
    return Style(renderer, point_labels(f'if("open", {NAME_OR_ID}, NULL)'))


def _customers(_customers: pd.DataFrame, _meta: Meta) -> Style:
    short = '"served_quantity" < "demand" - 0.000001'
    served = marker(INK, 0.8, rim_width=0)
    return Style(
        rules((tr("Served"), f'"demand" > 0 AND NOT {short}', served), (tr("Not served"), short, cross(LOSS, 2.2)))
    )


def _backdrop_line(colour: str, width: float) -> Symbol:
    """Wide enough to show beside a route, and gone while the day plays."""
    return water_line(colour, 0.6 + 0.75 * width, when=_AT_REST)


def _canal_load(segments: pd.DataFrame, _meta: Meta) -> Style:
    flows = flow_rules('"passages"', segments["passages"], BLUES[1:], 2.0, pen=_backdrop_line)
    return Style(rules(*flows, unverified_rule('"passages" > 0'), order_by='"passages"'))


def _street_load(segments: pd.DataFrame, _meta: Meta) -> Style:
    return Style(rules(*flow_rules('"passages"', segments["passages"], WARMS[1:], 1.3), order_by='"passages"'))


def _bridge_load(bridges: pd.DataFrame, _meta: Meta) -> Style:
    return Style(rules(*dot_rules('"passages"', bridges["passages"], WARMS[1:], "diamond")))


def _stock(stock: pd.DataFrame, _meta: Meta) -> Style:
    most = stock["stock"].max() if (stock["stock"] > 0).any() else 1
    pile = marker(HIGHLIGHT, 4, "square", rim=INK, size=f'9 * sqrt("stock" / {most})', enabled=_UNDER_WAY)
    return Style(single(pile), timed=True)


def _while_it_lasts(colour: str, diameter: float, shape: str) -> Style:
    return Style(single(marker(colour, diameter, shape, rim_width=0.3, enabled=_UNDER_WAY)), timed=True)


def plan_styles() -> Styles:
    return {
        "vessel_routes": _vessel_routes,
        "street_routes": _street_routes,
        "haul_routes": Style(single(line(LOSSES[2], 0.5, dashed=True))),
        "assignments": assignments,
        "satellites": _satellites,
        "customers": _customers,
        "canal_load": _canal_load,
        "street_load": _street_load,
        "bridge_load": _bridge_load,
        "passages": Style(single(marker(VESSEL, 1.8, "diamond", rim_width=0.2))),
        "meetings": Style(single(marker(LOSS, 2.6, "triangle", rim_width=0.2))),
        "stock": _stock,
        "calls": _while_it_lasts(VESSEL, 4.6, "diamond"),
        "loadings": _while_it_lasts(VESSEL, 4.6, "diamond"),
        "transfers": _while_it_lasts(HIGHLIGHT, 2, "square"),
        "visits": _while_it_lasts(VEHICLE, 2.4, "circle"),
    }
