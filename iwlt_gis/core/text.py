"""People's text, made fit for the places that cannot hold every character."""

import re

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")


def without_controls(text: str) -> str:
    """XML cannot hold control characters, and a terminal would obey them."""
    return _CONTROLS.sub(" ", text)
