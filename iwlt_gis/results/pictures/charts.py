"""One look for every chart."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from iwlt_gis.catalogue.colours import GRID, INK, MUTED, SERIES

_MAKER = "IWLT Planner"
_LOOK: dict[Any, Any] = {
    "text.parse_math": False,  # a name may hold dollar signs
    "font.size": 9,
    "text.color": INK,
    "figure.titlesize": 12,
    "figure.titleweight": "bold",
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.formatter.useoffset": False,
    "grid.color": GRID,
    "grid.linewidth": 0.6,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "legend.frameon": False,
}


@contextmanager
def chart(path: Path, *, title: str, size_in: tuple[float, float], dpi: int = 200, **subplots: Any) -> Iterator[Any]:
    """Axes to draw on, saved as a PNG file if the block ends well.

    ``subplots`` goes to ``Figure.subplots``, so ``nrows`` or ``ncols`` yields an array of axes.
    """
    import matplotlib
    from matplotlib.figure import Figure  # not pyplot: no window, and no figure left open
    from matplotlib.rcsetup import cycler

    with matplotlib.rc_context({**_LOOK, "axes.prop_cycle": cycler(color=SERIES)}):
        figure = Figure(figsize=size_in, dpi=dpi, layout="constrained")
        figure.suptitle(**wrapped(title))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            yield figure.subplots(**subplots)
            figure.savefig(path, dpi=dpi, metadata={"Software": _MAKER})


def is_our_picture(file: Path) -> bool:
    with file.open("rb") as stream:
        return f"Software\0{_MAKER}".encode() in stream.read(1024)  # a PNG's texts come before its pixels


def wrapped(text: str) -> dict[str, Any]:
    """A figure's title or caption. Wrapping takes what is between bare dollar signs for mathematics, come what may."""
    return {"t": text.replace("$", r"\$"), "parse_math": True, "wrap": True, "x": 0.01, "ha": "left"}
