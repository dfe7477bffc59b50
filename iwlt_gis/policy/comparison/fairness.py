"""Whether two plans can be judged against each other, and if not, why."""

MAX_SERVED_GAP = 0.02  # beyond this share, the totals of two plans say little about which is better
