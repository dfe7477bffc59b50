"""The pages about an appraisal."""

from __future__ import annotations

from collections.abc import Sequence

from ..content import Page
from .briefing import Briefing
from .certainty import certainty
from .costs import costs
from .differences import differences, effects
from .first_page import first_page
from .neighbours import traffic, weak_assets
from .option_maps import option_maps

MOST_MAIN_PAGES = 10


def advice_pages(briefing: Briefing, tides: Sequence[Page]) -> tuple[list[Page], list[Page]]:
    """The main part, and the maps of options for which it has no room."""
    before = [first_page(briefing), differences(briefing), effects(briefing)]
    after = [*weak_assets(briefing), costs(briefing), traffic(briefing), *tides, certainty(briefing)]
    maps = option_maps(briefing)
    room = MOST_MAIN_PAGES - len(before) - len(after)
    return [*before, *maps[:room], *after], maps[room:]
