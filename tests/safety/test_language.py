"""Under the pseudo-language every translated text is in brackets. What is left must be the planner's own words."""

import re
import tomllib
from pathlib import Path

import pytest

import iwlt_gis
from iwlt_gis.catalogue.commands import COMMANDS
from iwlt_gis.catalogue.messages import LANGUAGE_VARIABLE, PSEUDO_LANGUAGE
from iwlt_gis.cli.commands import help_for
from iwlt_gis.study.schema import LAYERS
from iwlt_gis.study.study import read_study
from tests.safety.every_command import CALLS

INNERMOST = re.compile("⟦[^⟦⟧]*⟧")
WORD = re.compile(r"[^\W\d]{3,}")


@pytest.fixture(autouse=True)
def pseudo_language(monkeypatch):
    monkeypatch.setenv(LANGUAGE_VARIABLE, PSEUDO_LANGUAGE)


@pytest.fixture(scope="module")
def own_words(inputs):
    """The names of files and layers, and of what is in them."""
    study = read_study(inputs / "town.gpkg")
    names = [*LAYERS, *(file.name for file in inputs.iterdir())]
    names += tomllib.loads((inputs / "proposal.toml").read_text())["options"]
    names += [str(name) for layer in LAYERS for name in study[layer].get("name", ())]
    return set(WORD.findall(" ".join(names)))


def untranslated(text):
    while INNERMOST.search(text):
        text = INNERMOST.sub(" ", text)
    return set(WORD.findall(text))


def test_a_word_outside_the_brackets_is_found():
    assert untranslated("⟦Served ⟦3 orders⟧⟧ and more, 12 km") == {"and", "more"}


@pytest.mark.parametrize("call", CALLS, ids=str)
def test_all_that_a_command_says_is_translated(call, own_words):
    said = []
    with iwlt_gis.listening(lambda event: said.append(event.get("message", ""))):
        said.append(call.run().summary)
    assert "⟦" in "".join(said)
    assert [line for text in said for line in text.splitlines() if untranslated(line) - own_words] == []


@pytest.mark.parametrize("call", [call for call in CALLS if call.files], ids=str)
def test_so_is_its_error(call, own_words):
    Path(call.files[0]).unlink()
    with pytest.raises(iwlt_gis.InputError) as refusal:
        call.run()
    assert refusal.value.code and untranslated(str(refusal.value)) <= own_words


def test_so_is_the_help():
    options = [option for command in COMMANDS.values() for option in command.options]
    assert [option.name for option in options if untranslated(help_for(option))] == []
