"""Finding the cheapest place for an order or a trip."""
