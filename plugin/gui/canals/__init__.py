"""What fits where: the parts of the Canals page."""
