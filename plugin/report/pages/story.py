"""What all pages about one plan share: its results, and the makings of its maps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from qgis.core import (
    QgsLineSymbol,
    QgsRectangle,
    QgsRenderContext,
    QgsVectorLayer,
)

from ...cartography.result_file import ResultFile
from ...catalogue.colours import (
    INK,
    QUAY,
)
from ...catalogue.fleet_names import system_name
from ...catalogue.kpis import KpiName, kpi_heading
from ...catalogue.messages import tr
from ...catalogue.quantities import amount, money
from ...compat import present
from ...layers import open_table
from ..content import Map
from ..house_style import HouseStyle
from ..layout.map_layers import (
    MapLayers,
    around,
    dot,
    extent_of,
    numbered,
    one_of,
    places_of,
    redraw,
    relabel,
)
from ..maps import area_layer, city_map, credits, depot_places, with_near
from ..results import (
    Results,
    depots_in_use,
    named_values,
)

_ALWAYS_NAMED = 6
_MOST_NAMED = 16


@dataclass(frozen=True)
class Story:
    results: Results
    style: HouseStyle
    layers: MapLayers = field(default_factory=MapLayers)

    @property
    def title(self) -> str:
        return self.style.title or (
            tr("City freight over water") if self.results.classes else tr("City freight by road")
        )

    def load(self, quantity: float | None) -> str:
        return amount(quantity, self.results.scenario["unit"])

    def money(self, value: float, decimals: int = 0) -> str:
        return money(value, self.results.scenario["currency"], decimals)

    def heading(self, kpi: KpiName) -> str:
        return kpi_heading(kpi, self.results.scenario["unit"], self.results.scenario["currency"])

    def system_of(self, file: ResultFile) -> str:
        scenario = file.meta["scenario"]
        return system_name(scenario["system"], scenario["trucks"]["power"], named_values(file.rows("kpis")))

    @cached_property
    def extent(self) -> QgsRectangle:
        plan = self.results.plan
        area = [layer.extent() for layer in self.area]
        core = around([extent_of(plan, "customers"), extent_of(plan, "satellites", '"open"'), *area])
        return with_near(
            extent_of(plan, "waterways") if core.isNull() else core, places_of(self.depot_layer()).values()
        )

    @cached_property
    def area(self) -> list[QgsVectorLayer]:
        """No layer, if the plan is for the whole study."""
        names = self.results.area_names
        where = f"{one_of('name', names)} OR {one_of('id', names)}"
        return [area_layer(self.layer("districts", tr("The area"), where))] if names else []

    def layer(self, table: str, title: str, where: str = "", variant: str = "") -> QgsVectorLayer:
        """One of the plan's."""
        return self.layers.get(self.results.plan, table, title, where, variant)

    @cached_property
    def street_routes(self) -> QgsVectorLayer:
        """Finer than on the screen, as paper is sharper."""
        layer = self.layer("street_routes", tr("Street routes"))
        for symbol in present(layer.renderer()).symbols(QgsRenderContext()):
            if isinstance(symbol, QgsLineSymbol):
                symbol.setWidth(0.25)
        return layer

    @property
    def quay_numbers(self) -> dict[str, str]:
        return {key: str(quay.number) for key, quay in self.results.quays.items()}

    @property
    def _disc_mm(self) -> float:
        return 4.2 if len(self.results.quays) <= _MOST_NAMED else 3.6

    def quay_layer(self, *, named: bool = False) -> QgsVectorLayer:
        """The open quays, numbered as in the tables."""
        named |= len(self.results.quays) <= _ALWAYS_NAMED
        layer = self.layer("satellites", tr("Quay and its number"), '"open"', "named" if named else "numbered")
        numbered(redraw(layer, ("", "", dot(QUAY, self._disc_mm, INK, 0.25))), self.quay_numbers)
        return self.name_quays(layer) if named else relabel(layer, {})

    def name_quays(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        """While there is room."""
        quays = self.results.quays if len(self.results.quays) <= _MOST_NAMED else {}
        return relabel(layer, {key: quay.short_name for key, quay in quays.items()})

    def depot_layer(self, file: ResultFile | None = None) -> QgsVectorLayer:
        """Those in use."""
        file = file or self.results.plan
        return self.layers.get(file, "depots", tr("Depots"), one_of("id", depots_in_use(file)))

    def map(
        self,
        layers: Sequence[QgsVectorLayer],
        *,
        below: Sequence[QgsVectorLayer] = (),
        ground: Sequence[QgsVectorLayer] = (),
        extent: QgsRectangle | None = None,
        caption: str = "",
    ) -> Map:
        plan = self.results.plan
        caption = caption or credits(plan, self.results.classes)
        content = city_map(self.layers, plan, layers, self.extent if extent is None else extent, caption, below, ground)
        quays = places_of(open_table(plan.path, "satellites"))
        discs = {key: place for key, place in quays.items() if key in self.results.quays}
        depots = {name: place for layer in layers for name, place in depot_places(layer).items()}
        return replace(content, discs=discs, disc_mm=self._disc_mm + 0.3, depots=depots)
