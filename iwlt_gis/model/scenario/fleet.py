"""The keys about vessels, street vehicles and trucks."""

from typing import Any, Literal

from iwlt_gis.core.data import DATA_DIR
from iwlt_gis.core.files import read_settings
from iwlt_gis.model.scenario.settings import REQUIRED, Amount, Count, Limit, Positive, PositiveCount, Settings, key

Base = Literal["satellite", "depot"]

_BASES = {"satellite": "At one quay", "depot": "At a street depot"}


class Margins(Settings):
    air_m: Amount = key(0.1, "Spare headroom", "A vessel keeps this much room under a bridge.", "m", "water", "main")
    keel_m: Amount = key(0.2, "Spare depth", "A vessel keeps this much water under its keel.", "m", "water", "main")
    side_m: Amount = key(0.1, "Spare width", "A vessel keeps this much room on each side.", "m", "water", "main")


class Turning(Settings):
    rule: Literal["anywhere", "where-it-fits"] = key(
        "anywhere",
        "Where vessels turn",
        "A vessel turns on the spot, or only in wide water, at a junction or at a turning point where it fits.",
        "",
        "water",
        "main",
        choices={"anywhere": "Anywhere", "where-it-fits": "Only where they fit"},
    )
    reverse_m: Amount = key(50, "Longest way astern", "A vessel backs no farther than this.", "m", "water")
    spare_m: Amount = key(
        0,
        "Spare room to turn",
        "To swing round, a vessel needs this much more width than its length. Count the boats moored on both banks.",
        "m",
        "water",
    )


class Vessels(Settings):
    route_by: Literal["distance", "time"] = key(
        "distance",
        "Way that vessels take",
        "A vessel takes the shortest way, or the quickest with locks and speed limits counted.",
        "",
        "water",
        choices={"distance": "The shortest", "time": "The quickest"},
    )
    multi_trip: bool = key(True, "Vessels make several trips", "A vessel may reload at its depot and sail again.")
    loading_min: Amount = key(0, "Loading time for a trip", "Each trip takes this long at the depot.", "min")
    loading_min_per_unit: Amount = key(
        1, "Loading time for each unit", "Each unit takes this long at the depot.", "min/{unit}"
    )
    storage_min_per_unit: Amount = key(
        0.2, "Time to put into storage", "Each unit takes this long between a vessel and the storage.", "min/{unit}"
    )


class Street(Settings):
    base: Base = key(
        "satellite",
        "Where staff are based",
        "A crew works from one quay. Workers from a street depot may load at any quay.",
        "",
        "main",
        choices=_BASES,
    )
    multi_trip: bool = key(True, "Vehicles make several trips", "A street vehicle may reload and go out again.")
    load_from: Literal["call", "stock"] = key(
        "call",
        "Where a load comes from",
        "A street trip takes the goods of one vessel's call, or draws on all the goods at the quay.",
        choices={"call": "One vessel's call", "stock": "The quay's common stock"},
    )


class FleetSettings(Settings):
    capacity: Positive = key(REQUIRED, "Capacity", "It carries no more than this.", "{unit}", "main")
    speed_kmh: Positive = key(REQUIRED, "Speed", "It cruises at this speed.", "km/h", "main", "water")
    count: Count = key("unlimited", "Number available", "No more than so many are used.")
    range_km: Limit = key("unlimited", "Range", "This limits a vessel's trip, and a street vehicle's day.", "km")
    fixed_cost: Amount = key(0, "Daily cost", "Each one in use costs this for the day.", "{currency}", "main")
    cost_per_km: Amount = key(0, "Cost per kilometre", "Each kilometre costs this.", "{currency}/km", "main")
    cost_per_hour: Amount = key(0, "Hourly wage", "Each paid hour costs this.", "{currency}/h", "main")
    investment: Amount = key(0, "Investment", "Buying one costs this once. Only an appraisal counts it.", "{currency}")
    kwh_per_km: Amount = key(0, "Electricity use", "It takes this much from the grid.", "kWh/km", "main")
    fuel_kwh_per_km: Amount = key(0, "Fuel use", "The fuel that it burns holds this much energy.", "kWh/km")
    co2_kg_per_km: Amount = key(
        0, "CO2e from fuel", "Its fuel and the fuel's supply emit this. The CO2e of electricity is added.", "kg/km"
    )
    nox_g_per_km: Amount = key(0, "NOx", "Its exhaust emits this.", "g/km")
    source: str = key("", "Source", "This says where the figures come from.", "", "main")


class VesselSettings(FleetSettings):
    length_m: Positive = key(REQUIRED, "Length", "This is its length overall.", "m", "main", "water")
    beam_m: Positive = key(REQUIRED, "Beam", "This is its greatest width.", "m", "main", "water")
    draught_m: Amount = key(REQUIRED, "Draught", "It lies this deep when loaded.", "m", "main", "water")
    air_draught_m: Amount = key(
        REQUIRED, "Air draught", "It stands this high above the water when empty.", "m", "main", "water"
    )


class VehicleSettings(FleetSettings):
    network: Literal["walk", "cycle", "drive"] = key(
        "drive",
        "Streets that it uses",
        "It uses the streets that are open to this kind of traffic.",
        choices={"walk": "On foot", "cycle": "By cycle", "drive": "By car"},
    )
    reach_m: Limit = key(
        "unlimited", "Reach from the quay", "It goes no farther than this from its quay, along the streets.", "m"
    )
    compulsory: bool = key(False, "Compulsory within reach", "No other vehicle may serve a business within its reach.")
    max_stops: PositiveCount = key("unlimited", "Most stops", "A trip visits no more businesses than this.")
    base: Base | None = key(None, "Base", "If left empty, the rule for all street vehicles holds.", choices=_BASES)
    multi_trip: bool | None = key(None, "Several trips", "If left empty, the rule for all street vehicles holds.")
    weight_t: Amount = key(0, "Loaded weight", "It keeps off streets with a lower weight limit.", "t", "main")
    width_m: Amount = key(0, "Width", "It keeps off streets with a lower width limit.", "m")
    height_m: Amount = key(0, "Height", "It keeps off streets with a lower height limit.", "m")
    transfer_min: Amount = key(0, "Loading time for a trip", "Each loading takes this long.", "min")
    transfer_min_per_unit: Amount = key(0, "Loading time for each unit", "Each unit adds this to it.", "min/{unit}")
    service_min: Amount = key(0, "Time at the door", "Each visit takes this long.", "min")
    service_min_per_unit: Amount = key(0, "Time at the door for each unit", "Each unit adds this to it.", "min/{unit}")


def default_trucks() -> dict[str, Any]:
    return read_settings(DATA_DIR / "trucks.toml")


class Trucks(Settings):
    power: Literal["diesel", "electric"] = key(
        "diesel",
        "Kind of truck",
        "This says which of the two trucks drives.",
        choices={"diesel": "Diesel", "electric": "Electric"},
    )
    fallback: bool = key(
        False, "Trucks take the rest", "What the water does not serve goes by truck, and is counted.", "", "main"
    )
    diesel: VehicleSettings = key(
        lambda: VehicleSettings(**default_trucks()["diesel"]), "Diesel truck", "These are the diesel truck's figures."
    )
    electric: VehicleSettings = key(
        lambda: VehicleSettings(**default_trucks()["electric"]),
        "Electric truck",
        "These are the electric truck's figures.",
    )
