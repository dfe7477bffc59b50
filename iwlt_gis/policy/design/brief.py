"""What is to be designed: the rules, the days, and what the planner has fixed. A bad request is refused here."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.catalogue.remedies import option_name
from iwlt_gis.catalogue.terms import MAX_DAYS
from iwlt_gis.core import events
from iwlt_gis.core.errors import InputError, choose_from, listed
from iwlt_gis.core.geopackage import read_meta
from iwlt_gis.model.distances import Floats
from iwlt_gis.model.haul import with_hauls_priced
from iwlt_gis.model.problem import Problem
from iwlt_gis.model.scenario import Scenario
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.model.scenario_loading import Tree
from iwlt_gis.planning.day import Day, make_day
from iwlt_gis.planning.networks import Networks
from iwlt_gis.planning.orders import customers_in_scope
from iwlt_gis.policy.appraisal.ground import Ground, farthest_depot, ground_of
from iwlt_gis.policy.appraisal.proposal import ProposalFile
from iwlt_gis.policy.sweeps.jobs import on_day
from iwlt_gis.results.plans.plan_schema import read_fields
from iwlt_gis.solvers.common.prices import Prices, prices_of
from iwlt_gis.solvers.flow.choice import Freedom, freedom_of
from iwlt_gis.solvers.flow.model import Network
from iwlt_gis.study.fleet import ScenarioMaker

MAX_CANDIDATES = 1_000
NEAR_SATELLITE_M = 150  # nearly every load passes the assets within this distance of its satellite


@dataclass(frozen=True)
class Design:
    network: Network
    weights: tuple[tuple[str, float], ...] = (("cost", 1.0),)  # the objective of its plans
    water_share: float | None = None  # where trucks may take the rest


@dataclass(frozen=True)
class Brief:
    maker: ScenarioMaker
    changes: Tree
    days: list[Day]  # with every candidate
    freedom: Freedom

    @property
    def scenario(self) -> Scenario:
        return self.days[0].scenario

    @property
    def problem(self) -> Problem:
        return self.days[0].problem

    @cached_property
    def problems(self) -> list[Problem]:
        return [with_hauls_priced(day.problem) for day in self.days]

    @cached_property
    def busiest(self) -> int:
        return int(np.argmax([day.problem.total_demand for day in self.days]))

    @cached_property
    def ground(self) -> Ground:
        return ground_of(self.days[0].networks.study, self.scenario)

    @property
    def days_of_value(self) -> float:
        """An investment is spread as ``appraise`` spreads it by default."""
        return ProposalFile().years_of_value * self.scenario.effects.days_per_year

    def ids(self, network: Network) -> tuple[list[str], list[str]]:
        satellites = [self.problem.satellites[at].id for at in sorted(network.satellites)]
        return satellites, [self.problem.depots[at].id for at in sorted(network.depots)]

    def scenario_of(self, design: Design, day: int = 0) -> Scenario:
        satellites, depots = self.ids(design.network)
        # A list that names water depots alone leaves the street depots as they were.
        street = [
            depot.id for depot in self.problem.depots if depot.kind == "street" and depot.id in self.scenario.depots.use
        ]
        keys: Tree = {"satellites.use": satellites, "depots.use": depots + street, "objective": [dict(design.weights)]}
        if design.water_share is not None:
            keys["service_level"] = design.water_share
        return on_day(self.maker.scenario(self.changes | keys, ""), self.scenario.demand.day + day)

    def investment(self, network: Network) -> float:
        satellites = sum(self.problem.satellites[at].investment for at in network.satellites)
        return satellites + sum(self.problem.depots[at].investment for at in network.depots)

    def prices(self, weights: Mapping[str, float]) -> Prices:
        """With what the model must know beyond a plan's own prices: investments, and the CO2e of the hauls."""
        problem = self.problems[0]
        prices = prices_of(problem, weights)
        daily = weights["cost"] / self.days_of_value
        truck = self.problem.haulier
        per_haul_km = weights.get("co2_kg", 0.0) * 2 * truck.co2_kg_per_km / truck.capacity if truck else 0.0
        return replace(
            prices,
            satellites=tuple(
                price + daily * one.investment for price, one in zip(prices.satellites, problem.satellites, strict=True)
            ),
            depots=tuple(
                replace(
                    price,
                    fixed=price.fixed + daily * one.investment,
                    per_unit=price.per_unit + per_haul_km * one.haul_km,
                )
                for price, one in zip(prices.depots, self.problem.depots, strict=True)
            ),
        )

    def asset_exposure(self) -> Floats:
        """By satellite: the assets near it, over the mean of all."""
        layer = self.days[0].networks.satellites.set_index("id")
        points = np.asarray(layer.geometry.loc[[satellite.id for satellite in self.problem.satellites]])
        assets = shapely.STRtree(self.ground.features["assets"].geometry.to_numpy())
        near = np.bincount(assets.query(points, "dwithin", NEAR_SATELLITE_M)[0], minlength=len(points))
        return np.asarray(near / (near.mean() or 1.0))


