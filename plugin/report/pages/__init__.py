"""The pages about one plan. Each function gives its pages, or none if its input is missing."""

from __future__ import annotations

from dataclasses import replace

from ...catalogue.messages import tr
from ..content import Page
from .annex import annex
from .day import quays, the_day
from .decision import decision
from .effects import gains_and_losses, today, unserved
from .fit import bottlenecks, what_fits
from .occupancy import canal_traffic, occupancy
from .options import options
from .robustness import robustness
from .story import Story
from .tides import tides_and_turning

_MOST_QUAYS_ON_ONE_PAGE = 7
_MOST_QUAYS_BESIDE_A_MAP = 2
# A page each at most, so never more than ten.
_MAIN = (
    decision,
    today,
    quays,
    the_day,
    canal_traffic,
    gains_and_losses,
    unserved,
    tides_and_turning,
    options,
    robustness,
)


def main_pages(story: Story) -> list[Page]:
    """Of a report on this plan alone."""
    return [page for write in _MAIN for page in write(story)]


def pages_of_an_option(story: Story) -> list[Page]:
    """What the annex of an appraisal adds, since its main part is not about one day."""
    return [page for write in (the_day, quays, unserved, robustness) for page in write(story)]


def reach_pages(story: Story) -> list[Page]:
    return [*what_fits(story), *bottlenecks(story)]


def annex_pages(story: Story, width_mm: float) -> list[Page]:
    """A few quays would leave two pages half empty, so then the two are one."""
    berths = occupancy(story)
    tables = annex(story, width_mm)
    count = len(story.results.quays)
    if not berths or count > _MOST_QUAYS_ON_ONE_PAGE:
        return [*berths, *tables]
    if count > _MOST_QUAYS_BESIDE_A_MAP or story.results.kpis["vessels"] > _MOST_QUAYS_BESIDE_A_MAP + 1:
        return [replace(berths[0], columns=[berths[0].blocks, tables[0].blocks], widths=(2, 3))]
    content = story.map([story.quay_layer(), story.depot_layer(), story.layer("vessel_routes", tr("Vessel routes"))])
    return [replace(berths[0], columns=[berths[0].blocks + tables[0].blocks], map=content, side_mm=175)]
