"""One thing that is wrong or unknown in a study."""

from dataclasses import dataclass
from typing import Literal

import shapely

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")


@dataclass(frozen=True, slots=True)
class Finding:
    """An error stops a run or keeps a place out of it; a warning may make answers wrong; a note is worth knowing."""

    severity: Severity
    kind: str
    layer: str
    id: str | None
    message: str
    geometry: shapely.Geometry | None = None
    finer_code: str = ""  # where one kind has several causes
    is_harmless: bool = False  # a warning that no answer depends on, as the study stands

    @property
    def code(self) -> str:
        """The same in every language."""
        return (self.finer_code or self.kind).replace("_", "-")

    @property
    def changes_answer(self) -> bool:
        return self.severity != "note" and not self.is_harmless
