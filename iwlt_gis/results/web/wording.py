"""What the web map says, in words for someone who lives there."""

from collections.abc import Hashable, Mapping

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.catalogue.quantities import amount, clock, duration
from iwlt_gis.results.pictures.plan_map import PlanMap
from iwlt_gis.results.web.situations import Situation

Record = Mapping[Hashable, object]


def page_words() -> dict[str, str]:
    """By their placeholders in ``page.html``."""
    return {
        "scope": tr("A planned day of deliveries to the businesses in this study. Other traffic is not shown."),
        "search": tr("Find your street or canal"),
        "show": tr("Show"),
        "map": tr("Map"),
        "keys": tr("Arrow keys move the map, + and − zoom, and Enter tells what is at the cross. Escape closes it."),
        "zoom_in": tr("Zoom in"),
        "zoom_out": tr("Zoom out"),
        "home": tr("Back to the opening view"),
        "close": tr("Close"),
        "play": tr("Play the day"),
        "time": tr("Time of day"),
        "whole_day": tr("Whole day"),
        "legend": tr("Legend"),
        "places": tr("Quays and depots"),
        "all_ways": tr("All streets and canals with deliveries, at their busiest point"),
        "no_script": tr("Scripts are off, so this map stands still. The list below tells what passes where."),
    }


def script_words() -> dict[str, str]:
    """The script fills in the placeholders."""
    return {
        "play": tr("Play the day"),
        "pause": tr("Pause"),
        "whole_day": tr("Whole day"),
        "no_match": tr("No street, canal or quay on this map has that name."),
        "busiest": tr("At its busiest point:"),
        "here": tr("At this point:"),
        "no_vessel": no_traffic("canals"),
        "no_vehicle": no_traffic("streets"),
        "nothing_here": tr("There is no street, canal or quay here."),
        "street": tr("Street"),
        "canal": tr("Canal"),
        "street_and_canal": tr("Street and canal"),
        "quay": tr("Quay"),
        "no_name": tr("No name"),
        "water": tr("Water"),
        "buildings": tr("Buildings"),
        "parks": tr("Parks"),
        "found": tr("What you searched for"),
        "area": tr("The area"),
        "quays": tr("Quay where goods come ashore"),
        "quay_size": tr("{load} a day"),
        "candidates": tr("Quay that is not used"),
        "depots": tr("Depot"),
        "far_depot": tr("Depot {name}, {km} km"),
        "far_depot_key": tr("Depot beyond the edge of the map"),
        "customers": tr("Business that is served"),
        "unserved": tr("Business that is not served in full"),
        "assignments": tr("Which quay serves which business"),
        "canals": tr("Freight vessels passing"),
        "streets": tr("Delivery vehicles passing"),
        "passages": tr("{count} a day"),
        "unverified": tr("Water whose depth or width is not known"),
        "heavy": tr("Heavy vehicles among them"),
        "vessels": tr("Vessel, while the day plays"),
        "vehicles": tr("Street vehicle, while the day plays"),
        "moored": tr("A vessel lies at this quay"),
        "stock": tr("Goods waiting on the quay"),
        "vessel": tr("Freight vessel"),
        "vehicle": tr("Delivery vehicle"),
        "under_way": tr("At {time} it is under way."),
        "standing": tr("At {time} it stands still, to load, unload or wait."),
        "carries": tr("It carries {load}."),
        "vessels_now": tr("Vessels sailing: {sailing}, at a quay: {moored}."),
        "vehicles_now": tr("Street vehicles under way: {driving}."),
    }


def no_traffic(ways: str) -> str:
    return tr("No freight vessel passes here.") if ways == "canals" else tr("None of these deliveries pass here.")


def of_quay(plan: PlanMap, quay: Record) -> str:
    calls = plan["calls"][plan["calls"].get("satellite") == quay["id"]]
    if calls.empty:
        return tr("The quay is open, but no vessel calls on this day.")
    moored = tr_plural(
        "A vessel moors here {count} time a day, between {first} and {last}.",
        "A vessel moors here {count} times a day, between {first} and {last}.",
        len(calls),
        first=clock(calls["start_min"].min()),
        last=clock(calls["end_min"].max()),
    )
    use = tr(
        "That is {duration} in all, for {load} of goods.",
        duration=duration((calls["end_min"] - calls["start_min"]).sum()),
        load=amount(float(str(quay["throughput"])), plan.unit),
    )
    return f"{moored} {use}"


def of_unused_quay(quay: Record) -> str:
    told = tr("It was considered, but no vessel calls here.")
    return f"{told} {quay['reason']}" if isinstance(quay["reason"], str) else told


def of_depot(situation: Situation, key: str) -> str:
    starts = [
        start
        for legs in (situation["vessel_routes"], situation["street_routes"])
        for start in legs.loc[(legs["from_kind"] == "depot") & (legs["from_id"] == key), "start_min"]
    ]
    return tr_plural(
        "{count} trip a day starts here, the first at {first} and the last at {last}.",
        "{count} trips a day start here, the first at {first} and the last at {last}.",
        len(starts),
        first=clock(min(starts)),
        last=clock(max(starts)),
    )


def of_business(business: Record, unit: str, quay_names: Mapping[str, str]) -> str:
    sentences: list[str] = [tr("Its order is {load}.", load=amount(float(str(business["demand"])), unit))]
    if quay := quay_names.get(str(business["satellite"])):
        sentences.append(tr("It is served from the quay {name}.", name=quay))
    if isinstance(business["reason"], str):
        sentences.append(business["reason"])
    return " ".join(sentences)
