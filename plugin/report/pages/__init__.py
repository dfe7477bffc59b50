"""The pages about one plan. Each function gives its pages, or none if its input is missing."""

from __future__ import annotations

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
    return [*occupancy(story), *annex(story, width_mm)]
