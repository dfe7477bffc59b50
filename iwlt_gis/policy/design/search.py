"""The search for designs. The flow model proposes, short plans judge, and their costs correct the model."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice
from statistics import median

import numpy as np

from iwlt_gis.catalogue.messages import tr, tr_plural
from iwlt_gis.core import events
from iwlt_gis.policy.design.aims import AIMS, COST, LEAST_WEIGHT, Aim
from iwlt_gis.policy.design.brief import Brief, Design
from iwlt_gis.policy.design.evaluation import Evaluation, Evaluator, evaluated
from iwlt_gis.solvers.flow.choice import best_network, neighbours
from iwlt_gis.solvers.flow.model import Calibration, FlowModel, Network
from iwlt_gis.solvers.limits import Budget

DEFAULT_SECONDS = 240.0
ORDERS_PER_SECOND = 300  # of a trial, at the default limit
SHORTEST_TRIAL_S = 0.15
FINAL_FACTOR = 1.5  # a final plan gets so much longer, and then takes about as long again to draw
FEW_ORDERS = 300  # on all days together: then every trial plans them all, and not only the busiest
FEW_NETWORKS = 100  # then every one is tried
BATCH = 4  # not the number of cores, so that iterations give the same designs on any computer
ROUNDS_WITHOUT_CLOCK = 8
CONTENDERS = 2  # for the cheapest, in the final round
HOPELESS = 1.15  # times the model's price of the best so far


class DesignSearch:
    def __init__(self, brief: Brief, evaluator: Evaluator, budget: Budget) -> None:
        self.brief = brief
        self.evaluator = evaluator
        self.budget = budget
        limits = budget.limits
        orders = [len(day.problem.orders) for day in brief.days]
        self.trial_days = list(range(len(orders))) if sum(orders) <= FEW_ORDERS else [brief.busiest]
        trial_s = max(
            max(orders) / ORDERS_PER_SECOND * (limits.seconds or DEFAULT_SECONDS) / DEFAULT_SECONDS, SHORTEST_TRIAL_S
        )
        self.trial_limits = replace(limits, seconds=None if limits.iterations else trial_s, workers=1)
        self.tried: dict[Design, Evaluation] = {}
        self._asked: set[Design] = set()
        self._round_s: list[float] = []  # the time that each plan of a round took, with all cores at work
        self._rounds = 0
        # The fleets must do on the busiest day, and the model sees the mean one.
        volumes = [day.problem.total_demand for day in brief.days]
        self.model = FlowModel(
            brief.problems, brief.prices(COST), Calibration(room=float(np.mean(volumes) / max(volumes)))
        )

    def finalists(self) -> list[Evaluation]:
        """The best designs for each aim, planned on every day. After a stop, only the cheapest so far."""
        first = best_network(self.model, self.brief.freedom)
        with events.unstoppable():  # a stop needs something to keep
            self._try([self._design(self.model, first)])
        if not self.tried:
            return []
        self._try(self._other_sizes(first))
        self._calibrate()
        for_aims = [design for aim in AIMS[1:] if not events.stop_requested() for design in self._for_aim(aim)]
        while self._has_time(len(for_aims) + CONTENDERS) and (proposed := list(islice(self._proposals(), BATCH))):
            self._try(proposed)
            self._calibrate()

        contenders = [one.design for one in self._ranked(COST) if one.design.weights == tuple(COST.items())]
        designs = contenders[:1] if events.stop_requested() else [*contenders[:CONTENDERS], *for_aims]
        events.progress(tr("Planning the best designs on every day"), self._share_done(), best=self._best())
        seconds = self.trial_limits.seconds
        limits = replace(self.trial_limits, seconds=seconds and FINAL_FACTOR * seconds)
        days = range(len(self.brief.days))
        with events.unstoppable():
            finals = self.evaluator.evaluate(designs[:1], days, limits, final=True)
        if not events.stop_requested():
            finals += self.evaluator.evaluate(list(dict.fromkeys(designs))[1:], days, limits, final=True)
        return finals

    def _design(self, model: FlowModel, network: Network, weights: dict[str, float] = COST) -> Design:
        """Where trucks may help, the model says which share the water had better take."""
        share = None
        if self.brief.scenario.trucks.fallback and model.total_volume:
            by_water = round(20 * (1 - model.estimate(network).left / model.total_volume)) / 20
            share = by_water if by_water < self.brief.scenario.service_level else None
        return Design(network, tuple(weights.items()), share)

    def _other_sizes(self, first: Network) -> list[Design]:
        """The model knows no queues at a berth, so it errs towards too few satellites."""
        as_it_was = self.model.calibration
        designs = []
        for street, room in ((1.0, 0.8), (1.6, 0.9), (2.5, 0.7)):
            self.model.calibrate(Calibration(street, 1.0, room * as_it_was.room))
            designs.append(self._design(self.model, best_network(self.model, self.brief.freedom, first)))
        self.model.calibrate(as_it_was)
        return designs

    def _for_aim(self, aim: Aim) -> list[Design]:
        cheapest = self._ranked(COST)[0]
        weights = aim.weights(cheapest.figures)
        tolls = None
        if aim is LEAST_WEIGHT:  # a satellite of the mean exposure pays as much again as for its street kilometres
            street_price = weights.get("street_km", 0.0) * cheapest.figures["street_km"]
            tolls = self.brief.asset_exposure() * street_price / (self.model.total_volume or 1.0)
        model = FlowModel(
            self.brief.problems, self.brief.prices(weights), Calibration(room=self.model.calibration.room), tolls
        )
        proposed = self._design(model, best_network(model, self.brief.freedom, cheapest.design.network), weights)
        if aim is LEAST_WEIGHT:  # only the final round draws the routes, and so can judge it
            return [proposed]
        self._try([proposed, replace(cheapest.design, weights=proposed.weights)])
        return [one.design for one in self._ranked(weights) if one.design.weights == proposed.weights][:1]

    def _proposals(self) -> Iterator[Design]:
        """The model's own best as it now stands, and then what lies next to the best designs, most promising first."""
        model = self.model
        freedom = self.brief.freedom
        leaders = [one.design for one in self._ranked(COST) if one.design.weights == tuple(COST.items())][:2]
        best = leaders[0]
        networks = [best_network(model, freedom, best.network)]
        few = list(islice(freedom.every_network(), FEW_NETWORKS + 1))
        near = [one for leader in leaders for one in neighbours(model, freedom, leader.network)]
        worst_price = HOPELESS * model.estimate(best.network).price
        is_short = self.tried[best].figures["shortfall"] > 0
        promising = [one for one in near if is_short or model.estimate(one).price <= worst_price]
        networks += sorted(few if len(few) <= FEW_NETWORKS else promising, key=lambda one: model.estimate(one).price)
        designs = [*self._other_shares(best), *(self._design(model, network) for network in networks)]
        return (design for design in dict.fromkeys(designs) if design not in self._asked)

    def _other_shares(self, design: Design) -> list[Design]:
        if not self.brief.scenario.trucks.fallback:
            return []
        level = self.brief.scenario.service_level
        now = level if design.water_share is None else design.water_share
        shares = [round(share, 2) for share in (now - 0.1, now + 0.1) if 0 <= share < level]
        return [replace(design, water_share=share) for share in (None, *shares)]

    def _try(self, designs: Iterable[Design]) -> None:
        fresh = [design for design in dict.fromkeys(designs) if design not in self._asked]
        if not fresh or events.stop_requested():
            return
        self._asked.update(fresh)
        began_s = self.budget.elapsed_s
        for evaluation in self.evaluator.evaluate(fresh, self.trial_days, self.trial_limits):
            self.tried[evaluation.design] = evaluation
            self._add_without_idle_places(evaluation)
        self._round_s.append((self.budget.elapsed_s - began_s) / (len(fresh) * len(self.trial_days)))
        self._rounds += 1
        if self.tried:
            best = self._best()
            message = tr_plural(
                "{count} design tried; the cheapest costs {currency} {cost:,.0f} a day",
                "{count} designs tried; the cheapest costs {currency} {cost:,.0f} a day",
                len(self._asked),
                currency=self.brief.scenario.currency,
                cost=best["cost"],
            )
            events.progress(message, self._share_done(), best=best)

    def _add_without_idle_places(self, evaluation: Evaluation) -> None:
        """Its plans are also those of a smaller design, unless the other days need a place that these left idle."""
        design = evaluation.design
        problem = self.brief.problem
        outcomes = evaluation.outcomes.values()
        fixed = self.brief.freedom.fixed
        smaller = Network(
            fixed.satellites
            | {
                at
                for at in design.network.satellites
                if any(problem.satellites[at].id in one.throughput for one in outcomes)
            },
            fixed.depots
            | {
                at
                for at in design.network.depots
                if any(one.depot_volumes.get(problem.depots[at].id) for one in outcomes)
            },
        )
        if smaller == design.network or not self.brief.freedom.allows(smaller):
            return
        has_all_days = len(outcomes) == len(self.brief.days)
        if has_all_days or self.model.estimate(smaller).left <= self.model.estimate(design.network).left + 1e-6:
            trimmed = replace(design, network=smaller)
            self._asked.add(trimmed)
            known = self.tried.get(trimmed)
            now = evaluated(self.brief, trimmed, evaluation.outcomes)
            self.tried[trimmed] = min(filter(None, (known, now)), key=lambda one: one.rank(dict(design.weights)))
            del self.tried[design]

    def _calibrate(self) -> None:
        """Scale the model to what the best trials really cost, and its limits to what they served."""
        model = self.model
        old = model.calibration
        cheapest = [one for one in self._ranked(COST) if one.design.weights == tuple(COST.items())]
        street, water = [], []
        for one in cheapest[:BATCH]:
            estimate = model.estimate(one.design.network)
            by_water = one.figures["served"] - one.figures["served_by_road"]
            if by_water > 0 and estimate.street_price > 0 and estimate.water_price > 0:
                scale = (model.total_volume - estimate.left) / by_water / len(one.outcomes)
                street.append(scale * sum(day.street_cost for day in one.outcomes.values()) / estimate.street_price)
                water.append(scale * sum(day.water_cost for day in one.outcomes.values()) / estimate.water_price)
        best = cheapest[0]
        foreseen = model.estimate(best.design.network).left + self.brief.problems[0].total_demand * 0.01
        room = old.room * (0.85 if best.figures["shortfall"] > foreseen else 1.0)
        model.calibrate(
            Calibration(old.street * median(street or [1.0]), old.water * median(water or [1.0]), max(room, 0.3))
        )

    def _ranked(self, weights: dict[str, float]) -> list[Evaluation]:
        return sorted(self.tried.values(), key=lambda one: one.rank(weights))

    def _best(self) -> dict[str, float]:
        figures = self._ranked(COST)[0].figures
        return {name: figures[name] for name in ("served_share", "satellites", "vessels", "staff", "street_km", "cost")}

    def _has_time(self, finalists: int) -> bool:
        if events.stop_requested():
            return False
        if not self.budget.has_clock:
            is_small = len(list(islice(self.brief.freedom.every_network(), FEW_NETWORKS + 1))) <= FEW_NETWORKS
            return is_small or self._rounds < len(AIMS) + ROUNDS_WITHOUT_CLOCK
        plans = BATCH * len(self.trial_days) + FINAL_FACTOR * finalists * len(self.brief.days)
        return self.budget.seconds_left > plans * min(self._round_s)

    def _share_done(self) -> float:
        share = (
            self.budget.share_used() if self.budget.has_clock else self._rounds / (2 * len(AIMS) + ROUNDS_WITHOUT_CLOCK)
        )
        return min(share, 0.95)
