"""A program written against a release keeps working. The plugin's tests hold Processing to the same list."""

import inspect
from dataclasses import fields

import iwlt_gis
from iwlt_gis.model.scenario import Scenario, VehicleSettings, VesselSettings
from iwlt_gis.model.scenario_keys import keys_of
from iwlt_gis.model.scenario_loading import preset_names
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.solvers.methods import METHODS
from iwlt_gis.study.schema import LAYERS
from scripts.reference import commands
from tests.promises.promised import promised, spelled_out


def members_of(thing):
    """A positional argument is promised at its position."""
    if thing is iwlt_gis.Result:
        return [field.name for field in fields(thing)]
    parameters = inspect.signature(thing).parameters.values() if inspect.isfunction(thing) else ()
    return [p.name if p.kind is p.KEYWORD_ONLY else f"{at}:{p.name}" for at, p in enumerate(parameters)]


def offered():
    for name, command in commands().items():
        yield "command", name, *(flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
    for name in iwlt_gis.__all__:
        yield "python", name, *members_of(getattr(iwlt_gis, name))
    yield "choice", "preset", *preset_names()
    yield "choice", "method", *METHODS
    yield "choice", "model", *MODELS
    for name, layer in LAYERS.items():
        yield "study", name, *(field.name for field in layer.fields)
    trucks = ("trucks.diesel.", "trucks.electric.")  # have the keys of a street vehicle
    yield "scenario", "keys", *(key.name for key in keys_of(Scenario()) if not key.name.startswith(trucks))
    yield "scenario", "vessel_class", *VesselSettings.model_fields
    yield "scenario", "street_vehicle", *VehicleSettings.model_fields


def test_no_promised_name_is_gone():
    assert sorted(promised(by_plugin=False) - spelled_out(offered())) == []


def test_every_public_name_is_on_the_list():
    assert sorted(spelled_out(offered()) - promised(by_plugin=False)) == []
