"""How a planner's reports look and sign themselves."""

from __future__ import annotations

from dataclasses import dataclass, fields

from ..catalogue import messages
from ..catalogue.colours import HIGHLIGHT, VESSEL
from ..settings import Setting


@dataclass(frozen=True)
class HouseStyle:
    """Maps keep their own colours, which are safe for the colour-blind and in greyscale."""

    title: str = ""
    author: str = ""
    logo: str = ""
    colour: str = VESSEL
    accent: str = HIGHLIGHT
    language: str = "en"
    template: str = ""
    letter_template: str = ""

    @classmethod
    def saved(cls) -> HouseStyle:
        """Until the planner chooses a language, it is that of QGIS."""
        unset = cls(language=messages.language())
        return cls(**{field.name: _setting(field.name).get() or getattr(unset, field.name) for field in fields(cls)})

    def save(self) -> None:
        for field in fields(self):
            _setting(field.name).set(getattr(self, field.name))


def _setting(name: str) -> Setting:
    return Setting(f"report/{name}")
