"""The first rows of a source, as the study will hold them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...catalogue.messages import tr
from ..tables import Table
from ..widgets import Box, note
from .fields import Spec, in_the_forms_words, label_of


class Preview(Box):
    def __init__(self) -> None:
        super().__init__()
        self.box.setContentsMargins(6, 6, 6, 6)
        self.verdict = note()
        self.table = Table()
        self.add(self.verdict, self.table)

    def tell(self, text: str) -> None:
        self.verdict.setText(text)
        self.table.fill([], [])

    def show_rows(self, facts: Mapping[str, Any], specs: list[Spec]) -> None:
        """``facts`` is a source of ``iwlt recipe``."""
        preview = facts["preview"]
        if preview["error"]:
            self.tell(in_the_forms_words(preview["error"], specs))
            return
        labels = {spec["name"]: label_of(spec) for spec in specs}
        kept = tr(
            "Rows that are read: {kept:,} of {rows:,}.", kept=preview["kept"], rows=facts["rows"] or preview["kept"]
        )
        self.verdict.setText(in_the_forms_words("\n".join([kept, *preview["notes"]]), specs))
        rows = [[cell or "" for cell in cells] for cells in preview["rows"]]
        self.table.fill([labels.get(name, name) for name in preview["fields"]], rows)
