"""Today and the options, as the planner has described them. Settings are scenario keys, written with dots."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import asdict, dataclass, field
from itertools import count
from typing import Any

from ...catalogue.commands import COMMANDS
from ...catalogue.messages import tr

Settings = dict[str, Any]

PRESET = "city"  # every option starts from it
LIMITS = ("seconds", "iterations", "method", "seed", "workers")


@dataclass(eq=False)
class Card:
    """One option."""

    name: str
    settings: Settings = field(default_factory=dict)


@dataclass
class Proposal:
    terms: Settings = field(default_factory=dict)  # the top of a proposal file: days, years, the price of carbon
    common: Settings = field(default_factory=dict)
    today: Settings = field(default_factory=dict)
    cards: list[Card] = field(default_factory=lambda: [Card(str(tr("By water")))])
    limits: Settings = field(default_factory=dict)

    @classmethod
    def from_saved(cls, saved: Mapping[str, Any]) -> Proposal:
        cards = [Card(str(card["name"]), dict(card["settings"])) for card in saved["cards"]]
        return cls(dict(saved["terms"]), dict(saved["common"]), dict(saved["today"]), cards, dict(saved["limits"]))

    def saved(self) -> Settings:
        return asdict(self)

    def as_file(self) -> Settings:
        """What ``iwlt appraise`` reads."""
        options = {card.name: card.settings for card in self.cards}
        return deepcopy({**self.terms, "common": self.common, "today": self.today, "options": options})

    def add(self, name: str, settings: Settings) -> Card:
        card = Card(free_name(name, (one.name for one in self.cards)), deepcopy(settings))
        self.cards.append(card)
        return card

    def rename(self, card: Card, name: str) -> None:
        card.name = free_name(name.strip() or card.name, (one.name for one in self.cards if one is not card))

    def day_settings(self, card: Card) -> Settings:
        """For planning one day of an option."""
        settings = {**self.common, **card.settings}
        if settings.get("participation", 1) < 1:
            settings["plan_for"] = "participants"
        return settings

    def limit_options(self, command: str, leave_out: str = "") -> list[str]:
        """A project may come from anyone, so it can name no other option than a limit."""
        taken = {option.name for option in COMMANDS[command].options} - {leave_out}
        return [f"--{name}={self.limits[name]}" for name in LIMITS if name in taken and name in self.limits]


def set_options(settings: Mapping[str, object]) -> list[str]:
    return [f"--set={key}={json.dumps(value, ensure_ascii=False)}" for key, value in settings.items()]


def day_options(settings: Mapping[str, object]) -> list[str]:
    return [f"--preset={PRESET}", *set_options(settings)]


def free_name(name: str, taken: Iterable[str]) -> str:
    names = set(taken)
    if name not in names:
        return name
    return next(numbered for number in count(2) if (numbered := f"{name} ({number})") not in names)
