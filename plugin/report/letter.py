"""The letter to the council: the report's main findings, as the draft that the engine sets in Word."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from itertools import zip_longest
from pathlib import Path

from ..catalogue.messages import language, tr
from .content import Heading, Map, Page, Strong, Table, Text
from .house_style import HouseStyle
from .words import long_date

DRAFT_FILE = "letter.json"
MAP_MM = (170, 92)
MAP_DPI = 200
_MOST_ROWS = 8

Part = dict[str, object]


def write_draft(
    title: str, style: HouseStyle, pages: Sequence[Page], folder: Path, print_map: Callable[[Map, Path], None]
) -> Path:
    first, *others = (page for page in pages if page.in_letter)
    parts = [_text("paragraph", tr("Dear members of the council,")), _text("lead", f"{first.title}.")]
    parts += [*_body(first), *_picture(first, folder / "letter_map_1.png", print_map)]
    for number, page in enumerate(others, start=2):
        parts += [_text("heading", page.section), _text("paragraph", f"{page.title}.")]
        parts += [*_body(page, "subheading"), *_picture(page, folder / f"letter_map_{number}.png", print_map)]
    parts.append(_text("closing", tr("The report that goes with this letter has all maps and figures.")))
    parts.append(_text("paragraph", "\n".join(filter(None, (tr("Yours faithfully,"), style.author)))))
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


def _text(kind: str, text: str) -> Part:
    return {"kind": kind, "text": text}


def _body(page: Page, heading: str = "heading") -> Iterator[Part]:
    """The page's texts with their headings, and the tables that have a caption."""
    for block, following in zip_longest(page.blocks, page.blocks[1:]):
        if isinstance(block, Heading) and isinstance(following, Text):
            yield _text(heading, block.text)
        elif isinstance(block, Text) and not block.small:
            yield _text("bullet" if block.bullet else "paragraph", block.text)
        elif isinstance(block, Table) and block.letter_caption:
            yield _table(block)


def _picture(page: Page, file: Path, print_map: Callable[[Map, Path], None]) -> Iterator[Part]:
    if page.map is not None and page.map.letter_caption:
        print_map(page.map, file)
        yield {"kind": "picture", "file": file.name, "caption": page.map.letter_caption}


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
        "bold_rows": [number for number, row in enumerate(rows) if isinstance(row, Strong)],
    }
