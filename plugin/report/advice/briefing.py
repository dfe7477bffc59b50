"""What all pages about an appraisal share: its figures in words, and the makings of its maps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import floor, log10

from qgis.core import (
    QgsRectangle,
    QgsVectorLayer,
)

from ...cartography.result_file import Row
from ...catalogue.colours import (
    INK,
    QUAY,
)
from ...catalogue.messages import joined, tr
from ...catalogue.place_names import map_labels
from ...catalogue.quantities import NOTHING, amount, change, money, rounded, signed
from ...layers import open_table
from ..appraisal import Appraisal, AppraisedOption
from ..content import Map
from ..house_style import HouseStyle
from ..layout.map_layers import (
    MapLayers,
    around,
    dot,
    equals,
    extent_of,
    one_of,
    places_of,
    redraw,
    relabel,
)
from ..maps import area_layer, city_map, credits, depot_places, with_near
from ..results import (
    depots_in_use,
    grouped,
    name_of,
    total,
)

_MOST_NAMED = 16
_DISC_MM = 3.2


@dataclass(frozen=True)
class Briefing:
    appraisal: Appraisal
    style: HouseStyle
    layers: MapLayers = field(default_factory=MapLayers)

    @property
    def meta(self) -> Row:
        return self.appraisal.file.meta

    @property
    def title(self) -> str:
        return self.style.title or self.meta["title"] or tr("City freight over water")

    @property
    def area_in_words(self) -> str:
        return joined(self.meta["area_names"]) or tr("the whole study area")

    def money(self, value: float, decimals: int = 0) -> str:
        return money(value, self.meta["currency"], decimals)

    def by_payer(self, option: AppraisedOption) -> dict[str, float]:
        """A year's cost. The parts are rounded alike, and their sum is the total on every page."""
        rows = self.appraisal.rows("costs", option)
        digit = floor(log10(max(total(rows, "per_year"), 100) / 100))
        return {payer: round(total(own, "per_year"), -digit) for payer, own in grouped(rows, "payer").items()}

    def yearly_cost(self, option: AppraisedOption) -> float:
        return sum(self.by_payer(option).values())

    def gap_range(self, option: AppraisedOption) -> str:
        """Of its yearly cost less today's, rounded as the advice has it."""
        verdict = self.appraisal.verdict(option)
        _, low, high = rounded(verdict["gap_per_year"], verdict["gap_low"], verdict["gap_high"])
        return tr("{low} to {high}", low=signed(low), high=signed(high))

    def amount(self, option: AppraisedOption, name: str, scope: str) -> str:
        row = self.appraisal.figure(option, name, scope)
        return amount(row["rounded"], row["unit"])

    def against_today(self, option: AppraisedOption, name: str, scope: str) -> str:
        """A share, or the figure itself where today has none. Nothing for an option that does other work."""
        if not self.appraisal.verdict(option)["comparable"]:
            return NOTHING
        before, after = (self.appraisal.figure(one, name, scope)["value"] for one in (self.appraisal.today, option))
        return change(before, after) if before or not after else f"+{self.amount(option, name, scope)}"

    def finding(self, sentence: str) -> str:
        """A page's title about the featured option, unless that cannot be set against today."""
        featured = self.appraisal.featured
        if self.appraisal.verdict(featured)["comparable"]:
            return sentence
        return tr("{option} cannot be ranked against today", option=featured.quoted)

    def layer(self, table: str, title: str, option: AppraisedOption | None = None, variant: str = "") -> QgsVectorLayer:
        where = equals("option", option.key) if option else ""
        return self.layers.get(self.appraisal.file, table, title, where, variant)

    @cached_property
    def quay_names(self) -> dict[str, str]:
        """By id. Across all options, so that a quay has one name on every page."""
        return map_labels({row["id"]: name_of(row) for row in self.appraisal.file.rows("quays")})

    def quays(self, option: AppraisedOption) -> QgsVectorLayer:
        layer = redraw(self.layer("quays", tr("Quay"), option), ("", "", dot(QUAY, _DISC_MM, INK, 0.25)))
        return relabel(layer, self.quay_names if len(self.appraisal.rows("quays", option)) <= _MOST_NAMED else {})

    def depots(self, options: Sequence[AppraisedOption]) -> QgsVectorLayer:
        """The origin, and those that the options use. Without their plans, all."""
        plans = [self.appraisal.shown_plan(option) for option in options]
        used = {self.meta["origin"], *(key for plan in plans if plan for key in depots_in_use(plan))}
        return self.layers.get(
            self.appraisal.file, "depots", tr("Depots"), one_of("id", sorted(used)) if any(plans) else ""
        )

    @cached_property
    def area(self) -> list[QgsVectorLayer]:
        """No layer, if the area is the whole study."""
        return [area_layer(self.layer("area", tr("The area")))] if self.meta["area_names"] else []

    @cached_property
    def extent(self) -> QgsRectangle:
        file = self.appraisal.file
        area = [layer.extent() for layer in self.area]
        core = around([extent_of(file, "customers"), extent_of(file, "quays"), *area])
        return with_near(core, places_of(self.depots(self.appraisal.with_role("today", "option"))).values())

    def map(self, layers: Sequence[QgsVectorLayer], letter_caption: str = "") -> Map:
        file = self.appraisal.file
        content = city_map(self.layers, file, [*layers, *self.area], self.extent, credits(file))
        depots = {name: place for layer in layers for name, place in depot_places(layer).items()}
        discs = places_of(open_table(file.path, "quays"))
        return replace(content, depots=depots, discs=discs, letter_caption=letter_caption)
