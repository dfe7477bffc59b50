"""From a recipe and its sources to the layers of a study."""
