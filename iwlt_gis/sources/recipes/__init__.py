"""The recipe, and its steps on rows and fields."""
