"""A score is the shortfall, and then each tier."""

SLACK = 1e-7


def score_of(problem, shortfall=0.0, **kpis):
    tiers = (sum(weight * kpis.get(kpi, 0.0) for kpi, weight in tier.items()) for tier in problem.objective)
    return (shortfall, *tiers)


def running_score(problem, kind, length_m, busy_min, **kpis):
    km = length_m / 1000
    effects = {"energy_kwh": kind.kwh_per_km * km, "co2_kg": kind.co2_kg_per_km * km}
    cost = kind.fixed_cost + kind.cost_per_km * km + kind.cost_per_hour * busy_min / 60
    return score_of(problem, cost=cost, nox_kg=kind.nox_g_per_km * km / 1000, **effects, **kpis)


def plus(*scores):
    return tuple(map(sum, zip(*scores, strict=True)))


def least(scores):
    return tuple(map(min, zip(*scores, strict=True)))


def beats(score, other):
    return next((a < b for a, b in zip(score, other, strict=True) if abs(a - b) > SLACK), False)
