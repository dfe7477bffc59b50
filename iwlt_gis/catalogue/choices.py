"""What can be chosen, each with a planner's words for it. Processing scripts may pick by position, so only append."""

from .messages import mark

GROUPS = {
    "study": mark("1 Study"),
    "canals": mark("2 Canals"),
    "satellites": mark("3 Quays"),
    "plan": mark("4 Plan"),
    "compare": mark("5 Appraise"),
    "report": mark("6 Report"),
}

PRESETS = {
    "horeca-crews": mark("Deliveries, with staff at each quay (published case)"),
    "horeca-roaming": mark("Deliveries, with staff who move between quays (published case)"),
    "horeca-windows": mark("Deliveries within time windows (published case)"),
    "waste": mark("Waste collection (published case)"),
    "city": mark("Deliveries in a real city"),
}

METHODS = {
    "search": mark("Search (recommended)"),
    "greedy": mark("Quick first plan"),
    "staged": mark("In stages (published method)"),
    "milp": mark("Exact model, for small cases (published method)"),
    "benders": mark("Exact, by decomposition (published method)"),
    "alns-bp": mark("Search with branch and price (published method)"),
}

SITING_MODELS = {
    "p-median": mark("Shortest walks in all"),
    "balanced": mark("Short walks, with the businesses shared evenly"),
    "balanced-throughput": mark("Short walks, with the volume shared evenly"),
    "coverage": mark("Most volume within walking distance"),
    "k-means": mark("Nearest to clusters of businesses"),
    "proximity": mark("Most businesses close by"),
}
