"""Widths and depths, measured along the waterways."""
