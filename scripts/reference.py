"""Write the reference pages of the manual from the program itself. A test fails when they are out of date."""

import inspect
from pathlib import Path
from typing import Any

import typer.main

import iwlt_gis
from iwlt_gis.cli.app import app
from iwlt_gis.model.scenario import Scenario, VehicleSettings, VesselSettings
from iwlt_gis.model.scenario_keys import keys_of

FOLDER = Path(__file__).resolve().parent.parent / "docs" / "reference"

COMMANDS_INTRO = """\
# Commands

`iwlt` and `python -m iwlt_gis` are the same program. In QGIS each command is the Processing algorithm `iwlt:<command>`,
whose parameters are the options in capitals.

With `--json` a command prints one JSON object a line, whose `event` is `progress`, `warning`, `result` or `error`.
If the variable `IWLT_STOP_FILE` names a file, creating that file stops a method and keeps its best plan.

| Exit status | Meaning |
|---|---|
| 0 | Done. A plan that leaves customers unserved is a result too. |
| 1 | A bug in IWLT Planner. |
| 2 | Bad input. |
| 3 | A failed `check`. |
| 130 | Cancelled. |
"""

PYTHON_INTRO = """\
# Python

Each command is a function of `iwlt_gis`. It returns a `Result` with the `output` path, a `summary` in words and the
`figures` as plain data. Bad input raises `InputError`, and a failed check `CheckError`; both are an `IwltError`, with
`cause`, `remedy`, `source` and `features`. Warnings are of the class `IwltWarning`, unless you are `listening`.

```python
import iwlt_gis

result = iwlt_gis.plan("town.gpkg", "plan.gpkg", preset="waste", overrides={"satellites.count": 4}, seconds=2)
print(result.figures["kpis"]["vessels"])
```
"""


def commands() -> dict[str, Any]:
    return dict(getattr(typer.main.get_command(app), "commands", {}))


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


def _option_row(option: Any) -> str:
    flags = [*option.opts, *option.secondary_opts] if option.opts[0].startswith("-") else [option.name.upper()]
    names = ", ".join(f"`{flag}`" for flag in flags)
    default = "required" if option.required else "" if option.default in (None, False, ()) else f"`{option.default}`"
    return f"| {names} | {default} | {_cell(getattr(option, 'help', None) or '')} |"


def commands_page() -> str:
    sections = [
        f"## iwlt {name}\n\n{inspect.cleandoc(command.help)}\n\n| Option | Default | Meaning |\n|---|---|---|\n"
        + "".join(f"{_option_row(option)}\n" for option in command.params if "--json" not in option.opts)
        for name, command in commands().items()
    ]
    return "\n".join([COMMANDS_INTRO, *sections])


def _call(name: str) -> str:
    signature = inspect.signature(getattr(iwlt_gis, name))
    bare = [parameter.replace(annotation=parameter.empty) for parameter in signature.parameters.values()]
    return f"{name}{signature.replace(parameters=bare, return_annotation=signature.empty)}"


def python_page() -> str:
    sections = [
        f"## {name}\n\n`{_call(name)}`\n\n```text\n{inspect.getdoc(getattr(iwlt_gis, name))}\n```\n"
        for name in [*commands(), "to_networkx", "listening"]
    ]
    return "\n".join([PYTHON_INTRO, *sections])


def _fleet_table(settings: type[VesselSettings] | type[VehicleSettings]) -> str:
    rows = [
        f"| `{name}` | {'required' if field.is_required() else f'`{field.default!r}`'} | {field.description} |\n"
        for name, field in settings.model_fields.items()
    ]
    return "| Key | Default | Meaning |\n|---|---|---|\n" + "".join(rows)


def scenario_page() -> str:
    rows = [
        f"| `{key.name}` | `{key.value}` | {_cell(key.meaning)} |\n"
        for key in keys_of(Scenario())
        if not key.name.startswith(("trucks.diesel.", "trucks.electric."))
    ]
    return (
        '# Scenario keys\n\nNo limit is written `"unlimited"`. '
        "[Scenarios and plans](../scenarios.md) shows how to set a key.\n\n"
        f"| Key | Default | Meaning |\n|---|---|---|\n{''.join(rows)}\n"
        f"## A vessel class\n\nUnder `vessel_classes.NAME`.\n\n{_fleet_table(VesselSettings)}\n"
        "## A street vehicle\n\nUnder `street_vehicles.NAME`, `trucks.diesel` and `trucks.electric`. "
        f"The trucks' own defaults are in `data/trucks.toml`.\n\n{_fleet_table(VehicleSettings)}"
    )


def pages() -> dict[Path, str]:
    written = {"commands.md": commands_page(), "python.md": python_page(), "scenario.md": scenario_page()}
    return {FOLDER / name: text for name, text in written.items()}


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
