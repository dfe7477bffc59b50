"""What the tags of a way or a node mean to a supplier."""
