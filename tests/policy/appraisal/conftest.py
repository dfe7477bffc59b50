import json

import pandas as pd
import pytest

import iwlt_gis
from iwlt_gis.core.geopackage import read_layer
from iwlt_gis.results.files import write_result
from iwlt_gis.study.writing import stored_layers
from tests.planning.one_street import points, town

HULL = {"length_m": 10, "beam_m": 3, "draught_m": 1, "air_draught_m": 1}
COSTS = {"cost_per_hour": 30}
BOAT = {"name": "boat", "capacity": 25, "speed_kmh": 6, "fixed_cost": 150, "cost_per_km": 1.8, "kwh_per_km": 1.5}
BIKE = {"name": "bike", "network": "cycle", "capacity": 5, "speed_kmh": 18, "fixed_cost": 35, "cost_per_km": 0.27}
HANDLING = {"transfer_min_per_unit": 3, "service_min_per_unit": 1.5, "weight_t": 1.9, "kwh_per_km": 0.1}


def saved_town(path, xs, demand):
    """One canal with a street beside it. The water depot is at 0 m, the street depot at 200, the quay at 1,000."""
    study = town(
        vessel_classes=pd.DataFrame([BOAT | HULL | COSTS]), street_vehicles=pd.DataFrame([BIKE | HANDLING | COSTS])
    )
    study = study.with_layer("customers", points(xs, 20, id=[f"shop {x}" for x in xs], demand=demand))
    study = study.with_layer("satellites", points([1000], 8, id=["A"]))
    write_result(path, "study", stored_layers(study), study.meta())
    return path


class Appraised:
    def __init__(self, study, output, proposal, **options):
        file = output.with_suffix(".json")
        file.write_text(json.dumps(proposal))
        options = {"iterations": 30, "workers": 1, **options}
        with iwlt_gis.listening(options.pop("listener", lambda event: None)):
            self.result = iwlt_gis.appraise(study, file, output, **options)

    def __getitem__(self, table):
        return read_layer(self.result.output, table)

    def figures(self, option, scope="all"):
        table = pd.DataFrame(self.result.figures["figures"])
        own = table[(table["option"] == option) & (table["scope"] == scope)]
        return own.set_index("name")[["value", "low", "high"]]

    def verdict(self, option, against="today"):
        return next(
            row for row in self.result.figures["verdicts"] if (row["option"], row["against"]) == (option, against)
        )


@pytest.fixture(scope="session")
def shops(tmp_path_factory):
    """Twelve shops whose orders are drawn."""
    return saved_town(tmp_path_factory.mktemp("shops") / "shops.gpkg", range(1100, 2300, 100), None)
