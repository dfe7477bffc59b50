"""The engine of IWLT Planner. Each command of ``iwlt`` is a function here."""

import os
import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from iwlt_gis.commands.result import Result
from iwlt_gis.core.errors import CheckError, InputError, IwltError, IwltWarning
from iwlt_gis.core.events import listening
from iwlt_gis.core.version import __version__

if TYPE_CHECKING:
    from iwlt_gis.commands.appraise import appraise
    from iwlt_gis.commands.build import build
    from iwlt_gis.commands.check import check
    from iwlt_gis.commands.compare import compare
    from iwlt_gis.commands.demand import demand
    from iwlt_gis.commands.design import design
    from iwlt_gis.commands.export import export
    from iwlt_gis.commands.graph import graph, to_networkx
    from iwlt_gis.commands.inspect import inspect
    from iwlt_gis.commands.matrix import matrix
    from iwlt_gis.commands.plan import plan
    from iwlt_gis.commands.reach import reach
    from iwlt_gis.commands.recipe import recipe
    from iwlt_gis.commands.sample import sample
    from iwlt_gis.commands.scenario import scenario
    from iwlt_gis.commands.site import site
    from iwlt_gis.commands.solve import solve
    from iwlt_gis.commands.stress import stress
    from iwlt_gis.commands.suggest import suggest
    from iwlt_gis.commands.sweep import sweep

if sys.platform == "win32":
    os.add_dll_directory(sys.prefix)  # where msvc-runtime puts the libraries that numba and OR-Tools need

__all__ = [
    "CheckError",
    "InputError",
    "IwltError",
    "IwltWarning",
    "Result",
    "__version__",
    "appraise",
    "build",
    "check",
    "compare",
    "demand",
    "design",
    "export",
    "graph",
    "inspect",
    "listening",
    "matrix",
    "plan",
    "reach",
    "recipe",
    "sample",
    "scenario",
    "site",
    "solve",
    "stress",
    "suggest",
    "sweep",
    "to_networkx",
]


def __getattr__(name: str) -> Any:
    # A command is imported on first use: its libraries take seconds to load.
    if name in __all__:
        command = "graph" if name == "to_networkx" else name
        return getattr(import_module(f"iwlt_gis.commands.{command}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
