"""The catalogue of commands and the functions say the same."""

import inspect

import pytest

import iwlt_gis
from iwlt_gis.catalogue import choices
from iwlt_gis.catalogue.commands import COMMANDS
from iwlt_gis.catalogue.messages import speaking
from iwlt_gis.catalogue.remedies import INTERFACE_VARIABLE, QGIS, command_name, option_name
from iwlt_gis.model.scenario_loading import preset_names
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.solvers.methods import METHODS


@pytest.mark.parametrize("command", COMMANDS.values(), ids=COMMANDS)
def test_options_and_defaults_are_the_functions(command):
    parameters = inspect.signature(getattr(iwlt_gis, command.name)).parameters.values()
    described = {
        option.name: inspect.Parameter.empty if option.required else option.default for option in command.options
    }
    assert described == {parameter.name: parameter.default for parameter in parameters}


def test_every_function_is_a_command():
    functions = {name for name in iwlt_gis.__all__ if inspect.isfunction(getattr(iwlt_gis, name))}
    assert functions - {"listening", "to_networkx"} == set(COMMANDS)


def test_choices_are_those_of_the_engine():
    assert list(choices.METHODS) == list(METHODS)
    assert list(choices.SITING_MODELS) == list(MODELS)
    assert set(choices.PRESETS) == set(preset_names())


def test_a_remedy_names_the_flag_in_a_terminal():
    assert (command_name("inspect"), option_name("plan", "overrides")) == ("`iwlt inspect`", "--set")


def test_a_remedy_names_the_label_in_qgis(monkeypatch):
    monkeypatch.setenv(INTERFACE_VARIABLE, QGIS)
    assert (command_name("inspect"), option_name("plan", "seconds")) == ("“Check the data”", "“Time limit (s)”")
    with speaking("nl"):
        assert option_name("plan", "method") == "“Methode”"
