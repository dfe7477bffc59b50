"""Figures and tables as text, for charts and the terminal."""

import pandas as pd

from iwlt_gis.catalogue.quantities import figure


def number_text(value: float) -> str:
    """With a plain minus sign, which every terminal has."""
    return figure(value).replace("\N{MINUS SIGN}", "-")


def short_name(name: str) -> str:
    return name if len(name) <= 28 else f"{name[:27]}…"


def text_table(frame: pd.DataFrame) -> str:
    """For the terminal: the first column to the left, and the others to the right."""
    cells = frame.astype(object).where(frame.notna(), "")
    rows = [list(map(str, frame.columns))]
    rows += [[number_text(one) if isinstance(one, float) else str(one) for one in row] for row in cells.to_numpy()]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows)
