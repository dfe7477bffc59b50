"""Translations, read straight from Qt Linguist's files in ``i18n``, so that no compiled file is shipped."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QXmlStreamReader


def tr(text: str) -> str:
    """The text in the language of QGIS, or in English if there is no translation."""
    return catalogue(_language()).get(text) or text


@cache
def _language() -> str:
    return QgsApplication.locale()[:2]


@cache
def catalogue(language: str) -> dict[str, str]:
    file = Path(__file__).parent / "i18n" / f"{language}.ts"
    if not file.is_file():
        return {}
    reader = QXmlStreamReader(file.read_text(encoding="utf-8"))
    source = ""
    translations = {}
    while not reader.atEnd():
        reader.readNext()
        if reader.isStartElement() and reader.name() == "source":
            source = reader.readElementText()
        elif reader.isStartElement() and reader.name() == "translation":
            translations[source] = reader.readElementText()
    return translations
