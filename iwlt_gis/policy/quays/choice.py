"""The choice among a study's candidates, what it gives its customers, and what fewer or more quays would."""

from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

import geopandas as gpd
import numpy as np

from iwlt_gis.catalogue.messages import mark, tr, tr_plural
from iwlt_gis.catalogue.remedies import command_name
from iwlt_gis.core.errors import InputError, listed
from iwlt_gis.core.events import progress, warn
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.scenario import Scenario, as_number
from iwlt_gis.network.graphs.snapping import with_distances
from iwlt_gis.planning.chosen_satellites import siting_access, siting_input, worth_siting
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

_FAR_FROM_ALL = mark(
    "Over {radius_m:g} m on foot from any candidate: {names}. To cover all takes a radius of {needed_m:.0f} m."
)
_FAR_FROM_CHOSEN = mark(
    "Over {radius_m:g} m on foot from a chosen quay: {names}. To cover all takes a radius of {needed_m:.0f} m."
)


class Benefit(TypedDict):
    """What a number of quays gives the customers. Means and shares are by expected volume."""

    count: int
    mean_length_m: float
    max_length_m: float
    covered_share: float
    proven_optimal: bool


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
        return np.asarray(self.walk_m[siting.chosen].min(axis=0, initial=np.inf), dtype=float)

    def figures(self, siting: Siting) -> Benefit:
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
    """Among the same candidates as a plan would choose from."""
    fleet = street_fleet(networks, scenario)
    source = networks.study.source
    customers = customers_in_scope(networks.study, networks.customers, scenario.district)
    quays = candidates(networks, scenario, fleet, days_depots(networks, scenario, fleet))
    if not quays.usable:
        reasons = " ".join(list(quays.ruled_out.values())[:3])
        raise InputError(tr("No candidate can be used."), reasons, source, code="no-usable-quay")
    has_choice = as_number(scenario.satellites.count) < len(quays.usable)
    offered = worth_siting(quays, scenario, customers) if has_choice else quays.usable
    ids = [quay.id for quay in offered]
    unsound = tr("It is shut for most of the day, or only a few small vessels reach it.")
    ruled_out = {quay.id: unsound for quay in quays.usable if quay.id not in ids} | quays.ruled_out
    data = siting_input(networks, scenario, siting_access(scenario.satellites.siting, fleet), offered, customers)
    on_foot = siting_input(networks, scenario, siting_access("coverage", fleet), offered, customers)
    if not np.isfinite(data.lengths_m).any():
        remedy = tr("{inspect} shows the gaps.", inspect=command_name("inspect"))
        raise InputError(tr("No street leads from a candidate to a customer."), remedy, source, code="no-street-link")
    return Choice(scenario, ids, ruled_out, customers, data, on_foot.lengths_m)


def warn_of_customers_left_out(choice: Choice) -> None:
    ids = choice.customers["id"].to_numpy()
    if len(cut_off := ids[choice.siting.assignment < 0]):
        message = tr_plural(
            "No street leads from a chosen quay to {count} customer: {names}.",
            "No street leads from a chosen quay to {count} customers: {names}.",
            len(cut_off),
            names=listed(cut_off),
        )
        warn(message, code="customers-cut-off", layer="customers", features=list(cut_off))
    if choice.scenario.satellites.siting == "coverage":
        to_any_m = choice.walk_m.min(axis=0)
        could_be_covered = to_any_m <= choice.scenario.satellites.radius_m
        _warn_of_long_walks(choice, to_any_m, _FAR_FROM_ALL)
        _warn_of_long_walks(
            choice, np.where(could_be_covered, choice.nearest_walk_m(choice.siting), 0), _FAR_FROM_CHOSEN
        )


def _warn_of_long_walks(choice: Choice, walk_m: Floats, text: str) -> None:
    radius_m = choice.scenario.satellites.radius_m
    rows = np.flatnonzero((walk_m > radius_m) & np.isfinite(walk_m))
    if not len(rows):
        return
    rows = rows[np.argsort(-walk_m[rows], kind="stable")]
    ids = choice.customers["id"].to_numpy()[rows]
    needed_m = np.ceil(walk_m[rows])
    names = with_distances(ids, needed_m, NAMED_CUSTOMERS)
    message = tr(text, radius_m=radius_m, names=names, needed_m=needed_m[0])
    warn(message, code="beyond-radius", layer="customers", features=list(ids))


def benefit_curve(choice: Choice) -> list[Benefit]:
    """From the fewest quays to twice as many as were chosen."""
    data = choice.data
    own = len(choice.siting.chosen)
    fewest = max(int(data.is_open.sum()), 1)
    most = min(max(2 * own, CURVE_POINTS), len(choice.ids))
    counts = list(range(fewest, most + 1))
    if most - fewest > CURVE_POINTS:  # the points lie closer together at the start, where the curve bends
        spread = np.rint(np.linspace(fewest**0.5, most**0.5, CURVE_POINTS) ** 2)
        counts = sorted({own, *map(int, spread)})
    is_large = data.lengths_m.size > MAX_EXACT_CURVE_PAIRS
    by_gain = greedy_sites(data.costs(), np.flatnonzero(data.is_open), most) if is_large else None
    by_count: dict[int, Benefit] = {}
    for at, count in enumerate(counts):
        progress(tr_plural("Trying {count} quay", "Trying {count} quays", count), at / len(counts))
        if by_gain is not None:
            siting = data.to_nearest(by_gain[:count], proven_optimal=False)
        else:
            siting = choice.siting if count == own else choice.with_count(count)
        by_count.setdefault(len(siting.chosen), choice.figures(siting))
    return list(by_count.values())
