"""What all pages share: the results, the language, and the makings of a map."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import isclose

from qgis.core import QgsFeature, QgsLineSymbol, QgsPointXY, QgsRectangle, QgsRenderContext, QgsVectorLayer

from ...cartography.result_file import ResultFile
from ...layers import open_table, value_of
from ..content import Map
from ..house_style import INK, QUAY, HouseStyle
from ..layout.map_layers import MapLayers, dot, equals, extent_of, joined, numbered, redraw, relabel, with_margin
from ..results import Quay, Results, named_values
from ..words import Words, unbroken

_ALWAYS_NAMED = 6
_MOST_NAMED = 16
_LONGEST_NAME = 26
_LONGEST_UNBROKEN = 45


@dataclass(frozen=True)
class Story:
    results: Results
    style: HouseStyle
    say: Words
    layers: MapLayers = field(default_factory=MapLayers)

    @property
    def title(self) -> str:
        by_water = self.say("City freight over water") if self.results.classes else self.say("City freight by road")
        return self.style.title or by_water

    def load(self, quantity: float | None) -> str:
        return f"{self.say.number(quantity)}\N{NO-BREAK SPACE}{self.results.scenario['unit']}"

    def money(self, amount: float, decimals: int = 0) -> str:
        return f"{self.results.scenario['currency']}\N{NO-BREAK SPACE}{self.say.number(amount, decimals)}"

    def mention(self, quay: Quay) -> str:
        """A quay that is drawn or suggested takes the name of its canal, so several may share one."""
        name = short_name(quay.name)
        is_shared = [short_name(one.name) for one in self.results.quays.values()].count(name) > 1
        return self.say("{name} (quay {number})", name=name, number=quay.number) if is_shared else name

    def system_of(self, file: ResultFile) -> str:
        say = self.say
        scenario = file.meta["scenario"]
        if scenario["system"] == "trucks":
            return say("Electric trucks") if scenario["trucks"]["power"] == "electric" else say("Diesel trucks")
        kpis = named_values(file.rows("kpis"))
        if scenario["system"] == "light" and kpis["walk_km"] and isclose(kpis["walk_km"], kpis["street_km"]):
            return say("Handcarts")
        names = {"sailing": say("Sailing vessels"), "barges": say("Moored barges"), "light": say("Light vehicles")}
        return names[scenario["system"]]

    @cached_property
    def extent(self) -> QgsRectangle:
        """The customers and the open quays, and the depots unless they would shrink the rest."""
        plan = self.results.plan
        core = joined([extent_of(plan, "customers"), extent_of(plan, "satellites", '"open"')])
        core = extent_of(plan, "waterways") if core.isNull() else core
        near = core.buffered(0.2 * max(core.width(), core.height()))
        within = (
            f"$x > {near.xMinimum()} AND $x < {near.xMaximum()} AND $y > {near.yMinimum()} AND $y < {near.yMaximum()}"
        )
        return with_margin(joined([core, extent_of(plan, "loadings", within)]))

    def layer(self, table: str, title: str, where: str = "", variant: str = "") -> QgsVectorLayer:
        """One of the plan's."""
        return self.layers.get(self.results.plan, table, title, where, variant)

    @cached_property
    def street_routes(self) -> QgsVectorLayer:
        """Finer than on the screen, as paper is sharper."""
        layer = self.layer("street_routes", self.say("Street routes"))
        for symbol in layer.renderer().symbols(QgsRenderContext()):
            if isinstance(symbol, QgsLineSymbol):
                symbol.setWidth(0.2)
        return layer

    @property
    def quay_numbers(self) -> dict[str, str]:
        return {key: str(quay.number) for key, quay in self.results.quays.items()}

    @property
    def _disc_mm(self) -> float:
        return 4.2 if len(self.results.quays) <= _MOST_NAMED else 3.6

    def _places(self, table: str, ids: Container[str]) -> list[tuple[QgsFeature, QgsPointXY]]:
        features = open_table(self.results.plan.path, table).getFeatures()
        return [
            (one, one.geometry().centroid().asPoint()) for one in features if one["id"] in ids and one.hasGeometry()
        ]

    def quay_layer(self, *, named: bool = False) -> QgsVectorLayer:
        """The open quays, numbered as in the tables."""
        named |= len(self.results.quays) <= _ALWAYS_NAMED
        layer = self.layer("satellites", self.say("Quay and its number"), '"open"', "named" if named else "numbered")
        numbered(redraw(layer, ("", "", dot(QUAY, self._disc_mm, INK, 0.25))), self.quay_numbers)
        return self.name_quays(layer) if named else relabel(layer, {})

    def name_quays(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        """While there is room."""
        quays = self.results.quays if len(self.results.quays) <= _MOST_NAMED else {}
        return relabel(layer, {key: short_name(quay.name) for key, quay in quays.items()})

    def depot_layer(self, file: ResultFile | None = None) -> QgsVectorLayer:
        """Those in use."""
        file = file or self.results.plan
        legs = [*file.rows("vessel_routes"), *file.rows("street_routes")]
        used = sorted({leg["from_id"] for leg in legs if leg["from_kind"] == "depot"})
        return self.layers.get(
            file, "depots", self.say("Depots"), " OR ".join(equals("id", key) for key in used) or "0"
        )

    def map(
        self,
        layers: Sequence[QgsVectorLayer],
        *,
        below: Sequence[QgsVectorLayer] = (),
        extent: QgsRectangle | None = None,
        caption: str = "",
    ) -> Map:
        """``below`` is drawn but not listed, like the base map."""
        say = self.say
        base = (("streets", say("Streets")), ("waterways", say("Waterways")), ("water_areas", say("Water")))
        backdrop = [*below, *(self.layer(table, title) for table, title in base)]
        extent = self.extent if extent is None else extent
        caption = caption or self.caption(self.results.plan, self.results.classes, self._far_depots(extent))
        discs = {quay["id"]: place for quay, place in self._places("satellites", self.results.quays)}
        return Map(layers, backdrop, extent, caption, discs=discs, disc_mm=self._disc_mm + 0.3)

    def _far_depots(self, extent: QgsRectangle) -> list[str]:
        """Where the routes that leave the map go."""
        say = self.say
        centre = extent.center()
        winds = [say("north"), say("north-east"), say("east"), say("south-east")]
        winds += [say("south"), say("south-west"), say("west"), say("north-west")]
        return [
            say(
                "Depot {name}: {km} km {direction} of the centre",
                name=short_name(value_of(depot, "name") or depot["id"]),
                km=say.number(centre.distance(place) / 1000, 1),
                direction=winds[round(centre.azimuth(place) / 45) % 8],
            )
            for depot, place in self._places("depots", {row["depot"] for row in self.results.plan.rows("loadings")})
            if not extent.contains(place)
        ]

    def caption(self, file: ResultFile, classes: Sequence[str], notes: Sequence[str] = ()) -> str:
        say = self.say
        meta = file.meta
        parts = [
            *notes,
            say("Vessel class: {names}", names=", ".join(classes)) if classes else say("No vessels"),
            say("Water level {level} m", level=say.number(meta["water_level_m"], 2)),
            say("Data of {date}", date=say.date(meta["data_date"])) if meta.get("data_date") else say("Data undated"),
            *meta.get("credits", []),
        ]
        return "  ·  ".join(unbroken(part) if len(part) <= _LONGEST_UNBROKEN else part for part in parts)


def short_name(name: str) -> str:
    """For a map or a title: a long name stops at its first comma."""
    name = " ".join(name.split())
    name = name if len(name) <= _LONGEST_NAME else name.split(",")[0]
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1].rstrip() + "…"
