"""The best depots, quays and fleet for all the demand days: a quick model proposes, and short searches judge."""
