"""Bridges, locks, weirs and turning points: found in the data, put on the water, and merged."""
