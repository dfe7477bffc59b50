"""The report's language, which need not be that of QGIS."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from math import floor, log10
from pathlib import Path

from qgis.PyQt.QtCore import QDate, QLocale, Qt

NOTHING = "–"
_BEFORE_A_UNIT = re.compile(r"(?<=\}) (?=(m|km|t|h|kWh)\b)")


class Words:
    """Call it with English text and its values: ``say("{n} vessels", n=3)``."""

    def __init__(self, language: str) -> None:
        self.locale = QLocale({"en": "en_GB"}.get(language, language))
        file = Path(__file__).with_name(f"{language}.json")
        self._phrases = json.loads(file.read_text(encoding="utf-8")) if language != "en" else {}

    def __call__(self, text: str, **values: object) -> str:
        written = {key: self.number(one) if isinstance(one, (int, float)) else one for key, one in values.items()}
        return _BEFORE_A_UNIT.sub("\N{NO-BREAK SPACE}", self.phrase(text)).format(**written)

    def phrase(self, text: str) -> str:
        """The translation of text that may hold braces of its own."""
        return str(self._phrases.get(text, text))

    def count(self, number: float, one: str, many: str) -> str:
        return f"{self.number(number)} {self.phrase(one if number == 1 else many)}"

    def number(self, value: float | None, decimals: int | None = None) -> str:
        """Without ``decimals``: three significant digits or all whole ones, and no trailing zeros."""
        if value is None:
            return NOTHING
        if decimals is None:
            decimals = min(max(2 - floor(log10(abs(value))), 0), 3) if value else 0
            while decimals and round(value, decimals) == round(value, decimals - 1):
                decimals -= 1
        text = self.locale.toString(float(round(value, decimals)) + 0.0, "f", decimals)
        return str(text).replace("-", "−")

    def percent(self, share: float | None) -> str:
        """Never rounded to all or to none."""
        if share is None:
            return NOTHING
        if 0 < share < 0.01 or 0.99 < share < 1:
            return self.number(min(max(100 * share, 0.1), 99.9), 1) + "%"
        return self.number(100 * share, 0) + "%"

    def change(self, before: float, after: float) -> str:
        if not before or after == before:
            return NOTHING if after != before else "0%"
        return ("+" if after > before else "−") + self.percent(abs(after / before - 1))

    def date(self, iso: object) -> str:
        day = QDate.fromString(str(iso)[:10], Qt.DateFormat.ISODate)
        return str(self.locale.toString(day, "d MMMM yyyy")) if day.isValid() else str(iso)

    def listing(self, items: Sequence[str]) -> str:
        if len(items) < 2:
            return "".join(items)
        return self("{first} and {last}", first=", ".join(items[:-1]), last=items[-1])


def unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def clock(minutes: float) -> str:
    return "{:02d}:{:02d}".format(*divmod(round(minutes) % 1440, 60))
