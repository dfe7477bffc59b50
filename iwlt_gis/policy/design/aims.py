"""What a design is best at."""

from collections.abc import Mapping
from dataclasses import dataclass

from iwlt_gis.catalogue.messages import mark

# Even the greenest design does not spend without limit: 1% of its own figure is worth 5% of the cost.
COST_WEIGHT = 0.2
COST = {"cost": 1.0}
LEAST_DIFFERENCE = 0.03  # two searches of one design differ by less


@dataclass(frozen=True, eq=False)
class Aim:
    name: str
    label: str
    figure: str | None  # by which it is judged; None for the balance
    shares: Mapping[str, float]  # the weight of each KPI, as a share of the cheapest design's value

    def weights(self, cheapest: Mapping[str, float]) -> dict[str, float]:
        """In money, so that the cost keeps a weight of 1."""
        worth = (cheapest["cost"] or 1.0) / self.shares["cost"]
        others = {kpi: share for kpi, share in self.shares.items() if kpi != "cost" and cheapest[kpi] > 0}
        return {"cost": 1.0, **{kpi: float(f"{share * worth / cheapest[kpi]:.3g}") for kpi, share in others.items()}}


CHEAPEST = Aim("cheapest", mark("Cheapest"), "whole_cost", {"cost": 1})
# A plan cannot steer round a weak wall, but the choice of satellites can: see ``Brief.asset_exposure``.
LEAST_WEIGHT = Aim(
    "least-weight-on-assets",
    mark("Least weight on weak assets"),
    "asset_tonnes",
    {"cost": COST_WEIGHT, "street_km": 0.5},
)
AIMS = (
    CHEAPEST,
    Aim("least-street-traffic", mark("Least street traffic"), "street_km", {"cost": COST_WEIGHT, "street_km": 1}),
    LEAST_WEIGHT,
    Aim("least-co2", mark("Least CO2e"), "co2_kg", {"cost": COST_WEIGHT, "co2_kg": 1}),
    Aim("balanced", mark("A balance"), None, {"cost": 1, "street_km": 0.25, "co2_kg": 0.25}),
)
FIGURES = tuple(aim.figure for aim in AIMS if aim.figure)
