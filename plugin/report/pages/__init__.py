"""The report's pages. Each function gives its pages, or none if its input is missing."""

from __future__ import annotations

from ..content import Page
from .annex import annex
from .assumptions import assumptions
from .day import quays, the_day
from .decision import decision
from .effects import gains_and_losses, today, unserved
from .fit import bottlenecks, what_fits
from .occupancy import canal_traffic, occupancy
from .options import options
from .robustness import robustness
from .story import Story

_OPENING = (
    decision,
    today,
    what_fits,
    bottlenecks,
    quays,
    the_day,
    occupancy,
    canal_traffic,
    gains_and_losses,
    unserved,
    options,
    robustness,
)


def opening_pages(story: Story) -> list[Page]:
    """Those before the quay sheets."""
    return [page for write in _OPENING for page in write(story)]


def closing_pages(story: Story, width_mm: float) -> list[Page]:
    return [*annex(story, width_mm), *assumptions(story)]
