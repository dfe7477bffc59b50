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
    DEPOT,
    EXCHANGE_CALLS,
    EXCHANGE_TRIPS,
    POSTPONE,
) = ALL_WAYS = range(13)
KEEP_ALL_TRIPS = (EXCHANGE_CALLS, EXCHANGE_TRIPS, POSTPONE)  # all others ruin, and are followed by insertions
