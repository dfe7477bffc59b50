"""A plan in a few lines of text."""

from collections import Counter
from collections.abc import Mapping

from iwlt_gis.model.scenario import Scenario
from iwlt_gis.results.unserved.reasons import Reason

EXAMPLE_REASONS = 3


def headline(figures: Mapping[str, float], reasons: Mapping[str, Reason], scenario: Scenario) -> str:
    f = figures
    unit = scenario.unit
    lines = [
        f"Served {f['orders_served']:,.0f} of {f['orders']:,.0f} orders: "
        f"{f['served']:,g} of {f['demand']:,g} {unit} ({f['served_share']:.1%}).",
        f"Satellites: {f['satellites']:.0f}. Vessels: {f['vessels']:.0f}. " * scenario.uses_water
        + f"Staff: {f['staff']:.0f}. Street: {f['street_km']:,.1f} km."
        + f" Water: {f['water_km']:,.1f} km." * scenario.uses_water,
        f"Cost: {scenario.currency} {f['cost']:,.0f}. CO2e: {f['co2_kg']:,.0f} kg.",
    ]
    bounds = {name: int(f[f"bound_{name}"]) for name in ("vessels", "staff", "street_km")}
    if least := [f"{bound:,} {name.replace('_', ' ')}" for name, bound in bounds.items() if bound > 1]:
        rules = "these rules and satellites" if scenario.uses_water else "these rules"
        lines.append(f"Under {rules}, no plan that serves as much has less than: {', '.join(least)}.")
    if f["served_by_road"] and scenario.uses_water:
        lines.append(f"{f['served_by_road']:,g} {unit} go by truck, over {f['road_km']:,.1f} of those street km.")
    if f["unverified_share"]:
        lines.append(f"{f['unverified_share']:.0%} of the sailing is on water whose limits are unverified.")
    if f["vessels"]:
        lines.append("Vessels are assumed to turn anywhere.")
    if reasons:
        kinds = Counter(reason.kind.replace("_", " ") for reason in reasons.values())
        counts = ", ".join(f"{number} {kind}" for kind, number in kinds.items())
        lines.append(f"Unserved: {counts}. The customers layer has every reason, such as:")
        lines += [f"  {key}. {reason}" for key, reason in list(reasons.items())[:EXAMPLE_REASONS]]
    return "\n".join(lines)


def fleet_line(scenario: Scenario, settings: Mapping[str, object], types: list[str], origin: str) -> str:
    """Which fleet a run used, and whose it is."""

    def owner(key: str) -> str:
        return origin if settings.get(key) else "the study"

    if scenario.system == "trucks":
        return f"Fleet: {', '.join(types)}."
    vessels = f"vessels from {owner('vessel_classes')} ({', '.join(scenario.vessel_classes)}); "
    return (
        f"Fleet: {vessels * scenario.uses_water}street vehicles from {owner('street_vehicles')} ({', '.join(types)})."
    )
