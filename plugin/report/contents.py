"""Which pages a report has: a main part of at most ten, and an annex."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from qgis.core import QgsVectorLayer

from ..catalogue.messages import tr
from .advice import advice_pages
from .advice.briefing import Briefing
from .advice.certainty import PROPOSAL_FILE, assumed
from .appraisal import Appraisal
from .content import Page
from .house_style import HouseStyle
from .layout.map_layers import MapLayers
from .pages import annex_pages, main_pages, pages_of_an_option, reach_pages
from .pages.assumptions import SCENARIO_FILE, assumptions
from .pages.quay_sheets import quay_sheets
from .pages.story import Story
from .pages.tides import tides_and_turning
from .results import Results


@dataclass(frozen=True)
class Contents:
    title: str
    main: list[Page]
    annex: list[Page]
    sheets: tuple[Page, QgsVectorLayer] | None  # the page that the atlas fills, and its quays


def contents_of_plan(results: Results, style: HouseStyle, layers: MapLayers, folder: Path, width_mm: float) -> Contents:
    story = Story(results, style, layers)
    _save(results.scenario, folder / SCENARIO_FILE)
    annex = [*reach_pages(story), *annex_pages(story, width_mm), *assumptions(story)]
    return Contents(story.title, main_pages(story), annex, quay_sheets(story, folder) if results.quays else None)


def contents_of_appraisal(
    appraisal: Appraisal, day: Results | None, style: HouseStyle, layers: MapLayers, folder: Path, width_mm: float
) -> Contents:
    """``day`` is the plan that the annex shows in detail."""
    briefing = Briefing(appraisal, style, layers)
    _save(appraisal.file.meta["proposal"], folder / PROPOSAL_FILE)
    if day is None:
        main, more_maps = advice_pages(briefing, [])
        return Contents(briefing.title, main, [*more_maps, assumed(briefing)], None)
    story = Story(day, style, layers)
    _save(day.scenario, folder / SCENARIO_FILE)
    on_that_day = partial(appraisal.on_day_of, day.plan)
    tides = [
        replace(page, section=tr("{section}, for {option}", section=page.section, option=appraisal.label_of(day.plan)))
        for page in tides_and_turning(story)
    ]
    main, more_maps = advice_pages(briefing, tides)
    of_the_day = [*pages_of_an_option(story), *annex_pages(story, width_mm), *assumptions(story)]
    details = [replace(page, section=on_that_day(page.section)) for page in of_the_day]
    sheets = quay_sheets(story, folder, on_that_day) if day.quays else None
    return Contents(briefing.title, main, [*more_maps, assumed(briefing), *reach_pages(story), *details], sheets)


def _save(settings: object, file: Path) -> None:
    file.write_text(json.dumps(settings, indent=2, ensure_ascii=False), encoding="utf-8")
