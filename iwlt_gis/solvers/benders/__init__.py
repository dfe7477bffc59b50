"""The logic-based Benders decomposition of Karademir, Beirigo and Atasoy (2025).

The master routes the street vehicles; the subproblem gives their transfers satellites, vessels and times.
docs/exact-methods.md lists our departures.
"""

from iwlt_gis.solvers.benders.method import solve

__all__ = ["solve"]
