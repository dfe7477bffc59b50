"""Trucks and light vehicles that load at a street depot and never meet a vessel, routed by PyVRP."""

from iwlt_gis.solvers.road.method import solve

__all__ = ["solve"]
