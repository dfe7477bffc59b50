"""The letter to the council: the report's main findings, as the draft that the engine sets in Word."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import zip_longest
from pathlib import Path

from ..catalogue.messages import language, tr
from .content import Heading, Map, Page, Table, Text
from .house_style import HouseStyle
from .words import long_date

DRAFT_FILE = "letter.json"
MAP_MM = (166, 100)
MAP_DPI = 200
_MOST_ROWS = 8

Part = dict[str, object]


def write_draft(
    title: str, style: HouseStyle, pages: Sequence[Page], folder: Path, print_map: Callable[[Map, Path], None]
) -> Path:
    parts: list[Part] = []
    for number, page in enumerate(page for page in pages if page.in_letter):
        # The first page's section is the report's title, which the letter has already.
        parts.append({"kind": "heading", "text": page.section if number else tr("In short")})
        parts.append({"kind": "paragraph", "text": f"{page.title}."})
        parts += _body(page)
        if page.map is not None and page.map.letter_caption:
            picture = folder / f"letter_map_{number + 1}.png"
            print_map(page.map, picture)
            parts.append({"kind": "picture", "file": picture.name, "caption": page.map.letter_caption})
    parts.append({"kind": "paragraph", "text": tr("The report that goes with this letter has all maps and figures.")})
    draft = {
        "format": 1,
        "language": language(),
        "title": title,
        "author": style.author,
        "date": long_date(date.today()),
        "colour": style.colour,
        "parts": parts,
    }
    file = folder / DRAFT_FILE
    file.write_text(json.dumps(draft, indent=1), encoding="utf-8")
    return file


def _body(page: Page) -> Iterator[Part]:
    """The page's texts with their headings, and the tables that have a caption."""
    for block, following in zip_longest(page.blocks, page.blocks[1:]):
        if isinstance(block, Heading) and isinstance(following, Text):
            yield {"kind": "subheading", "text": block.text}
        elif isinstance(block, Text) and not block.small:
            yield {"kind": "bullet" if block.bullet else "paragraph", "text": block.text}
        elif isinstance(block, Table) and block.letter_caption:
            yield _table(block)


def _table(table: Table) -> Part:
    rows = table.rows[:_MOST_ROWS] if table.may_cut else table.rows
    caption = table.letter_caption
    if len(rows) < len(table.rows):
        caption = tr("{caption} (the first {shown} of {all})", caption=caption, shown=len(rows), all=len(table.rows))
    return {
        "kind": "table",
        "caption": caption,
        "header": table.header,
        "rows": rows,
        "text_columns": table.text_columns,
    }
