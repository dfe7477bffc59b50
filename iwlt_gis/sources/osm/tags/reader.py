"""An object's tags, with a record of those that were understood, so that the rest can be listed."""

import math
import re
from collections import defaultdict

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.hours import is_hours
from iwlt_gis.sources.notes import Notes
from iwlt_gis.sources.values.units import parse_number, parse_quantity

Tags = dict[str, str]

# Our vehicles are suppliers, so what is open to deliveries is open to them.
FOR_SUPPLIERS = {"delivery", "destination", "customers", "permit", "loading"}
ALLOWED = {"yes", "designated", "official", "permissive", "discouraged", "optional_sidepath", *FOR_SUPPLIERS}
BARRED = {
    *("no", "private", "restricted", "dismount", "use_sidepath"),
    *("emergency", "military", "agricultural", "forestry", "psv", "bus", "taxi", "residents"),
}
DIRECTIONS = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0, "alternating": 0}

_NO_INFORMATION = {"", "unknown", "none", "default", "unsigned", "no_sign", "no_indications", "fixme", "24/7", "999"}
_LOOKS_LIKE_A_RULE = re.compile(
    r"max(?!speed|stay|.*_reference)|min(?!speed|_age)|oneway|depth|draft|draught|locked|impassable|service_times"
    r"|(tidal|seasonal|ford|toll|barrier|opening_hours|(est_)?width|water:depth|CEMT|delivery:conditional)$"
    r"|seamark:(restriction|.*depth|notice.*category|obstruction)|whitewater:.*grade|vessel$|passage_time"
    r"|(access|vehicle|motor_vehicle|motorcar|goods|hgv|bicycle|cargo_bike|foot|hand_cart|boat|motorboat|ship)($|:)"
)
LOOKS_LIKE_A_CLEARANCE = re.compile(r"seamark:.*clearance")
_IS_HARMLESS = {(key, "no") for key in ("tidal", "seasonal", "ford", "toll", "barrier", "locked", "impassable")}
# Remarks on a tag, and rules for traffic that is not ours.
_IS_NO_RULE_FOR_US = re.compile(
    r":(signed|source|note|type|lanes|emergency|bus|psv|taxi|moped|mofa|motorcycle|speed_pedelec|horse|foot|canoe"
    r"|rental|description|national_network|state_network|agricultural|tourist_bus|tram|coach|disabled)\b"
)


class TagReader:
    def __init__(self, name: str, tags: Tags) -> None:
        self.name = name  # such as w12
        self.tags = tags
        self.understood: set[str] = set()

    def text(self, *keys: str) -> str | None:
        """The value of the first key that is set."""
        self.understood.update(keys)
        return next((self.tags[key] for key in keys if key in self.tags), None)

    def is_set(self, key: str) -> bool:
        return self.text(key) not in (None, "no")

    def access(self, *keys: str) -> bool | None:
        """What the first key that has a clear value says; None if none has."""
        said = {key: access_in(self.tags[key]) for key in keys if key in self.tags}
        clear = {key: is_allowed for key, is_allowed in said.items() if is_allowed is not None}
        self.understood.update(clear)
        return next(iter(clear.values()), None)

    def direction(self, *keys: str) -> int | None:
        clear = [key for key in keys if self.tags.get(key) in DIRECTIONS]
        self.understood.update(clear)
        return DIRECTIONS[self.tags[clear[0]]] if clear else None

    def amount(self, *keys: str, unit: str = "m") -> float:
        """The least of these limits. What cannot be read is unknown: NaN."""
        amounts = {key: parse_quantity(self.tags[key], unit) for key in keys if key in self.tags}
        clear = {key: amount for key, amount in amounts.items() if amount > 0}
        self.understood.update(clear)
        return min(clear.values(), default=math.nan)

    def hours(self, *keys: str) -> str | None:
        """The first of these that can be read, unless it is all hours."""
        clear = [key for key in keys if key in self.tags and is_hours(self.tags[key])]
        self.understood.update(clear)
        return self.tags[clear[0]] if clear and self.tags[clear[0]] != "24/7" else None

    def level(self) -> int:
        """Only a bridge or a tunnel leaves the ground; a passage through a building does not."""
        layer = parse_number(self.tags.get("layer", ""))
        height = round(layer) if math.isfinite(layer) else 0
        if self.is_set("bridge"):
            return max(height, 1)
        if self.is_set("tunnel") and self.tags["tunnel"] != "building_passage":
            return min(height, -1)
        return 0

    def unread(self, looks_like: re.Pattern[str] = _LOOKS_LIKE_A_RULE) -> list[str]:
        """The keys that look like a rule for our vehicles, and were not understood."""
        return [
            key
            for key, value in self.tags.items()
            if key not in self.understood
            and looks_like.match(key)
            and not _IS_NO_RULE_FOR_US.search(key)
            and value.lower() not in _NO_INFORMATION
            and (key, value) not in _IS_HARMLESS
        ]


def access_in(value: str) -> bool | None:
    values = {part.strip() for part in value.split(";")}
    if values & ALLOWED:
        return True
    return False if values & BARRED else None


def note_unread_tags(
    readers: list[TagReader], layer: str, notes: Notes, looks_like: re.Pattern[str] = _LOOKS_LIKE_A_RULE
) -> None:
    """One note for the layer: each key with its count and an example, the commonest first."""
    by_key: dict[str, dict[str, str]] = defaultdict(dict)
    for reader in readers:
        for key in reader.unread(looks_like):
            by_key[key][reader.name] = reader.tags[key]
    listed = []
    for key, values in sorted(by_key.items(), key=lambda item: (-len(item[1]), item[0])):
        name, value = min(values.items())
        listed.append(tr('{key} ({count}×, as "{value}" on {id})', key=key, count=len(values), value=value, id=name))
    if listed:
        text = tr("These OpenStreetMap tags look like rules, and were not read: {tags}.", tags="; ".join(listed))
        notes.remark(layer, "unread", text, code="unread-tags")
