"""The names in ``public_names.txt``: a line holds a kind, a name, and the members of that name.

``2:greedy`` is promised at its position, and ``seed=0`` with its default.
"""

import json
from pathlib import Path

LIST = Path(__file__).with_name("public_names.txt")
PLUGIN_KINDS = ("parameters", "outputs", "parameter-defaults", "parameter-choices")


def with_default(name, value):
    return f"{name}={json.dumps(value, default=str, separators=(',', ':'))}".replace(" ", "\\u0020")


def in_order(choices):
    """A Processing model stores a choice as its position."""
    return [f"{at}:{choice}".replace(" ", "_") for at, choice in enumerate(choices)]


def spelled_out(lines):
    return {(kind, name, member) for kind, name, *members in lines for member in ["", *members]}


def promised(*, by_plugin):
    lines = map(str.split, LIST.read_text(encoding="utf-8").splitlines())
    return spelled_out(line for line in lines if (line[0] in PLUGIN_KINDS) == by_plugin)
