"""Problems small enough to try everything."""

from dataclasses import replace
from random import Random

from tests.random_problems import draw_switches, random_problem
from tests.workable_problems import draw_workable_switches, workable_problem


def tiny_problem(seed, **fixed):
    """A Problem that ``optimum`` solves in a moment: at most four visits, and few choices for each."""
    draw = Random(f"tiny {seed}")
    sizes = {"orders": draw.choice((2, 3, 3, 4)), "satellites": draw.choice((1, 2, 2))}
    sizes |= {"vessel_classes": draw.choice((1, 1, 2)), "storage": draw.choice(("none", "none", "unlimited"))}
    sizes |= {"pooled": False, "storage_takes_time": False}
    on = draw_switches(seed, **(sizes | fixed))
    if on.orders == 4 and (on.storage != "none" or on.second_van or on.vessel_classes > 1):
        sizes["orders"] = 3
    problem = random_problem(seed, **(sizes | fixed))
    smallest = min(kind.capacity for kind in problem.vehicle_types)
    while on.split_orders and sum(-(-order.demand // smallest) for order in problem.orders) > 4:
        orders = sorted(problem.orders, key=lambda order: order.demand)
        less = replace(orders[-1], demand=orders[-1].demand - smallest, pickup=0.0)
        problem = replace(problem, orders=tuple(less if order is orders[-1] else order for order in problem.orders))
        if max(order.demand for order in problem.orders) <= smallest:
            break
    return problem


def tiny_workable_problem(seed, **fixed):
    """The same with the rules of a workable day. Waste doubles the handovers, so then there are two visits."""
    on = draw_workable_switches(seed, **fixed)
    sizes = {"orders": 2 if on.both else 2 + seed % 2, "split_orders": False, "night": on.night and on.paid_duty}
    if on.paid_duty:
        sizes["objective"] = "cost"
    return workable_problem(seed, tiny_problem, **(sizes | fixed))
