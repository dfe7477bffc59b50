"""``letter.json``: what a letter says, as the report leaves it beside its pictures."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError, model_validator

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, read_settings
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.core.text import without_controls

FORMAT = 1
MAX_PARTS = 200
MAX_CELLS = 10_000

Words = Annotated[str, AfterValidator(without_controls)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class LetterText(_Part):
    kind: Literal["heading", "subheading", "lead", "paragraph", "bullet", "closing"]
    text: Words


class LetterTable(_Part):
    kind: Literal["table"]
    caption: Words
    header: list[Words] = Field(min_length=1, max_length=63)  # Word's limit
    rows: list[list[Words]]
    text_columns: int = 1  # the others hold numbers
    bold_rows: list[int] = []

    @model_validator(mode="after")
    def _is_rectangular(self) -> Self:
        if any(len(row) != len(self.header) for row in self.rows):
            raise ValueError
        return self


class LetterPicture(_Part):
    kind: Literal["picture"]
    caption: Words
    file: str = Field(pattern=r"^\w+\.png$")  # beside the draft, so that it can name no other file


class LetterDraft(_Part):
    format: Literal[1]
    language: str = Field(pattern=r"^[a-z]+$")
    title: Words
    author: Words = ""
    date: Words = ""
    colour: str = Field(pattern=r"^#[0-9a-fA-F]{6}$")
    parts: list[Annotated[LetterText | LetterTable | LetterPicture, Field(discriminator="kind")]]


def read_draft(path: PathLike) -> LetterDraft:
    if Path(path).suffix.lower() != ".json":
        remedy = tr("Make the report in QGIS, and ask for the letter there. Its files then hold letter.json.")
        raise InputError(tr("A letter is set from the draft that a report writes."), remedy, path, code="not-a-letter")
    data = read_settings(path)
    if isinstance(version := data.get("format"), int) and version > FORMAT:
        cause = tr(
            "The file has format version {version}; this engine reads up to version {newest}.",
            version=version,
            newest=FORMAT,
        )
        raise InputError(cause, tr("Update IWLT Planner."), path, code="newer-format")
    try:
        draft = LetterDraft.model_validate(data)
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise damaged(path, tr('Its entry "{name}" is missing or wrong.', name=where)) from error
    cells = sum(len(part.header) * (len(part.rows) + 1) for part in draft.parts if isinstance(part, LetterTable))
    if len(draft.parts) > MAX_PARTS or cells > MAX_CELLS:
        cause = tr(
            "A letter may have up to {parts:,} paragraphs, tables and pictures, and {cells:,} cells in its tables.",
            parts=MAX_PARTS,
            cells=MAX_CELLS,
        )
        raise InputError(cause, tr("Make the report again, with fewer options."), path, code="too-large")
    return draft
