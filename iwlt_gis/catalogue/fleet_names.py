"""The names of the fleets that we supply are keys in files, and words to a reader."""

from __future__ import annotations

from collections.abc import Mapping
from math import isclose

from .messages import mark, tr

_OURS = {
    "small": mark("small"),
    "medium": mark("medium"),
    "large": mark("large"),
    "waste_boat": mark("waste boat"),
    "cart": mark("cart"),
    "jack": mark("pallet jack"),
    "light": mark("light vehicle"),
    "van": mark("van"),
    "diesel truck": mark("diesel truck"),
    "electric truck": mark("electric truck"),
}


def fleet_name(name: str) -> str:
    """A vessel class or street vehicle in the reader's language. A name of the planner's own stays as it is."""
    return tr(_OURS[name]) if name in _OURS else name


def capitalised(name: str) -> str:
    """For the start of a line. ``str.capitalize`` would turn "CEMT IV" into "Cemt iv"."""
    return name[:1].upper() + name[1:]


def system_name(system: str, truck_power: str, kpis: Mapping[str, float]) -> str:
    """What carries the goods in a plan."""
    if system == "trucks":
        return tr("Electric trucks") if truck_power == "electric" else tr("Diesel trucks")
    if system == "light":
        all_on_foot = kpis.get("walk_km") and isclose(kpis["walk_km"], kpis["street_km"])
        return tr("Handcarts") if all_on_foot else tr("Light vehicles")
    return tr("Moored barges") if system == "barges" else tr("Sailing vessels")
