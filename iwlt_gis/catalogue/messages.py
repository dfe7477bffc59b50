"""All that the product says, in the planner's language. Each language is a gettext catalogue in ``locale``."""

from __future__ import annotations

import gettext
import json
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, reduce
from numbers import Integral, Real
from pathlib import Path
from typing import Any

LOCALE_DIR = Path(__file__).with_name("locale")
LANGUAGE_VARIABLE = "IWLT_LANGUAGE"
SOURCE_LANGUAGE = "en"
RELEASED_LANGUAGES = (SOURCE_LANGUAGE, "nl")  # they keep their places: a Processing model stores a choice's position
PSEUDO_LANGUAGE = "pseudo"  # brackets every message, so that untranslated text stands out

# Narrower than str.format, since a stored message may come from someone else's file.
PLACEHOLDER = re.compile(r"\{(\w+)(?::(\+?,?(?:\.\d{1,2})?[dfg%]?))?\}")

_spoken: ContextVar[str | None] = ContextVar("language", default=None)
_fallback = SOURCE_LANGUAGE


class Message(str):
    """Translated text that remembers its English source, so that a file can be read in another language."""

    forms: tuple[str, ...]  # one text, or the singular and the plural
    values: Mapping[str, object]


def tr(text: str, /, **values: object) -> Message:
    """Translate a whole sentence and fill it in: ``tr("{name} lies {away_m:.0f} m away.", name=…, away_m=…)``."""
    return _message(_catalogue(language()).gettext(text) if text else "", (text,), values)


def tr_plural(one: str, many: str, count: float, /, **values: object) -> Message:
    """Like ``tr``, in the form that ``count`` needs. The texts may show it as ``{count}``."""
    whole = int(count) if float(count).is_integer() else 2  # a fraction takes the plural
    return _message(_catalogue(language()).ngettext(one, many, whole), (one, many), {"count": count, **values})


def mark(text: str) -> str:
    """Put a constant's text in the catalogue. ``tr`` translates it where it is shown."""
    return text


def number(value: float, spec: str = ",g") -> str:
    """A number with the language's decimal mark and thousands mark."""
    sample = _catalogue(language()).gettext(mark("1,234.5"))
    return format(value, spec).translate({ord(","): sample[1], ord("."): sample[-2]})


def joined(items: Sequence[str]) -> str:
    """``a, b and c``"""
    if len(items) < 2:
        return "".join(items)
    return tr("{first} and {last}", first=", ".join(items[:-1]), last=items[-1])


def paragraph(sentences: Iterable[str]) -> str:
    """Unlike ``" ".join``, this leaves each sentence a message."""
    said = [sentence for sentence in sentences if sentence]
    return reduce(lambda first, second: tr("{first} {second}", first=first, second=second), said or [""])


def stored(text: str) -> str:
    """A message as JSON, for a file whose reader may speak another language."""
    return json.dumps(_as_data(text), ensure_ascii=False)


def restored(data: str) -> str:
    """What ``stored`` kept, in the present language. Any other text is returned as it is."""
    try:
        return str(_from_data(json.loads(data)))
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return data


def languages() -> list[str]:
    others = {file.stem for file in LOCALE_DIR.glob("*.mo")} - set(RELEASED_LANGUAGES)
    return [*RELEASED_LANGUAGES, *sorted(others)]


def language() -> str:
    """That of ``speaking``, or else of ``IWLT_LANGUAGE``, or else of the host. English if we lack it."""
    return _nearest(_spoken.get() or os.environ.get(LANGUAGE_VARIABLE) or _fallback)


def follow_host_language(locale: str) -> None:
    """The plugin speaks the language of QGIS."""
    global _fallback
    _fallback = locale


@contextmanager
def speaking(locale: str) -> Iterator[None]:
    """Give the messages made inside another language, as a report may have."""
    token = _spoken.set(locale)
    try:
        yield
    finally:
        _spoken.reset(token)


@cache
def _nearest(locale: str) -> str:
    """``nl_BE.UTF-8`` and ``NL`` are both ``nl``."""
    code = re.split(r"[_.@-]", locale.strip().lower())[0]
    return code if code in (*languages(), PSEUDO_LANGUAGE) else SOURCE_LANGUAGE


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    if code in (SOURCE_LANGUAGE, PSEUDO_LANGUAGE):
        return gettext.NullTranslations()
    with (LOCALE_DIR / f"{code}.mo").open("rb") as file:
        return gettext.GNUTranslations(file)


def _message(template: str, forms: tuple[str, ...], values: Mapping[str, object]) -> Message:
    """With no values the placeholders stay, for a script or a layout to fill."""
    text = PLACEHOLDER.sub(lambda found: _written(values[found[1]], found[2]), template) if values else template
    message = Message(f"⟦{text}⟧" if text and language() == PSEUDO_LANGUAGE else text)
    message.forms = forms
    message.values = values
    return message


def _written(value: object, spec: str | None) -> str:
    if isinstance(value, Integral):
        return number(int(value), spec or "")
    if isinstance(value, Real):
        return number(float(value), spec or ".12g")
    return str(value)


def _as_data(value: object) -> object:
    if isinstance(value, Message):
        return {"forms": value.forms, "values": {name: _as_data(one) for name, one in value.values.items()}}
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) else str(value)


def _from_data(data: Any) -> object:
    if not isinstance(data, dict):
        return data
    values: dict[str, Any] = {name: _from_data(one) for name, one in data["values"].items()}
    if len(data["forms"]) == 1:
        return tr(data["forms"][0], **values)
    one, many = data["forms"]
    return tr_plural(one, many, values.pop("count"), **values)