def briefed(networks: Networks, maker: ScenarioMaker, overrides: Tree, days: int, keep: Sequence[str]) -> Brief:
    study = networks.study
    if not 1 <= days <= MAX_DAYS:
        cause = tr("{option} is {value}.", option=option_name("design", "days"), value=days)
        raise InputError(cause, tr("Give a number from 1 to {most}.", most=MAX_DAYS), code="bad-limit")
    if len(networks.satellites) > MAX_CANDIDATES:
        cause = tr(
            "The study has {count:,} quays; a design takes up to {most:,}.",
            count=len(networks.satellites),
            most=MAX_CANDIDATES,
        )
        raise InputError(cause, tr("Close some, or keep fewer suggestions."), study.source, code="too-many-candidates")
    changes = overrides | {"satellites.siting": "routes"}
    scenario = maker.scenario(changes, study.source)
    if not scenario.uses_water:
        remedy = tr("Set {setting} to sailing or barges.", setting=setting_name("system"))
        raise InputError(tr("A design is for goods that come by water."), remedy, code="design-needs-water")
    customers = customers_in_scope(study, networks.customers, scenario.district)
    if scenario.origin is None and len(customers) and not study["depots"].empty:
        changes["origin"] = origin = farthest_depot(study, customers)
        message = tr(
            'No origin is given, so all goods start at "{depot}", the depot farthest from the businesses.', depot=origin
        )
        events.warn(message, code="origin-assumed", layer="depots", features=[origin])
        scenario = maker.scenario(changes, study.source)

    made = [make_day(networks, scenario)]
    with events.muted():  # the first day has said it all
        made += [make_day(networks, on_day(scenario, scenario.demand.day + later)) for later in range(1, days)]
    if not any(day.problem.orders for day in made):
        raise InputError(
            tr("No business orders anything on these days."), tr("Check the demand."), study.source, code="no-orders"
        )
    if not made[0].problem.satellites:
        why = " ".join(list(made[0].candidates.ruled_out.values())[:1])
        raise InputError(tr("No quay can be used."), why, study.source, code="no-usable-satellite")
    return Brief(maker, changes, made, _freedom(made[0], keep))


def _freedom(day: Day, keep: Sequence[str]) -> Freedom:
    problem = day.problem
    freedom = freedom_of(problem)
    position = {satellite.id: at for at, satellite in enumerate(problem.satellites)}
    source = day.networks.study.source
    kept = [key for entry in keep for key in _quays_named_by(entry)]
    for key in kept:
        if key not in position:
            why = day.candidates.ruled_out.get(key) or choose_from(key, position)
            raise InputError(tr('Quay "{name}" cannot be kept.', name=key), why, source, [key], code="cannot-keep")
    fixed = freedom.fixed.satellites | {position[key] for key in kept}
    if len(fixed) > freedom.most_satellites:
        cause = tr(
            "The quays that must stay are more than {setting} allows: {names}.",
            setting=setting_name("satellites.count"),
            names=listed(problem.satellites[at].id for at in sorted(fixed)),
        )
        raise InputError(cause, tr("Raise the count, or keep fewer."), source, code="too-many-open")
    return replace(freedom, fixed=Network(fixed, freedom.fixed.depots))


def _quays_named_by(entry: str) -> list[str]:
    """An id, or the plan of a pilot."""
    if Path(entry).suffix.lower() != ".gpkg":
        return [entry]
    read_meta(entry, "plan")
    satellites = read_fields(entry, "satellites", ["id", "open"])
    return [str(key) for key in satellites["id"][satellites["open"].fillna(0).astype(bool)]]
