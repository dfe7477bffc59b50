"""The title and the caption of the picture and the web map."""

from iwlt_gis.catalogue.fleet_names import fleet_name
from iwlt_gis.catalogue.messages import restored, tr, tr_plural
from iwlt_gis.catalogue.quantities import amount, figure, percent
from iwlt_gis.results.pictures.plan_map import PlanMap


def finding(plan: PlanMap) -> str:
    kpis = plan.kpis
    share = percent(kpis["served_share"])
    demand = amount(kpis["demand"], plan.unit)
    if not kpis["vessels"]:
        km = figure(kpis["street_km"], 0)
        return tr("{share} of the day's {demand} goes by road, in {km} km", share=share, demand=demand, km=km)
    return tr(
        "{vessels} and {quays} serve {share} of the day's {demand}",
        vessels=tr_plural("{count} vessel", "{count} vessels", kpis["vessels"]),
        quays=tr_plural("{count} quay", "{count} quays", kpis["satellites"]),
        share=share,
        demand=demand,
    )


def caption(plan: PlanMap) -> str:
    """What the map rests on."""
    parts: list[str] = []
    if classes := sorted(set(plan["vessel_routes"]["vessel_class"])):
        parts.append(tr("Vessel class: {names}", names=", ".join(map(fleet_name, classes))))
        parts.append(tr("Water level {level} m", level=figure(plan.meta["water_level_m"], 2)))
    date = plan.meta["data_date"]
    parts.append(tr("Data of {date}", date=date) if date else tr("Data undated"))
    if sources := restored(plan.meta.get("order_sources_message", "")):
        parts.append(sources)
    return " · ".join([*parts, *map(tr, plan.meta["credits"])])
