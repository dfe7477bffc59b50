"""Bijvoet, Karademir and Atasoy (2026): allocate orders, route both echelons, tighten the workload bounds, repeat."""

from iwlt_gis.solvers.greedy.method import solve

__all__ = ["solve"]
