"""The scenario: every setting of a run, in one schema that checks and documents it."""

from iwlt_gis.model.scenario.day import Crews, Effects, ObjectiveKpi, Scenario
from iwlt_gis.model.scenario.demand import Demand, Season, Weekday
from iwlt_gis.model.scenario.fleet import (
    FleetSettings,
    Margins,
    Street,
    Trucks,
    Turning,
    VehicleSettings,
    Vessels,
    VesselSettings,
    default_trucks,
)
from iwlt_gis.model.scenario.places import Closed, Depots, Satellites, Siting
from iwlt_gis.model.scenario.settings import Settings, as_number

__all__ = [
    "Closed",
    "Crews",
    "Demand",
    "Depots",
    "Effects",
    "FleetSettings",
    "Margins",
    "ObjectiveKpi",
    "Satellites",
    "Scenario",
    "Season",
    "Settings",
    "Siting",
    "Street",
    "Trucks",
    "Turning",
    "VehicleSettings",
    "VesselSettings",
    "Vessels",
    "Weekday",
    "as_number",
    "default_trucks",
]
