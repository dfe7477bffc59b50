"""Every command with small inputs, for the tests that hold for all of them. Names are relative to the desk."""

import sqlite3
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import iwlt_gis

QUICK = {"method": "greedy", "iterations": 2, "workers": 1}
STUDY = {"study": "town.gpkg", "scenario": "scenario.toml"}
ONE_QUAY = {"satellites.use": ["Q1"], "depots.use": ["D1"]}
PLAN = {"plan": "plan.gpkg"}


@dataclass(frozen=True)
class Call:
    command: str
    output: str | None
    inputs: dict
    options: dict = field(default_factory=dict)

    def __str__(self):
        return f"{self.command}{Path(self.output or '').suffix}"

    @property
    def files(self):
        return [name for given in self.inputs.values() for name in ([given] if isinstance(given, str) else given)]

    def run(self, output=None):
        written = {"folder" if self.command == "sample" else "output": output or self.output} if self.output else {}
        return getattr(iwlt_gis, self.command)(**self.inputs, **self.options, **written)


CALLS = [
    Call("sample", "out/town", {}),
    Call("recipe", "out/x.toml", {"files": ["quays.geojson"]}),
    Call("build", "out/x.gpkg", {"recipe": "recipe.toml"}),
    Call("inspect", "out/x.csv", {"study": "town.gpkg"}),
    Call("demand", "out/x.gpkg", {"study": "town.gpkg", "survey": "survey.csv"}),
    Call("reach", "out/x.gpkg", STUDY, {"classes": ["large"]}),
    Call("matrix", "out/x.xlsx", STUDY, {"classes": ["large"]}),
    Call("graph", "out/x.graphml", STUDY, {"network": "large"}),
    Call("suggest", "out/x.gpkg", STUDY, {"vessel_class": "large"}),
    Call("site", "out/x.gpkg", STUDY),
    Call("scenario", "out/x.json", STUDY),
    Call("plan", "out/x.gpkg", STUDY, QUICK),
    Call("check", None, PLAN),
    Call("solve", "out/x.json", {"instance": "instance.json"}, {**QUICK, "method": "milp"}),
    Call("compare", "out/x.gpkg", {"plans": ["plan.gpkg", "other.gpkg"]}),
    Call("appraise", "out/x.gpkg", {"study": "town.gpkg", "proposal": "proposal.toml"}, QUICK),
    Call("design", "out/x.gpkg", STUDY, {"overrides": ONE_QUAY, "days": 1, "iterations": 2, "workers": 1}),
    Call("sweep", "out/x.gpkg", {"study": "town.gpkg", "sweep": "sweep.toml"}, QUICK),
    Call("stress", "out/x.gpkg", PLAN, {"runs": 2}),
    Call("export", "out/x.html", PLAN),
    Call("export", "out/x.png", PLAN),
    Call("export", "out/x.docx", {"plan": "letter.json"}),
    Call("export", "out/x.xlsx", {**PLAN, "include": ["reach.gpkg"]}),
]


def calls(*names):
    return [call for call in CALLS if str(call) in names]


def contents(folder="."):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def edit(file, script, *values):
    """As someone with a database tool would. The triggers of the spatial index need GDAL's functions."""
    with closing(sqlite3.connect(file)) as database, database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall()
        database.executescript("".join(["BEGIN;", *(f'DROP TRIGGER "{name}";' for (name,) in triggers), "COMMIT;"]))
        database.execute(script, values) if values else database.executescript(script)
