"""Keeping a plan's graph of events, and its figures, right."""
