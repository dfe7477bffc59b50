"""Pourmohammad-Zia and van Koningsveld (2024): rounds of ALNS on the street, each supplied by branch-and-price."""

from iwlt_gis.solvers.alns_bp.method import solve

__all__ = ["solve"]
