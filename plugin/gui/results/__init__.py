"""The wide panel under the map, which shows a run."""
