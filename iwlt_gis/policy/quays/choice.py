"""The choice among a study's candidates, what it gives its customers, and what fewer or more quays would."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.planning.chosen_satellites import siting_access, siting_input
from iwlt_gis.planning.depots import days_depots
from iwlt_gis.planning.fleet import street_fleet
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import customers_in_scope
from iwlt_gis.planning.satellites import candidates
from iwlt_gis.planning.siting import Siting, SitingInput, choose_sites
from iwlt_gis.planning.siting.interchange import greedy_sites

CURVE_POINTS = 10
MAX_EXACT_CURVE_PAIRS = 500_000  # beyond, each point of the curve adds the best quay to those of the last
NAMED_CUSTOMERS = 5


@dataclass(frozen=True, eq=False)
class Choice:
    scenario: Scenario
    ids: list[str]  # of the usable candidates
    ruled_out: dict[str, str]
    customers: gpd.GeoDataFrame
    data: SitingInput
    walk_m: Floats  # candidates by customers

    @cached_property
    def siting(self) -> Siting:
        return self.with_count(as_number(self.scenario.satellites.count))

    def with_count(self, count: float) -> Siting:
        settings = self.scenario.satellites
        tuning = settings.model_dump(include={"balance", "radius_m", "proximity"})
        return choose_sites(self.data, settings.siting, count, **tuning)

    def lengths_m(self, siting: Siting) -> Floats:
        """From each customer's own satellite; NaN if it has none."""
        lengths_m = self.data.lengths_m[siting.assignment, np.arange(len(self.customers))]
        return np.where(siting.assignment < 0, np.nan, lengths_m)

    def nearest_walk_m(self, siting: Siting) -> Floats:
        return self.walk_m[siting.chosen].min(axis=0, initial=np.inf)

    def figures(self, siting: Siting) -> dict[str, Any]:
        """Means and shares are by expected volume."""
        lengths_m = self.lengths_m(siting)
        weights = self.data.weights if self.data.weights.any() else None
        reached = np.ma.masked_invalid(lengths_m)
        covered = self.nearest_walk_m(siting) <= self.scenario.satellites.radius_m
        return {
            "count": len(siting.chosen),
            "mean_length_m": float(np.ma.average(reached, weights=weights)),
            "max_length_m": float(reached.max()),
            "covered_share": float(np.average(covered, weights=weights)),
            "proven_optimal": siting.proven_optimal,
        }


def make_choice(networks: Networks, scenario: Scenario) -> Choice:
    fleet = street_fleet(networks, scenario)
    source = networks.study.source
    customers = customers_in_scope(networks.study, networks.customers, scenario.district)
    quays = candidates(networks, scenario, fleet, days_depots(networks, scenario, fleet))
    if not quays.usable:
        raise InputError("No candidate can be used.", " ".join(list(quays.ruled_out.values())[:3]), source)
    data, walk = (
        siting_input(networks, scenario, siting_access(model, fleet), quays.usable, customers)
        for model in (scenario.satellites.siting, "coverage")
    )
    if not np.isfinite(data.lengths_m).any():
        raise InputError("No street leads from a candidate to a customer.", "`iwlt inspect` shows the gaps.", source)
    return Choice(scenario, [quay.id for quay in quays.usable], quays.ruled_out, customers, data, walk.lengths_m)


def warn_of_customers_left_out(choice: Choice) -> None:
    ids = choice.customers["id"].to_numpy()
    settings = choice.scenario.satellites
    if len(cut_off := ids[choice.siting.assignment < 0]):
        message = f"No street leads from a chosen quay to {len(cut_off)} customers: {listed(cut_off)}."
        warn(message, layer="customers", features=list(cut_off))
    if settings.siting != "coverage":
        return
    for walk_m, left_out, what in (
        (choice.walk_m.min(axis=0), np.isfinite(choice.walk_m).any(axis=0), "any candidate"),
        (choice.nearest_walk_m(choice.siting), (choice.walk_m <= settings.radius_m).any(axis=0), "a chosen quay"),
    ):
        rows = np.flatnonzero(left_out & (walk_m > settings.radius_m) & np.isfinite(walk_m))
        rows = rows[np.argsort(-walk_m[rows], kind="stable")]
        if len(rows):
            named = ", ".join(f'"{ids[row]}" ({np.ceil(walk_m[row]):.0f} m)' for row in rows[:NAMED_CUSTOMERS])
            more = f" and {len(rows) - NAMED_CUSTOMERS} more" if len(rows) > NAMED_CUSTOMERS else ""
            warn(
                f"Over {settings.radius_m:g} m on foot from {what}: {named}{more}. "
                f"To cover {'them all' if len(rows) > 1 else 'it'} takes a radius of {np.ceil(walk_m[rows[0]]):.0f} m.",
                layer="customers",
                features=list(ids[rows]),
            )


def benefit_curve(choice: Choice) -> pd.DataFrame:
    """From the fewest quays to twice as many as were chosen."""
    data = choice.data
    own = len(choice.siting.chosen)
    fewest = max(int(data.is_open.sum()), 1)
    most = min(max(2 * own, CURVE_POINTS), len(choice.ids))
    counts = np.unique(np.r_[np.rint(np.linspace(fewest**0.5, most**0.5, CURVE_POINTS) ** 2), own]).astype(int).tolist()
    counts = counts if most - fewest > CURVE_POINTS else list(range(fewest, most + 1))
    is_large = data.lengths_m.size > MAX_EXACT_CURVE_PAIRS
    by_gain = greedy_sites(data.costs(), np.flatnonzero(data.is_open), most) if is_large else None
    rows = []
    for at, count in enumerate(counts):
        progress(f"Trying {count} quays", at / len(counts))
        if by_gain is not None:
            rows.append(choice.figures(data.to_nearest(by_gain[:count], proven_optimal=False)))
        else:
            rows.append(choice.figures(choice.siting if count == own else choice.with_count(count)))
    return pd.DataFrame(rows).drop_duplicates("count")
