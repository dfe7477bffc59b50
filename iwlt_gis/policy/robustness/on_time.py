"""Whether a plan's reserve keeps its promise."""

from dataclasses import replace
from math import sqrt

from iwlt_gis.catalogue.messages import tr
from iwlt_gis.core.events import muted, warn
from iwlt_gis.model.plan import Plan
from iwlt_gis.model.scenario_keys import setting_name
from iwlt_gis.planning.day import Day
from iwlt_gis.policy.robustness.precedence import Precedence
from iwlt_gis.policy.robustness.replay import Delays, replay, replay_figures

REPLAYS = 1000
REPLAY_SEED = 7919  # not the default of ``stress``, whose replays are then fresh


def with_on_time_share(day: Day, found: Plan) -> Plan:
    """The reserve is sized before there is a plan, so replays tell whether it was enough."""
    wanted = day.scenario.on_time_share
    if not wanted:
        return found
    with muted():
        replays = replay(Precedence(day.problem, found), day.scenario, Delays(), REPLAYS, REPLAY_SEED)
    share = replay_figures(replays)["on_time_share"]
    if share < wanted - 2 * sqrt(wanted * (1 - wanted) / REPLAYS):  # by more than the replays' own noise
        message = tr(
            "This plan ends in time on {share:.0%} of days, and not on {wanted:.0%}. Raise {setting} for more reserve.",
            share=share,
            wanted=wanted,
            setting=setting_name("on_time_share"),
        )
        warn(message, code="reserve-too-small")
    return replace(found, method_figures={**found.method_figures, "on_time_share": share})
