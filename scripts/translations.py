"""Bring the catalogues up to date with the source, and compile them: ``scripts/translations.py [LANGUAGE…]``.

Name a language, such as ``it``, to start its file. Any gettext editor, such as Poedit, edits it.
"""

import csv
import io
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from iwlt_gis.catalogue.messages import LOCALE_DIR
from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.model.scenario_keys import schema_texts

ROOT = Path(__file__).resolve().parent.parent
KEYWORDS: dict[str, tuple[int, ...] | None] = {"tr": (1,), "mark": (1,), "tr_plural": (1, 2)}
SCENARIO_FILE = "iwlt_gis/model/scenario_keys.py"
UNDATED = datetime(2026, 1, 1, tzinfo=UTC)  # so that the same texts give the same file

Text = str | tuple[str, ...]  # one text, or the singular and the plural


def source_texts() -> Iterator[tuple[Text, str]]:
    """Each marked text in the code, with its file."""
    for file in sorted([*ROOT.glob("iwlt_gis/**/*.py"), *ROOT.glob("plugin/**/*.py")]):
        for _, text, _, _ in extract_from_file("python", file, KEYWORDS):
            yield text, file.relative_to(ROOT).as_posix()


def fleet_texts() -> Iterator[tuple[Text, str]]:
    """Where the default fleet's figures come from."""
    for name in ("vessel_classes.csv", "street_vehicles.csv"):
        for row in csv.DictReader((DATA_DIR / name).read_text(encoding="utf-8").splitlines()):
            yield row["source"], f"data/{name}"


def all_texts() -> list[tuple[Text, str]]:
    return [*source_texts(), *fleet_texts(), *((text, SCENARIO_FILE) for text in schema_texts())]


def read(language: str) -> Catalog:
    file = LOCALE_DIR / f"{language}.po"
    if file.exists():
        return read_po(io.BytesIO(file.read_bytes()))
    return Catalog(
        language,
        header_comment=f"# IWLT Planner in {language}.",
        project="IWLT Planner",
        version="",
        msgid_bugs_address=" ",
        last_translator=" ",
        language_team=" ",
        creation_date=UNDATED,
        revision_date=UNDATED,
        fuzzy=False,
    )


def updated(catalogue: Catalog) -> Catalog:
    template = Catalog(creation_date=UNDATED)
    for text, file in all_texts():
        template.add(text, locations=[(file, 0)])
    catalogue.update(template, no_fuzzy_matching=True)
    for message in catalogue:
        message.flags.discard("python-format")  # Babel takes "5% of" for a placeholder
    return catalogue


def compiled(catalogue: Catalog) -> bytes:
    buffer = io.BytesIO()
    write_mo(buffer, catalogue)
    return buffer.getvalue()


def untranslated(catalogue: Catalog) -> list[str]:
    return [str(one.id) for one in catalogue if one.id and not (all(one.string or [""]) and not one.fuzzy)]


def write(language: str, catalogue: Catalog) -> None:
    with (LOCALE_DIR / f"{language}.po").open("wb") as file:
        write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False, sort_by_file=True)
    (LOCALE_DIR / f"{language}.mo").write_bytes(compiled(read(language)))


if __name__ == "__main__":
    for code in sorted({*(path.stem for path in LOCALE_DIR.glob("*.po")), *sys.argv[1:]}):
        write(code, updated(read(code)))
        print(f"{code}.po: {len(untranslated(read(code)))} texts are not translated")
