"""Why each satellite and depot is in a design, or is not. The sums of money are the corrected flow model's."""

from dataclasses import dataclass, replace
from math import nan

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.policy.design.brief import Brief
from iwlt_gis.solvers.flow.choice import addition_prices, stand_ins
from iwlt_gis.solvers.flow.model import FlowModel, Network

NOTICEABLE = 0.005  # of the volume


@dataclass(frozen=True)
class PlaceReason:
    is_chosen: bool
    code: str
    text: str
    cost_change: float = nan  # a day: of losing a chosen place to its runner-up, or of using one that is passed over
    runner_up: str | None = None


class Explainer:
    def __init__(self, brief: Brief, model: FlowModel, network: Network) -> None:
        self.brief = brief
        self.model = model
        self.network = network
        self.freedom = brief.freedom
        self.estimate = model.estimate(network)
        self.currency = brief.scenario.currency

    def satellites(self) -> dict[str, PlaceReason]:
        problem = self.brief.problem
        chosen, depots = self.network
        ruled_out = self.brief.days[0].candidates.ruled_out
        reasons = {key: PlaceReason(False, "unusable", why) for key, why in ruled_out.items()}
        additions = addition_prices(self.model, self.estimate)
        for at, satellite in enumerate(problem.satellites):
            if at in chosen:
                others = stand_ins(self.model, self.freedom, self.network, self.estimate, at)
                swaps = {problem.satellites[other].id: Network(chosen - {at} | {other}, depots) for other in others}
                reasons[satellite.id] = self._chosen(
                    at in self.freedom.fixed.satellites, swaps, Network(chosen - {at}, depots)
                )
            elif self.estimate.supply_prices[at] == float("inf"):
                reasons[satellite.id] = PlaceReason(
                    False, "not-reached", tr("No vessel can reach it from the depots of this design.")
                )
            else:
                is_full = len(chosen) >= self.freedom.most_satellites
                reasons[satellite.id] = self._passed_over(float(additions[at]), "satellites.count" if is_full else None)
        return reasons

    def depots(self) -> dict[str, PlaceReason]:
        problem = self.brief.problem
        satellites, chosen = self.network
        others = sorted(self.freedom.candidates.depots - chosen)
        reasons = {}
        for at in sorted(chosen):
            swaps = {problem.depots[other].id: Network(satellites, chosen - {at} | {other}) for other in others}
            reasons[problem.depots[at].id] = self._chosen(
                at in self.freedom.fixed.depots, swaps, Network(satellites, chosen - {at})
            )
        for at in others:
            with_it = [Network(satellites, chosen - {other} | {at}) for other in (None, *sorted(chosen))]
            allowed = [network for network in with_it if self.freedom.allows(network)]
            best = min(allowed or with_it, key=lambda network: self.model.estimate(network).price)
            if self._lost_share(best) > NOTICEABLE:
                text = tr("Its vessels cannot do the work of the depot that it would replace.")
                reasons[problem.depots[at].id] = PlaceReason(False, "not-reached", text)
            else:
                reasons[problem.depots[at].id] = self._passed_over(
                    self._change(best), None if allowed else "depots.count"
                )
        return reasons

    def _chosen(self, is_fixed: bool, swaps: dict[str, Network], without: Network) -> PlaceReason:
        runner_up = min(swaps, key=lambda key: self.model.estimate(swaps[key]).price, default=None)
        ways = ([swaps[runner_up]] if runner_up else []) + ([without] if all(without) else [])
        best = min(ways, key=lambda network: self.model.estimate(network).price, default=None)
        if best is None:
            reason = PlaceReason(True, "only-one", tr("It is the only one that can be used."))
        elif (lost := self._lost_share(best)) > NOTICEABLE:
            text = tr("Without it, about {share:.0%} of the goods cannot be served.", share=max(lost, 0.01))
            reason = PlaceReason(True, "needed", text, runner_up=runner_up)
        else:
            change = self._change(best)
            reason = PlaceReason(
                True, "chosen", self._loss(change, runner_up if best != without else None), change, runner_up
            )
        if is_fixed:
            return replace(reason, code="fixed", text=tr("You have fixed it as open. {why}", why=reason.text))
        return reason

    def _loss(self, change: float, runner_up: str | None) -> str:
        values = {"currency": self.currency, "cost": _rounded(change), "other": runner_up}
        if change <= 0:
            return tr("By the estimate it saves no money, but the plans with it were better for this design's aim.")
        if runner_up is None:
            return tr("Without it, the others would do its work for about {currency} {cost:,.0f} a day more.", **values)
        return tr('Without it, "{other}" would take its place for about {currency} {cost:,.0f} a day more.', **values)

    def _passed_over(self, change: float, cap: str | None) -> PlaceReason:
        if change > 0:
            text = tr(
                "Using it would cost about {currency} {cost:,.0f} a day more than it saves.",
                currency=self.currency,
                cost=_rounded(change),
            )
            return PlaceReason(False, "dearer", text, change)
        if cap:
            return PlaceReason(
                False, "no-room", tr("It might pay, but {setting} allows no more.", setting=setting_name(cap)), change
            )
        return PlaceReason(False, "close-call", tr("It might pay, but no plan that was tried showed that."), change)

    def _change(self, other: Network) -> float:
        return self.model.estimate(other).price - self.estimate.price

    def _lost_share(self, other: Network) -> float:
        if self.brief.scenario.trucks.fallback:  # then what the water leaves has a price like any other
            return 0.0
        return (self.model.estimate(other).left - self.estimate.left) / (self.model.total_volume or 1.0)


def _rounded(cost: float) -> float:
    """An estimate has two digits at most."""
    return max(float(f"{cost:.2g}"), 1.0)
