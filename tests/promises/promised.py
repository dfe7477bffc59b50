"""The names in ``public_names.txt``: a line holds a kind, a name, and the members of that name."""

from pathlib import Path

PLUGIN_KINDS = ("parameters", "outputs")


def spelled_out(lines):
    return {(kind, name, member) for kind, name, *members in lines for member in ["", *members]}


def promised(*, by_plugin):
    lines = map(str.split, Path(__file__).with_name("public_names.txt").read_text().splitlines())
    return spelled_out(line for line in lines if (line[0] in PLUGIN_KINDS) == by_plugin)
