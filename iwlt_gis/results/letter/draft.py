"""``letter.json``: what a letter says, as the report leaves it beside its pictures."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.errors import InputError
from iwlt_gis.core.files import PathLike, read_settings
from iwlt_gis.core.geopackage import damaged
from iwlt_gis.core.text import without_controls

FORMAT = 1

Words = Annotated[str, AfterValidator(without_controls)]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class LetterText(_Part):
    kind: Literal["heading", "subheading", "paragraph", "bullet"]
    text: Words


class LetterTable(_Part):
    kind: Literal["table"]
    caption: Words
    header: list[Words] = Field(min_length=1, max_length=63)  # Word's limit
    rows: list[list[Words]]
    text_columns: int = 1  # the others hold numbers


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
        return LetterDraft.model_validate(data)
    except ValidationError as error:
        where = ".".join(map(str, error.errors()[0]["loc"]))
        raise damaged(path, tr('Its entry "{name}" is missing or wrong.', name=where)) from error
