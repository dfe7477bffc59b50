"""The words on the picture and the web map, in English and in machine-made Dutch."""

from iwlt_gis.core.errors import InputError, choose_from
from iwlt_gis.results.pictures.plan_map import PlanMap

LANGUAGES = ("en", "nl")

_PHRASES = {
    "by_water": (
        "{vessels} and {quays} serve {share} of the day's {demand}",
        "{vessels} en {quays} bedienen {share} van de {demand} per dag",
    ),
    "by_road": (
        "{share} of the day's {demand} goes by road, in {km} km",
        "{share} van de {demand} per dag gaat over de weg, in {km} km",
    ),
    "one_vessel": ("vessel", "schip"),
    "many_vessels": ("vessels", "schepen"),
    "one_quay": ("quay", "kade"),
    "many_quays": ("quays", "kades"),
    "vessel_class": ("Vessel class", "Scheepsklasse"),
    "water_level": ("Water level", "Waterstand"),
    "data_date": ("Data of", "Gegevens van"),
    "undated": ("Data undated", "Gegevens ongedateerd"),
    "served_share": ("Served", "Bediend"),
    "satellites": ("Quays", "Kades"),
    "vessels": ("Vessels", "Schepen"),
    "staff": ("Street staff", "Bezorgers"),
    "street_km": ("Street km", "Km over straat"),
    "water_km": ("Water km", "Km over water"),
    "layers": ("Layers", "Lagen"),
    "candidates": ("Quays not used", "Niet gebruikte kades"),
    "depots": ("Depots", "Depots"),
    "customers": ("Businesses served", "Bediende bedrijven"),
    "unserved": ("Businesses not served", "Niet bediende bedrijven"),
    "canal_load": ("Vessel routes", "Vaarroutes"),
    "unverified": ("Unverified water", "Niet geverifieerd water"),
    "street_routes": ("Street routes", "Routes over straat"),
    "assignments": ("Catchments", "Verzorgingsgebieden"),
    "throughput": ("Goods a day", "Goederen per dag"),
    "occupancy": ("Berth in use", "Ligplaats bezet"),
    "calls": ("Vessel calls", "Aanlopen"),
    "passages": ("Passages a day", "Passages per dag"),
    "demand": ("Order", "Bestelling"),
    "quay": ("Quay", "Kade"),
    "reason": ("Reason", "Reden"),
    "load": ("Load", "Lading"),
    "play": ("Play the day", "Speel de dag af"),
    "pause": ("Pause", "Pauze"),
    "whole_day": ("Whole day", "Hele dag"),
    "time": ("Time of day", "Tijdstip"),
    "zoom_in": ("Zoom in", "Inzoomen"),
    "zoom_out": ("Zoom out", "Uitzoomen"),
    "close": ("Close", "Sluiten"),
    "under_way": ("Under way", "Onderweg"),
    "at_quay": ("At a quay", "Aan de kade"),
}


def phrases(language: str) -> dict[str, str]:
    if language not in LANGUAGES:
        raise InputError(f'There is no language "{language}".', choose_from(language, LANGUAGES))
    return {key: texts[LANGUAGES.index(language)] for key, texts in _PHRASES.items()}


def number(value: float, language: str, decimals: int = 0) -> str:
    text = f"{value:,.{decimals}f}"
    return text.translate(str.maketrans(",.", ".,")) if language == "nl" else text


def amount(value: float, unit: str, language: str) -> str:
    return f"{number(value, language, 0 if value >= 100 or value == round(value) else 1)} {unit}"


def percent(share: float, language: str) -> str:
    """Never rounded up to all."""
    return (number(min(100 * share, 99.9), language, 1) if 0.99 < share < 1 else number(100 * share, language)) + "%"


def finding(plan: PlanMap, language: str) -> str:
    words = phrases(language)
    kpis = plan.kpis

    def counted(value: float, noun: str) -> str:
        return f"{number(value, language)} {words[f'one_{noun}' if value == 1 else f'many_{noun}s']}"

    return words["by_water" if kpis["vessels"] else "by_road"].format(
        vessels=counted(kpis["vessels"], "vessel"),
        quays=counted(kpis["satellites"], "quay"),
        share=percent(kpis["served_share"], language),
        demand=amount(kpis["demand"], plan.unit, language),
        km=number(kpis["street_km"], language),
    )


def caption(plan: PlanMap, language: str) -> str:
    """What the map rests on."""
    words = phrases(language)
    parts = []
    if classes := sorted(set(plan["vessel_routes"]["vessel_class"])):
        parts.append(f"{words['vessel_class']}: {', '.join(classes)}")
        parts.append(f"{words['water_level']} {number(plan.meta['water_level_m'], language, 2)} m")
    parts.append(f"{words['data_date']} {plan.meta['data_date']}" if plan.meta["data_date"] else words["undated"])
    return " · ".join([*parts, *plan.meta["credits"]])
