"""Wording that many pages share. The report's language is set round them with ``speaking``."""

from __future__ import annotations

from qgis.PyQt.QtCore import QDate, QLocale, Qt

from ..cartography.result_file import Row
from ..catalogue.fleet_names import fleet_name
from ..catalogue.messages import SOURCE_LANGUAGE, language, restored, tr_plural
from ..catalogue.quantities import NO_BREAK, NOTHING
from ..catalogue.quantities import clock as clock  # the timeline panel takes it from here


def told(row: Row, field: str) -> str:
    """A text that the engine stored, in the report's language where its file allows."""
    return restored(row.get(f"{field}_message") or "") or str(row.get(field) or "")


def reason_in_words(row: Row) -> str:
    """Release 0.1 kept its reasons in English alone, and those stay out of a report in another language."""
    return told(row, "reason") if row.get("reason_message") or language() == SOURCE_LANGUAGE else ""


def classes_in_words(listed: str | None) -> str:
    return ", ".join(map(fleet_name, listed.split(", "))) if listed else NOTHING


def long_date(iso: object) -> str:
    day = QDate.fromString(str(iso)[:10], Qt.DateFormat.ISODate)
    locale = QLocale("en_GB" if language() == SOURCE_LANGUAGE else language())
    return locale.toString(day, "d MMMM yyyy") if day.isValid() else str(iso)


def unbroken(text: str) -> str:
    return text.replace(" ", NO_BREAK)


def n_vessels(count: float) -> str:
    return tr_plural("{count} vessel", "{count} vessels", count)


def n_quays(count: float) -> str:
    return tr_plural("{count} quay", "{count} quays", count)


def n_workers(count: float) -> str:
    return tr_plural("{count} worker", "{count} workers", count)


def n_calls(count: float) -> str:
    return tr_plural("{count} call", "{count} calls", count)


def n_businesses(count: float) -> str:
    return tr_plural("{count:,g} business", "{count:,g} businesses", count)
