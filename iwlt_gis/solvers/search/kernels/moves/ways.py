"""The ways to change a plan. docs/search.md describes them."""

(
    STRINGS,
    NEAR_TRIPS,
    SOURCE,
    VESSEL_TRIP,
    VESSEL,
    WORKER,
    SATELLITE,
    NEW_SATELLITE,
    SWAP_SATELLITE,
    EXCHANGE_CALLS,
    EXCHANGE_TRIPS,
) = range(11)
EXCHANGES = (EXCHANGE_CALLS, EXCHANGE_TRIPS)  # all others ruin, and are followed by insertions
