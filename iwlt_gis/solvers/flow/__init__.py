"""A quick model of the whole system, which proposes satellites and depots for a search to judge."""
