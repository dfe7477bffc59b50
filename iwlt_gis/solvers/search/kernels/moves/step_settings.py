"""How a step sees its options. That varies, since the cheapest first move is not always the cheapest in the end."""

from iwlt_gis.solvers.common.jit import inlined, kernel
from iwlt_gis.solvers.search.kernels.moves.pool import SORTINGS
from iwlt_gis.solvers.search.kernels.random_numbers import below, uniform
from iwlt_gis.solvers.search.kernels.records.run import RunRow
from iwlt_gis.solvers.search.kernels.records.tables import Search

USUAL_BLINK = 0.01  # the probability that an option is passed over
_WIDE_BLINK = 0.15
_FEWEST_SATELLITE_TRIES = 2
_MORE_SATELLITE_TRIES = 5
# The shares of the steps that:
_BLINK_WIDELY = 0.2
_FILL_TRIPS = 0.3
_DISCOUNT_VESSELS = 0.2
DISCOUNT_WORKERS = 0.05
_FAVOUR_A_CLASS = 0.3
_FAVOUR_A_TYPE = 0.2
_SLIDE_DAYS = 0.3


@kernel
def draw_step_settings(search: Search) -> None:
    run = search.run
    run.sorting = below(run, SORTINGS)
    run.satellite_tries = _FEWEST_SATELLITE_TRIES + int(_MORE_SATELLITE_TRIES * uniform(run) ** 3)
    run.blink = _WIDE_BLINK if uniform(run) < _BLINK_WIDELY else USUAL_BLINK
    run.delay_price = run.usual_delay_price * uniform(run) ** 3
    run.fills_trips = uniform(run) < _FILL_TRIPS
    run.call_margin = run.usual_margin * uniform(run) ** 2
    run.discount = uniform(run) ** 2 if uniform(run) < _DISCOUNT_VESSELS else 1.0
    run.worker_discount = uniform(run) ** 2 if uniform(run) < DISCOUNT_WORKERS else 1.0
    run.favoured_class = below(run, len(search.classes)) if uniform(run) < _FAVOUR_A_CLASS else -1
    run.favoured_type = below(run, len(search.types)) if uniform(run) < _FAVOUR_A_TYPE else -1
    if search.rules.pays_duty:
        run.delay_price += run.usual_wage * uniform(run)
        run.idle_credit = uniform(run)
        run.sliding = 1.0 if uniform(run) < _SLIDE_DAYS else 0.0


@inlined
def adapt_penalty(run: RunRow, keeps_rules: bool, period: int, wanted: int) -> None:
    """Count a step. After each period, price the broken rule so that about ``wanted`` of its steps keep it."""
    run.steps += 1
    run.on_time += keeps_rules
    if run.steps % period == 0:
        factor = run.penalty_growth if run.on_time < wanted else 1 / run.penalty_growth
        run.penalty = min(max(run.penalty * factor, run.min_penalty), run.max_penalty)
        run.on_time = 0
