"""A first recipe, guessed from the files."""
