"""What all pages about an appraisal share: its figures in words, and the makings of its maps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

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
from ...catalogue.quantities import NOTHING, change, money, percent, roughly, signed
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
    name_of,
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

    def gap(self, option: AppraisedOption) -> str:
        """Its yearly cost less today's, over its range."""
        verdict = self.appraisal.verdict(option)
        if not verdict["comparable"]:
            served = percent(self.appraisal.figure(option, "served_share")["value"])
            return tr("not comparable: it delivers {share}", share=served)
        return f"{signed(verdict['gap_rounded'])}\n({self.gap_range(option)})"

    def gap_range(self, option: AppraisedOption) -> str:
        verdict = self.appraisal.verdict(option)
        spread = verdict["gap_high"] - verdict["gap_low"]
        low, high = (signed(roughly(verdict[end], spread)) for end in ("gap_low", "gap_high"))
        return tr("{low} to {high}", low=low, high=high)

    def against_today(self, option: AppraisedOption, name: str, scope: str) -> str:
        """A share, or the figure itself where today has none. Nothing for an option that does other work."""
        if not self.appraisal.verdict(option)["comparable"]:
            return NOTHING
        before, after = (self.appraisal.figure(one, name, scope)["value"] for one in (self.appraisal.today, option))
        return change(before, after) if before or not after else signed(after)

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
