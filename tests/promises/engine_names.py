"""What the engine offers to a program."""

import inspect
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import iwlt_gis
from iwlt_gis.model.scenario import Scenario, VehicleSettings, VesselSettings
from iwlt_gis.model.scenario_keys import keys_of
from iwlt_gis.model.scenario_loading import preset_names
from iwlt_gis.planning.siting import MODELS
from iwlt_gis.solvers.methods import METHODS
from iwlt_gis.study.schema import LAYERS
from scripts.reference import commands
from tests.promises.promised import in_order, with_default

PACKAGE = Path(iwlt_gis.__file__).parent


def parameters_of(thing):
    return inspect.signature(thing).parameters.values() if inspect.isfunction(thing) else ()


def members_of(thing):
    """A positional argument is promised at its position."""
    if thing is iwlt_gis.Result:
        return [field.name for field in fields(thing)]
    return [p.name if p.kind is p.KEYWORD_ONLY else f"{at}:{p.name}" for at, p in enumerate(parameters_of(thing))]


def exported():
    """All that an ``__all__`` names."""
    for file in sorted(PACKAGE.rglob("*.py")):
        if "\n__all__ = " in file.read_text(encoding="utf-8"):
            parts = [part for part in file.relative_to(PACKAGE).with_suffix("").parts if part != "__init__"]
            module = import_module(".".join(["iwlt_gis", *parts]))
            yield from ((".".join([*parts, name]), getattr(module, name)) for name in module.__all__)


def offered():
    for name, command in commands().items():
        yield "command", name, *(flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
        yield "flag-defaults", name, *(with_default(p.opts[0], p.default) for p in command.params if not p.required)
    for name, thing in exported():
        yield "python", name, *members_of(thing)
        if optional := [p for p in parameters_of(thing) if p.default is not p.empty]:
            yield "python-defaults", name, *(with_default(p.name, p.default) for p in optional)
    yield "choice", "preset", *preset_names()
    yield "choice", "method", *in_order(METHODS)
    yield "choice", "model", *in_order(MODELS)
    for name, layer in LAYERS.items():
        yield "study", name, *(field.name for field in layer.fields)
    trucks = ("trucks.diesel.", "trucks.electric.")  # have the keys of a street vehicle
    keys = [key for key in keys_of(Scenario()) if not key.name.startswith(trucks)]
    yield "scenario", "keys", *(with_default(key.name, key.value) for key in keys)
    for name, settings in (("vessel_class", VesselSettings), ("street_vehicle", VehicleSettings)):
        own = settings.model_fields.items()
        yield "scenario", name, *(key if one.is_required() else with_default(key, one.default) for key, one in own)
