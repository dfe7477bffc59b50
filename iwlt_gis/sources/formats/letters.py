"""Showing the planner what a guessed encoding made of the text."""

import re
from pathlib import Path

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.sources.notes import Notes

_SAMPLE_LETTERS = 15  # to each side


def note_guessed_encoding(text: str, encoding: str, file: Path, layer: str, notes: Notes) -> None:
    """Unicode is known by its form. Any other encoding is a guess, which the planner can judge from one word."""
    special = re.search("[^\x00-\x7f]", text)
    if special is None or encoding.lower().startswith("utf"):
        return
    before = re.findall(r"\w*\Z", text[max(special.start() - _SAMPLE_LETTERS, 0) : special.start()])[0]
    after = re.findall(r".\w*", text[special.start() : special.end() + _SAMPLE_LETTERS])[0]
    remark = tr(
        'The encoding of {file} is guessed to be {encoding}, which gives "{word}". If that is wrong, give its '
        "encoding in a recipe, or save it as UTF-8.",
        file=file.name,
        encoding=encoding,
        word=before + after,
    )
    notes.remark(layer, "assumed", remark, code="guessed-encoding")
