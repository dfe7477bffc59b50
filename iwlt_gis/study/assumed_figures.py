"""What we assume for a vessel or vehicle that says nothing of its energy or its costs, and where figures come from."""

from iwlt_gis.catalogue.messages import mark, paragraph, tr
from iwlt_gis.model.scenario_loading import Tree
from iwlt_gis.study.conversion import Conversion

ASSUMED_MARK = "Not given, so our assumption:"

_ENERGY = ("kwh_per_km", "fuel_kwh_per_km", "co2_kg_per_km")
_COSTS = ("fixed_cost", "cost_per_km", "cost_per_hour")
_USUAL: dict[str, dict[str, float]] = {
    "vessel": {"capacity": 25, "kwh_per_km": 1.5, "fixed_cost": 150, "cost_per_km": 1.8, "cost_per_hour": 30},
    "vehicle": {"capacity": 5, "kwh_per_km": 0.09, "fixed_cost": 35, "cost_per_km": 0.27, "cost_per_hour": 30},
    "cart": {"capacity": 1, "fixed_cost": 2, "cost_per_hour": 30},
}
# The engineers' six-tenths rule: twice the size takes one and a half times as much. The wage stays the same.
_SIZE_EXPONENT = 0.6

_NOTES = {
    (True, False): mark("Not given, so our assumption: energy."),
    (False, True): mark("Not given, so our assumption: costs."),
    (True, True): mark("Not given, so our assumption: energy and costs."),
}
_OURS = mark("Our assumption.")
_BIJVOET = mark("Bijvoet et al. 2026.")
_POURMOHAMMAD_ZIA = mark("Pourmohammad-Zia and van Koningsveld 2024.")
# As the default fleet, the trucks and the grid have them. With each go the figures in it that are not our assumption.
DEFAULT_SOURCES: dict[str, dict[str, str]] = {
    _OURS: {},
    mark("Our World in Data: the Netherlands, 2023"): {},
    mark(
        "CO2e: UK government factors 2025, rigid truck of 3.5-7.5 t. NOx: ICCT, Euro VI. The rest is our assumption."
    ): {
        "co2_kg_per_km": mark("UK government factors 2025, rigid truck of 3.5-7.5 t."),
        "nox_g_per_km": mark("ICCT, Euro VI."),
    },
    mark("Capacity, speed, reach and handling: Bijvoet et al. 2026. The rest is our assumption."): {
        "capacity": _BIJVOET
    },
    mark(
        "Capacity, speed and handling: Bijvoet et al. 2026. Cost per km: Pourmohammad-Zia and van Koningsveld 2024. "
        "Energy: from one maker's claimed range. The rest is our assumption."
    ): {"capacity": _BIJVOET, "cost_per_km": _POURMOHAMMAD_ZIA, "kwh_per_km": mark("From one maker's claimed range.")},
    mark(
        "Capacity and speed: Bijvoet et al. 2026. Cost per km: Pourmohammad-Zia and van Koningsveld 2024. "
        "Energy: from published figures of Utrecht's beer boat. The rest is our assumption."
    ): {
        "capacity": _BIJVOET,
        "cost_per_km": _POURMOHAMMAD_ZIA,
        "kwh_per_km": mark("From published figures of Utrecht's beer boat."),
    },
}


def with_assumed_figures(layer: str, member: Tree, conversion: Conversion) -> Tree:
    """Counting them as zero would flatter the plan, so they are those of a usual electric one of its size."""
    if layer == "vessel_classes":
        usual = _USUAL["vessel"]
    else:
        usual = _USUAL["cart" if member.get("network") == "walk" else "vehicle"]
    lacks_energy = "kwh_per_km" in usual and member.keys().isdisjoint(_ENERGY)
    lacks_costs = member.keys().isdisjoint(_COSTS)
    capacity = member.get("capacity", usual["capacity"] / conversion.m3_per_unit)
    if not (lacks_energy or lacks_costs) or not isinstance(capacity, int | float) or capacity <= 0:
        return member  # the schema refuses a capacity that is no size
    scale = (capacity * conversion.m3_per_unit / usual["capacity"]) ** _SIZE_EXPONENT
    lacking = [*(_ENERGY if lacks_energy else ()), *(_COSTS if lacks_costs else ())]
    assumed = {
        name: value if name == "cost_per_hour" else float(f"{value * scale:.3g}")
        for name, value in usual.items()
        if name in lacking
    }
    source = f"{member.get('source', '')} {_NOTES[lacks_energy, lacks_costs]}".strip()
    return {**member, **conversion.applied(assumed), "source": source}


def source_text(source: str) -> str:
    """A source in the reader's language, as far as it is ours."""
    own, assumed, what = source.partition(ASSUMED_MARK)
    if own and assumed:
        return paragraph([own.strip(), source_text(assumed + what)])
    return tr(source) if source in (*DEFAULT_SOURCES, *_NOTES.values()) else source


def figure_source(source: str, field: str) -> str:
    """Of one figure of a vessel or vehicle, so that a wage is not credited to the paper that gave the capacity."""
    if source in DEFAULT_SOURCES:
        return tr(DEFAULT_SOURCES[source].get(field, _OURS))
    for (lacks_energy, lacks_costs), note in _NOTES.items():
        if source.endswith(note):
            is_assumed = (lacks_energy and field in _ENERGY) or (lacks_costs and field in _COSTS)
            return tr(_OURS) if is_assumed else figure_source(source.removesuffix(note).strip(), field)
    return source
