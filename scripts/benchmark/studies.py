"""The real study on which the benchmarks run, and the Problem of a day in a study."""

from pathlib import Path
from typing import Any

import iwlt_gis
from iwlt_gis.model.problem import Problem
from iwlt_gis.planning.day import make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.study.fleet import study_scenario
from scripts.window import amsterdam


def amsterdam_in(folder: Path, depots: str = "depots") -> Path:
    """The study with the depots of that file, built unless the folder holds it already."""
    study = folder / f"amsterdam_{depots}.gpkg"
    files: dict[str, Any] = {layer.lower(): file for layer, file in amsterdam.build_parameters().items()}
    files["depots"] = amsterdam.FOLDER / f"{depots}.geojson"
    if not study.exists():
        iwlt_gis.build(study, **files)
    return study


def problem_of_day(networks: Networks, preset: str, *overrides: str) -> Problem:
    return make_day(networks, study_scenario(networks.study, preset=preset, overrides=overrides)).problem
