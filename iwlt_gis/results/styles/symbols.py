"""Lines, markers and fills. Sizes are in millimetres; symbols stack with ``+``."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from iwlt_gis.catalogue.colours import PAPER
from iwlt_gis.results.styles.qml import options, tag

# An expression, or a whole QGIS property, for each setting that follows the data.
Driven = Mapping[str, Any]


@dataclass(frozen=True, slots=True)
class SymbolLayer:
    kind: str
    settings: Mapping[str, Any]
    driven: Driven = field(default_factory=dict)
    inner: "Symbol | None" = None

    def xml(self, name: str, level: int) -> str:
        driven = {key: _property(value) for key, value in self.driven.items()}
        return tag(
            "layer",
            options({key: str(value) for key, value in self.settings.items()}),
            tag("data_defined_properties", options({"name": "", "properties": driven, "type": "collection"})),
            self.inner.xml(name) if self.inner else "",
            **{"class": self.kind, "enabled": 1, "pass": level},
        )


@dataclass(frozen=True, slots=True)
class Symbol:
    type: str
    layers: tuple[SymbolLayer, ...]

    def __add__(self, above: "Symbol") -> "Symbol":
        return Symbol(self.type, self.layers + above.layers)

    def xml(self, name: str, *, in_levels: bool = False) -> str:
        """``in_levels`` draws each part for all features before the next part, so that lines join up."""
        layers = (layer.xml(f"@{name}@{number}", number * in_levels) for number, layer in enumerate(self.layers))
        # Unclipped, so that a point along a line stays where it is as the map pans.
        whole = any(layer.kind == "GeometryGenerator" for layer in self.layers)
        return tag("symbol", *layers, name=name, type=self.type, alpha=1, clip_to_extent=not whole)


def _property(value: Any) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {"active": True, "expression": value, "type": 3}


def rgba(colour: str, opacity: float = 1) -> str:
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), round(255 * opacity))))


def line(colour: str, width: float, *, dashed: bool = False, **driven: Any) -> Symbol:
    settings = {
        "line_color": rgba(colour),
        "line_width": width,
        "capstyle": "flat" if dashed else "round",
        "joinstyle": "round",
        "use_custom_dash": int(dashed),
        "customdash": f"{1.1 + width / 2};0.8",
    }
    return Symbol("line", (SymbolLayer("SimpleLine", settings, driven),))


def water_line(colour: str, width: float, when: str = "true") -> Symbol:
    """Dashed where the field ``unverified`` says so."""
    solid = line(colour, width, enabled=f'{when} AND NOT coalesce("unverified", false)')
    return solid + line(colour, width, dashed=True, enabled=f'{when} AND coalesce("unverified", false)')


def in_legend_only(symbol: Symbol) -> Symbol:
    # An expression that names a field fails in a legend, which then draws the symbol.
    hidden = (replace(layer, driven={"enabled": '"fid" IS NULL'}) for layer in symbol.layers)
    return Symbol(symbol.type, tuple(hidden))


def true_width_line(colour: str, width_m: str, least: float, most: float) -> Symbol:
    """As wide as on the ground, within bounds on the page. ``width_m`` is an expression."""
    return line(colour, min(most, 1.2), outlineWidth=f"clamp({least}, ({width_m}) * 1000 / @map_scale, {most})")


def marker(
    colour: str,
    diameter: float,
    shape: str = "circle",
    *,
    rim: str = PAPER,
    rim_width: float = 0.2,
    **driven: Any,
) -> Symbol:
    settings = {
        "name": shape,
        "color": rgba(colour),
        "size": diameter,
        "scale_method": "diameter",
        "outline_color": rgba(rim),
        "outline_width": rim_width,
        "outline_style": "solid" if rim_width else "no",
        "joinstyle": "miter",
    }
    return Symbol("marker", (SymbolLayer("SimpleMarker", settings, driven),))


def cross(colour: str, diameter: float) -> Symbol:
    halo = marker(PAPER, diameter, "cross2", rim_width=1.0)
    return halo + marker(colour, diameter, "cross2", rim=colour, rim_width=0.5)


def hull(colour: str, **driven: Any) -> Symbol:
    """A vessel, its bow to the north."""
    settings = {"symbol_name": "triangle", "symbol_width": 3.2, "symbol_height": 5.2, "color": rgba(colour)}
    rim = {"outline_color": rgba(PAPER), "outline_width": 0.3, "joinstyle": "round"}
    return Symbol("marker", (SymbolLayer("EllipseMarker", settings | rim, driven),))


def fill(colour: str, *, opacity: float = 1, rim: str | None = None, rim_style: str = "solid") -> Symbol:
    settings = {
        "color": rgba(colour, opacity),
        "style": "solid" if opacity else "no",
        "outline_color": rgba(rim or colour),
        "outline_style": rim_style if rim else "no",
        "outline_width": 0.25,
    }
    return Symbol("fill", (SymbolLayer("SimpleFill", settings),))


def along(mark: Symbol, every: float | None = None, **driven: Any) -> Symbol:
    """A marker turned with the line: at its middle, or every so many millimetres."""
    where = {"placement": "interval", "interval": every, "offset_along_line": every / 2} if every else {}
    settings = {"placement": "centralpoint", "rotate": 1, "average_angle_length": 3, **where}
    return Symbol("line", (SymbolLayer("MarkerLine", settings, driven, mark),))


def arrow(colour: str, diameter: float, **driven: Any) -> Symbol:
    """A chevron that points along a line."""
    return marker(colour, diameter, "arrowhead", rim=colour, rim_width=0.35, **driven)


def placed(mark: Symbol, point: str) -> Symbol:
    """A marker at the point that an expression gives."""
    settings = {"SymbolType": "Marker", "geometryModifier": point, "units": "MapUnit"}
    return Symbol("line", (SymbolLayer("GeometryGenerator", settings, inner=mark),))
