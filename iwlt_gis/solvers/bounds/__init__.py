"""The fewest vessels, workers and street kilometres with which any plan can serve a volume.

Each bound gives every order a price such that no trip, or no day, costs less than the prices of what it serves. The
cheapest orders that make up the volume then give the bound. Street legs are taken to be shortest paths.
"""

from iwlt_gis.solvers.bounds.figures import lower_bounds

__all__ = ["lower_bounds"]
