"""The engine also serves the command line, so its advice may name a command or a key. The dock shows its own label."""

from __future__ import annotations

from ..catalogue.messages import tr


def in_the_docks_words(text: str) -> str:
    labels = {
        "`iwlt inspect`": (tr("Study"), tr("Check the data")),
        "`iwlt reach`": (tr("Canals"), tr("Find the bottlenecks")),
        "`iwlt suggest`": (tr("Satellites"), tr("Suggest")),
        "`reach_m`": (tr("Street vehicles"), tr("Reach from the quay")),
        "satellites.count": (tr("Most satellites"),),
    }
    for name, path in labels.items():
        text = text.replace(name, f"“{' > '.join(path)}”")
    return text
