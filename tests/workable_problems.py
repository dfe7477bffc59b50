"""Generated Problems that draw the rules of a workable day on top of all the switches of ``random_problem``.

``workable_problem(7, both=True, storage="limited")`` fixes switches of either kind.
"""

from dataclasses import replace
from math import inf
from random import Random
from types import SimpleNamespace

from tests.random_problems import OFTEN, OPENS_MIN, SELDOM, SOMETIMES, random_problem

WORKABLE_CHOICES = {
    "both": SOMETIMES,
    "paid_duty": OFTEN,
    "night": SOMETIMES,
    "max_shift_min": (inf, inf, 45, 90),
    "water_hours": SOMETIMES,
    "class_hours": SELDOM,
    "satellite_breaks": SELDOM,
    "order_breaks": SOMETIMES,
    "last_metres": SOMETIMES,
    "depot_costs": SOMETIMES,
    "one_depot": SELDOM,
    "open_depot": SELDOM,
}


def draw_workable_switches(seed, **fixed):
    draw = Random(f"workable switches {seed}")
    return SimpleNamespace(**{name: fixed.get(name, draw.choice(values)) for name, values in WORKABLE_CHOICES.items()})


def workable_problem(seed, base_problem=random_problem, **fixed):
    on = draw_workable_switches(seed, **fixed)
    older = {name: value for name, value in fixed.items() if name not in WORKABLE_CHOICES}
    needed = {"flow": "delivery", "empties": False} if on.both else {}
    if on.paid_duty or on.night:
        needed["cost_per_hour"] = True
    problem = base_problem(seed, **(needed | older))
    draw = Random(f"workable {seed}")
    night_from = OPENS_MIN + draw.choice((-300, -300, 20))
    rules = replace(
        problem.rules,
        flow="both" if on.both else problem.rules.flow,
        paid_duty=on.paid_duty,
        nights=((night_from, OPENS_MIN + 50),) if on.night else (),
        night_factor=1.4 if on.night else 1.0,
        max_shift_min=on.max_shift_min,
        max_depots=1 if on.one_depot else inf,
        unbroken_stays=True,
    )
    return replace(
        problem,
        depots=tuple(_depot(draw, on, depot) for depot in problem.depots),
        satellites=tuple(_satellite(draw, on, problem, satellite) for satellite in problem.satellites),
        orders=tuple(_order(draw, on, problem, order) for order in problem.orders),
        rules=rules,
    )


def _depot(draw, on, depot):
    if on.depot_costs:
        depot = replace(depot, fixed_cost=draw.choice((0.0, 10.0, 60.0)), cost_per_unit=draw.choice((0.0, 1.0, 4.0)))
    return replace(depot, is_open=on.open_depot and depot.id == "D1")


def _last_metres(draw, on, problem):
    return tuple((kind.name, draw.choice((0.0, 1.0, 2.5))) for kind in problem.vehicle_types if on.last_metres)


def _some_hours(draw):
    """Perhaps from before the day, and perhaps twice."""
    first = (OPENS_MIN + draw.choice((-60, 0, 20)), OPENS_MIN + draw.choice((40, 60)))
    return draw.choice(((first,), (first, (OPENS_MIN + 70, OPENS_MIN + 200)), ((first[0], OPENS_MIN + 150),)))


def _satellite(draw, on, problem, satellite):
    shuts_min = OPENS_MIN + draw.choice((35, 50))
    return replace(
        satellite,
        breaks=((shuts_min, shuts_min + 15),) if on.satellite_breaks and draw.random() < 0.7 else (),
        water_hours=_some_hours(draw) if on.water_hours else None,
        class_hours=((draw.choice(problem.vessel_classes).name, _some_hours(draw)),) if on.class_hours else (),
        last_metres_min=_last_metres(draw, on, problem),
    )


def _order(draw, on, problem, order):
    if on.both:
        goods, waste = draw.choice(((1, 0), (0, 1), (1, 0.5), (1, 1), (0.5, 1)))
        order = replace(order, demand=goods * order.demand, pickup=waste * order.demand)
    if on.order_breaks and draw.random() < 0.7:
        shuts_min = max(order.earliest_min, OPENS_MIN) + draw.choice((5, 25))
        pause = (shuts_min, shuts_min + draw.choice((20, 45)))
        order = replace(order, breaks=(pause,), latest_min=max(order.latest_min, pause[1] + 15))
    return replace(order, last_metres_min=_last_metres(draw, on, problem))
