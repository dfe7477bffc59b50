"""A plan as a file: its layers and summaries, written, read back and checked."""
