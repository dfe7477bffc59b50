"""The keys about satellites, depots and closures."""

from typing import Annotated, Literal

from pydantic import Field

from iwlt_gis.model.scenario.settings import Amount, Count, Limit, Names, Positive, PositiveCount, Settings, Share, key

Siting = Literal["p-median", "balanced", "balanced-throughput", "coverage", "k-means", "proximity", "routes"]


class Satellites(Settings):
    count: PositiveCount = key(
        12, "Most quays", "No more quays than this open, those with status open included.", "", "main", "siting"
    )
    use: Names = key([], "Quays to choose from", "Only the quays with these ids or names are used. Empty means all.")
    siting: Siting = key(
        "p-median",
        "How quays are chosen",
        "A location model picks the quays before any route is planned, or they are chosen together with the routes.",
        "",
        "main",
        "siting",
        choices={
            "p-median": "Nearest to the businesses",
            "balanced": "Even numbers of businesses",
            "balanced-throughput": "Even volumes",
            "coverage": "Most businesses within a walk",
            "k-means": "Centres of clusters",
            "proximity": "In a ring round the centre",
            "routes": "Together with the routes",
        },
    )
    balance: Annotated[float, Field(ge=1)] = key(
        1.5, "Allowed imbalance", "In balanced siting, a quay gets at most this many times an even share.", "", "siting"
    )
    radius_m: Positive = key(
        250, "Covered walk", "In coverage siting, a business within this walk of a quay is covered.", "m", "siting"
    )
    proximity: Share = key(
        0,
        "Nearness to the centre",
        "In proximity siting, 0 puts the quays at the edge of the area and 1 at its centre.",
        "share",
        "siting",
    )
    berths: PositiveCount = key(1, "Berths at a quay", "So many vessels can lie at a quay at once.", "", "main")
    parallel_transfers: PositiveCount = key(
        "unlimited", "Transfers at once", "So many loads can change hands at a quay at once, as with so many cranes."
    )
    storage: Limit = key(0, "Storage at a quay", "So much may wait ashore at each quay.", "{unit}", "main")
    storage_at: Count = key(
        "unlimited", "Quays with storage", "Only so many quays, those nearest to most businesses, get that storage."
    )
    max_throughput: Limit = key(
        "unlimited", "Most goods through a quay", "A quay handles no more goods than this in a day.", "{unit}"
    )
    max_laying_min: Limit = key(
        "unlimited", "Longest stay at a quay", "A vessel stays no longer than this, waiting included.", "min"
    )
    max_staff: Count = key(3, "Most staff at a quay", "No more workers than this are based at one quay.", "", "main")
    transfer_min: Amount = key(
        0, "Extra time for a transfer", "Each transfer to or from a vessel takes this much longer at a quay.", "min"
    )
    fixed_cost: Amount = key(
        125, "Daily cost of a quay", "Each open quay costs this for the day.", "{currency}", "main"
    )
    investment: Amount = key(
        0, "Investment in a quay", "Fitting out a quay costs this once. Only an appraisal counts it.", "{currency}"
    )


class Depots(Settings):
    count: PositiveCount = key(
        "unlimited", "Most water depots", "The plan chooses no more water depots than this, open ones included."
    )
    use: Names = key([], "Depots to choose from", "Only the depots with these ids or names are used. Empty means all.")
    water: PositiveCount = key("unlimited", "First water depots", "Only the first so many are used, in order of id.")
    street: PositiveCount = key("unlimited", "First street depots", "Only the first so many are used, in order of id.")
    fixed_cost: Amount = key(
        0, "Daily cost of a depot", "Each water depot in use costs this for the day.", "{currency}", "main"
    )
    cost_per_unit: Amount = key(
        0, "Handling cost at a depot", "Each unit that passes a water depot costs this.", "{currency}/{unit}", "main"
    )
    investment: Amount = key(
        0,
        "Investment in a depot",
        "Setting up a water depot costs this once. Only an appraisal counts it.",
        "{currency}",
    )


class Closed(Settings):
    waterways: Names = key([], "Closed waterways", "No vessel uses the waterways with these ids or names.", "", "water")
    structures: Names = key(
        [], "Closed bridges and locks", "No vessel passes the structures with these ids or names.", "", "water"
    )
    streets: Names = key([], "Closed streets", "Nobody uses the streets with these ids or names.")
    satellites: Names = key([], "Closed quays", "The quays with these ids or names are not used.")
    depots: Names = key([], "Closed depots", "The depots with these ids or names are not used.")
    zones: Names = key([], "Closed zones", "The streets and quays in the zones with these ids or names are shut.")
