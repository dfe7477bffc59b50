"""The real cause of a failed set-up or start, from what uv, pip or Python printed."""

from __future__ import annotations

import re

from ..catalogue.messages import mark, tr

NO_WHEEL = r"No solution found|No matching distribution|has no wheels|doesn't have a source distribution or wheel"

# The first that matches wins: pip also says "No matching distribution" when it cannot reach the index.
_CAUSES = (
    (
        r"No space left|not enough space|os error (28|112)\b|Disk quota",
        mark("The disk is full. Free 3 GB, and try again."),
    ),
    (
        r"(os error|WinError) (1260|4551)\b|group policy|Application Control",
        mark("A policy of this computer forbids the program. Show your IT department the manual's page for them."),
    ),
    (
        r"certificate|UnknownIssuer",
        mark("The server's certificate is not trusted. Ask your IT department to add the proxy's to this computer."),
    ),
    (
        r"\b407\b|proxy auth",
        mark("The proxy asks for a login. Give it in the network options of QGIS, or use an offline bundle."),
    ),
    (
        r"ProxyError|tunnel error",
        mark("The proxy does not let the download through. Check the network options of QGIS."),
    ),
    (
        r"\b40[13] (Unauthorized|Forbidden|Client Error)",
        mark("The server refuses the download. Ask your IT department for a package index, or an offline bundle."),
    ),
    (
        r"dns error|Failed to establish|Connection refused|timed out|error sending request|Failed to download",
        mark("The server cannot be reached. Check the connection and the proxy, or use an offline bundle."),
    ),
    (NO_WHEEL, mark("A package is missing for this system or this Python, in the index or in the bundle.")),
    (
        r"DLL load failed|MSVCP140|Could not find module .*\.dll",
        mark("Microsoft's Visual C++ runtime is missing. Set up the engine again, or ask your IT department for it."),
    ),
)


def known_cause(output: str) -> str:
    """Empty if we cannot tell."""
    return next((tr(text) for pattern, text in _CAUSES if re.search(pattern, output, re.IGNORECASE)), "")


def lacks_only_a_wheel(output: str) -> bool:
    return known_cause(output) == tr(dict(_CAUSES)[NO_WHEEL])
