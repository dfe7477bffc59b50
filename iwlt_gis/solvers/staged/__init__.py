"""Brockhoff's chain: assignment, street trips, vessel trips, and then the street, vessel and joint schedules."""

from iwlt_gis.solvers.staged.method import solve

__all__ = ["solve"]
