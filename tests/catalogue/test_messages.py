import ast
import json
import re
from pathlib import Path

import pytest

from iwlt_gis.catalogue import messages
from iwlt_gis.catalogue.messages import LOCALE_DIR, PLACEHOLDER, joined, restored, speaking, stored, tr, tr_plural
from scripts import translations

ROOT = Path(__file__).resolve().parents[2]
LANGUAGES = sorted(file.stem for file in LOCALE_DIR.glob("*.po"))


@pytest.fixture(scope="module", params=LANGUAGES)
def catalogue(request):
    return translations.updated(translations.read(request.param))


def forms(texts):
    return [texts] if isinstance(texts, str) else texts


def test_every_text_is_translated(catalogue):
    assert translations.untranslated(catalogue) == [], "run scripts/translations.py, and translate"


def test_a_translation_has_the_values_of_its_source(catalogue):
    def values(text):
        return set(PLACEHOLDER.findall(text)), text.count("\N{NO-BREAK SPACE}")

    pairs = [pair for one in catalogue if one.id for pair in zip(forms(one.id), forms(one.string), strict=False)]
    assert [its for source, its in pairs if its and values(its) != values(source)] == []


def test_every_brace_in_a_text_is_a_placeholder_that_can_be_filled(catalogue):
    texts = [text for one in catalogue for text in forms(one.id)]
    assert [text for text in texts if re.search(r"\{\w+[:!.\[]", PLACEHOLDER.sub("", text))] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_compiled_catalogue_is_that_of_the_source(language):
    assert (LOCALE_DIR / f"{language}.mo").read_bytes() == translations.compiled(translations.read(language))


def calls_of(*names):
    for file in [*ROOT.glob("iwlt_gis/**/*.py"), *ROOT.glob("plugin/**/*.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in names:
                yield f"{file.relative_to(ROOT)}:{node.lineno}", node


def test_errors_have_a_code_and_no_message_bypasses_the_catalogue():
    """The pseudo-language meets only the errors that a test provokes."""
    faults = []
    for where, call in calls_of("InputError", "CheckError", "EngineError", "warn", "progress"):
        if getattr(call.func, "id", "") in ("InputError", "CheckError") and "code" not in [
            k.arg for k in call.keywords
        ]:
            faults.append(f"{where} has no code")
        for text in call.args[:2]:
            parts = text.values if isinstance(text, ast.JoinedStr) else [text]
            if any(isinstance(part, ast.Constant) and re.search("[a-z]{3}", str(part.value)) for part in parts):
                faults.append(f"{where} is not translated")
    assert faults == []


def test_every_message_is_given_the_values_that_it_shows():
    faults = []
    for where, call in calls_of("tr", "tr_plural"):
        given = {keyword.arg for keyword in call.keywords} | ({"count"} if len(call.args) == 3 else set())
        texts = [one.value for one in call.args[:2] if isinstance(one, ast.Constant)]
        shown = {name for text in texts for name, _ in PLACEHOLDER.findall(text)}
        if isinstance(call.args[0], ast.JoinedStr) or (given and None not in given and shown - given):
            faults.append(where)
    assert faults == []


@pytest.mark.parametrize(("locale", "expected"), [("nl_BE.UTF-8", "a en b"), ("NL", "a en b"), ("../nl", "a and b")])
def test_the_variable_chooses_the_language(monkeypatch, locale, expected):
    monkeypatch.setenv("IWLT_LANGUAGE", locale)
    assert joined(["a", "b"]) == expected


def test_numbers_follow_the_language_and_a_planners_text_does_not():
    with speaking("nl"):
        assert tr("{a:,.1f} {b}", a=1234.5, b="1,5.{a}") == "1.234,5 1,5.{a}"


@pytest.mark.parametrize(("count", "expected"), [(0, "0 quays"), (1, "1 quay"), (1.5, "1.5 quays")])
def test_only_one_is_singular(count, expected):
    assert tr_plural("{count} quay", "{count} quays", count) == expected


def test_a_stored_message_is_read_in_the_readers_language():
    with speaking("nl"):
        kept = stored(tr("{x:.1f}: {names}", x=2.5, names=joined(["a", "b"])))
    assert restored(kept) == "2.5: a and b"


@pytest.mark.parametrize("text", ["{x.__class__}", "{x:999999999}", "{x!r}"])
def test_a_stored_message_can_only_show_its_values(text):
    assert restored(json.dumps({"forms": [text], "values": {"x": 1}})) == text


def test_the_pseudo_language_marks_what_was_translated():
    with speaking(messages.PSEUDO_LANGUAGE):
        assert joined(["a", "b"]) == "⟦a and b⟧"
