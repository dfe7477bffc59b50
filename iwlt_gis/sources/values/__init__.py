"""Single cells and shapes, however they were typed or drawn."""
