"""The names of the fleets that we supply are keys in files, and words to a reader."""

from __future__ import annotations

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
