"""The joint two-index model of Karademir, Beirigo and Atasoy (2025). docs/exact-methods.md lists our departures."""

from iwlt_gis.solvers.milp.method import solve

__all__ = ["solve"]
